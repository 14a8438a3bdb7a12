//! The table in order of derivation, made by the paper's rules since the antecedents are theirs.

use rustc_hash::FxHashSet;
use spinal_automata::{Phase, TransitionId, Transitions};
use spinal_deduce::{Budget, Inference, ItemId, LimitReached, Rule as _};
use spinal_grammar::Input;

use super::LiteralChart;
use super::rules::Note;
use crate::step::Rule;
use crate::{PaperItem, RunStep};

/// An item with one inference that gives it: a row of the paper's Table VIII.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListedItem {
    /// The item, with the input's own numbers for its positions.
    pub item: PaperItem,
    /// Whether it is a call item or a return item.
    pub phase: Phase,
    /// The name of the rule.
    pub rule: &'static str,
    /// The transitions that the rule used.
    pub transitions: Vec<TransitionId>,
    /// The antecedents that are parts, as places in the list. All come before this item.
    pub parts: Vec<usize>,
    /// The antecedents that are conditions, likewise.
    pub conditions: Vec<usize>,
}

/// A table whose items are explained on demand.
pub struct Explained<T: Transitions> {
    chart: LiteralChart<T>,
    useful: FxHashSet<ItemId>,
}

impl<T: Transitions> LiteralChart<T> {
    fn inferences(&self, id: ItemId) -> Vec<Inference<Note>> {
        self.rules.ledger.as_ref().map(|ledger| ledger.inferences(id)).unwrap_or_default()
    }

    pub(crate) fn first_rule(&self, id: ItemId) -> Rule {
        self.inferences(id)[0].label.rule
    }
}

impl<T: Transitions> Explained<T> {
    /// Tabulates `automaton` on `input`.
    pub fn new(automaton: T, input: &Input, budget: &Budget) -> Result<Self, LimitReached> {
        let chart = LiteralChart::new(automaton, input, true, budget)?;
        Ok(Self { useful: chart.useful(), chart })
    }

    /// The automaton, for naming what is in the items.
    pub fn automaton(&self) -> &T {
        &self.chart.rules.automaton
    }

    /// The number of items.
    pub fn size(&self) -> usize {
        self.chart.table.entry_count()
    }

    /// Whether the item at `place` is part of a derivation of the sentence.
    pub fn is_useful(&self, place: usize) -> bool {
        self.useful.contains(&ItemId::at(place))
    }

    /// The item at `place`.
    pub fn item(&self, place: usize) -> ListedItem {
        let id = ItemId::at(place);
        let (item, inferences) = (self.chart.table.item(id), self.chart.inferences(id));
        // A useful item is best explained by useful ones, which a list of those alone still shows.
        let explains = |antecedent: ItemId| antecedent < id && self.useful.contains(&antecedent);
        let best = inferences
            .iter()
            .find(|inference| inference.parts().chain(inference.conditions()).all(explains));
        let inference = best.unwrap_or(&inferences[0]);
        ListedItem {
            item: item.renumbered(|position| self.chart.goals.state(position)),
            phase: self.automaton().phase(item.cell.top),
            rule: inference.label.rule.name(),
            transitions: match inference.label.step {
                RunStep::Start => inference.label.predicted_by.into_iter().collect(),
                RunStep::Scan(scan, _) => vec![scan],
                RunStep::Accept | RunStep::Arc(_) => Vec::new(),
                RunStep::Return { pop, push }
                | RunStep::OpenGap { pop, push }
                | RunStep::FillGap { pop, push } => vec![push, pop],
            },
            parts: inference.parts().map(ItemId::index).collect(),
            conditions: inference.conditions().map(ItemId::index).collect(),
        }
    }
}
