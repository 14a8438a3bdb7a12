//! `spinal compile`.

use clap::Args;
use serde_json::json;

use crate::arguments::{GrammarArgs, StrategyArgs};
use crate::failure::{Result, Status};
use crate::output::Format;
use crate::render::Table;
use crate::render::phrase::counted;
use crate::shared::Shared;

/// Show the transitions that a schema makes of a grammar
#[derive(Args)]
#[command(
    after_help = "Examples:\n  spinal compile anbncndn.lig\n  spinal compile anbncndn.lig -s r-td-bu --format latex"
)]
pub(crate) struct Compile {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten, next_help_heading = None)]
    strategies: StrategyArgs,
    /// With a lexicon: compile the trees that this sentence selects
    #[arg(long)]
    sentence: Option<String>,
    /// The words of --sentence are written word/POS
    #[arg(long, requires = "sentence")]
    tagged: bool,
}

impl Compile {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared
            .open(Format::TABULAR, &[self.grammar.files(), self.strategies.files()].concat())?;
        let grammar = self.grammar.load(shared)?;
        let sentence = self
            .sentence
            .as_ref()
            .map(|text| grammar.sentence_reader().tagged(self.tagged).read_argument(text))
            .transpose()?;
        let parser = self.strategies.parser(&grammar, shared)?;
        let listing = parser.transitions(sentence.as_ref())?;
        let mut table = Table::new(&["name", "rule", "transition", "production"]);
        let mut previous = None;
        for row in &listing.transitions {
            let production = row.production.map(|place| listing.productions[place].as_str());
            output.json(|| {
                json!({
                    "name": row.name,
                    "rule": row.rule,
                    "transition": row.text,
                    "production": production,
                })
            })?;
            let repeated = std::mem::replace(&mut previous, row.production) == row.production
                && output.format != Format::Csv;
            table.push([
                row.name.clone(),
                row.rule.clone(),
                row.text.clone(),
                production.filter(|_| !repeated).unwrap_or_default().into(),
            ]);
        }
        output.table(&table)?;
        let (transitions, symbols) = (
            counted(listing.transitions.len(), "transition"),
            counted(listing.symbols, "stack symbol"),
        );
        output.line(format!("\n{}: {transitions}, {symbols}", parser.strategy().name()))?;
        output.finish(Status::Yes)
    }
}
