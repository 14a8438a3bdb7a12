//! The sentences of a grammar, from the oracle.

use std::ops::ControlFlow;

use spinal_deduce::Budget;
use spinal_formats::Sentence;

use crate::lowered::Lowered;
use crate::rejection::WordOracle;
use crate::{Error, Parser, Request};

/// Hands `take` the sentences of at most `max_length` words, shortest first and then in
/// alphabetical order, until it breaks. Where there are features, `parser` sifts the sentences.
pub fn generate(
    parser: &Parser,
    max_length: usize,
    mut take: impl FnMut(Sentence) -> ControlFlow<()>,
) -> Result<(), Error> {
    let budget = Budget::new(parser.settings.limits);
    let oracle = WordOracle::new(&Lowered::new(&parser.grammar, false, &budget)?, &budget)?;
    for terminals in oracle.oracle.sentences(max_length, &budget) {
        let sentence = Sentence::from_words(oracle.words(&terminals?));
        let unifies = !parser.unifies()
            || parser.parse(&sentence, Request { recognize: true, ..Request::default() })?.accepted;
        if unifies && take(sentence).is_break() {
            break;
        }
    }
    Ok(())
}
