//! The grammar: its facts, and its productions or elementary trees.

use serde_json::{Value, json};
use spinal_lab::{Error, Grammar, Parser, Sentence};

use super::Gatherer;
use crate::commands::facts;
use crate::render::svg;

const MOST_LINES: usize = 2000;
const MOST_TREES: usize = 60;

impl Gatherer<'_> {
    pub(super) fn grammar(&mut self, grammar: &Grammar) -> Value {
        let budget = self.shared.budget();
        let facts = grammar.summary(&budget).map(|summary| json!(facts(&summary, self.most(20))));
        let rules = match grammar.templates() {
            None => grammar
                .to_lig_text(false, false, &budget)
                .map(|text| self.lines(text.lines().filter(|line| !line.is_empty()).collect())),
            Some(_) if grammar.is_lexicalised() => Ok(Value::Null),
            Some(_) => Ok(self.elementary_trees(grammar)),
        };
        let warnings: Vec<_> = grammar.warnings().iter().map(|warning| warning.message()).collect();
        json!({
            "name": grammar.name(), "warnings": warnings, "lexicalised": grammar.is_lexicalised(),
            "features": self.shared.unifies(grammar),
            "facts": self.part("checking the grammar", facts),
            "rules": self.part("listing the grammar", rules),
        })
    }

    /// Under a lexicon, the trees that `sentence` selects.
    pub(super) fn selection(&self, grammar: &Grammar, sentence: &Sentence) -> Result<Value, Error> {
        if !grammar.is_lexicalised() {
            return Ok(Value::Null);
        }
        Ok(self.elementary_trees(&grammar.selected(sentence, &self.shared.budget())?.0))
    }

    /// The productions as items and transitions number them, if a schema compiled `parser`.
    pub(super) fn numbered(&self, parser: &Parser, sentence: &Sentence) -> Option<Value> {
        let listing = parser.transitions(Some(sentence)).ok()?;
        Some(self.lines(listing.productions.iter().map(String::as_str).collect()))
    }

    fn lines(&self, lines: Vec<&str>) -> Value {
        json!({"lines": lines[..lines.len().min(self.most(MOST_LINES))], "count": lines.len()})
    }

    fn elementary_trees(&self, grammar: &Grammar) -> Value {
        let trees = grammar.elementary_trees().take(self.most(MOST_TREES));
        let pictures: Vec<_> =
            trees.map(|(name, tree)| svg::trees(&[(name.into(), tree)])).collect();
        json!({"pictures": pictures, "count": grammar.templates().map(|tag| tag.trees().len())})
    }
}
