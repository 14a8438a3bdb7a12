//! `spinal prefix`.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;
use spinal_lab::batch::{self, SharedMemory};
use spinal_lab::experiment::{PrefixExtent, PrefixInputs, PrefixResult, Witness};
use spinal_lab::{Error, LimitReached, Monitor, Settings, Strategy};

use crate::arguments::RunArgs;
use crate::failure::{Result, Status, cause};
use crate::output::Format;
use crate::render::Table;
use crate::render::phrase::{self, counted, or_dash};
use crate::shared::Shared;

/// Test whether strategies stop at the first wrong word; the default is all fifteen
#[derive(Args)]
#[command(after_help = "Examples:
  spinal prefix dutch.tag
  spinal prefix anbncndn.lig --max-length 8
  spinal prefix anbncndn.lig --reduce
  spinal prefix anbncndn.lig \"a b b c\" -s early-pop,r-earley-bu")]
pub(crate) struct Prefix {
    #[command(flatten)]
    run: RunArgs,
    /// With no sentences: try every input of up to this many words [default: as many as a fixed
    /// amount of work allows, and then some longer inputs]
    #[arg(long, value_name = "N", conflicts_with_all = ["sentences", "input"])]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=60_000))]
    max_length: Option<u16>,
}

impl Prefix {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(Format::TABULAR, &self.run.files())?;
        let grammar = self.run.grammar.load(shared)?;
        let strategies = self.run.strategies.to_run("all", shared)?;
        let sentences = (self.run.sentences.are_given())
            .then(|| self.run.sentences.read(&grammar, shared))
            .transpose()?;
        let extent = (self.max_length)
            .map_or(PrefixExtent::Usual, |length| PrefixExtent::UpTo(length.into()));
        let inputs = match &sentences {
            Some(sentences) => PrefixInputs::given(&grammar, sentences, &shared.budget())?,
            None => PrefixInputs::searched(&grammar, extent, &shared.budget())?,
        };
        let results = try_each(&inputs, &strategies, shared.settings())?;
        let mut status = Status::Yes;
        for result in &results {
            let limit = result.limit.as_ref().map(cause);
            output.json(|| {
                let mut fields = json!(result);
                limit.iter().for_each(|limit| fields["limit"] = json!(limit));
                fields
            })?;
            status = status.max(Status::of(result.witness.is_none()));
            if let Some(limit) = limit {
                shared.tell(&format!("{} stopped: {limit}", result.strategy));
                status = Status::Limit;
            }
        }
        // The one case in which what was asked for does not say what was covered.
        let varies =
            sentences.is_none() && (extent == PrefixExtent::Usual || status == Status::Limit);
        output.table(&table(&results, varies))?;
        let tried = match (&sentences, extent) {
            (Some(sentences), _) => format!("the {} given", counted(sentences.len(), "sentence")),
            (None, PrefixExtent::UpTo(length)) if !varies => {
                format!("every input of up to {}", counted(length, "word"))
            }
            (None, _) => "all of up to \"all to\" words, and some of up to \"longest\"".into(),
        };
        output.line(format!("\n\"holds\" covers only the inputs tried: {tried}."))?;
        output.line(
            "\"claimed\" is what Alonso et al. (2000) predict for a grammar with no dead stack.",
        )?;
        if grammar.has_features() {
            output.line("Features play no part in this.")?;
        }
        if sentences.is_some() && grammar.is_lexicalised() {
            output.line("Each sentence is judged by the trees that it selects.")?;
        }
        output.finish(status)
    }
}

fn table(results: &[PrefixResult], with_coverage: bool) -> Table {
    let titles = [
        "strategy",
        "claimed",
        "observed",
        "witness",
        ">read",
        ">viable",
        ">most past error",
        ">all to",
        ">longest",
        ">inputs",
    ];
    let columns = titles.len() - if with_coverage { 0 } else { 3 };
    let mut table = Table::new(&titles[..columns]);
    let verdict = |holds| if holds { "holds" } else { "fails" };
    for result in results {
        let witness = result.witness.as_ref();
        let row = [
            result.strategy.clone(),
            or_dash(result.claimed.map(verdict)),
            result.holds.map_or("stopped", verdict).into(),
            witness.map(|witness| phrase::words(&witness.words)).unwrap_or_default(),
            or_dash(witness.map(|witness| witness.read)),
            or_dash(witness.map(|witness| witness.viable_prefix)),
            or_dash(result.furthest.as_ref().map(Witness::past)),
            or_dash(result.exhaustive_to),
            result.longest_input.to_string(),
            result.inputs.to_string(),
        ];
        table.push(row.into_iter().take(columns));
    }
    table
}

/// Tries the strategies side by side, within one memory limit, and shows progress on a terminal.
pub(crate) fn try_each(
    inputs: &PrefixInputs,
    strategies: &[Strategy],
    settings: Settings,
) -> std::result::Result<Vec<PrefixResult>, Error> {
    let (monitor, memory) = (&Monitor::default(), SharedMemory::default());
    let try_one = |strategy: &Strategy| {
        memory.run(settings.limits, |limits| {
            let result = inputs.run(strategy, Settings { limits, ..settings }, monitor)?;
            match result.limit {
                Some(short @ Error::Limit(LimitReached::Memory(_)))
                    if limits != settings.limits =>
                {
                    Err(short)
                }
                _ => Ok(result),
            }
        })
    };
    std::thread::scope(|scope| {
        let (_running, ended) = mpsc::channel();
        if std::io::stderr().is_terminal() {
            scope.spawn(move || show_progress(monitor, &ended));
        }
        batch::collect(strategies, try_one)
    })
}

/// Counts inputs on standard error until the sender of `ended` is dropped, unless that is soon.
fn show_progress(monitor: &Monitor, ended: &mpsc::Receiver<()>) {
    let mut bar = None;
    while ended.recv_timeout(Duration::from_millis(500)) == Err(RecvTimeoutError::Timeout) {
        let style = ProgressStyle::with_template("{spinner} {human_pos} inputs run, {elapsed}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_spinner());
        bar.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style))
            .set_position(monitor.progress().done);
    }
    bar.iter().for_each(ProgressBar::finish_and_clear);
}
