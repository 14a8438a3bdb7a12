//! Strategies side by side.

use spinal_lab::{Comparison, Error, Run, Total, Totals};

use super::run;
use crate::phrase::{self, counted, milliseconds, or_dash, share, yes_or_no};
use crate::printer::Tone;
use crate::{Format, Printer, Render};

const COLUMNS: [&str; 10] = [
    "sentence",
    "strategy",
    "accepted",
    ">derivations",
    ">read",
    ">call",
    ">return",
    ">items",
    ">useful",
    ">ms",
];

/// A comparison that in text is one line, without the table of its runs.
///
/// ```
/// # mod spinal { pub use {spinal_lab::*, spinal_render as render}; }
/// # use spinal::{Comparison, Grammar, Options, Parser, Strategy};
/// use spinal::render::{Brief, Format, Style, to_string};
///
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let (options, strategies) = (Options::new(), Strategy::named("u-bu-bu,u-td-td")?);
/// # let parsers: Vec<_> = Parser::each(&grammar, &strategies, &options).collect::<Result<_, _>>()?;
/// let comparison = Comparison::new(&parsers, &grammar.sentence("a b", &options)?)?;
/// assert_eq!(to_string(&Brief(&comparison), &Style::new(Format::Text))?.lines().count(), 1);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Brief<'a>(pub &'a Comparison);

impl Render for Brief<'_> {
    const FORMATS: &'static [Format] = Format::TABULAR;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        let (runs, agreed) = (&self.0.runs, self.0.agrees());
        let (Format::Text, Some(any)) = (printer.format(), runs.first()) else {
            return runs.render(printer);
        };
        let finished: Vec<_> = runs.iter().filter(|run| run.limit.is_none()).collect();
        let verdict = match finished.first().map(|run| run::verdict(run, &printer.style)) {
            None => "no strategy finished".into(),
            Some(_) if !agreed => "the strategies disagree".into(),
            Some(verdict) => match (finished.len(), runs.len() - finished.len()) {
                (1, 0) => verdict,
                (all, 0) => format!("{verdict}; all {all} strategies agree"),
                (some, stopped) => {
                    format!("{verdict}, by {}; {stopped} stopped", counted(some, "strategy"))
                }
            },
        };
        let unknown = finished
            .first()
            .filter(|run| !run.unknown_words.is_empty() && run.sentence.lattice().is_none());
        let unknown = unknown
            .map(|run| format!(" (unknown: {})", phrase::words(&run.unknown_words)))
            .unwrap_or_default();
        printer.toned(
            Tone::of(agreed && self.0.is_finished()),
            format!("{}: {verdict}{unknown}", run::sentence(any)),
        )
    }
}

impl Render for Comparison {
    const FORMATS: &[Format] = Format::TABULAR;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        if printer.format() == Format::Text {
            Brief(self).render(printer)?;
        }
        self.runs.render(printer)
    }
}

/// A row for each run. Text leaves out the sentence, which stands above it.
impl Render for [Run] {
    const FORMATS: &[Format] = Format::TABULAR;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        if printer.format() == Format::Json {
            return self.iter().try_for_each(|run| printer.json(&run::fields(printer, run)?));
        }
        let first = usize::from(printer.format() == Format::Text);
        printer.grid(&COLUMNS[first..], self.iter().map(|run| row(run).split_off(first)))?;
        let mut stopped = self.iter().filter(|run| run.limit.is_some());
        stopped.try_for_each(|run| {
            printer.line(format!("{} {}", run.strategy, run::verdict(run, &printer.style)))
        })
    }
}

fn row(run: &Run) -> Vec<String> {
    vec![
        run.sentence.to_string(),
        run.strategy.clone(),
        run.accepted.map_or("stopped", yes_or_no).into(),
        or_dash(run.derivations.as_ref()),
        or_dash(run.read),
        or_dash(run.call_items),
        or_dash(run.return_items),
        or_dash(run.items()),
        share(run.useful_items, run.items()),
        or_dash(run.accepted.map(|_| milliseconds(run.time))),
    ]
}

impl Render for Totals {
    const FORMATS: &[Format] = &[Format::Text, Format::Csv, Format::Markdown, Format::Latex];

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        let sentences = counted(self.sentences(), "sentence");
        printer.line(format!(
            "\nTotals over the {sentences} that every strategy finished, by items:"
        ))?;
        let row = |Total { rank, strategy, accepted, items, useful_items, time, .. }| {
            vec![
                or_dash(rank),
                strategy,
                accepted.to_string(),
                or_dash(items),
                share(useful_items, items),
                milliseconds(time),
            ]
        };
        printer.grid(
            &[">rank", "strategy", ">accepted", ">items", ">useful", ">ms"],
            self.ranked().into_iter().map(row),
        )
    }
}
