//! The correct-prefix matrix, on as many inputs as take a moment.

use serde_json::{Value, json};
use spinal_lab::experiment::{PrefixInputs, Witness};
use spinal_lab::{Budget, Error, Grammar, Parser, batch};

use super::{Gatherer, Subject};
use crate::batch::unless_limit;
use crate::failure::Result;
use crate::render::phrase::inputs_tried;

/// The lengths worth trying unasked. Below them the user's own sentences tell more.
const LENGTHS: std::ops::RangeInclusive<usize> = 3..=6;
const MOST_INPUTS: usize = 1000;

impl Gatherer<'_> {
    /// `unprepared` stands for the strategies that have no parser, and that come last.
    pub(super) fn prefix(&mut self, subject: &Subject, unprepared: &[Value]) -> Result<Value> {
        const NAME: &str = "the correct-prefix test";
        let (inputs, length) = match self.inputs(subject) {
            Ok(inputs) => inputs,
            Err(error) => return Ok(self.part(NAME, Err(error))),
        };
        let run = |parser: &Parser| unless_limit(inputs.run(parser.strategy(), parser.settings()));
        let mut rows = Vec::new();
        for (parser, result) in subject.parsers.iter().zip(batch::collect(subject.parsers, run)?) {
            rows.push(match result {
                Ok(result) => json!({
                    "witness": result.witness.as_ref().map(witness),
                    "furthest": result.furthest.as_ref().map(witness),
                }),
                Err(limit) => {
                    self.stopped(&format!("{NAME} of {}", parser.strategy().name()), &limit)
                }
            });
        }
        rows.extend_from_slice(unprepared);
        let tried = inputs_tried(length, inputs.count());
        Ok(json!({"tried": tried, "given": length.is_none(), "rows": rows}))
    }

    /// Every input up to some length, with that length; or else the given sentences.
    fn inputs(
        &self,
        subject: &Subject,
    ) -> std::result::Result<(PrefixInputs, Option<usize>), Error> {
        let (grammar, budget) = (subject.grammar, self.shared.budget());
        let every = match self.extent.max_length {
            None => affordable(grammar, &budget),
            Some(length) => match PrefixInputs::up_to(grammar, length, &budget) {
                // The lexicon is too large to be taken whole.
                Err(Error::Usage(_)) => None,
                inputs => Some((inputs?, length)),
            },
        };
        match every {
            Some((inputs, length)) => Ok((inputs, Some(length))),
            None => {
                Ok((PrefixInputs::given(grammar, subject.sentences, &self.shared.budget())?, None))
            }
        }
    }
}

/// The inputs of the greatest length at which they are few. It goes by counts and not by the clock,
/// so that every run chooses alike.
fn affordable(grammar: &Grammar, budget: &Budget) -> Option<(PrefixInputs, usize)> {
    // With more words, even counting the inputs of the next length could take long.
    const MOST_WORDS: usize = 100;
    if grammar.words().len() > MOST_WORDS {
        return None;
    }
    let few = |length| {
        let inputs = PrefixInputs::up_to(grammar, length, budget).ok()?;
        (inputs.count() <= MOST_INPUTS).then_some((inputs, length))
    };
    (1..=*LENGTHS.end()).map_while(few).last().filter(|(_, length)| LENGTHS.contains(length))
}

fn witness(witness: &Witness) -> Value {
    json!({"words": witness.words, "read": witness.read, "viable": witness.viable_prefix})
}
