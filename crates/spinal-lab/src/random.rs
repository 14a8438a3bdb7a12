//! Sentences at random, by weight.

use spinal_deduce::Budget;
use spinal_formats::MAX_WORDS;
use spinal_grammar::{Names, Terminal, Urn};

use crate::parse::Wanted;
use crate::{Cause, Error, Grammar, Options, Parse, Parser, Sentence, Strategy, Weight};

/// Features are tried by parsing, which a very long draw would hold up.
const LONGEST_SIFTED: usize = 100;
/// A derivation of more choices than this is drawn again.
const MOST_CHOICES: usize = 10_000_000;
/// The search for one sentence ends after so many choices, or so many draws that features reject.
const MOST_VAIN_CHOICES: u64 = 100_000_000;
const MOST_SIFTED_OUT: usize = 20_000;

/// Sentences without end, each as likely as its weight over the grammar's total. After an error it ends.
///
/// The limits of the options apply to each sentence, and their monitor counts the sentences.
///
/// ```
/// # use spinal_lab as spinal;
/// use spinal::{Grammar, Options};
///
/// let grammar = Grammar::from_text("S -> 'a' [3] | 'b' [1]")?;
/// let drawn = grammar.random_sentences(7, &Options::new())?.take(1_000);
/// let drawn: Vec<_> = drawn.collect::<Result<_, _>>()?;
/// let often = drawn.iter().filter(|sentence| sentence.words() == ["a"]).count();
/// assert!((700..800).contains(&often));
/// # Ok::<(), spinal::Error>(())
/// ```
pub struct RandomSentences {
    urn: Urn,
    terminals: Names<Terminal>,
    random: fastrand::Rng,
    max_length: usize,
    /// If there are features: a parser with them and, if there are weights, one without.
    sieve: Option<(Parser, Option<Parser>)>,
    options: Options,
    held: usize,
    has_failed: bool,
}

impl Grammar {
    /// Its sentences at random, the same for the same `seed`. Without weights, the alternatives of
    /// each choice are equally likely.
    pub fn random_sentences(&self, seed: u64, options: &Options) -> Result<RandomSentences, Error> {
        let budget = options.budget();
        let whole = self.whole(&budget)?;
        let (urn, terminals) = match whole.front().templates() {
            Some(tag) => (tag.urn(&budget)?, tag.terminals().clone()),
            None => {
                let lig = whole.lower(&budget)?.lig;
                (lig.urn(&budget)?, lig.vocabulary.terminals.clone())
            }
        };
        if urn.total().is_zero() || urn.total().is_infinite() {
            return Err(
                Cause::NoDistribution { grammar: self.name().into(), total: urn.total() }.into()
            );
        }
        let parser = |options| Parser::new(self, &Strategy::named("auto")?[0], &options);
        let sieve = || {
            let featureless = self.is_weighted().then(|| parser(options.clone().no_features(true)));
            Ok::<_, Error>((parser(options.clone())?, featureless.transpose()?))
        };
        let sieve = (self.has_features() && !options.no_features).then(sieve).transpose()?;
        options.monitor.begin(None);
        Ok(RandomSentences {
            urn,
            terminals,
            random: fastrand::Rng::with_seed(seed),
            max_length: if sieve.is_some() { LONGEST_SIFTED } else { MAX_WORDS },
            sieve,
            options: options.clone(),
            held: budget.held(),
            has_failed: false,
        })
    }
}

/// From the generator's bits, which its releases keep, and not by its own conversion.
fn uniform(random: &mut fastrand::Rng) -> f64 {
    (random.u64(..) >> 11) as f64 / (1u64 << 53) as f64
}

fn weight(parser: &Parser, sentence: &Sentence, budget: &Budget) -> Result<Weight, Error> {
    let made = parser.tabulate(sentence, true, budget)?;
    let parse = Parse::new(made, Wanted { count: false, sum: true }, budget)?;
    Ok(parse.weight().unwrap_or(Weight::ZERO))
}

impl RandomSentences {
    /// Only sentences of at most so many words, which keep their proportions. The default is the
    /// longest sentence that can be parsed, or 100 words where there are features.
    #[must_use]
    pub fn max_length(self, words: usize) -> Self {
        Self { max_length: words.min(MAX_WORDS), ..self }
    }

    /// A draw knows nothing of features. It stays with the share of its weight that they leave.
    fn survives(&mut self, sentence: &Sentence, budget: &Budget) -> Result<bool, Error> {
        Ok(match &self.sieve {
            None => true,
            Some((parser, None)) => parser.recognize_within(sentence, &budget.clone())?.0,
            Some((parser, Some(featureless))) => {
                let left = weight(parser, sentence, &budget.clone())?;
                !left.is_zero() && {
                    let share = left / weight(featureless, sentence, &budget.clone())?;
                    uniform(&mut self.random) < share.to_f64()
                }
            }
        })
    }

    fn draw(&mut self) -> Result<Sentence, Error> {
        let (budget, mut sifted_out) = (self.options.budget(), 0);
        budget.hold(self.held);
        while budget.steps() < MOST_VAIN_CHOICES && sifted_out < MOST_SIFTED_OUT {
            budget.check_time()?;
            let bounds = (self.max_length, MOST_CHOICES);
            let drawn = self.urn.draw(|| uniform(&mut self.random), bounds, &budget)?;
            let Some(words) = drawn else { continue };
            let sentence =
                Sentence::from_words(words.iter().map(|&word| self.terminals.name(word)));
            if self.survives(&sentence, &budget)? {
                return Ok(sentence);
            }
            sifted_out += 1;
        }
        let reason = match sifted_out {
            MOST_SIFTED_OUT => {
                format!("features rejected {MOST_SIFTED_OUT} random sentences in a row")
            }
            _ => format!(
                "sentences of at most {} words are too rare to draw, if there are any",
                self.max_length
            ),
        };
        Err(Cause::Endless { reason }.into())
    }
}

impl Iterator for RandomSentences {
    type Item = Result<Sentence, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let drawn = (!self.has_failed).then(|| self.draw())?;
        self.has_failed = drawn.is_err();
        self.options.monitor.advance(1);
        Some(drawn)
    }
}
