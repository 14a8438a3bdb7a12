//! What recognition leaves behind.

use std::ops::Range;
use std::sync::Arc;

use spinal_deduce::RuleStatistics;
use spinal_grammar::{DenseId, Hop, Paths};

use super::{NONE, Plan};

/// The goal of the start symbol at the start of the input.
pub(super) const START: u32 = 0;
/// The item that stands for a word, or for the empty beginning of a right side.
pub(super) const NOTHING: u32 = 0;
/// In place of a link's production: the link leaps over a chain of items that were not made.
pub(super) const LEAP: u32 = NONE - 1;

/// The item of a hop, if there is one. Such items come right after [`NOTHING`].
#[inline]
pub(super) fn item_of(hop: Option<Hop>) -> u32 {
    hop.map_or(NOTHING, |hop| hop.index() as u32 + 1)
}

/// A category that is looked for from some position on. Rows of bits are sets of goals.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) category: u32,
    pub(super) origin: u32,
    /// For a state, the goal of its nonterminal. For a nonterminal, its queue.
    pub(super) serves: u32,
    /// Its item in the column at hand, or an older one.
    pub(super) item: u32,
}

/// A goal that is met by the words up to `end`.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) goal: u32,
    pub(super) end: u32,
    /// The first of its links.
    pub(super) link: u32,
}

/// A stored way to derive an item: a step from the item `left` over the item `child`.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) left: u32,
    pub(super) child: u32,
    pub(super) production: u32,
    pub(super) next: u32,
}

/// A step from the item `left` that meets `goal` wherever its nonterminal ends.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub(super) goal: u32,
    pub(super) left: u32,
    pub(super) production: u32,
}

/// The 64 goals from `64 * word` on.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) word: u32,
    pub(super) goals: u64,
}

/// The steps that wait for one nonterminal at one position.
#[derive(Clone)]
pub(super) struct Queue {
    /// The goal that they wait for.
    pub(super) goal: u32,
    /// The waits that have covered no word yet, and so make links.
    pub(super) corners: Range<u32>,
    /// The other waits.
    pub(super) splits: Range<u32>,
    /// The goals of `splits`, as a row.
    pub(super) row: Range<u32>,
    /// If there is just one wait and it completes a production, the goal at the end of the chain
    /// of such waits. That wait is then the only corner.
    pub(super) top: u32,
}

/// Where a column's items and queues begin.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub(super) items: u32,
    pub(super) queues: u32,
}

/// The items of one input.
pub struct Chart {
    pub(super) plan: Arc<Plan>,
    pub(super) paths: Option<Arc<Paths>>,
    pub(super) goals: Vec<Goal>,
    pub(super) items: Vec<Item>,
    pub(super) links: Vec<Link>,
    pub(super) waits: Vec<Wait>,
    pub(super) blocks: Vec<Block>,
    pub(super) queues: Vec<Queue>,
    /// With one more, where the last ends.
    pub(super) columns: Vec<Column>,
    /// The item of the whole sentence.
    pub(super) root: Option<u32>,
    pub(super) statistics: [RuleStatistics; 3],
}

pub(super) fn places(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// The word of a row that a goal is in, and its bit there.
#[inline]
pub(super) fn bit(goal: u32) -> (usize, u64) {
    (goal as usize / 64, 1 << (goal % 64))
}

impl Chart {
    /// Whether the input is a sentence.
    pub fn accepted(&self) -> bool {
        self.root.is_some()
    }

    /// How many words were read.
    pub fn read(&self) -> usize {
        self.columns.len() - 2
    }

    /// The work of predicting, scanning and completing. A block of a row counts once.
    pub fn statistics(&self) -> &[RuleStatistics] {
        &self.statistics
    }

    pub(super) fn bytes(&self) -> usize {
        fn of<T>(vector: &Vec<T>) -> usize {
            vector.capacity() * size_of::<T>()
        }
        let found = of(&self.goals) + of(&self.items) + of(&self.links) + of(&self.columns);
        found + of(&self.waits) + of(&self.blocks) + of(&self.queues)
    }

    #[inline]
    pub(super) fn goal_of(&self, item: u32) -> Goal {
        self.goals[self.items[item.index()].goal.index()]
    }

    /// The number of the queue that an item which ends at `end` sets going, if it covers a word.
    #[inline]
    pub(super) fn queue_of(&self, goal: Goal, end: u32) -> Option<usize> {
        let has_one = self.plan.is_nonterminal(goal.category) && goal.serves != NONE;
        (has_one && goal.origin < end).then_some(goal.serves.index())
    }

    pub(super) fn queues_at(&self, column: usize) -> Range<usize> {
        places(&(self.columns[column].queues..self.columns[column + 1].queues))
    }

    #[inline]
    pub(super) fn add_item(&mut self, goal: u32, end: u32) -> u32 {
        let item = self.items.len() as u32;
        self.items.push(Item { goal, end, link: NONE });
        self.goals[goal.index()].item = item;
        item
    }

    #[inline]
    pub(super) fn add_link(&mut self, item: u32, left: u32, child: u32, production: u32) {
        let next = std::mem::replace(&mut self.items[item.index()].link, self.links.len() as u32);
        self.links.push(Link { left, child, production, next });
    }

    #[inline]
    pub(super) fn links_of(&self, item: u32) -> impl Iterator<Item = &Link> {
        let link = |number: u32| self.links.get(number.index());
        std::iter::successors(link(self.items[item.index()].link), move |last| link(last.next))
    }
}
