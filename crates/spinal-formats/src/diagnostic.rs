//! Errors and warnings about files, with their place.

use std::fmt;
use std::ops::Range;

use crate::excerpt::{Excerpt, printable};

/// Whether reading can succeed after a [`Diagnostic`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// It can.
    Warning,
    /// It cannot.
    Error,
}

/// One error or warning. [`Source::error`](crate::Source::error) makes one that has a place.
///
/// It is displayed over several lines, without a final line end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    severity: Severity,
    message: String,
    help: Option<String>,
    file: Option<String>,
    excerpt: Option<Excerpt>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, message: String) -> Self {
        Self(Box::new(Details { severity, message, help: None, file: None, excerpt: None }))
    }

    /// An error with no place.
    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message.into())
    }

    /// A warning with no place.
    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message.into())
    }

    /// Names the file that it is about.
    pub(crate) fn in_file(mut self, name: impl Into<String>) -> Self {
        self.0.file = Some(name.into());
        self
    }

    /// Adds advice on mending it.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub(crate) fn on_line(mut self, number: usize, line: &str, span: Range<usize>) -> Self {
        self.0.excerpt = Some(Excerpt::new(number, line, span));
        self
    }

    /// Error or warning.
    pub(crate) fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The advice, if any.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The file's name, if it is about one.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line, from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.line)
    }

    /// The column, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.column)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = match self.severity() {
            Severity::Warning => "warning",
            Severity::Error => "error",
        };
        write!(out, "{label}: {}", printable(self.message()))?;
        let margin = " ".repeat(self.line().map_or(1, |line| line.to_string().len()));
        if let Some(file) = self.file() {
            write!(out, "\n{margin}--> {}", printable(file))?;
        }
        if let Some(Excerpt { line, column, text, carets }) = &self.0.excerpt {
            write!(out, ":{line}:{column}\n{line} | {text}\n{margin} | {carets}")?;
        }
        match self.help() {
            Some(help) => write!(out, "\n{margin} = help: {}", printable(help)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Diagnostic {}

/// Several diagnostics: the first [`SHOWN`](Self::SHOWN) of each severity, and a count of the rest.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Diagnostics {
    /// How many errors, and how many warnings, are kept.
    pub const SHOWN: usize = 10;

    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds one.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.push_with(diagnostic.severity(), || diagnostic);
    }

    /// Counts one, and makes it only if it will be shown: finding a column costs a line's length.
    pub(crate) fn push_with(&mut self, severity: Severity, make: impl FnOnce() -> Diagnostic) {
        let count = match severity {
            Severity::Warning => &mut self.warnings,
            Severity::Error => &mut self.errors,
        };
        *count += 1;
        if *count <= Self::SHOWN {
            self.kept.push(make());
        }
    }

    /// Adds all of `other`, with those that it only counted.
    pub fn append(&mut self, other: Self) {
        let totals = (self.errors + other.errors, self.warnings + other.warnings);
        self.extend(other.kept);
        (self.errors, self.warnings) = totals;
    }

    /// Those kept, in the order added.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.kept.iter()
    }

    /// How many were added, kept or not.
    pub fn len(&self) -> usize {
        self.errors + self.warnings
    }

    /// Whether none was added.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether any is an error.
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// A reader's result: `value` with these warnings, unless there is an error.
    pub fn finish<T>(self, value: T) -> Result<Loaded<T>, Self> {
        if self.has_errors() {
            Err(self)
        } else {
            Ok(Loaded { value, warnings: self, files: Vec::new() })
        }
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut all = Self::new();
        all.push(diagnostic);
        all
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        diagnostics.into_iter().for_each(|diagnostic| self.push(diagnostic));
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut blocks: Vec<String> = self.iter().map(Diagnostic::to_string).collect();
        for (count, noun) in [(self.errors, "error"), (self.warnings, "warning")] {
            match count.saturating_sub(Self::SHOWN) {
                0 => {}
                1 => blocks.push(format!("and 1 more {noun}")),
                rest => blocks.push(format!("and {rest} more {noun}s")),
            }
        }
        out.write_str(&blocks.join("\n\n"))
    }
}

impl std::error::Error for Diagnostics {}

/// What a reader made of a file that had no errors.
#[derive(Clone, Debug)]
pub struct Loaded<T> {
    /// The result.
    pub value: T,
    /// What looked wrong but could be read.
    pub warnings: Diagnostics,
    /// The files that the reader found for itself: includes, or those of a folder.
    pub files: Vec<std::path::PathBuf>,
}

impl<T> Loaded<T> {
    /// Changes the value and keeps the rest.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Loaded<U> {
        Loaded { value: change(self.value), warnings: self.warnings, files: self.files }
    }
}
