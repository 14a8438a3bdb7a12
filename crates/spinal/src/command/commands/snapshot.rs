//! `spinal snapshot`.

use std::path::Path;

use clap::Args;
use spinal::render::{Format, Render};
use spinal::{Diff, DiffSummary, Options, Parser, Snapshot, Strategy, Written};

use super::diff::show;
use crate::arguments::{RunArgs, USUAL, load};
use crate::failure::{Result, Status, usage};
use crate::lattices::LatticeArgs;
use crate::shared::Shared;

/// Store item tables in a stable, versioned file, or check that they have not changed
#[derive(Args)]
#[command(after_help = "A file whose name ends in .gz is compressed.

Examples:
  spinal snapshot anbncndn.lig \"a b c d\" -o before.ron
  spinal snapshot anbncndn.lig --check -o before.ron
  spinal snapshot anbncndn.lig \"a b c d\" --useful -o small.ron.gz")]
pub(crate) struct TakeSnapshot {
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten, next_help_heading = None)]
    lattices: LatticeArgs,
    /// Store only the items that are part of a derivation
    #[arg(long)]
    useful: bool,
    /// Write nothing, and fail if the tables are not those stored in the file of -o. Sentences,
    /// strategies and flags that are not given are the stored ones
    #[arg(long)]
    check: bool,
}

impl TakeSnapshot {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let options =
            shared.options().only_useful(self.useful).tagged(self.run.sentences.reading.tagged);
        if self.check {
            return match (&shared.output, &self.run.sentences.sentences[..]) {
                (Some(stored), _) => check(stored, self, 0, &options, shared),
                (None, [stored]) => check(Path::new(stored), self, 1, &options, shared),
                (None, _) => usage("name the snapshot to check with -o FILE"),
            };
        }
        let output = shared.open(&[Format::Text], &self.lattices.files(&self.run))?;
        let grammar = self.run.grammar.load(shared)?;
        let sentences = self.lattices.read(&self.run, 0, &grammar, shared)?;
        let parsers = self.run.strategies.parsers(USUAL, &grammar, &options, shared)?;
        let compressed = shared
            .output
            .iter()
            .filter_map(|path| path.extension())
            .any(|end| end.eq_ignore_ascii_case("gz"));
        let Written { tables, items, .. } =
            Snapshot::write(&parsers, sentences, compressed, output.bytes()?)?;
        let status = self.lattices.status(Status::Yes);
        // What the file held is worth more than no table at all.
        if tables == 0 && status != Status::Yes {
            return Ok(status);
        }
        output.finish(Status::Yes)?;
        let plural = |count: u64| if count == 1 { "" } else { "s" };
        let written =
            format!("{tables} table{} with {items} item{}", plural(tables as u64), plural(items));
        shared
            .output
            .iter()
            .for_each(|path| shared.tell(&format!("wrote {written} to {}", path.display())));
        Ok(status)
    }
}

/// Compares a snapshot with a grammar's tables. The first `skipped` sentences of `run` are files.
fn check(
    stored: &Path,
    TakeSnapshot { run, lattices, .. }: &TakeSnapshot,
    skipped: usize,
    options: &Options,
    shared: &Shared,
) -> Result {
    let shared = &shared.on_standard_output();
    let output = shared.open(DiffSummary::FORMATS, &[])?;
    let stored = Snapshot::load(stored, options)?;
    let grammar = load(&run.grammar.grammar, &stored.load_options(&run.grammar.options()), shared)?;
    let strategies = match stored.strategies().join(",") {
        names if names.is_empty() || run.strategies.are_named() => run.strategies.select(USUAL)?,
        names => Strategy::named_among(&names, &run.strategies.own()?)?,
    };
    let parsers = Parser::each(&grammar, &strategies, &stored.options(options))
        .collect::<std::result::Result<Vec<_>, _>>()?;
    let are_given = run.sentences.sentences.len() > skipped || run.sentences.input.is_some();
    let diff = match are_given || lattices.are_given() {
        true => Diff::against(&stored, &parsers, lattices.read(run, skipped, &grammar, shared)?)?,
        false => Diff::against(&stored, &parsers, stored.sentences(&grammar))?,
    };
    Ok(lattices.status(show(diff, ["stored", "now"], output, shared)?))
}
