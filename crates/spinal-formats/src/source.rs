//! A named text: the one way in for every file that is read.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

use crate::decode::{SAMPLE, check_start, decode, normalize};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::excerpt::Excerpt;

/// The largest file that is read.
pub const MAX_FILE_BYTES: u64 = 256 << 20;

/// Decoded and [normalised](normalize) text, with the name that messages call it by.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    code_page_guessed: bool,
    /// The lines of its file that come before it, and their bytes.
    before: (usize, usize),
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// Reads and decodes a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        let (name, file) = open(path.as_ref())?;
        check_size(&name, file.metadata().map_or(0, |metadata| metadata.len()))?;
        Self::from_reader(name, file)
    }

    /// Reads and decodes a stream, such as standard input.
    pub fn from_reader(name: impl Into<String>, mut input: impl Read) -> Result<Self, Diagnostics> {
        let name = name.into();
        let mut bytes = Vec::new();
        let mut read = |most: u64, bytes: &mut Vec<u8>| {
            input.by_ref().take(most).read_to_end(bytes).map_err(|error| unreadable(&name, &error))
        };
        if read(SAMPLE as u64, &mut bytes)? == SAMPLE {
            check_start(&bytes).map_err(|cause| not_text(&name, cause))?;
            read(MAX_FILE_BYTES, &mut bytes)?;
        }
        Self::from_bytes(name, bytes)
    }

    /// Decodes UTF-8, UTF-16 or Windows-1252.
    pub fn from_bytes(
        name: impl Into<String>,
        bytes: impl AsRef<[u8]>,
    ) -> Result<Self, Diagnostics> {
        let (name, bytes) = (name.into(), bytes.as_ref());
        check_size(&name, bytes.len() as u64)?;
        let (text, code_page_guessed) = decode(bytes).map_err(|cause| not_text(&name, cause))?;
        Ok(Self { code_page_guessed, ..Self::from_text(name, text) })
    }

    /// Normalises text that is already decoded.
    pub fn from_text(name: impl Into<String>, text: impl AsRef<str>) -> Self {
        Self {
            name: name.into(),
            text: normalize(text.as_ref()),
            code_page_guessed: false,
            before: (0, 0),
            line_starts: OnceLock::new(),
        }
    }

    /// This as the part of a stream that comes after so many lines and bytes.
    pub fn following(self, before: (usize, usize), code_page_guessed: bool) -> Self {
        Self { before, code_page_guessed, ..self }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether its name ends in this extension, in either case.
    pub(crate) fn has_extension(&self, extension: &str) -> bool {
        Path::new(&self.name).extension().is_some_and(|end| end.eq_ignore_ascii_case(extension))
    }

    /// The text, whose lines end in `\n`.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Each line without its end, after the byte offset at which it starts.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.text.split_terminator('\n').scan(0, |next, line| {
            let start = *next;
            *next += line.len() + 1;
            Some((start, line))
        })
    }

    /// The number, from 1, of the line that holds a byte offset.
    pub(crate) fn line_number(&self, offset: usize) -> usize {
        self.before.0 + self.line_starts().partition_point(|&start| start <= offset)
    }

    /// Where `part`, a slice of [`text`](Self::text), lies in it.
    pub(crate) fn span_of(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        start..start + part.len()
    }

    /// An error that points at these bytes of [`text`](Self::text).
    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        self.point(Severity::Error, span, message.into())
    }

    /// A warning that points at these bytes of [`text`](Self::text).
    pub fn warning(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        self.point(Severity::Warning, span, message.into())
    }

    /// The warning that a reader starts with if the code page was guessed, and that matters outside
    /// `#` lines: nothing tells a Greek `ε` from a Western `å`.
    pub(crate) fn encoding_warnings(&self) -> Diagnostics {
        let lines = self.lines().take_while(|_| self.code_page_guessed);
        let mut lines = lines.filter(|(_, line)| !line.trim_start().starts_with('#'));
        let first =
            lines.find_map(|(start, line)| Some(start + line.find(|c: char| !c.is_ascii())?));
        first.map_or_else(Diagnostics::new, |at| {
            self.warning(at..at + 1, "the file is not in UTF-8, and was read as Windows-1252")
                .with_help("if this character looks wrong, save the file in UTF-8")
                .into()
        })
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let after_ends = self.text.match_indices('\n').map(|(offset, _)| offset + 1);
            std::iter::once(0).chain(after_ends).collect()
        })
    }

    fn point(&self, severity: Severity, span: Range<usize>, message: String) -> Diagnostic {
        let start = self.text.floor_char_boundary(span.start);
        let number = self.line_number(start);
        let own = number - self.before.0;
        let line_start = self.line_starts()[own - 1];
        let line_end = self.line_starts().get(own).map_or(self.text.len(), |next| next - 1);
        let end = self.text.ceil_char_boundary(span.end.clamp(start, line_end));
        let line = &self.text[line_start..line_end];
        let excerpt = Excerpt::new(number, line, start - line_start..end - line_start);
        Diagnostic::new(severity, message)
            .in_file(&self.name)
            .at(self.before.1 + start..self.before.1 + end, excerpt)
    }
}

/// A file, after the name that messages call it by.
pub(crate) fn open(path: &Path) -> Result<(String, File), Diagnostic> {
    let name = path.display().to_string();
    if path.is_dir() {
        return Err(refusal(&name, "this is a folder, not a file"));
    }
    let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
    Ok((name, file))
}

pub(crate) fn refusal(name: &str, cause: impl Into<String>) -> Diagnostic {
    Diagnostic::error(cause).in_file(name)
}

pub(crate) fn unreadable(name: &str, error: &std::io::Error) -> Diagnostic {
    refusal(name, format!("cannot read the file: {error}"))
}

pub(crate) fn not_text(name: &str, cause: String) -> Diagnostic {
    refusal(name, cause).with_help("save it as plain text in UTF-8")
}

fn check_size(name: &str, bytes: u64) -> Result<(), Diagnostic> {
    if bytes > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(refusal(name, format!("the file is larger than the limit of {limit} MiB")));
    }
    Ok(())
}
