//! The paper's table made by the paper's rules, with every inference on record.

mod list;
mod rules;
mod system;

use rustc_hash::FxHashSet;
use spinal_automata::Transitions;
use spinal_deduce::{Budget, ItemId, LimitReached, Table, saturate};
use spinal_forest::{Edge, Fact};
use spinal_grammar::Input;

use crate::{PaperItem, RunStep, Stretch};
pub use list::{Explained, ListedItem};
use system::LiteralRules;

pub(crate) struct LiteralChart<T: Transitions> {
    pub(crate) rules: LiteralRules<T>,
    pub(crate) table: Table<LiteralRules<T>>,
    pub(crate) goal: Option<ItemId>,
}

impl<T: Transitions> LiteralChart<T> {
    pub(crate) fn new(
        automaton: T,
        input: &Input,
        keep_derivations: bool,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let goal = PaperItem::call(None, Stretch::goal(&automaton, input));
        let mut rules = LiteralRules::new(automaton, input, keep_derivations);
        let table = saturate(&mut rules, budget)?;
        Ok(Self { goal: table.find(&goal), rules, table })
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = PaperItem> {
        self.table.iter().map(|(_, item, _)| item)
    }

    pub(crate) fn useful(&self) -> FxHashSet<ItemId> {
        self.rules
            .ledger
            .as_ref()
            .zip(self.goal)
            .map(|(ledger, goal)| ledger.useful(goal))
            .unwrap_or_default()
    }

    /// One edge for each inference; those that differ only in their conditions come out equal.
    pub(crate) fn edges(&self, id: ItemId) -> Vec<Edge<Fact, RunStep>> {
        let inferences = self.rules.ledger.iter().flat_map(|ledger| ledger.inferences(id));
        let fact = |item| Fact { item, member: 0 };
        inferences
            .map(|inference| Edge {
                label: inference.label.step,
                parts: inference.parts().map(fact).collect(),
            })
            .collect()
    }
}
