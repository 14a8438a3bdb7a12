//! The pass from left to right.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached, RuleStatistics};
use spinal_grammar::{DenseId, Input, Move};

use super::chart::{
    Block, Column, Goal, Item, LEAP, NOTHING, Queue, START, Wait, bit, item_of, places,
};
use super::lookahead::{Lookahead, Lookaheads};
use super::plan::Step;
use super::{Chart, NONE, Plan};

const PREDICT: usize = 0;
const SCAN: usize = 1;
const COMPLETE: usize = 2;

/// A set of goals that is emptied in the time that it took to fill.
#[derive(Default)]
struct Row {
    words: Vec<u64>,
    used: Vec<u32>,
}

impl Row {
    /// Adds goals, and gives those that are new.
    #[inline]
    fn add(&mut self, word: usize, goals: u64) -> u64 {
        let old = self.words[word];
        if old == 0 {
            self.used.push(word as u32);
        }
        self.words[word] = old | goals;
        goals & !old
    }

    fn drain(&mut self) -> impl Iterator<Item = Block> {
        let take = |word: u32| Block { word, goals: std::mem::take(&mut self.words[word.index()]) };
        self.used.drain(..).map(take)
    }
}

/// A step over a word, with the goal that it serves, its left item, and the item of its hop.
type Scan = (Step, u32, u32, u32);

struct Recognizer<'a> {
    chart: Chart,
    plan: &'a Plan,
    input: &'a Input,
    last_end: &'a [u32],
    /// The goals of states, by the goal that they serve and their category.
    states: FxHashMap<(u32, u32), u32>,
    /// The column at hand, its lookahead and its first item.
    end: u32,
    next: &'a Lookahead,
    first_item: u32,
    /// By nonterminal: its latest goal, and what waits for it in this column.
    predicted: Vec<u32>,
    waiting: Vec<Vec<Wait>>,
    awaited: Vec<u32>,
    unexpanded: Vec<u32>,
    /// The scans that end in the next column, and in a lattice those for each column after it.
    scans: Vec<Scan>,
    later: VecDeque<Vec<Scan>>,
    later_count: usize,
    row: Row,
}

impl Chart {
    /// Recognises `input`, which must have no cycle, not even a silent one. The chart's memory stays [held](Budget::hold).
    pub fn new(plan: &Arc<Plan>, input: &Input, budget: &Budget) -> Result<Self, LimitReached> {
        let lookaheads = Lookaheads::new(plan, input, budget)?;
        let first_item = 1 + input.paths().map_or(0, |paths| paths.hop_count() as u32);
        let chart = Self {
            plan: plan.clone(),
            paths: input.paths().cloned(),
            goals: Vec::new(),
            items: vec![Item { goal: NONE, end: NONE, link: NONE }; first_item.index()],
            links: Vec::new(),
            waits: Vec::new(),
            blocks: Vec::new(),
            queues: Vec::new(),
            columns: vec![Column { items: first_item, queues: 0 }],
            root: None,
            statistics: ["predict", "scan", "complete"].map(RuleStatistics::unused),
        };
        let mut recognizer = Recognizer {
            chart,
            plan,
            input,
            last_end: &lookaheads.last_end,
            states: FxHashMap::default(),
            end: 0,
            next: &lookaheads.columns[0],
            first_item,
            predicted: vec![NONE; plan.nonterminals.index()],
            waiting: vec![Vec::new(); plan.nonterminals.index()],
            awaited: Vec::new(),
            unexpanded: Vec::new(),
            scans: Vec::new(),
            later: VecDeque::new(),
            later_count: 0,
            row: Row::default(),
        };
        recognizer.predict(plan.start);
        let mut sentences = Vec::new();
        loop {
            recognizer.fill_column(lookaheads.bytes, budget)?;
            recognizer.close_column();
            let last = recognizer.chart.goals[START.index()].item;
            if last >= recognizer.first_item {
                sentences.extend(input.end_at(recognizer.end).map(|end| (last, end.hop)));
            }
            if recognizer.scans.is_empty() && recognizer.later.is_empty() {
                break;
            }
            recognizer.scan(&lookaheads.columns[recognizer.end.index() + 1]);
        }
        recognizer.chart.root = match sentences[..] {
            [] => None,
            [(only, None)] => Some(only),
            _ => {
                let root = recognizer.chart.add_item(START, recognizer.end + 1);
                sentences.iter().for_each(|&(left, hop)| {
                    recognizer.chart.add_link(root, left, item_of(hop), NONE)
                });
                recognizer.close_column();
                Some(root)
            }
        };
        let chart = recognizer.chart;
        budget.hold(chart.bytes());
        Ok(chart)
    }
}

