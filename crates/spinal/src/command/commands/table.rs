//! `spinal table`.

use clap::Args;
use spinal::render::Render;
use spinal::{SentenceStream, Table};

use crate::arguments::RunArgs;
use crate::failure::{Result, Status};
use crate::lattices::LatticeArgs;
use crate::shared::Shared;

/// Show the items for each sentence, each with its rule and antecedents
#[derive(Args)]
#[command(
    after_help = "Items are numbered from 0. An antecedent with a star is a condition: it must hold, but is no part
of the derivation.

Examples:
  spinal table anbncndn.lig \"a b c d\" --useful
  spinal table anbncndn.lig \"a b c d\" --why 12"
)]
pub(crate) struct ShowTable {
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten, next_help_heading = None)]
    lattices: LatticeArgs,
    /// Show only the items that are part of a derivation, numbered among themselves
    #[arg(long)]
    useful: bool,
    /// Show how item N was derived: that item and all that it rests on
    #[arg(long, value_name = "N")]
    why: Option<usize>,
}

impl ShowTable {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(Table::FORMATS, &self.lattices.files(&self.run))?;
        let (grammar, given) = (self.run.grammar.load(shared)?, &self.run.sentences);
        let sentences: SentenceStream = match &given.sentences[..] {
            _ if self.lattices.are_given() => self.lattices.read(&self.run, 0, &grammar, shared)?,
            [only] if given.input.is_none() => vec![given.one(only, &grammar)?].into(),
            // Most likely these are the words of one sentence.
            [_, _, ..] if given.sentences.iter().all(|text| !text.contains(' ')) => {
                vec![given.read_one(&grammar, shared)?].into()
            }
            _ => given.read(&grammar, shared)?,
        };
        let parser = self.run.strategies.parser(
            &grammar,
            &shared.options().only_useful(self.useful),
            shared,
        )?;
        let mut status = Status::Yes;
        for sentence in sentences {
            let sentence = sentence?;
            let table = match parser.parse_sentence(&sentence).and_then(|parse| parse.table()) {
                Err(limit) if limit.is_limit() => {
                    shared.tell_stopped(
                        &sentence.line().map_or("the table".into(), |line| format!("line {line}")),
                        &limit,
                    );
                    status = Status::Limit;
                    continue;
                }
                table => table?,
            };
            status = status.max(Status::of(!table.summary().derivations.is_zero()));
            output
                .print(&self.why.map_or_else(|| Ok(table.clone()), |number| table.why(number))?)?;
            output.flush()?;
        }
        output.finish(self.lattices.status(status))
    }
}
