//! Files of lattices: which format one has, and its lattices one at a time.

use std::ops::Range;

use spinal_forest::Weight;

use super::{Lattice, fst, plf, slf};
use crate::source::refusal;
use crate::{Diagnostic, Diagnostics, Loaded, Sentence, Source};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Fst,
    Slf,
    Plf,
}

impl Format {
    fn of_line(line: &str) -> Option<Self> {
        let first = line.split_whitespace().next()?;
        let is_field = |(name, _): (&str, _)| name.chars().all(|c| c.is_ascii_alphabetic());
        match first {
            _ if first.starts_with('(') => Some(Self::Plf),
            _ if first.split_once('=').is_some_and(is_field) => Some(Self::Slf),
            _ => first.bytes().all(|digit| digit.is_ascii_digit()).then_some(Self::Fst),
        }
    }

    /// That of most of the first lines, so that one damaged line does not decide.
    fn of(source: &Source) -> Result<Self, Diagnostic> {
        let lines: Vec<_> = lines(source.text()).take(20).collect();
        let Some(first) = lines.first() else {
            return Err(refusal(source.name(), "the file holds no lattice"));
        };
        let votes =
            |format| lines.iter().filter(|line| Self::of_line(line) == Some(format)).count();
        let best =
            [Self::Fst, Self::Slf, Self::Plf].into_iter().max_by_key(|&format| votes(format));
        best.filter(|&best| 2 * votes(best) >= lines.len()).ok_or_else(|| {
            error(source, first, "this is no lattice in OpenFst text, HTK SLF or PLF").with_help(
                "their lines look like `0 1 word 0.5`, `J=0 S=0 E=1 W=word` and `((('word', -0.5, 1),),)`",
            )
        })
    }
}

/// The lattices of a file, each as a sentence with its line. More may follow a damaged one.
pub struct Lattices {
    source: Source,
    format: Format,
    /// Where each is in the text.
    parts: std::vec::IntoIter<Range<usize>>,
    is_alone: bool,
    warnings: Diagnostics,
}

impl Lattices {
    /// Tells the format by content.
    pub fn new(source: Source) -> Result<Self, Diagnostics> {
        let format = Format::of(&source)?;
        let parts: Vec<_> = match format {
            Format::Fst => vec![source.span_of(source.text())],
            Format::Slf => slf::parts(&source),
            // A blank line is an empty lattice, which keeps the others beside their references.
            Format::Plf => {
                let lines = source.text().trim_end().split('\n').filter(|line| !is_comment(line));
                lines.map(|line| source.span_of(line)).collect()
            }
        };
        let (is_alone, warnings) = (parts.len() == 1, source.encoding_warnings());
        Ok(Self { source, format, parts: parts.into_iter(), is_alone, warnings })
    }

    fn read(&mut self, part: Range<usize>) -> Result<Loaded<(Lattice, usize)>, Diagnostics> {
        let source = &self.source;
        let (line, text) = (source.line_number(part.start), &source.text()[part]);
        let name =
            if self.is_alone { source.name().into() } else { format!("{}:{line}", source.name()) };
        let mut diagnostics = std::mem::take(&mut self.warnings);
        let lattice = match self.format {
            Format::Fst => fst::read(source, name, &mut diagnostics),
            Format::Slf => slf::read(source, text, name),
            Format::Plf => plf::read(source, text, name),
        };
        match lattice {
            Ok(lattice) => diagnostics.finish((lattice, line)),
            Err(fault) => {
                diagnostics.push(fault);
                Err(diagnostics)
            }
        }
    }
}

impl Iterator for Lattices {
    type Item = Result<Loaded<Sentence>, Diagnostics>;

    fn next(&mut self) -> Option<Self::Item> {
        let part = self.parts.next()?;
        let placed = |(lattice, line)| Sentence::from(lattice).with_line(line);
        Some(self.read(part).map(|loaded| loaded.map(placed)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.parts.size_hint()
    }
}

impl ExactSizeIterator for Lattices {}

impl Lattice {
    /// Reads one lattice in OpenFst text, HTK SLF or PLF. Results and messages call it `name`.
    ///
    /// ```
    /// # use spinal_formats as spinal;
    /// let lattice = spinal::Lattice::from_text("heard", "0 1 four 0.5\n0 1 for 1.5\n1")?;
    /// assert_eq!((lattice.arcs().len(), lattice.arcs()[0].weight.ln()), (2, -0.5));
    /// # Ok::<(), spinal::Diagnostics>(())
    /// ```
    pub fn from_text(name: &str, text: &str) -> Result<Self, Diagnostics> {
        let mut all = Lattices::new(Source::from_text(name, text))?;
        match (all.parts.next(), all.parts.next()) {
            (Some(only), None) => Ok(all.read(only)?.value.0),
            (_, second) => {
                let message = "a second lattice starts here, and only one is wanted";
                Err(all.source.error(second.unwrap_or_default(), message).into())
            }
        }
    }
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('#')
}

/// The lines that are neither blank nor comments, trimmed.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').map(str::trim).filter(|line| !line.is_empty() && !is_comment(line))
}

/// An error at `part`, which is a slice of the source's text.
pub(super) fn error(source: &Source, part: &str, message: impl Into<String>) -> Diagnostic {
    source.error(source.span_of(part), message)
}

/// A whole number, which is to be `what`.
pub(super) fn whole(source: &Source, token: &str, what: &str) -> Result<u32, Diagnostic> {
    let number = token.parse().ok().filter(|&number| number < u32::MAX);
    number.ok_or_else(|| {
        error(source, token, format!("{what} must be a whole number from 0 to {}", u32::MAX - 1))
    })
}

/// Any number, which is to be `what`.
pub(super) fn real(source: &Source, token: &str, what: &str) -> Result<f64, Diagnostic> {
    let number = token.parse().ok().filter(|number: &f64| !number.is_nan());
    number.ok_or_else(|| error(source, token, format!("{what} must be a number")))
}

/// The weight with the logarithm `ln`, which was read at `part`.
pub(super) fn weight(source: &Source, part: &str, ln: f64) -> Result<Weight, Diagnostic> {
    /// Sums of logarithms must not overflow.
    const LARGEST: f64 = 1e100;
    match ln {
        _ if ln.abs() <= LARGEST || ln == f64::NEG_INFINITY => Ok(Weight::from_ln(ln)),
        _ => {
            Err(error(source, part, "the logarithm of a weight must lie between -1e100 and 1e100"))
        }
    }
}
