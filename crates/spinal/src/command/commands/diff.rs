//! `spinal diff`.

use std::path::Path;

use clap::Args;
use spinal::render::{Format, Render};
use spinal::{Diff, DiffSummary, Snapshot};

use crate::arguments::{RunArgs, USUAL, load};
use crate::failure::{Result, Status, usage};
use crate::lattices::LatticeArgs;
use crate::output::Output;
use crate::shared::Shared;

/// Show how the tables of two grammars, two snapshots or two strategies differ
#[derive(Args)]
#[command(
    override_usage = "spinal diff OLD NEW --input FILE
       spinal diff OLD NEW SENTENCE...
       spinal diff OLD.ron NEW.ron
       spinal diff GRAMMAR SENTENCE... -s A,B",
    after_help = "Examples:
  spinal diff anbncndn.lig dead-stack.lig \"a b c d\"
  spinal diff before.ron after.ron
  spinal diff anbncndn.lig \"a b c d\" -s u-earley-earley,r-earley-bu"
)]
pub(crate) struct ShowDiff {
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten, next_help_heading = None)]
    lattices: LatticeArgs,
    /// Compare only the items that are part of a derivation
    #[arg(long)]
    useful: bool,
}

const USAGE: &str = "give two grammars and sentences, or two snapshots, or a grammar and sentences with two strategies: -s A,B";

/// A pipe cannot be looked into and then read, so it counts as a snapshot where no sentence is given.
fn is_snapshot(path: &Path, has_sentences: bool) -> bool {
    let is_pipe = path.exists() && !path.is_file() && !path.is_dir();
    let is_named_so = path.extension().is_some_and(|ending| ending == "ron" || ending == "gz");
    if is_pipe { !has_sentences } else { is_named_so || Snapshot::is_one(path) }
}

impl ShowDiff {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        Ok(self.lattices.status(self.compare(shared)?))
    }

    fn compare(&self, shared: &Shared) -> Result {
        let RunArgs { grammar, sentences, strategies } = &self.run;
        let (old, options) = (&grammar.grammar, shared.options().only_useful(self.useful));
        let has_sentences =
            sentences.sentences.len() > 1 || sentences.input.is_some() || self.lattices.are_given();
        // With two strategies the second argument is a sentence, unless it is plainly another version.
        let are_two = strategies.are_given() && strategies.select(USUAL)?.len() == 2;
        let is_version = |new: &&Path| {
            !are_two
                || sentences.input.is_some()
                || (new.exists()
                    && new.extension() == old.extension()
                    && (new.extension().is_some() || new.is_dir() && old.is_dir()))
        };
        let new = sentences.sentences.first().map(Path::new).filter(is_version);
        let output = shared.open(
            DiffSummary::FORMATS,
            &self.lattices.files(&self.run).into_iter().chain(new).collect::<Vec<_>>(),
        )?;
        let Some(new) = new else {
            if !are_two {
                return usage(USAGE);
            }
            let grammar = grammar.load(shared)?;
            let parsers = strategies.parsers(USUAL, &grammar, &options, shared)?;
            let diff = Diff::of_parsers(
                parsers.as_chunks().0,
                self.lattices.read(&self.run, 0, &grammar, shared)?,
            )?;
            return show(diff, [0, 1].map(|side| parsers[side].strategy().name()), output, shared);
        };
        let names = [old, new].map(|path| path.display().to_string());
        let diff = match [old, new].map(|path| is_snapshot(path, has_sentences)) {
            [false, false] if !new.exists() && new.extension().is_none() => return usage(USAGE),
            [false, false] => {
                let (old, new) = (grammar.load(shared)?, load(new, &grammar.options(), shared)?);
                let [left, right] = [&old, &new]
                    .map(|version| strategies.parsers(USUAL, version, &options, shared));
                let pairs: Vec<_> = left?.into_iter().zip(right?).map(Into::into).collect();
                Diff::of_parsers(&pairs, self.lattices.read(&self.run, 1, &old, shared)?)?
            }
            _ if has_sentences || strategies.are_given() || self.useful => {
                return usage(
                    "snapshots are compared as they are; `spinal snapshot GRAMMAR --check` compares one with a grammar",
                );
            }
            _ => Diff::of_files(old, new, &options)?,
        };
        show(diff, [&names[0], &names[1]], output, shared)
    }
}

/// Writes JSON as it comes, and text summed up. After a limit, that is the sum so far.
pub(super) fn show(
    mut diff: Diff,
    names: [&str; 2],
    mut output: Output,
    shared: &Shared,
) -> Result {
    let is_text = shared.format == Format::Text;
    let most_items = [(!is_text, 0), (shared.verbose, usize::MAX)]
        .into_iter()
        .find_map(|(is, most)| is.then_some(most));
    let mut summary = DiffSummary::new(names, most_items.unwrap_or(60));
    let ended = diff.try_for_each(|change| {
        let change = change?;
        summary.add(&change)?;
        output.json(&change).and_then(|()| output.flush())
    });
    if is_text && (ended.is_ok() || summary.tables > 0) {
        output.print(&summary)?;
    }
    ended?;
    output.finish(Status::of(summary.is_empty()))
}
