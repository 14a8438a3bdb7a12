//! The correct-prefix matrix, on as many inputs as take a moment.

use serde_json::{Value, json};
use spinal_lab::Error;
use spinal_lab::experiment::{PrefixExtent, PrefixInputs, PrefixResult, Witness};

use super::{Gatherer, Subject};
use crate::commands::prefix::try_each;
use crate::failure::{Result, cause};

const NAME: &str = "the correct-prefix test";

impl Gatherer<'_> {
    /// `unprepared` stands for the strategies that have no parser, and that come last.
    pub(super) fn prefix(&mut self, subject: &Subject, unprepared: &[Value]) -> Result<Value> {
        let (grammar, budget) = (subject.grammar, &self.shared.budget());
        let extent = self.extent.max_length.map_or(PrefixExtent::Brief, PrefixExtent::UpTo);
        let (inputs, given) = match PrefixInputs::searched(grammar, extent, budget) {
            // The lexicon is too large to be taken whole.
            Err(Error::Usage(_)) => (PrefixInputs::given(grammar, subject.sentences, budget), true),
            inputs => (inputs, false),
        };
        let inputs = match inputs {
            Ok(inputs) => inputs,
            Err(error) => return Ok(self.part(NAME, Err(error))),
        };
        let strategies: Vec<_> =
            subject.parsers.iter().map(|parser| parser.strategy().clone()).collect();
        let results = try_each(&inputs, &strategies, self.shared.settings())?;
        let mut rows: Vec<_> = results.iter().map(|result| self.prefix_row(result)).collect();
        rows.extend_from_slice(unprepared);
        Ok(json!({"given": given, "rows": rows}))
    }

    fn prefix_row(&mut self, result: &PrefixResult) -> Value {
        let stopped = (result.limit.as_ref())
            .map(|limit| self.stopped(&format!("{NAME} of {}", result.strategy), &cause(limit)));
        match stopped {
            Some(stopped) if result.inputs == 0 => stopped,
            _ => json!({
                "holds": result.holds,
                "witness": result.witness.as_ref().map(witness),
                "furthest": result.furthest.as_ref().map(witness),
                "exhaustive": result.exhaustive_to,
                "longest": result.longest_input,
                "inputs": result.inputs,
                "limit": result.limit.as_ref().map(cause),
            }),
        }
    }
}

fn witness(witness: &Witness) -> Value {
    json!({"words": witness.words, "read": witness.read, "viable": witness.viable_prefix})
}
