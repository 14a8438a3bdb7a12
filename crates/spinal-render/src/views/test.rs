//! Runs held against what their lines expect.

use spinal_lab::{Error, Expectation, Run};

use super::run;
use crate::phrase::counted;
use crate::printer::Tone;
use crate::{Format, Printer, Render};

/// A run as a test. In text it is shown only if it did not pass, unless the style is verbose.
///
/// ```
/// # mod spinal { pub use {spinal_lab::*, spinal_render as render}; }
/// # use spinal::{Grammar, Options, Parser, Sentence, Strategy};
/// use spinal::render::{Format, Style, TestRun, to_string};
///
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let runs = [parser.run(&Sentence::from_words(["b"]))?];
/// let failed = TestRun::each(&runs, "cases.txt").next().expect("one run");
/// assert!(to_string(&failed, &Style::new(Format::Json))?.contains(r#""passed":false"#));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct TestRun<'a> {
    run: &'a Run,
    file: &'a str,
    is_among_others: bool,
}

impl<'a> TestRun<'a> {
    /// Each of the runs on one line of `file`.
    pub fn each(runs: &'a [Run], file: &'a str) -> impl Iterator<Item = Self> {
        runs.iter().map(move |run| Self { run, file, is_among_others: runs.len() > 1 })
    }
}

/// The unknown words of an expected rejection, which then says nothing of the grammar.
fn excuse(run: &Run) -> &[String] {
    if run.passed() && run.accepted == Some(false) { &run.unknown_words } else { &[] }
}

impl Render for TestRun<'_> {
    const FORMATS: &'static [Format] = Format::PLAIN;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        let (run, expectation) = (self.run, self.run.sentence.expectation());
        if printer.format() == Format::Json {
            let mut fields = run::fields(printer, run)?;
            (fields["expected"], fields["passed"]) =
                (expectation.to_string().into(), run.passed().into());
            return printer.json(&fields);
        }
        let place = format!("{}:{}: {}", self.file, run.line.unwrap_or(0), run::sentence(run));
        let strategy =
            if self.is_among_others { format!(" ({})", run.strategy) } else { String::new() };
        let verdict = run::verdict(run, &printer.style);
        if !run.passed() {
            let expected = match expectation {
                Expectation::Derivations(_) | Expectation::Infinite => {
                    counted(expectation, "derivation")
                }
                _ => format!("to be {expectation}"),
            };
            printer.toned(
                Tone::Bad,
                format!("{place}: expected {expected}, but {verdict}{strategy}"),
            )?;
            run::reasons(printer, run)?;
        } else if printer.style.verbose {
            let unknown = Some(excuse(run).join(", ")).filter(|words| !words.is_empty());
            let unknown = unknown
                .map(|words| format!(", but only for unknown words: {words}"))
                .unwrap_or_default();
            printer.line(format!("{place}: {verdict}, as expected{unknown}{strategy}"))?;
        }
        Ok(())
    }
}

/// How many runs passed.
///
/// ```
/// # mod spinal { pub use {spinal_lab::*, spinal_render as render}; }
/// # use spinal::{Grammar, Options, Parser, Sentence, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let runs = [parser.run(&Sentence::from_words(["b"]))?];
/// let mut totals = spinal::render::TestTotals::default();
/// totals.add(&runs[0]);
/// assert_eq!((totals.passed, totals.failed), (0, 1));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TestTotals {
    /// Those that gave what was expected.
    pub passed: usize,
    /// Those that gave something else.
    pub failed: usize,
    /// Those that reached a limit.
    pub stopped: usize,
    /// Those among `passed` that are rejections with an unknown word.
    pub by_unknown_words: usize,
}

impl TestTotals {
    /// Counts one more run.
    pub fn add(&mut self, run: &Run) {
        self.by_unknown_words += usize::from(!excuse(run).is_empty());
        *match (run.passed(), &run.limit) {
            (true, _) => &mut self.passed,
            (false, None) => &mut self.failed,
            (false, Some(_)) => &mut self.stopped,
        } += 1;
    }
}

impl Render for TestTotals {
    const FORMATS: &[Format] = Format::PLAIN;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        let Self { passed, failed, stopped, by_unknown_words } = *self;
        if by_unknown_words > 0 {
            let (rejections, hold) = (
                counted(by_unknown_words, "expected rejection"),
                if by_unknown_words == 1 { "holds" } else { "hold" },
            );
            let which = if printer.style.verbose {
                String::new()
            } else {
                printer.style.hint(crate::Hint::CutShort)
            };
            printer.line(format!("{rejections} {hold} only through an unknown word{which}"))?;
        }
        let limits =
            if stopped > 0 { format!(", {stopped} stopped at a limit") } else { String::new() };
        printer.toned(
            Tone::of(failed + stopped == 0),
            format!("{passed} passed, {failed} failed{limits}"),
        )
    }
}
