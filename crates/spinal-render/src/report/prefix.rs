//! The correct-prefix matrix, on as many inputs as take a moment.

use serde::Serialize;
use spinal_lab::{Cause, PrefixExperiment, PrefixExtent, PrefixResult, Sentence, Witness};

use super::{Gatherer, Part, absent};

const NAME: &str = "the correct-prefix test";

#[derive(Serialize)]
pub(super) struct PrefixData {
    given: bool,
    rows: Vec<Part<Row>>,
}

#[derive(Serialize)]
struct Row {
    holds: Option<bool>,
    witness: Option<WitnessData>,
    furthest: Option<WitnessData>,
    exhaustive: Option<usize>,
    longest: usize,
    inputs: u64,
    limit: Option<String>,
}

#[derive(Serialize)]
struct WitnessData {
    words: Vec<String>,
    read: usize,
    viable: usize,
}

impl Gatherer<'_> {
    pub(super) fn prefix(&mut self, sentences: &[Sentence]) -> Part<PrefixData> {
        let strategies: Vec<_> =
            self.parsers.iter().map(|parser| parser.strategy().clone()).collect();
        let extent = self.extent.max_length.map_or(PrefixExtent::Brief, PrefixExtent::UpTo);
        let experiment =
            match PrefixExperiment::search(self.grammar, &strategies, extent, self.options) {
                Err(refusal) if matches!(refusal.details(), Cause::LexiconTooLarge { .. }) => {
                    PrefixExperiment::on(
                        self.grammar,
                        &strategies,
                        Vec::from(sentences).into_iter().map(Ok),
                        self.options,
                    )
                }
                experiment => experiment,
            };
        let data = experiment.map(|PrefixExperiment { results, extent, .. }| {
            let mut rows: Vec<_> =
                results.into_iter().map(|result| self.prefix_row(result)).collect();
            rows.extend(self.unprepared.iter().map(absent));
            PrefixData { given: extent.is_none(), rows }
        });
        self.part(NAME, data)
    }

    fn prefix_row(&mut self, result: PrefixResult) -> Part<Row> {
        let witness = |Witness { words, read, viable_prefix, .. }| WitnessData {
            words,
            read,
            viable: viable_prefix,
        };
        match result
            .limit
            .as_ref()
            .map(|limit| self.stopped(&format!("{NAME} of {}", result.strategy), limit))
        {
            Some(stopped) if result.inputs == 0 => absent(stopped),
            _ => Part::Present(Row {
                holds: result.holds,
                witness: result.witness.map(witness),
                furthest: result.furthest.map(witness),
                exhaustive: result.exhaustive_to,
                longest: result.longest_input,
                inputs: result.inputs,
                limit: result.limit.map(|limit| self.extent.style.explain(&limit)),
            }),
        }
    }
}
