//! The correct-prefix experiment: how far a strategy reads, against the oracle's error position.
//!
//! A strategy reads from left to right, so what it does on an input is settled on the way to its
//! first wrong word. It is therefore enough to ask, after each viable prefix, whether the words that
//! it can read are those that the oracle allows. Features play no part.
//!
//! `viable` has the oracle's answers, `reader` the strategy's, and `search` compares them.

mod reader;
mod result;
mod search;
mod viable;

use spinal_deduce::{Budget, Monitor};
use spinal_formats::Sentence;
use spinal_grammar::Input;

pub use result::{PrefixResult, Witness};
pub use search::PrefixExtent;

use crate::lowered::Lowered;
use crate::rejection::WordOracle;
use crate::{Error, Grammar, Parser, Settings, Strategy};
use viable::ViablePrefixes;

/// The inputs on which strategies are tried, with all that they can share.
pub struct PrefixInputs {
    grammar: Grammar,
    source: Source,
}

enum Source {
    /// Shortest first, each with its viable prefix.
    Given(Vec<(Sentence, usize)>),
    Searched(Box<ViablePrefixes>, PrefixExtent),
}

impl PrefixInputs {
    /// The strings over the grammar's words, shortest first, as far as `extent` says.
    pub fn searched(
        grammar: &Grammar,
        extent: PrefixExtent,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let grammar = grammar.whole(budget)?;
        let normal = Lowered::new(&grammar, false, budget)?.normal;
        let representatives = match grammar.templates() {
            Some(tag) => tag.representative_words(budget)?,
            None => normal.representative_words(budget)?,
        };
        let viable = ViablePrefixes::new(&normal, representatives, budget)?;
        Ok(Self { grammar, source: Source::Searched(Box::new(viable), extent) })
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
        Ok(Self { grammar: grammar.clone(), source: Source::Given(inputs) })
    }

    /// Tries one strategy, and advances `monitor` by each input run. Threads may call this at once.
    ///
    /// The limits are those of the whole search, or of one given sentence. A limit is no error: the
    /// result has it, beside what was found before.
    pub fn run(
        &self,
        strategy: &Strategy,
        settings: Settings,
        monitor: &Monitor,
    ) -> Result<PrefixResult, Error> {
        let mut result = PrefixResult::new(strategy, matches!(self.source, Source::Searched(..)));
        match self.fill(&mut result, strategy, Settings { no_features: true, ..settings }, monitor)
        {
            Err(limit) if limit.is_limit() => Ok(result.finish(Some(limit))),
            ended => ended.map(|()| result.finish(None)),
        }
    }

    fn fill(
        &self,
        result: &mut PrefixResult,
        strategy: &Strategy,
        settings: Settings,
        monitor: &Monitor,
    ) -> Result<(), Error> {
        let budget = &Budget::watched(settings.limits, monitor);
        budget.check_time()?;
        let parser = &Parser::new(&self.grammar, strategy, settings)?;
        match &self.source {
            Source::Searched(viable, extent) => {
                reader::with_reader(parser, viable.words(), budget, |reader| {
                    search::search(viable, reader, *extent, result, budget)
                })
            }
            Source::Given(inputs) => inputs.iter().try_for_each(|(sentence, viable_prefix)| {
                Budget::watched(settings.limits, monitor).check_time()?;
                let read = reader::recognize(parser, sentence)?.read;
                result.note_inputs(1, sentence.words.len(), budget);
                if read != *viable_prefix {
                    let words = parser.words(sentence)?;
                    let witness = Witness { words, read, viable_prefix: *viable_prefix };
                    if result.furthest.as_ref().is_none_or(|one| one.past() < witness.past()) {
                        result.furthest = Some(witness.clone());
                    }
                    result.witness.get_or_insert(witness);
                }
                Ok(())
            }),
        }
    }
}
