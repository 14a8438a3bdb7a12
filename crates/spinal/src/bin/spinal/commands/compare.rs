//! `spinal compare`.

use clap::Args;
use spinal_lab::experiment::{Totals, agree};
use spinal_lab::{Outcome, Request};

use crate::arguments::RunArgs;
use crate::batch::{Batch, Run};
use crate::failure::{Result, Status};
use crate::output::{Format, Output, Tone};
use crate::render::Table;
use crate::render::phrase::{self, counted, milliseconds, or_dash, share, yes_or_no};
use crate::shared::Shared;

const COLUMNS: [&str; 9] = [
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

/// Run strategies side by side; the default is the nine U-LIA ones
#[derive(Args)]
#[command(after_help = "Examples:
  spinal compare anbncndn.lig \"a a b b c c d d\"
  spinal compare dutch.tag --input sentences.txt -s all,lr,single-wrap")]
pub(crate) struct Compare {
    #[command(flatten)]
    run: RunArgs,
}

impl Compare {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(Format::TABULAR, &self.run.files())?;
        let grammar = self.run.grammar.load(shared)?;
        let sentences = self.run.sentences.read(&grammar, shared)?;
        let parsers = self.run.strategies.parsers("nine", &grammar, shared)?;
        let mut totals: Vec<_> = parsers
            .iter()
            .map(|parser| Totals { strategy: parser.strategy().name().into(), ..Totals::default() })
            .collect();
        let mut every_run = Table::new(&[&["sentence"], &COLUMNS[..]].concat());
        let request = Request { useful: true, ..shared.request() };
        let status =
            Batch { parsers: &parsers, sentences: &sentences, request, explain: |_| false }.run(
                &mut output,
                |output, runs| {
                    let outcomes: Vec<&Outcome> =
                        runs.iter().filter_map(|run| run.result.as_ref().ok()).collect();
                    let (finished, agreed) =
                        (outcomes.len() == runs.len(), agree(outcomes.iter().copied()));
                    if finished {
                        totals
                            .iter_mut()
                            .zip(&outcomes)
                            .for_each(|(total, outcome)| total.add(outcome));
                    }
                    runs.iter().try_for_each(|run| output.json(|| run.json(shared)))?;
                    if output.is_text() {
                        text(
                            output,
                            &runs,
                            agreed,
                            sentences.len() == 1 || shared.verbose || !(finished && agreed),
                        )?;
                    } else if output.format != Format::Json {
                        runs.iter().for_each(|run| {
                            every_run.push([run.sentence.to_string()].into_iter().chain(row(run)))
                        });
                    }
                    Ok(if finished { Status::of(agreed) } else { Status::Limit })
                },
            )?;
        if !output.is_text() {
            output.table(&every_run)?;
        }
        if sentences.len() > 1 && output.format != Format::Csv {
            let finished = totals.first().map_or(0, |total| total.sentences);
            output.line(format!(
                "\nTotals over the {} that every strategy finished, by items:",
                counted(finished, "sentence")
            ))?;
            output.table(&ranking(&totals))?;
        }
        if grammar.is_lexicalised() {
            output.line("`read` is relative to the trees that a sentence selects.")?;
        }
        output.finish(status)
    }
}

fn row(run: &Run) -> Vec<String> {
    let outcome = run.result.as_ref().ok();
    let size = outcome.and_then(|outcome| outcome.size);
    let items = outcome.and_then(Outcome::items);
    vec![
        run.strategy().into(),
        outcome.map_or("stopped", |outcome| yes_or_no(outcome.accepted)).into(),
        or_dash(outcome.and_then(|outcome| outcome.derivations.as_ref())),
        or_dash(outcome.map(|outcome| outcome.read)),
        or_dash(size.map(|size| size.call_items)),
        or_dash(size.map(|size| size.return_items)),
        or_dash(items),
        share(outcome.and_then(|outcome| outcome.useful_items), items),
        or_dash(outcome.map(|outcome| milliseconds(outcome.time))),
    ]
}

fn text(output: &mut Output, runs: &[Run], agreed: bool, in_full: bool) -> Result<()> {
    let sentence = phrase::words(&runs[0].sentence.words);
    let finished: Vec<_> = runs.iter().filter_map(|run| run.result.as_ref().ok()).collect();
    let verdict = match finished.first() {
        None => "no strategy finished".into(),
        Some(_) if !agreed => "the strategies disagree".into(),
        Some(outcome) => match (finished.len(), runs.len() - finished.len()) {
            (1, 0) => phrase::verdict(outcome),
            (all, 0) => format!("{}; all {all} strategies agree", phrase::verdict(outcome)),
            (some, stopped) => format!(
                "{}, by {}; {stopped} stopped",
                phrase::verdict(outcome),
                counted(some, "strategy")
            ),
        },
    };
    let unknown = finished
        .first()
        .filter(|outcome| !outcome.unknown_words.is_empty())
        .map(|outcome| format!(" (unknown: {})", phrase::words(&outcome.unknown_words)));
    output.toned(
        Tone::of(agreed && finished.len() == runs.len()),
        format!("{sentence}: {verdict}{}", unknown.unwrap_or_default()),
    )?;
    if in_full {
        let mut table = Table::new(&COLUMNS);
        runs.iter().for_each(|run| table.push(row(run)));
        output.table(&table)?;
        runs.iter()
            .filter(|run| run.result.is_err())
            .try_for_each(|run| output.line(format!("{} {}", run.strategy(), run.verdict())))?;
    }
    Ok(())
}

fn ranking(totals: &[Totals]) -> Table {
    let mut table = Table::new(&[">rank", "strategy", ">accepted", ">items", ">useful", ">ms"]);
    for (rank, total) in Totals::ranked(totals) {
        let useful = share(total.useful_items, total.items);
        table.push([
            or_dash(rank),
            total.strategy.clone(),
            total.accepted.to_string(),
            or_dash(total.items),
            useful,
            milliseconds(total.time),
        ]);
    }
    table
}
