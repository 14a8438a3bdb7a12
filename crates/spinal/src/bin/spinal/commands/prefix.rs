//! `spinal prefix`.

use clap::Args;
use serde_json::{Value, json};
use spinal_lab::batch;
use spinal_lab::experiment::{PrefixInputs, Witness};

use crate::arguments::RunArgs;
use crate::batch::unless_limit;
use crate::failure::{Result, Status};
use crate::output::Format;
use crate::render::Table;
use crate::render::phrase::{self, or_dash};
use crate::shared::Shared;

/// Test whether strategies stop at the first wrong word; the default is all fifteen
#[derive(Args)]
#[command(after_help = "Examples:
  spinal prefix anbncndn.lig --max-length 8
  spinal prefix anbncndn.lig --reduce
  spinal prefix anbncndn.lig \"a b b c\" -s early-pop,r-earley-bu")]
pub(crate) struct Prefix {
    #[command(flatten)]
    run: RunArgs,
    /// With no sentences: try every input of up to this many words
    #[arg(long, value_name = "N", default_value_t = 8, conflicts_with_all = ["sentences", "input"])]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=60_000))]
    max_length: u16,
}

impl Prefix {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(Format::TABULAR, &self.run.files())?;
        let grammar = self.run.grammar.load(shared)?;
        let (strategies, settings, given) = (
            self.run.strategies.to_run("all", shared)?,
            shared.settings(),
            self.run.sentences.are_given(),
        );
        let inputs = match given {
            true => PrefixInputs::given(
                &grammar,
                &self.run.sentences.read(&grammar, shared)?,
                &shared.budget(),
            )?,
            false => PrefixInputs::up_to(&grammar, self.max_length.into(), &shared.budget())?,
        };
        let results =
            batch::collect(&strategies, |strategy| unless_limit(inputs.run(strategy, settings)))?;
        let mut table = Table::new(&[
            "strategy",
            "claimed",
            "observed",
            "witness",
            ">read",
            ">viable",
            ">most past error",
        ]);
        let mut status = Status::Yes;
        let holds = |holds| if holds { "holds" } else { "fails" };
        for (strategy, result) in strategies.iter().zip(&results) {
            let (name, claimed) = (strategy.name(), strategy.claims_correct_prefix());
            output.json(|| match result {
                Ok(result) => json!({
                    "strategy": name,
                    "holds": result.witness.is_none(),
                    "witness": result.witness.as_ref().map(witness_json),
                    "furthest": result.furthest.as_ref().map(witness_json), "claimed": claimed,
                }),
                Err(limit) => json!({
                    "strategy": name,
                    "holds": null,
                    "witness": null,
                    "limit": limit,
                }),
            })?;
            let (witness, furthest) = result
                .as_ref()
                .map_or((None, None), |result| (result.witness.as_ref(), result.furthest.as_ref()));
            table.push([
                name.into(),
                or_dash(claimed.map(holds)),
                result.as_ref().map_or("stopped", |_| holds(witness.is_none())).into(),
                witness.map(|witness| phrase::words(&witness.words)).unwrap_or_default(),
                or_dash(witness.map(|witness| witness.read)),
                or_dash(witness.map(|witness| witness.viable_prefix)),
                or_dash(furthest.map(|witness| witness.read.saturating_sub(witness.viable_prefix))),
            ]);
            status = status.max(if result.is_ok() {
                Status::of(witness.is_none())
            } else {
                Status::Limit
            });
            if let Err(limit) = result {
                shared.tell(&format!("{name} stopped: {limit}"));
            }
        }
        output.table(&table)?;
        let tried =
            phrase::inputs_tried((!given).then_some(self.max_length.into()), inputs.count());
        output.line(format!("\n\"holds\" covers only the inputs tried: {tried}."))?;
        output.line(
            "\"claimed\" is what Alonso et al. (2000) predict for a grammar with no dead stack.",
        )?;
        if grammar.has_features() {
            output.line("Features play no part in this.")?;
        }
        if given && grammar.is_lexicalised() {
            output.line("Each sentence is judged by the trees that it selects.")?;
        }
        output.finish(status)
    }
}

fn witness_json(witness: &Witness) -> Value {
    json!({
        "sentence": witness.words.join(" "),
        "read": witness.read,
        "viable_prefix": witness.viable_prefix,
    })
}
