//! The pass from right to left, which finds the items and waits that are part of a derivation.
//!
//! It also makes the items that recognition leapt over, but only in the chains that are used.

use std::ops::Range;
use std::sync::OnceLock;

use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::{DenseId, Grouped};

use super::chart::{Goal, LEAP, Link, Wait, bit, places};
use super::{Chart, NONE};

/// The derivations of a sentence. It is a [forest](spinal_forest::Hypergraph) whose edges carry
/// the production that they complete.
pub struct Trimmed {
    /// The `splits` of its queues are only the useful ones.
    pub(super) chart: Chart,
    pub(super) root: u32,
    /// The useful items, and which of them are in each column, by rising [`Chart::key`].
    pub(super) useful: Vec<u32>,
    pub(super) columns: Vec<Range<u32>>,
    pub(super) is_cyclic: bool,
    /// The useful waits of each goal, by the rising number of their queue.
    pub(super) splits: OnceLock<Grouped<(u32, Wait)>>,
}

struct Trimmer {
    chart: Chart,
    is_useful: Vec<bool>,
    /// For each block of a queue, the goals that it helped to meet usefully.
    used: Vec<u64>,
    /// The column at hand, its useful items, how many of them were visited, and their goals as a row.
    end: u32,
    column: Vec<u32>,
    visited: usize,
    row: Vec<u64>,
}

impl Chart {
    /// The derivations, if there are any. Their memory stays [held](Budget::hold).
    pub fn trim(self, budget: &Budget) -> Result<Option<Trimmed>, LimitReached> {
        let Some(root) = self.root else { return Ok(None) };
        let (mut useful, mut columns) = (Vec::new(), vec![0..0; self.read() + 1]);
        let (held, mut keyed, mut is_cyclic) = (self.bytes(), Vec::new(), false);
        let mut trimmer = Trimmer {
            is_useful: vec![false; self.items.len()],
            used: vec![0; self.blocks.len()],
            end: NONE,
            column: Vec::new(),
            visited: 0,
            row: vec![0; self.goals.len().div_ceil(64)],
            chart: self,
        };
        trimmer.is_useful[root.index()] = true;
        let mut added = 0;
        for end in (0..columns.len()).rev() {
            trimmer.keep_used_waits(end);
            trimmer.trim_column(end, budget)?;
            let Trimmer { chart, column, row, .. } = &mut trimmer;
            for item in column.drain(..) {
                row[bit(chart.items[item.index()].goal).0] = 0;
                let goal = chart.goal_of(item);
                is_cyclic |= chart.plan.cycle[goal.category.index()] != NONE;
                keyed.push((chart.key(goal), item));
            }
            keyed.sort_unstable();
            let first = useful.len() as u32;
            useful.extend(keyed.drain(..).map(|(_, item)| item));
            columns[end] = first..useful.len() as u32;
            let index = 16 * chart.waits.len() + 4 * chart.goals.len();
            added = chart.bytes() - held + 8 * (useful.len() + columns.len()) + index;
            budget.check(chart.items.len() - 1, added + 8 * chart.blocks.len())?;
        }
        budget.hold(added);
        let (chart, splits) = (trimmer.chart, OnceLock::new());
        Ok(Some(Trimmed { chart, root, useful, columns, is_cyclic, splits }))
    }

    /// Within a column, each item's parts have lower keys, cycles aside.
    #[inline]
    pub(super) fn key(&self, goal: Goal) -> u64 {
        u64::from(!goal.origin) << 32 | u64::from(self.plan.rank[goal.category.index()])
    }
}

impl Trimmer {
    /// Later columns have shown which waits of this one were of use.
    fn keep_used_waits(&mut self, column: usize) {
        let Self { chart, row, used, is_useful, .. } = self;
        for queue in chart.queues_at(column) {
            let queue = &mut chart.queues[queue];
            let blocks = &chart.blocks[places(&queue.row)];
            for (block, &used) in blocks.iter().zip(&used[places(&queue.row)]) {
                row[block.word.index()] = used;
            }
            let mut kept = queue.splits.start;
            for place in places(&queue.splits) {
                let wait = chart.waits[place];
                let (word, mask) = bit(wait.goal);
                if row[word] & mask != 0 {
                    is_useful[wait.left.index()] = true;
                    chart.waits[kept.index()] = wait;
                    kept += 1;
                }
            }
            queue.splits.end = kept;
            blocks.iter().for_each(|block| row[block.word.index()] = 0);
        }
    }

    fn trim_column(&mut self, end: usize, budget: &Budget) -> Result<(), LimitReached> {
        (self.end, self.visited) = (end as u32, 0);
        let mut children = Vec::new();
        for item in self.chart.columns[end].items..self.chart.columns[end + 1].items {
            let goal = self.chart.items[item.index()].goal.index();
            self.chart.goals[goal].item = item;
            self.column.extend(self.is_useful[item.index()].then_some(item));
            let goal = self.chart.goals[goal];
            let queue = self.chart.queue_of(goal, self.end);
            children.extend(queue.map(|queue| (goal.origin, queue, item)));
        }
        // The parent of a split begins before the child, so it is settled by the child's turn.
        children.sort_unstable();
        self.follow_links();
        for (_, queue, child) in children {
            let row = places(&self.chart.queues[queue].row);
            budget.spend(row.len() / 8);
            budget.check_time()?;
            let mut any = 0;
            for (block, used) in self.chart.blocks[row.clone()].iter().zip(&mut self.used[row]) {
                let met = block.goals & self.row[block.word.index()];
                (*used, any) = (*used | met, any | met);
            }
            if any != 0 {
                self.mark(child);
                self.follow_links();
            }
        }
        Ok(())
    }

    #[inline]
    fn mark(&mut self, item: u32) {
        let is_new = !std::mem::replace(&mut self.is_useful[item.index()], true);
        if is_new && self.chart.items[item.index()].end == self.end {
            self.column.push(item);
        }
    }

    fn follow_links(&mut self) {
        while let Some(&item) = self.column.get(self.visited) {
            self.visited += 1;
            let (word, mask) = bit(self.chart.items[item.index()].goal);
            self.row[word] |= mask;
            let mut place = std::mem::replace(&mut self.chart.items[item.index()].link, NONE);
            while let Some(&Link { left, child, production, next }) =
                self.chart.links.get(place.index())
            {
                if production == LEAP {
                    self.climb_from(child);
                } else {
                    let first = &mut self.chart.items[item.index()].link;
                    self.chart.links[place.index()].next = std::mem::replace(first, place);
                    self.mark(left);
                    self.mark(child);
                }
                place = next;
            }
        }
    }

    /// Links `child` to the items above it in its chain, up to one that is there already.
    fn climb_from(&mut self, mut child: u32) {
        loop {
            let chart = &mut self.chart;
            let queue = &chart.queues[chart.goal_of(child).serves.index()];
            let Wait { goal, left, production } = chart.waits[queue.corners.start.index()];
            let old = chart.goals[goal.index()].item;
            let is_there = chart.items[old.index()].end == self.end;
            let parent = if is_there { old } else { chart.add_item(goal, self.end) };
            chart.add_link(parent, left, child, production);
            self.is_useful.resize(chart.items.len(), false);
            self.mark(left);
            self.mark(child);
            if is_there {
                return;
            }
            child = parent;
        }
    }
}
