//! Changing a parser's grammar. An LR table keeps the states that an edit leaves alone.

use std::sync::OnceLock;

use spinal_deduce::Budget;
use spinal_lr::{EditError, LrTable, Update};

use crate::grammar::Content;
use crate::parser::{Prepared, trees_for};
use crate::{Error, Grammar, Parser};

impl Parser {
    /// Moves to another grammar, and says what became of the LR table if there is one. After an
    /// error the parser is as it was.
    pub fn update(&mut self, grammar: &Grammar) -> Result<Option<Update>, Error> {
        let (Prepared::Lr(table) | Prepared::LrBacktrack(table)) = &mut self.prepared else {
            *self = Self::new(grammar, &self.strategy, self.settings)?;
            return Ok(None);
        };
        let trees = trees_for(grammar, &self.strategy, self.settings)?.clone();
        let update = table.update(trees, &Budget::new(self.settings.limits))?;
        (self.grammar, self.oracle) = (grammar.clone(), OnceLock::new());
        Ok(Some(update))
    }

    /// Adds a copy of the tree `name` of `source` to the LR table.
    pub fn add_tree(&mut self, source: &Grammar, name: &str) -> Result<Update, Error> {
        let Content::Plain(source) = source.content() else { return Err(needs_plain_lr()) };
        self.edit(|table, budget| table.add_tree(source, name, budget))
    }

    /// Removes the tree `name` from the LR table.
    pub fn remove_tree(&mut self, name: &str) -> Result<Update, Error> {
        self.edit(|table, budget| table.remove_tree(name, budget))
    }

    /// Drops the LR states that edits cut off and no parse has found again, and counts them.
    pub fn collect_states(&mut self) -> usize {
        match &mut self.prepared {
            Prepared::Lr(table) | Prepared::LrBacktrack(table) => table.collect(),
            _ => 0,
        }
    }

    fn edit(
        &mut self,
        change: impl FnOnce(&mut LrTable, &Budget) -> Result<Update, EditError>,
    ) -> Result<Update, Error> {
        let (Prepared::Lr(table) | Prepared::LrBacktrack(table), Content::Plain(_)) =
            (&mut self.prepared, self.grammar.content())
        else {
            return Err(needs_plain_lr());
        };
        let update =
            change(table, &Budget::new(self.settings.limits)).map_err(|error| match error {
                EditError::Limit(limit) => Error::Limit(limit),
                other => Error::Usage(other.to_string()),
            })?;
        (self.grammar, self.oracle) = (self.grammar.derived(table.tag().clone()), OnceLock::new());
        Ok(update)
    }
}

fn needs_plain_lr() -> Error {
    Error::Usage(
        "single trees are added and removed under an LR strategy, in TAGs with no \
         lexicon or features; otherwise update the whole grammar"
            .into(),
    )
}
