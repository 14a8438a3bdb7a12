//! The grammar: its facts, and its productions or elementary trees.

use serde::Serialize;
use spinal_lab::{Error, Grammar, Parser, Sentence};

use super::{Gatherer, Part};
use crate::draw::svg;
use crate::views::summary::facts;

const MOST_LINES: usize = 2000;
const MOST_TREES: usize = 60;

#[derive(Serialize)]
pub(super) struct GrammarData {
    name: String,
    warnings: Vec<String>,
    lexicalised: bool,
    features: bool,
    facts: Part<Vec<(&'static str, String)>>,
    rules: Part<Option<Rules>>,
}

/// The first of `count`.
#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Rules {
    Lines { lines: Vec<String>, count: usize },
    Pictures { pictures: Vec<String>, count: usize },
}

impl Gatherer<'_> {
    pub(super) fn grammar(&mut self) -> GrammarData {
        let grammar = self.grammar;
        let facts =
            grammar.summary(self.options).map(|summary| facts(&summary, &self.extent.style));
        let rules = (!grammar.is_lexicalised()).then(|| self.rules(grammar)).transpose();
        GrammarData {
            name: grammar.name().into(),
            warnings: grammar
                .diagnostics()
                .iter()
                .map(|warning| warning.message().into())
                .collect(),
            lexicalised: grammar.is_lexicalised(),
            features: self.parsers.iter().any(Parser::unifies),
            facts: self.part("checking the grammar", facts),
            rules: self.part("listing the grammar", rules),
        }
    }

    /// Under a lexicon, what `sentence` selects.
    pub(super) fn selection(&self, sentence: &Sentence) -> Result<Option<Rules>, Error> {
        let selected = || self.rules(&self.grammar.selected_by(sentence, self.options)?.0);
        self.grammar.is_lexicalised().then(selected).transpose()
    }

    /// The productions as items and transitions number them, if a schema compiled `parser`.
    pub(super) fn numbered(&self, parser: &Parser, sentence: &Sentence) -> Option<Rules> {
        Some(self.lines(parser.automaton(Some(sentence)).ok()?.productions))
    }

    fn lines(&self, mut lines: Vec<String>) -> Rules {
        let count = lines.len();
        lines.truncate(self.extent.style.most(MOST_LINES));
        Rules::Lines { lines, count }
    }

    fn rules(&self, grammar: &Grammar) -> Result<Rules, Error> {
        let (trees, most) = (grammar.elementary_trees(), self.extent.style.most(MOST_TREES));
        if trees.len() == 0 {
            let text = grammar.to_lig_text(false, &self.options.clone().reduce(false))?;
            return Ok(self
                .lines(text.lines().filter(|line| !line.is_empty()).map(str::to_owned).collect()));
        }
        Ok(Rules::Pictures {
            count: trees.len(),
            pictures: trees.take(most).map(|(name, tree)| svg::tree(name, &tree)).collect(),
        })
    }
}
