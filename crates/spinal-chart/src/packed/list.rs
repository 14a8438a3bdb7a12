//! The paper's items read off the packed table, one span at a time, each with a rule that gives it.

use rustc_hash::FxHashSet;
use spinal_automata::{Carry, Symbol, Transitions};
use spinal_deduce::ItemId;
use spinal_forest::RowGraph;
use spinal_grammar::lig::Effect;

use super::PackedChart;
use super::entry::{Key, NONE};
use super::link::{Link, Right};
use super::system::{Caller, cell_of};
use super::useful::Useful;
use crate::step::Rule;
use crate::{PaperItem, Stretch};

impl<T: Transitions> PackedChart<T> {
    /// The items of one entry, or only those that are `useful`.
    pub(crate) fn items_of(&self, id: ItemId, useful: Option<&Useful>) -> Vec<(PaperItem, Rule)> {
        let (cell, links) = (cell_of(&self.table, id), self.links(id).collect::<Vec<_>>());
        // A caller whose first push was idle is not on record, and such a push keeps the list.
        let is_initial = cell == Stretch::new(self.rules.automaton.initial(), 0);
        let unrecorded = if is_initial { Rule::Init } else { Rule::KeepDown };
        let item = |(head, gap): (u32, u32)| {
            let predicted =
                (gap == NONE && cell == cell.origin()).then(|| self.prediction(id, head));
            let linked = || links.iter().find_map(|&link| self.rule_of(link, head, gap));
            let rule = predicted.flatten().or_else(linked).unwrap_or(unrecorded);
            (PaperItem { head: self.rules.heads.get(head), ..self.headless(cell, gap) }, rule)
        };
        match useful {
            Some(useful) => useful.pairs(id).map(item).collect(),
            None => self.pairs(cell, self.table.value(id)).map(item).collect(),
        }
    }

    /// The rule by which some caller pushes the cell of `id` under `head`.
    fn prediction(&self, id: ItemId, head: u32) -> Option<Rule> {
        let heads = &self.rules.heads;
        self.rules.callers.get(id.index()).find_map(|Caller { id: caller, push }| {
            let (cell, given) = (cell_of(&self.table, caller), &self.table.value(caller).heads);
            match push.carry {
                Carry::Stays => (head == NONE).then_some(Rule::Branch),
                Carry::Moves(Effect::Keep) => given.contains(head).then_some(Rule::KeepDown),
                Carry::Moves(Effect::Push(index)) => (heads.get(head))
                    .filter(|head| {
                        (head.symbol, head.position, head.index) == (cell.top, cell.end, index)
                    })
                    .map(|_| Rule::PushDown),
                Carry::Moves(Effect::Pop(index)) => (heads.with_index(given, index).iter())
                    .any(|popped| self.table.value(heads.under(popped)).heads.contains(head))
                    .then_some(Rule::PopDown),
            }
        })
    }

    /// The rule of `link`, if it gives the item with this head and gap.
    fn rule_of(&self, Link { left, right, .. }: Link, head: u32, gap: u32) -> Option<Rule> {
        let has_head = |entry| self.table.value(entry).heads.contains(head);
        let has_gap = |entry| self.members(entry).contains(gap);
        let (gives, rule) = match right {
            Right::Word => (head == NONE && gap == NONE, Rule::Scan),
            Right::Gap(opened) => (gap == opened, Rule::PopUp),
            Right::Side(_) => (has_gap(left), Rule::Resume),
            Right::Spine(child) => {
                let is_unwound = matches!(self.table.item(child), Key::Unwound { .. });
                (
                    has_gap(child) && has_head(child),
                    if is_unwound { Rule::PushUp } else { Rule::KeepUp },
                )
            }
        };
        (gives && has_head(left)).then_some(rule)
    }

    /// The idle predictions at `position`, where the entries `ending` end. Their callers are not
    /// on record, so the pushes are looked up again.
    pub(crate) fn idle_items(
        &mut self,
        position: u32,
        ending: &[ItemId],
    ) -> Vec<(PaperItem, Rule)> {
        let idle: Vec<Symbol> = self.rules.idle.at(position).collect();
        let stored = ending.iter().map(|&id| cell_of(&self.table, id).top);
        let mut branched = FxHashSet::default();
        for caller in stored.filter(|_| !idle.is_empty()).chain(idle.iter().copied()) {
            let pushes = self.rules.automaton.pushes(caller).iter();
            branched.extend(pushes.filter(|push| push.carry == Carry::Stays).map(|push| push.top));
        }
        let item = |symbol| {
            let rule = if branched.contains(&symbol) { Rule::Branch } else { Rule::KeepDown };
            (PaperItem::call(None, Stretch::new(symbol, position)), rule)
        };
        idle.into_iter().map(item).collect()
    }
}
