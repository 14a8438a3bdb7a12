//! Which of the paper's items are part of a derivation: a second deduction, from the goal down.
//!
//! Which gaps are useful depends on the head, so here the two are kept as pairs.

use spinal_automata::Transitions;
use spinal_deduce::{
    Budget, IdSet, Item, ItemId, LimitReached, Semilattice, System, Table, Trigger, saturate,
};
use spinal_forest::RowGraph;

use super::PackedChart;
use super::entry::{Key, NONE, ONLY_NONE};
use super::link::{Link, Right};
use super::pairs::Pairs;
use super::system::cell_of;
use crate::Head;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Used {
    entry: ItemId,
    /// For an unwound entry, the head of its outer cell.
    pushed: u32,
    width: u32,
}

impl Item for Used {
    fn rank(&self) -> u32 {
        u32::MAX - self.width
    }
}

spinal_deduce::rules! { enum Rule { Part = "part" } }

struct Usefulness<'a, T: Transitions> {
    chart: &'a PackedChart<T>,
}

impl<T: Transitions> Usefulness<'_, T> {
    fn mark(&self, table: &mut Table<Self>, entry: ItemId, pushed: u32, pairs: Pairs) {
        if pairs.is_bottom() {
            return;
        }
        let width = match self.chart.table.item(entry) {
            Key::Cell(cell) => cell.end.wrapping_sub(cell.start),
            Key::Unwound { start, end, .. } => end.wrapping_sub(start),
            Key::Under { .. } => 0,
        };
        table.derive(Rule::Part, Used { entry, pushed, width }, pairs);
    }

    /// The head that `caller` gives to the outer cell of `child`, if that is an unwound entry.
    fn pushed_head(&self, caller: ItemId, child: ItemId) -> Option<u32> {
        let PackedChart { rules, table, .. } = self.chart;
        let Key::Unwound { pair, .. } = table.item(child) else { return None };
        let cell = cell_of(table, caller);
        rules.heads.find(Head {
            position: cell.end,
            symbol: cell.top,
            index: rules.gaps.pair(pair).0?,
        })
    }
}

impl<T: Transitions> System for Usefulness<'_, T> {
    type Item = Used;
    type Value = Pairs;
    type Rule = Rule;

    fn axioms(&mut self, table: &mut Table<Self>) {
        for goal in self.chart.goals.items() {
            self.mark(table, goal, NONE, Pairs::product(ONLY_NONE, ONLY_NONE));
        }
    }

    fn fire(&mut self, trigger: Trigger<Self>, table: &mut Table<Self>) {
        let (chart, Used { entry, pushed, .. }, news) = (self.chart, trigger.item, trigger.news);
        if let Key::Unwound { outer, pair, .. } = chart.table.item(entry) {
            let mut filled = Vec::new();
            for (gap, filler) in chart.fillings(outer, pair) {
                let used = news.within(chart.members(filler));
                filled.extend((!used.is_bottom()).then_some(gap.member));
                self.mark(table, filler, NONE, used);
            }
            let used = Pairs::product(IdSet::of(pushed), filled.into_iter().collect());
            return self.mark(table, outer, NONE, used);
        }
        let calling = |gaps: &IdSet| Pairs::product(news.heads_with(gaps), ONLY_NONE);
        for Link { left, right, .. } in chart.links(entry) {
            let used = match right {
                Right::Word => calling(&ONLY_NONE),
                Right::Gap(gap) => calling(&IdSet::of(gap)),
                Right::Side(child) => {
                    let used = news.within(chart.members(left));
                    if !used.is_bottom() {
                        self.mark(table, child, NONE, Pairs::product(ONLY_NONE, ONLY_NONE));
                    }
                    used
                }
                Right::Spine(child) => {
                    let pushed = self.pushed_head(left, child).unwrap_or(NONE);
                    self.mark(table, child, pushed, news.within(chart.members(child)));
                    calling(chart.members(child))
                }
            };
            self.mark(table, left, NONE, used);
        }
    }
}

/// By entry, the heads and gaps of its items that are part of a derivation.
pub(crate) struct Useful(Vec<(ItemId, Pairs)>);

impl Useful {
    pub(crate) fn count(&self) -> u64 {
        self.0.iter().map(|(_, pairs)| pairs.facts() as u64).sum()
    }

    pub(super) fn pairs(&self, entry: ItemId) -> impl Iterator<Item = (u32, u32)> {
        let place = self.0.binary_search_by_key(&entry, |&(entry, _)| entry);
        place.into_iter().flat_map(|place| self.0[place].1.iter())
    }
}

impl<T: Transitions> PackedChart<T> {
    pub(crate) fn useful(&self, budget: &Budget) -> Result<Useful, LimitReached> {
        let table = saturate(&mut Usefulness { chart: self }, budget)?;
        let cells =
            table.iter().filter(|(_, used, _)| matches!(self.table.item(used.entry), Key::Cell(_)));
        let mut cells: Vec<_> = cells.map(|(_, used, pairs)| (used.entry, pairs.clone())).collect();
        cells.sort_unstable_by_key(|&(entry, _)| entry);
        Ok(Useful(cells))
    }
}