impl<'a> Recognizer<'a> {
    fn fill_column(&mut self, other_bytes: usize, budget: &Budget) -> Result<(), LimitReached> {
        /// Limits are checked after this many rule applications.
        const BATCH: u64 = 1024;
        let (mut item, mut checked) = (self.first_item, self.applications());
        let mut stored = 0;
        loop {
            let is_full = self.unexpanded.is_empty() && item.index() == self.chart.items.len();
            let done = self.applications() - checked;
            if is_full || done >= BATCH {
                (checked, stored) = (checked + done, stored + done as usize);
                budget.spend(done as usize / 4);
                let own = 16 * (self.states.capacity() + stored.min(self.chart.goals.len()))
                    + 2 * size_of::<Scan>() * self.later_count;
                budget.check(self.chart.items.len() - 1, self.chart.bytes() + own + other_bytes)?;
            }
            if is_full {
                return Ok(());
            }
            if let Some(goal) = self.unexpanded.pop() {
                let nonterminal = self.chart.goals[goal.index()].category;
                for &production in self.plan.empty_productions.get(nonterminal) {
                    self.link(goal, NOTHING, NOTHING, production);
                }
                self.expand(self.plan.beginning(nonterminal), goal, NOTHING);
                continue;
            }
            let goal = self.chart.goal_of(item);
            if !self.plan.is_nonterminal(goal.category) {
                self.expand(goal.category, goal.serves, item);
            } else if let Some(queue) = self.chart.queue_of(goal, self.end) {
                self.complete(queue, item);
            }
            item += 1;
        }
    }

    fn applications(&self) -> u64 {
        self.chart.statistics.iter().map(|rule| rule.applications).sum()
    }

    fn add_goal(&mut self, category: u32, origin: u32, serves: u32) -> u32 {
        self.chart.goals.push(Goal { category, origin, serves, item: NOTHING });
        self.chart.goals.len() as u32 - 1
    }

    /// The goal of a nonterminal from this column on.
    #[inline]
    fn predict(&mut self, nonterminal: u32) -> u32 {
        let latest = self.predicted[nonterminal.index()];
        if self.chart.goals.get(latest.index()).is_some_and(|goal| goal.origin == self.end) {
            return latest;
        }
        let goal = self.add_goal(nonterminal, self.end, NONE);
        self.predicted[nonterminal.index()] = goal;
        self.unexpanded.push(goal);
        self.chart.statistics[PREDICT].new_entries += 1;
        goal
    }

    /// The goal that a step meets, on the way to the goal `served`.
    #[inline]
    fn target(&mut self, step: &Step, served: u32) -> u32 {
        if step.production != NONE {
            return served;
        }
        let new = self.chart.goals.len() as u32;
        let goal = *self.states.entry((served, step.to)).or_insert(new);
        if goal == new {
            self.add_goal(step.to, self.chart.goals[served.index()].origin, served);
        }
        goal
    }

    /// The item of a goal in this column, unless the next word rules it out.
    #[inline]
    fn meet(&mut self, goal: u32) -> Option<u32> {
        let Goal { category, item, .. } = self.chart.goals[goal.index()];
        if item >= self.first_item {
            return Some(item);
        }
        self.next.follows(category).then(|| self.chart.add_item(goal, self.end))
    }

    #[inline]
    fn link(&mut self, goal: u32, left: u32, child: u32, production: u32) {
        if let Some(item) = self.meet(goal) {
            self.chart.add_link(item, left, child, production);
        }
    }

