//! Prefix weights under a named strategy, which parses each prefix as a lattice.

use spinal_deduce::Budget;

use crate::weights::Weighted;
use crate::{
    Cause, Error, Facility, Grammar, Lattice, Options, Parser, Reads, Sentence, Strategy, Weight,
};

pub(super) struct Tables {
    parser: Parser,
    /// The weight of the empty prefix.
    total: Weight,
}

impl Tables {
    /// There are none under `auto`, which has a quicker way.
    pub(super) fn new(
        grammar: &Grammar,
        strategy: &Strategy,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        if Strategy::named("auto")?.contains(strategy) {
            return Ok(None);
        }
        let (options, budget) = (options.clone().restrict(false), options.budget());
        let whole = grammar.whole(&budget)?;
        let parser = budget.briefly(|| Parser::within(&whole, strategy, &options, &budget))?;
        let total = sum(&parser, &prefix(&[]), &budget).map_err(|error| match error.details() {
            Cause::Lacks { .. } => Error::lacks(strategy.name(), Facility::Prefixes),
            _ => error,
        })?;
        Ok(Some(Self { parser, total }))
    }

    /// The weights of the prefixes and then of the sentence, up to the first that is zero.
    pub(super) fn weights(&self, words: &[String], budget: &Budget) -> Result<Vec<Weight>, Error> {
        let prefixes = (1..=words.len()).map(|length| prefix(&words[..length]));
        let mut weights = vec![self.total];
        for input in prefixes.chain([Sentence::from_words(words)]) {
            if weights.last() == Some(&Weight::ZERO) {
                break;
            }
            weights.push(sum(&self.parser, &input, budget)?);
        }
        Ok(weights)
    }
}

/// The last state reads any word and stays.
fn prefix(words: &[String]) -> Sentence {
    let (mut lattice, last) = (Lattice::of_words(words), words.len() as u32);
    lattice.add_arc(last, last, Reads::AnyWord, None);
    lattice.into()
}

fn sum(parser: &Parser, input: &Sentence, budget: &Budget) -> Result<Weight, Error> {
    budget.briefly(|| {
        let made = parser.tabulate(input, true, budget)?;
        let Some(forest) = made.forest(budget)? else { return Ok(Weight::ZERO) };
        Weighted::new(&made, &forest, budget)?.sum(budget)
    })
}
