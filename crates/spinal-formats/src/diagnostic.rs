//! Errors and warnings about files, with their place.

use std::fmt;
use std::ops::Range;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::excerpt::{Excerpt, printable};

/// Whether reading can succeed after a [`Diagnostic`].
///
/// ```
/// # use spinal_formats::*;
/// # let read = |name, text| load_source(&Source::from_text(name, text), &Default::default());
/// let diagnostics = read("g.cfg", "S -> 'a").err().expect("an open quote");
/// assert!(diagnostics.iter().all(|one| one.severity() == Severity::Error));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Severity {
    /// It can.
    Warning,
    /// It cannot.
    Error,
}

/// An option that may mend a [`Diagnostic`]. It is displayed as advice that names no flag or
/// field, since each client has its own.
///
/// ```
/// # use spinal_formats::Remedy;
/// let advice = format!("{} in the box below", Remedy::GiveLexicon);
/// assert_eq!(advice, "name its lemma and morph files in the box below");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Remedy {
    /// Say which format the file is in.
    NameFormat,
    /// Say which symbol is the start symbol.
    NameStart,
    /// Give the lemma and morph files of an XMG grammar.
    GiveLexicon,
}

impl fmt::Display for Remedy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::NameFormat => "if it is in another format, name that",
            Self::NameStart => "if another start symbol is meant, name it",
            Self::GiveLexicon => "name its lemma and morph files",
        })
    }
}

/// One error or warning about a file.
///
/// It is displayed over several lines, without a final line end. It is serialised with a field
/// for each accessor, which is null where that gives `None`.
///
/// ```
/// # use spinal_formats::*;
/// # let read = |name, text| load_source(&Source::from_text(name, text), &Default::default());
/// let diagnostics = read("g.cfg", "S -> 'a").err().expect("an open quote");
/// let first = diagnostics.iter().next().expect("one");
/// assert_eq!((first.file(), first.line(), first.column()), (Some("g.cfg"), Some(1), Some(6)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    severity: Severity,
    message: String,
    help: Option<String>,
    note: Option<String>,
    remedy: Option<Remedy>,
    is_routine: bool,
    file: Option<String>,
    place: Option<(Range<usize>, Excerpt)>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, message: String) -> Self {
        let (help, note, remedy, is_routine, file, place) = Default::default();
        Self(Box::new(Details { severity, message, help, note, remedy, is_routine, file, place }))
    }

    /// An error with no place.
    #[doc(hidden)]
    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message.into())
    }

    /// A warning with no place.
    #[doc(hidden)]
    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message.into())
    }

    /// Names the file that it is about.
    #[doc(hidden)]
    pub fn in_file(mut self, name: impl Into<String>) -> Self {
        self.0.file = Some(name.into());
        self
    }

    /// Adds advice on mending the text.
    #[doc(hidden)]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub(crate) fn with_note(mut self, note: String) -> Self {
        self.0.note = Some(note);
        self
    }

    pub(crate) fn with_remedy(mut self, remedy: Remedy) -> Self {
        self.0.remedy = Some(remedy);
        self
    }

    pub(crate) fn routine(mut self) -> Self {
        self.0.is_routine = true;
        self
    }

    pub(crate) fn at(mut self, span: Range<usize>, excerpt: Excerpt) -> Self {
        self.0.place = Some((span, excerpt));
        self
    }

    /// Error or warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Whether it warns of what published grammars have by the hundred, and not of a probable slip.
    pub fn is_routine(&self) -> bool {
        self.0.is_routine
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Advice on mending the text, if there is any.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// What was assumed in reading, such as the format, if that may matter.
    pub fn note(&self) -> Option<&str> {
        self.0.note.as_deref()
    }

    /// The option that may mend it, if there is one.
    pub fn remedy(&self) -> Option<Remedy> {
        self.0.remedy
    }

    /// The file's name, if it is about one.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line, from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|(_, excerpt)| excerpt.line)
    }

    /// The column, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.place.as_ref().map(|(_, excerpt)| excerpt.column)
    }

    /// The bytes that it points at, all on one line. They are counted in the text as it is read:
    /// in UTF-8 and NFC, without a byte-order mark, and with `\n` for each line end.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.place.as_ref().map(|(span, _)| span.clone())
    }

    /// As it is displayed, but with a client's own words for a remedy.
    pub fn display_with(&self, advice: impl Fn(Remedy) -> String) -> impl fmt::Display {
        fmt::from_fn(move |out| {
            let label = match self.severity() {
                Severity::Warning => "warning",
                Severity::Error => "error",
            };
            write!(out, "{label}: {}", printable(self.message()))?;
            let margin = " ".repeat(self.line().map_or(1, |line| line.to_string().len()));
            if let Some(file) = self.file() {
                write!(out, "\n{margin}--> {}", printable(file))?;
            }
            if let Some((_, Excerpt { line, column, text, carets })) = &self.0.place {
                write!(out, ":{line}:{column}\n{line} | {text}\n{margin} | {carets}")?;
            }
            let remedy = self.remedy().map(&advice);
            let remarks =
                [("help", self.help()), ("note", self.note()), ("help", remedy.as_deref())];
            remarks.into_iter().try_for_each(|(label, text)| {
                text.map_or(Ok(()), |text| write!(out, "\n{margin} = {label}: {}", printable(text)))
            })
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display_with(|remedy| remedy.to_string()).fmt(out)
    }
}

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Diagnostic", 10)?;
        fields.serialize_field("severity", &self.severity())?;
        fields.serialize_field("routine", &self.is_routine())?;
        fields.serialize_field("message", self.message())?;
        fields.serialize_field("help", &self.help())?;
        fields.serialize_field("note", &self.note())?;
        fields.serialize_field("remedy", &self.remedy())?;
        fields.serialize_field("file", &self.file())?;
        fields.serialize_field("line", &self.line())?;
        fields.serialize_field("column", &self.column())?;
        fields.serialize_field("span", &self.span())?;
        fields.end()
    }
}

