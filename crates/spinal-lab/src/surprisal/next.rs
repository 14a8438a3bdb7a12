//! From the weights of all next words to the likeliest, and their entropy.

use spinal_chart::forward::Forecast;
use spinal_grammar::{Names, Terminal};

use super::NextWord;
use super::result::between;
use crate::Weight;

/// Surprisals this close tie, so that rounding does not decide the order.
const TIE: f64 = 1e-9;

pub(super) fn likeliest(
    forecast: &Forecast,
    most: usize,
    names: &Names<Terminal>,
) -> (Vec<NextWord>, f64) {
    let total = forecast.iter().fold(Weight::ZERO, |sum, &(_, weight)| sum + weight);
    let in_bits = |&(word, weight): &(Option<Terminal>, Weight)| {
        (between(total, weight), word.map(|word| names.name(word)))
    };
    let mut all: Vec<_> = forecast.iter().map(in_bits).collect();
    let entropy = all.iter().fold(0.0, |sum, (bits, _)| sum + bits * (-bits).exp2());
    all.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
    for tied in all.chunk_by_mut(|one, other| other.0 - one.0 < TIE).take(most) {
        tied.sort_unstable_by_key(|&(_, word)| word);
    }
    let listed = all.into_iter().take(most).map(|(surprisal, word)| NextWord {
        word: word.map(str::to_owned),
        probability: (-surprisal).exp2(),
        surprisal,
    });
    (listed.collect(), entropy)
}
