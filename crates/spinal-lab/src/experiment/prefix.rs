//! The correct-prefix experiment: how far a strategy reads, against the oracle's error position.
//!
//! A strategy reads from left to right, so what it does on an input is settled on the way to its
//! first wrong word. It is therefore enough to try the viable prefixes of full length, and each
//! viable prefix with one wrong word after it. Features play no part.

use spinal_deduce::Budget;
use spinal_formats::Sentence;
use spinal_grammar::{Input, Terminal};

use crate::lowered::Lowered;
use crate::rejection::WordOracle;

use crate::{Error, Grammar, Parser, Request, Settings, Strategy};

/// An input on which a strategy does not stop at the error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The words.
    pub words: Vec<String>,
    /// How many the strategy reads.
    pub read: usize,
    /// How many some sentence starts with.
    pub viable_prefix: usize,
}

/// What one strategy did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrefixResult {
    /// A shortest violation; none if the property holds on the inputs tried.
    pub witness: Option<Witness>,
    /// The violation found that goes furthest past the error.
    pub furthest: Option<Witness>,
}

/// The inputs to try, shortest first, each with its viable prefix.
pub struct PrefixInputs {
    grammar: Grammar,
    inputs: Vec<(Sentence, usize)>,
    /// For inputs from the tree of prefixes: its words and its depth.
    tree: Option<(Vec<String>, usize)>,
}

impl PrefixInputs {
    /// More than this would take hours.
    const MOST_INPUTS: usize = 1_000_000;
    /// The runs spent on seeing how far a strategy goes on after its witness.
    const MOST_EXTENSIONS: usize = 500;

    /// What stands for every input of at most `max_length` words.
    pub fn up_to(grammar: &Grammar, max_length: usize, budget: &Budget) -> Result<Self, Error> {
        let grammar = grammar.whole(budget)?;
        let oracle = WordOracle::new(&Lowered::new(&grammar, false, budget)?, budget)?;
        let mut alphabet: Vec<Terminal> =
            oracle.terminals.iter().map(|(terminal, _)| terminal).collect();
        alphabet.sort_by_key(|&terminal| oracle.terminals.name(terminal));
        let mut prefix = oracle.oracle.prefix(budget)?;
        let (mut inputs, mut path, mut untried) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            let mut viable =
                if path.len() < max_length { prefix.next_words(budget)? } else { Vec::new() };
            if path.len() == max_length {
                inputs.push((path.clone(), path.len()));
            } else {
                let wrong = alphabet.iter().filter(|word| !viable.contains(word));
                inputs.extend(wrong.map(|&word| ([&path[..], &[word]].concat(), path.len())));
            }
            if inputs.len() > Self::MOST_INPUTS {
                let most = Self::MOST_INPUTS;
                return Err(Error::Endless(format!(
                    "there are over {most} inputs to try; lower --max-length, or give sentences"
                )));
            }
            budget.check_memory(inputs.len() * (128 + 64 * max_length.min(path.len() + 1)))?;
            viable.reverse();
            untried.push(viable);
            while untried.pop_if(|words| words.is_empty()).is_some() {
                path.pop();
                prefix.pop();
            }
            let Some(word) = untried.last_mut().and_then(Vec::pop) else { break };
            path.push(word);
            prefix.push(&[word], budget)?;
        }
        let mut inputs: Vec<_> = inputs
            .into_iter()
            .map(|(words, viable)| (Sentence::from_words(oracle.words(&words)), viable))
            .collect();
        inputs.sort_by(|(one, _), (other, _)| {
            (one.words.len(), &one.words).cmp(&(other.words.len(), &other.words))
        });
        Ok(Self { grammar, inputs, tree: Some((oracle.words(&alphabet), max_length)) })
    }

    /// These sentences. Under a lexicon, each is judged by the trees that it selects.
    pub fn given(
        grammar: &Grammar,
        sentences: &[Sentence],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let whole = (!grammar.is_lexicalised())
            .then(|| WordOracle::new(&Lowered::new(grammar, false, budget)?, budget))
            .transpose()?;
        let mut inputs = Vec::new();
        for sentence in sentences {
            let viable = match (&whole, grammar.select(sentence, budget)?) {
                (Some(whole), _) => whole
                    .oracle
                    .viable_prefix(&Input::from_words(&whole.terminals, &sentence.words), budget)?,
                (None, Some(selection)) => {
                    let own =
                        WordOracle::new(&Lowered::of_tag(selection.tag(), false, budget)?, budget)?;
                    own.oracle.viable_prefix(selection.input(), budget)?
                }
                (None, None) => unreachable!("a lexicon always selects"),
            };
            inputs.push((sentence.clone(), viable));
        }
        inputs.sort_by_key(|(sentence, _)| sentence.words.len());
        Ok(Self { grammar: grammar.clone(), inputs, tree: None })
    }

    /// The number of inputs.
    pub fn count(&self) -> usize {
        self.inputs.len()
    }

    /// Runs one strategy on the inputs.
    pub fn run(&self, strategy: &Strategy, settings: Settings) -> Result<PrefixResult, Error> {
        let parser =
            Parser::new(&self.grammar, strategy, Settings { no_features: true, ..settings })?;
        let mut result = PrefixResult { witness: None, furthest: None };
        for (sentence, viable_prefix) in &self.inputs {
            let read = read(&parser, sentence)?;
            if read == *viable_prefix {
                continue;
            }
            let witness =
                Witness { words: parser.words(sentence)?, read, viable_prefix: *viable_prefix };
            if let Some((alphabet, max_length)) = &self.tree {
                return Ok(PrefixResult {
                    furthest: Some(extend(&parser, &witness, alphabet, *max_length)?),
                    witness: Some(witness),
                });
            }
            let past = |witness: &Witness| witness.read.saturating_sub(witness.viable_prefix);
            if result.furthest.as_ref().is_none_or(|furthest| past(furthest) < past(&witness)) {
                result.furthest = Some(witness.clone());
            }
            result.witness.get_or_insert(witness);
        }
        Ok(result)
    }
}

fn read(parser: &Parser, sentence: &Sentence) -> Result<usize, Error> {
    Ok(parser.parse(sentence, Request { recognize: true, ..Request::default() })?.read)
}

/// The longest continuation of `witness` that the strategy still reads to its end, depth first.
fn extend(
    parser: &Parser,
    witness: &Witness,
    alphabet: &[String],
    max_length: usize,
) -> Result<Witness, Error> {
    let longer = |words: &[String]| {
        alphabet
            .iter()
            .rev()
            .map(|word| [words, std::slice::from_ref(word)].concat())
            .collect::<Vec<_>>()
    };
    let mut furthest = witness.clone();
    let mut untried =
        if witness.read == witness.words.len() { longer(&witness.words) } else { Vec::new() };
    for _ in 0..PrefixInputs::MOST_EXTENSIONS {
        let Some(words) = untried.pop().filter(|_| furthest.read < max_length) else { break };
        let sentence = Sentence::from_words(words);
        if read(parser, &sentence)? == sentence.words.len() {
            untried.extend(longer(&sentence.words));
            if sentence.words.len() > furthest.read {
                (furthest.read, furthest.words) = (sentence.words.len(), sentence.words);
            }
        }
    }
    Ok(furthest)
}