impl std::error::Error for Diagnostic {}

/// Several diagnostics: the first ten of each severity, any about a whole grammar, and a count of
/// the rest.
///
/// It is serialised as the list of those kept.
///
/// ```
/// # use spinal_formats::*;
/// # let read = |name, text| load_source(&Source::from_text(name, text), &Default::default());
/// let diagnostics = read("g.cfg", "S -> 'a").err().expect("an open quote");
/// assert!(diagnostics.has_errors() && diagnostics.len() == 1);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Diagnostics {
    /// How many errors, and how many warnings, are kept.
    const SHOWN: usize = 10;

    /// None yet.
    #[doc(hidden)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds one.
    #[doc(hidden)]
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.push_with(diagnostic.severity(), || diagnostic);
    }

    /// Adds one about the whole file, which no flood of lesser ones may hide.
    pub(crate) fn push_kept(&mut self, diagnostic: Diagnostic) {
        let kept = self.kept.len();
        self.push(diagnostic.clone());
        self.kept.extend((self.kept.len() == kept).then_some(diagnostic));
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
    #[doc(hidden)]
    pub fn append(&mut self, other: Self) {
        let totals = (self.errors + other.errors, self.warnings + other.warnings);
        self.extend(other.kept);
        (self.errors, self.warnings) = totals;
    }

    pub(crate) fn with_first_error(
        mut self,
        change: impl FnOnce(Diagnostic) -> Diagnostic,
    ) -> Self {
        if let Some(first) = self.kept.iter_mut().find(|one| one.severity() == Severity::Error) {
            *first = change(first.clone());
        }
        self
    }

    /// Those kept, in the order added.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.kept.iter()
    }

    /// The same, less those that are [routine](Diagnostic::is_routine).
    #[must_use]
    pub fn without_routine(&self) -> Self {
        let kept: Vec<_> = self.iter().filter(|one| !one.is_routine()).cloned().collect();
        let warnings = self.warnings - (self.kept.len() - kept.len());
        Self { kept, warnings, errors: self.errors }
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

    /// As they are displayed, but with a client's own words for each remedy.
    pub fn display_with(&self, advice: impl Fn(Remedy) -> String) -> impl fmt::Display {
        let mut blocks: Vec<_> =
            self.iter().map(|one| one.display_with(&advice).to_string()).collect();
        let errors = self.iter().filter(|one| one.severity() == Severity::Error).count();
        let warnings = self.kept.len() - errors;
        for (rest, noun) in [(self.errors - errors, "error"), (self.warnings - warnings, "warning")]
        {
            match rest {
                0 => {}
                1 => blocks.push(format!("and 1 more {noun}")),
                rest => blocks.push(format!("and {rest} more {noun}s")),
            }
        }
        blocks.join("\n\n")
    }

    /// A reader's result: `value` with these warnings, unless there is an error.
    #[doc(hidden)]
    pub fn finish<T>(self, value: T) -> Result<Loaded<T>, Self> {
        if self.has_errors() {
            Err(self)
        } else {
            Ok(Loaded {
                value,
                warnings: self,
                files: Vec::new(),
                start_is_guessed: false,
                text: None,
            })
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
        self.display_with(|remedy| remedy.to_string()).fmt(out)
    }
}

impl Serialize for Diagnostics {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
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
    /// Whether a grammar's start symbol is merely that of its first production or initial tree.
    pub start_is_guessed: bool,
    /// A grammar's text, if it is one file in a format that has weights.
    pub text: Option<std::sync::Arc<crate::GrammarText>>,
}

impl<T> Loaded<T> {
    /// Changes the value and keeps the rest.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Loaded<U> {
        let Self { value, warnings, files, start_is_guessed, text } = self;
        Loaded { value: change(value), warnings, files, start_is_guessed, text }
    }
}