    /// Begins every step from `state` that the next word allows.
    fn expand(&mut self, state: u32, served: u32, left: u32) {
        let plan = self.plan;
        for &word in self.input.at(self.end.index()) {
            for &step in plan.scans(state, word) {
                for Move { to, hop } in self.input.moves(self.end, word) {
                    let Some(skipped) = (to - self.end).checked_sub(2) else {
                        self.scans.push((step, served, left, item_of(hop)));
                        continue;
                    };
                    self.later.resize_with(self.later.len().max(skipped.index() + 1), Vec::new);
                    self.later[skipped.index()].push((step, served, left, item_of(hop)));
                    self.later_count += 1;
                }
            }
        }
        let calls = plan.calls_from.get(state);
        self.chart.statistics[PREDICT].applications += 1 + calls.len() as u64;
        for step in calls {
            if self.next.starts(step.over) {
                self.predict(step.over);
                if self.last_end[step.to.index()] > self.end {
                    let goal = self.target(step, served);
                    let waiting = &mut self.waiting[step.over.index()];
                    self.awaited.extend(waiting.is_empty().then_some(step.over));
                    waiting.push(Wait { goal, left, production: step.production });
                }
            }
            // An empty child is sure to be found, so the step need not wait for it.
            if plan.nullable[step.over.index()] && self.next.follows(step.to) {
                let (child, goal) = (self.predict(step.over), self.target(step, served));
                let child =
                    self.meet(child).expect("what follows a category follows its last part");
                self.link(goal, left, child, step.production);
            }
        }
    }

    /// Ends every step that waits for `child`.
    fn complete(&mut self, queue: usize, child: u32) {
        let Queue { corners, row, top, .. } = self.chart.queues[queue].clone();
        let before = self.chart.items.len();
        if top != NONE {
            self.link(top, NOTHING, child, LEAP);
        } else {
            for corner in places(&corners) {
                let Wait { goal, left, production } = self.chart.waits[corner];
                self.link(goal, left, child, production);
            }
        }
        for block in places(&row) {
            let Block { word, goals } = self.chart.blocks[block];
            let mut new = self.row.add(word.index(), goals);
            while new != 0 {
                self.meet(64 * word + new.trailing_zeros());
                new &= new - 1;
            }
        }
        let statistics = &mut self.chart.statistics[COMPLETE];
        statistics.applications += (corners.len() + row.len()) as u64;
        statistics.new_entries += (self.chart.items.len() - before) as u64;
    }

    /// Makes a queue of what waits for each nonterminal.
    fn close_column(&mut self) {
        let Self { chart, plan, row, end, .. } = self;
        row.drain().for_each(drop);
        row.words.resize(chart.goals.len().div_ceil(64), 0);
        // A chain of waits within one column is then known from its top down.
        self.awaited.sort_unstable_by_key(|nonterminal| Reverse(plan.rank[nonterminal.index()]));
        for nonterminal in self.awaited.drain(..) {
            let goal = self.predicted[nonterminal.index()];
            let waiting = &mut self.waiting[nonterminal.index()];
            let top = match waiting[..] {
                [only] if only.production != NONE && goal != START => {
                    let above = chart.queues.get(chart.goals[only.goal.index()].serves.index());
                    above.map(|queue| queue.top).filter(|&top| top != NONE).unwrap_or(only.goal)
                }
                _ => NONE,
            };
            let is_corner =
                |wait: &&Wait| top != NONE || chart.goals[wait.goal.index()].origin == *end;
            let first = chart.waits.len() as u32;
            chart.waits.extend(waiting.iter().filter(is_corner));
            let middle = chart.waits.len() as u32;
            for wait in waiting.iter().filter(|wait| !is_corner(wait)) {
                let (word, mask) = bit(wait.goal);
                row.add(word, mask);
                chart.waits.push(*wait);
            }
            waiting.clear();
            let first_block = chart.blocks.len() as u32;
            chart.blocks.extend(row.drain());
            chart.goals[goal.index()].serves = chart.queues.len() as u32;
            chart.queues.push(Queue {
                goal,
                corners: first..middle,
                splits: middle..chart.waits.len() as u32,
                row: first_block..chart.blocks.len() as u32,
                top,
            });
        }
        let (items, queues) = (chart.items.len() as u32, chart.queues.len() as u32);
        chart.columns.push(Column { items, queues });
    }

    /// Begins the next column.
    fn scan(&mut self, next: &'a Lookahead) {
        (self.end, self.next, self.first_item) =
            (self.end + 1, next, self.chart.items.len() as u32);
        let mut scans = std::mem::take(&mut self.scans);
        self.chart.statistics[SCAN].applications += scans.len() as u64;
        for (step, served, left, hop) in scans.drain(..).filter(|(step, ..)| next.follows(step.to))
        {
            let goal = self.target(&step, served);
            self.link(goal, left, hop, step.production);
        }
        self.scans = self.later.pop_front().unwrap_or(scans);
        self.later_count -= self.scans.len();
        self.chart.statistics[SCAN].new_entries +=
            (self.chart.items.len() - self.first_item.index()) as u64;
    }
}
