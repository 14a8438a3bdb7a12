//! The paper's table made by the paper's rules, with every inference on record.

mod rules;

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_automata::{Phase, TransitionId, Transitions};
use spinal_deduce::{Budget, ItemId, LimitReached, Rule as _, Table, saturate};
use spinal_forest::{Edge, Fact};
use spinal_grammar::Input;

use crate::{PaperItem, RunStep, Stretch};
use rules::LiteralRules;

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

/// An item with one inference that gives it: a row of the paper's Table VIII.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListedItem {
    /// The item.
    pub item: PaperItem,
    /// Whether it is a call item or a return item.
    pub phase: Phase,
    /// Whether it is part of a derivation of the sentence.
    pub useful: bool,
    /// The name of the rule.
    pub rule: &'static str,
    /// The transitions that the rule used.
    pub transitions: Vec<TransitionId>,
    /// The antecedents that are parts, as places in the list. All come before this item.
    pub parts: Vec<usize>,
    /// The antecedents that are conditions, likewise.
    pub conditions: Vec<usize>,
}

/// The table in order of derivation, made by the paper's rules since the antecedents are theirs.
/// The automaton comes back, for naming what is in the items.
pub fn list_items<T: Transitions>(
    automaton: T,
    input: &Input,
    budget: &Budget,
) -> Result<(Vec<ListedItem>, T), LimitReached> {
    let chart = LiteralChart::new(automaton, input, true, budget)?;
    let useful = chart.useful();
    let places: FxHashMap<ItemId, usize> = chart.table.iter().map(|(id, ..)| id).zip(0..).collect();
    let mut listed = Vec::new();
    for (id, item, _) in chart.table.iter() {
        budget.check_memory(2 * size_of_val(&listed[..]))?;
        let inferences =
            chart.rules.ledger.as_ref().map(|ledger| ledger.inferences(id)).unwrap_or_default();
        // A useful item is best explained by useful ones, which `--useful` still shows.
        let explains = |antecedent: ItemId| antecedent < id && useful.contains(&antecedent);
        let best = inferences
            .iter()
            .find(|inference| inference.parts().chain(inference.conditions()).all(explains));
        let inference = best.unwrap_or(&inferences[0]);
        listed.push(ListedItem {
            item,
            phase: chart.rules.automaton.phase(item.cell.top),
            useful: useful.contains(&id),
            rule: inference.label.rule.name(),
            transitions: match inference.label.step {
                RunStep::Start => inference.label.predicted_by.into_iter().collect(),
                RunStep::Scan(scan) => vec![scan],
                RunStep::Return { pop, push }
                | RunStep::OpenGap { pop, push }
                | RunStep::FillGap { pop, push } => vec![push, pop],
            },
            parts: inference.parts().map(|part| places[&part]).collect(),
            conditions: inference.conditions().map(|condition| places[&condition]).collect(),
        });
    }
    Ok((listed, chart.rules.automaton))
}
