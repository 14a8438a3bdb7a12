//! The LR table of a TAG (Nederhof 1998, Section 3), lazy and incremental (Sarkar 1996).

mod edit;
mod grammar;
mod items;
mod patch;
mod revise;
mod shape;
mod states;
mod walk;

use std::sync::{Arc, Mutex, MutexGuard};

use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::tag::Tag;

pub use edit::{EditError, Rebuilt, TableUpdate};
pub(crate) use grammar::{Column, Grammar, Scope};
pub(crate) use items::{ItemId, Key, Over};
pub(crate) use states::{Prediction, Reach, Row, StateId, States, starts};
pub(crate) use walk::Walk;

/// The LR table of a TAG.
///
/// A new table has nothing expanded. Parses expand the states that they need, through a shared
/// reference and from any thread, and [`expand_all`](Self::expand_all) expands the rest.
#[derive(Debug)]
pub struct LrTable {
    pub(crate) grammar: Grammar,
    states: Mutex<States>,
}

/// What a table holds now, whether the initial state leads to it or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stored {
    /// The states, in kernel form or expanded.
    pub states: usize,
    /// The expanded ones.
    pub expanded: usize,
    /// About how much memory items, kernels and gotos take.
    pub bytes: usize,
}

impl LrTable {
    /// A table for `tag`, with nothing expanded.
    pub fn new(tag: impl Into<Arc<Tag>>, budget: &Budget) -> Result<Self, LimitReached> {
        Ok(Self { grammar: Grammar::new(tag.into(), budget)?, states: Mutex::default() })
    }

    /// The grammar that the table is now for.
    pub fn tag(&self) -> &Tag {
        &self.grammar.tag
    }

    /// Expands every state that the initial state leads to. Each state counts as an item of the
    /// budget. After an error the table is sound, and expanded in part.
    pub fn expand_all(&self, budget: &Budget) -> Result<(), LimitReached> {
        let mut states = self.states();
        let mut walk = Walk::new(&mut states);
        while let Some(id) = walk.next() {
            budget.check(walk.order.len(), self.grammar.items.bytes() + states.bytes)?;
            let row = states.expand(&self.grammar, id, Reach::Closure);
            budget.spend(row.gotos.0.len());
            walk.follow(&row, &states.prediction(&self.grammar, row.calls), None);
        }
        Ok(())
    }

    /// How much the table holds now. This depends on the parses and edits so far.
    pub fn stored(&self) -> Stored {
        let states = self.states();
        let bytes = self.grammar.items.bytes() + states.bytes;
        Stored { states: states.len(), expanded: states.expanded(), bytes }
    }

    pub(crate) fn states(&self) -> MutexGuard<'_, States> {
        self.states.lock().expect("no thread panics while it expands a state")
    }
}

impl Clone for LrTable {
    fn clone(&self) -> Self {
        Self { grammar: self.grammar.clone(), states: Mutex::new(self.states().clone()) }
    }
}
