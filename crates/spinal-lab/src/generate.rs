//! The sentences of a grammar, from the oracle.

use std::ops::ControlFlow;

use crate::{Error, Grammar, Options, Parser, Sentence, Strategy};

impl Grammar {
    /// Hands `take` the sentences of at most `max_length` words, shortest first and then in
    /// alphabetical order, until it breaks. Where there are features, a parser sifts them.
    pub fn generate<B>(
        &self,
        max_length: usize,
        options: &Options,
        mut take: impl FnMut(Sentence) -> ControlFlow<B>,
    ) -> Result<Option<B>, Error> {
        let budget = options.budget();
        let unifies = self.has_features() && !options.no_features;
        let sieve = unifies
            .then(|| Parser::within(self, &Strategy::named("auto")?[0], options, &budget))
            .transpose()?;
        let oracle = self.oracle(&budget)?;
        for terminals in oracle.oracle.sentences(max_length, &budget) {
            let sentence = Sentence::from_words(oracle.words(&terminals?));
            let verdict =
                sieve.as_ref().map(|parser| parser.recognize_within(&sentence, &budget.clone()));
            if verdict.transpose()?.is_none_or(|(accepted, _)| accepted)
                && let ControlFlow::Break(reason) = take(sentence)
            {
                return Ok(Some(reason));
            }
        }
        Ok(None)
    }
}
