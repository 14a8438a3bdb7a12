//! `spinal snapshot`.

use std::path::Path;

use clap::Args;
use spinal_lab::experiment::{MadeWith, Snapshot, StoredTable, diff};
use spinal_lab::{DEFAULT_STRATEGY, Grammar, Parser, Sentence, Settings, Source, Strategy, batch};

use super::diff::show;
use crate::arguments::{GrammarArgs, RunArgs};
use crate::failure::{Result, Status, usage};
use crate::output::Format;
use crate::render::phrase::counted;
use crate::shared::Shared;

/// Store item tables in a stable, versioned file, or check that they have not changed
#[derive(Args)]
#[command(after_help = "Examples:
  spinal snapshot anbncndn.lig \"a b c d\" -o before.ron
  spinal snapshot anbncndn.lig --check -o before.ron")]
pub(crate) struct TakeSnapshot {
    #[command(flatten)]
    run: RunArgs,
    /// Write nothing, and fail if the tables are not those stored in the file of -o. Sentences,
    /// strategies and flags that are not given are the stored ones
    #[arg(long)]
    check: bool,
}

impl TakeSnapshot {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        if self.check {
            return self.check(shared);
        }
        let mut output = shared.open(&[], &self.run.files())?;
        let grammar = self.run.grammar.load(shared)?;
        let sentences = self.run.sentences.read(&grammar, shared)?;
        let tables =
            tables(&self.run.strategies.parsers(DEFAULT_STRATEGY, &grammar, shared)?, &sentences)?;
        let (count, items) = (
            counted(tables.len(), "table"),
            counted(tables.iter().map(|table| table.size).sum::<usize>(), "item"),
        );
        let Settings { reduce, restrict, no_features, .. } = shared.settings();
        let GrammarArgs { start, root_features, .. } = self.run.grammar.clone();
        let tagged = self.run.sentences.reading.tagged;
        let made_with = MadeWith { reduce, restrict, no_features, tagged, start, root_features };
        output.raw(&Snapshot::new(made_with, tables).to_text())?;
        output.finish(Status::Yes)?;
        shared.output.iter().for_each(|path| {
            shared.tell(&format!("wrote {count} with {items} to {}", path.display()))
        });
        Ok(Status::Yes)
    }

    fn check(&self, shared: &Shared) -> Result {
        let (path, has_sentences) = match (&shared.output, &self.run.sentences.sentences[..]) {
            (Some(path), _) => (path.as_path(), self.run.sentences.are_given()),
            (None, [file]) => (Path::new(file), false),
            (None, _) => return usage("name the snapshot to check with -o FILE"),
        };
        let mut output = shared.open_at(None, &[Format::Json], &[])?;
        let stored = Snapshot::read(&Source::read(path)?)?;
        let mut grammar = self.run.grammar.clone();
        grammar.start = grammar.start.or_else(|| stored.made_with.start.clone());
        grammar.root_features =
            grammar.root_features.or_else(|| stored.made_with.root_features.clone());
        let grammar = grammar.load(shared)?;
        let sentences = if has_sentences {
            self.run.sentences.read(&grammar, shared)?
        } else {
            stored.sentences(&grammar)?
        };
        let fresh = tables(&self.parsers(&stored, &grammar, shared)?, &sentences)?;
        let status = show(&mut output, &diff(&stored.tables, &fresh), ["stored", "now"], shared)?;
        output.finish(status)
    }

    fn parsers(
        &self,
        stored: &Snapshot,
        grammar: &Grammar,
        shared: &Shared,
    ) -> Result<Vec<Parser>> {
        let names: Vec<_> = stored.tables.iter().map(|table| table.strategy.as_str()).collect();
        let strategies = match self.run.strategies.are_named() || names.is_empty() {
            true => self.run.strategies.select(DEFAULT_STRATEGY)?,
            false => Strategy::select(&names.join(","), &self.run.strategies.own()?)?,
        };
        let settings = stored.made_with.settings(shared.settings());
        Ok(batch::collect(&strategies, |strategy| Parser::new(grammar, strategy, settings))?)
    }
}

pub(super) fn tables(parsers: &[Parser], sentences: &[Sentence]) -> Result<Vec<StoredTable>> {
    let jobs: Vec<_> = sentences
        .iter()
        .flat_map(|sentence| parsers.iter().map(move |parser| (parser, sentence)))
        .collect();
    Ok(batch::collect(&jobs, |(parser, sentence)| StoredTable::new(parser, sentence))?)
}
