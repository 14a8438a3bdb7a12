//! One sentence on its way through a parser: its trees, its input, and the machine that runs on it.

use std::sync::Arc;

use spinal_deduce::{Budget, Limits};
use spinal_formats::Sentence;
use spinal_grammar::Input;
use spinal_grammar::tag::Tag;
use spinal_lexicon::Selection;
use spinal_lr::{LrInput, LrTable};

use crate::grammar::Content;
use crate::lowered::Lowered;
use crate::parser::{Compiled, Prepared};
use crate::{Error, Parser};

pub(crate) struct Task<'p> {
    pub(crate) parser: &'p Parser,
    pub(crate) budget: Budget,
    pub(crate) selection: Option<Selection>,
    pub(crate) input: Input,
    /// The word at each position. A lexicon may have split a word of the sentence in two.
    pub(crate) words: Vec<String>,
}

pub(crate) enum Machine<'t> {
    Compiled(Arc<Compiled>),
    Lr(LrInput<'t>),
    LrBacktrack(LrInput<'t>, &'t LrTable),
    SingleWrap(&'t Tag),
}

impl Parser {
    /// The word at each position of `sentence`, once the lexicon has split what it splits.
    pub fn words(&self, sentence: &Sentence) -> Result<Vec<String>, Error> {
        Ok(Task::new(self, sentence, self.settings.limits)?.words)
    }
}

impl<'p> Task<'p> {
    pub(crate) fn new(
        parser: &'p Parser,
        sentence: &Sentence,
        limits: Limits,
    ) -> Result<Self, Error> {
        let budget = Budget::new(limits);
        let selection = parser.grammar.select(sentence, &budget)?;
        let (input, words) = match (&selection, parser.grammar.content()) {
            (Some(selection), _) => {
                (selection.input().clone(), selection.words().map(str::to_owned).collect())
            }
            (None, Content::Lig(lig)) => (
                Input::from_words(&lig.vocabulary.terminals, &sentence.words),
                sentence.words.clone(),
            ),
            (None, Content::Plain(tag)) => {
                (Input::from_words(tag.terminals(), &sentence.words), sentence.words.clone())
            }
            (None, Content::Rich(_)) => unreachable!("such a grammar always selects"),
        };
        Ok(Self { parser, budget, selection, input, words })
    }

    /// The TAG whose derivations are wanted, unless the grammar is a LIG.
    pub(crate) fn tag(&self) -> Option<&Tag> {
        self.selection.as_ref().map(Selection::tag).or_else(|| self.parser.grammar.templates())
    }

    pub(crate) fn machine(&self) -> Result<Machine<'_>, Error> {
        let tag = || self.tag().expect("this strategy was prepared for a TAG");
        let lr_input = |table| match &self.selection {
            Some(selection) => {
                let templates: Vec<_> =
                    tag().trees().map(|(tree, _)| selection.template_of(tree)).collect();
                LrInput::anchored(table, tag(), &templates, &self.input)
            }
            None => LrInput::plain(table, &self.input),
        };
        Ok(match &self.parser.prepared {
            Prepared::Compiled(compiled) => Machine::Compiled(compiled.clone()),
            Prepared::PerSentence(schema) => {
                let grammar = Lowered::of_tag(tag(), self.parser.settings.reduce, &self.budget)?;
                Machine::Compiled(Compiled::new(schema, grammar, &self.budget)?)
            }
            Prepared::Lr(table) => Machine::Lr(lr_input(table)),
            Prepared::LrBacktrack(table) => Machine::LrBacktrack(lr_input(table), table),
            Prepared::SingleWrap { .. } => Machine::SingleWrap(tag()),
        })
    }

    /// The positions of the words that the grammar has no use for.
    pub(crate) fn unknown_words(&self) -> Vec<usize> {
        match &self.selection {
            Some(selection) => selection.unknown_words().collect(),
            None => (0..self.input.len())
                .filter(|&position| self.input.at(position).is_empty())
                .collect(),
        }
    }

    /// The refusal of a strategy that has no `what`.
    pub(crate) fn lacks(&self, what: &str) -> Error {
        Error::Usage(format!("{} has no {what}", self.parser.strategy.name()))
    }
}
