//! The paper's table made by the paper's rules, with every inference on record.

mod list;
mod rules;
mod system;

use rustc_hash::FxHashSet;
use spinal_automata::Transitions;
use spinal_deduce::{Budget, ItemId, LimitReached, Table, saturate};
use spinal_forest::{Edge, Fact};
use spinal_grammar::Input;

use crate::goals::{Goals, gapless};
use crate::{PaperItem, RunStep};
pub use list::{Explained, ListedItem};
use system::LiteralRules;

pub(crate) struct LiteralChart<T: Transitions> {
    pub(crate) rules: LiteralRules<T>,
    pub(crate) table: Table<LiteralRules<T>>,
    pub(crate) goals: Goals,
}

impl<T: Transitions> LiteralChart<T> {
    pub(crate) fn new(
        automaton: T,
        input: &Input,
        keep_derivations: bool,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let mut rules = LiteralRules::new(automaton, input, keep_derivations);
        let table = saturate(&mut rules, budget)?;
        let goals =
            Goals::new(&rules.automaton, input, |cell| table.find(&PaperItem::call(None, cell)));
        Ok(Self { rules, table, goals })
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = PaperItem> {
        self.table.iter().map(|(_, item, _)| item)
    }

    pub(crate) fn useful(&self) -> FxHashSet<ItemId> {
        let ledger = self.rules.ledger.iter();
        ledger.flat_map(|ledger| self.goals.items().flat_map(|goal| ledger.useful(goal))).collect()
    }

    /// One edge for each inference; those that differ only in their conditions come out equal.
    pub(crate) fn edges(&self, id: ItemId) -> Vec<Edge<Fact, RunStep>> {
        let inferences = self.rules.ledger.iter().flat_map(|ledger| ledger.inferences(id));
        inferences
            .map(|inference| Edge {
                label: inference.label.step,
                parts: inference.parts().map(gapless).collect(),
            })
            .collect()
    }
}
