//! How many of the paper's items are part of a derivation: a second deduction, from the goal down.
//!
//! Which gaps are useful depends on the head, so here each head has its own row of gaps.

use spinal_automata::Transitions;
use spinal_deduce::{
    Budget, IdSet, Item, ItemId, LimitReached, RowGraph, System, Table, Trigger, saturate,
};

use super::PackedChart;
use super::entry::{Key, NONE, ONLY_NONE};
use super::link::{Link, Right};
use super::rules::cell_of;
use crate::Head;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Used {
    entry: ItemId,
    head: u32,
    /// For an unwound entry, the head of its outer cell.
    pushed: u32,
    width: u32,
}

impl Item for Used {
    fn rank(&self) -> u32 {
        u32::MAX - self.width
    }
}

spinal_deduce::rules! { enum Rule { Goal = "goal", Part = "part" } }

struct Usefulness<'a, T: Transitions> {
    chart: &'a PackedChart<T>,
    goal: ItemId,
}

impl<T: Transitions> Usefulness<'_, T> {
    fn mark(
        &self,
        table: &mut Table<Self>,
        entry: ItemId,
        (head, pushed): (u32, u32),
        gaps: IdSet,
    ) {
        let width = match self.chart.table.item(entry) {
            Key::Cell(cell) => cell.end - cell.start,
            Key::Unwound { start, end, .. } => end - start,
            Key::Under { .. } => 0,
        };
        table.derive(Rule::Part, Used { entry, head, pushed, width }, gaps);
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
    type Value = IdSet;
    type Rule = Rule;

    fn axioms(&mut self, table: &mut Table<Self>) {
        table.derive(
            Rule::Goal,
            Used {
                entry: self.goal,
                head: NONE,
                pushed: NONE,
                width: cell_of(&self.chart.table, self.goal).end,
            },
            ONLY_NONE,
        );
    }

    fn fire(
        &mut self,
        Trigger { item: Used { entry, head, pushed, .. }, news, .. }: Trigger<Self>,
        table: &mut Table<Self>,
    ) {
        let chart = self.chart;
        let among =
            |entry| Some(news.intersection(chart.members(entry))).filter(|gaps| !gaps.is_empty());
        if let Key::Unwound { outer, pair, .. } = chart.table.item(entry) {
            let mut filled = Vec::new();
            for (gap, filler) in chart.fillings(outer, pair) {
                if let Some(gaps) = among(filler) {
                    self.mark(table, filler, (head, NONE), gaps);
                    filled.push(gap.member);
                }
            }
            return self.mark(table, outer, (pushed, NONE), filled.into_iter().collect());
        }
        for Link { left, right, .. } in chart.links(entry) {
            let left_gaps = match right {
                Right::Word => news.contains(NONE).then_some(ONLY_NONE),
                Right::Gap(gap) => news.contains(gap).then_some(ONLY_NONE),
                Right::Side(child) => {
                    among(left).inspect(|_| self.mark(table, child, (NONE, NONE), ONLY_NONE))
                }
                Right::Spine(child) => among(child).map(|gaps| {
                    self.mark(
                        table,
                        child,
                        (head, self.pushed_head(left, child).unwrap_or(NONE)),
                        gaps,
                    );
                    ONLY_NONE
                }),
            };
            if let Some(gaps) = left_gaps {
                self.mark(table, left, (head, NONE), gaps);
            }
        }
    }
}

impl<T: Transitions> PackedChart<T> {
    pub(crate) fn useful_items(&self, budget: &Budget) -> Result<u64, LimitReached> {
        let Some(goal) = self.goal else { return Ok(0) };
        let table = saturate(&mut Usefulness { chart: self, goal }, budget)?;
        let cells =
            table.iter().filter(|(_, used, _)| matches!(self.table.item(used.entry), Key::Cell(_)));
        Ok(cells.map(|(.., gaps)| gaps.len() as u64).sum())
    }
}
