//! The value of every useful item in one sweep, with no edge stored or looked up.
//!
//! Within a column items come from short to long. Each adds its links to what its splits have left
//! for it, and then hands its value to the waits of its queue. The waits of one queue for one goal
//! are summed beforehand, so the cubic loop does not grow with the number of productions.

use std::hash::Hash;
use std::ops::Range;

use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Count, Least, Rank, Semiring, Summable, Weight, count_by};
use spinal_grammar::DenseId;

use super::chart::{Link, NOTHING, places};
use super::{NONE, Trimmed};

/// A cycle that has not settled after this many rounds is left to the general algorithms.
pub(super) const MOST_ROUNDS: usize = 100;

pub(super) struct Sweep<'a, S> {
    pub(super) trimmed: &'a Trimmed,
    /// By production, and last for a step that completes none. If there are none, all weigh one.
    weights: &'a [S],
    pub(super) budget: &'a Budget,
    /// By item.
    pub(super) values: Vec<S>,
    /// By goal, the sum of its splits in the column at hand. For a goal with no useful item there
    /// it is rubbish, which is cheaper to add up than to test for.
    sums: Vec<S>,
    /// The goals of each queue with their summed waits, which are in `waits`.
    pub(super) queues: Vec<Range<u32>>,
    pub(super) waits: Vec<(u32, S)>,
    /// By goal, its latest place in `waits`.
    place: Vec<u32>,
    heap_bytes: usize,
}

impl Trimmed {
    /// The number of derivations.
    pub fn count(&self, budget: &Budget) -> Result<Count, LimitReached> {
        if self.is_cyclic { Ok(Count::INFINITE) } else { count_by(&Acyclic(self), budget) }
    }

    /// The sum of the derivations' weights, if weights are stated and every cycle settles soon.
    pub fn sum(&self, budget: &Budget) -> Result<Option<Weight>, LimitReached> {
        Ok(self
            .weighed(&self.chart.plan.weights, |arc| arc, budget)?
            .map(|sums| sums[self.root.index()]))
    }

    /// Likewise, what [`Least::find`] finds. `item` gives the item that a node stands for. The
    /// memory stays [held](Budget::hold).
    pub fn least_costs<N: Copy + Eq + Hash + 'static>(
        &self,
        item: fn(N) -> u32,
        budget: &Budget,
    ) -> Result<Option<Least<N>>, LimitReached> {
        let ranks =
            self.weighed(&self.chart.plan.costs, |arc| Rank::of_edge(arc.cost()), budget)?;
        Ok(ranks.map(|ranks: Vec<Rank>| {
            budget.hold(size_of_val(&ranks[..]));
            Least::ranked(move |node| ranks[item(node).index()], self.is_cyclic)
        }))
    }

    fn weighed<S: Semiring + PartialEq>(
        &self,
        weights: &[S],
        of_arc: fn(Weight) -> S,
        budget: &Budget,
    ) -> Result<Option<Vec<S>>, LimitReached> {
        // Where productions have no weights, sizes are not known either, and only cycles need them.
        let is_unknown = weights.is_empty() && (self.chart.paths.is_none() || self.is_cyclic);
        let sweep = (!is_unknown).then(|| self.sweep(weights, of_arc, S::eq, budget));
        Ok(sweep.transpose()?.flatten().map(|sweep| sweep.values))
    }

    /// The value of each item, given the weight of each production and arc. Cycles are gone round until
    /// their values are `settled`, and if that takes long there is no answer.
    pub(super) fn sweep<'a, S: Semiring>(
        &'a self,
        weights: &'a [S],
        of_arc: fn(Weight) -> S,
        settled: impl Fn(&S, &S) -> bool,
        budget: &'a Budget,
    ) -> Result<Option<Sweep<'a, S>>, LimitReached> {
        let chart = &self.chart;
        let bytes = (chart.items.len() + chart.goals.len()) * (size_of::<S>() + 4);
        budget.check_memory(bytes)?;
        let mut sweep = Sweep {
            trimmed: self,
            weights,
            budget,
            values: vec![S::zero(); chart.items.len()],
            sums: vec![S::zero(); chart.goals.len()],
            queues: Vec::with_capacity(chart.queues.len()),
            waits: Vec::new(),
            place: vec![NONE; chart.goals.len()],
            heap_bytes: 0,
        };
        sweep.values[NOTHING.index()] = S::one();
        if let Some(paths) = &chart.paths {
            let hops = paths.sums(|arc| of_arc(Weight::from_ln(arc.log_weight)), budget)?;
            sweep.values[1..].iter_mut().zip(hops).for_each(|(value, hop)| *value = hop);
        }
        for (end, column) in self.columns.iter().enumerate() {
            let column = &self.useful[places(column)];
            column.iter().for_each(|&item| *sweep.sum_of(item) = S::zero());
            for group in self.groups(column) {
                match self.cycle_of(group[0]) {
                    None => sweep.finish(group[0])?,
                    Some(_) if sweep.go_round(group, &settled)? => {}
                    Some(_) => return Ok(None),
                }
                group.iter().try_for_each(|&item| sweep.hand_on(item, end as u32))?;
            }
            sweep.sum_waits(end)?;
            budget.check_memory(bytes + 2 * (size_of_val(&sweep.waits[..]) + sweep.heap_bytes))?;
        }
        Ok(Some(sweep))
    }

    /// If an item is on a cycle, its origin and the number of that cycle.
    #[inline]
    pub(super) fn cycle_of(&self, item: u32) -> Option<(u32, u32)> {
        let goal = self.is_cyclic.then(|| self.chart.goal_of(item))?;
        Some((goal.origin, self.chart.plan.cycle[goal.category.index()])).filter(|on| on.1 != NONE)
    }

    /// The useful items of a column: those of one cycle together, and the others alone.
    pub(super) fn groups<'c>(
        &self,
        column: &'c [u32],
    ) -> impl DoubleEndedIterator<Item = &'c [u32]> {
        column.chunk_by(|&a, &b| self.cycle_of(a).is_some_and(|on| self.cycle_of(b) == Some(on)))
    }

    /// Tells whether a part of an item of `cycle` is in it too.
    pub(super) fn is_on(&self, cycle: &[u32]) -> impl Fn(u32) -> bool + use<'_> {
        let chart = &self.chart;
        let (end, least) = (self.span(cycle[0]).1, chart.key(chart.goal_of(cycle[0])));
        move |part| {
            chart.items[part.index()].end.index() == end && chart.key(chart.goal_of(part)) >= least
        }
    }
}

impl<S: Semiring> Sweep<'_, S> {
    #[inline]
    fn sum_of(&mut self, item: u32) -> &mut S {
        &mut self.sums[self.trimmed.chart.items[item.index()].goal.index()]
    }

    #[inline]
    fn add_link(&self, sum: &mut S, link: &Link) -> Result<(), LimitReached> {
        let (left, child) = (&self.values[link.left.index()], &self.values[link.child.index()]);
        match weight(self.weights, link.production) {
            Some(weight) => {
                sum.try_add_product(&left.times(weight, self.budget)?, child, self.budget)
            }
            None => sum.try_add_product(left, child, self.budget),
        }
    }

    #[inline]
    fn finish(&mut self, item: u32) -> Result<(), LimitReached> {
        let mut sum = std::mem::replace(self.sum_of(item), S::zero());
        self.trimmed.chart.links_of(item).try_for_each(|link| self.add_link(&mut sum, link))?;
        self.heap_bytes += sum.heap_bytes();
        if self.heap_bytes > 0 {
            self.budget.check_memory(2 * self.heap_bytes)?;
        }
        self.values[item.index()] = sum;
        Ok(())
    }

    /// Finishes items of one span that are parts of each other, and says whether they settled.
    fn go_round(
        &mut self,
        cycle: &[u32],
        settled: impl Fn(&S, &S) -> bool,
    ) -> Result<bool, LimitReached> {
        let (is_on_cycle, chart) = (self.trimmed.is_on(cycle), &self.trimmed.chart);
        // For each item, what comes from outside the cycle, and its place among the links within.
        let (mut members, mut within) = (Vec::with_capacity(cycle.len()), Vec::new());
        for &item in cycle {
            let (mut sum, first) = (std::mem::replace(self.sum_of(item), S::zero()), within.len());
            for link in chart.links_of(item) {
                match is_on_cycle(link.left) || is_on_cycle(link.child) {
                    true => within.push(*link),
                    false => self.add_link(&mut sum, link)?,
                }
            }
            self.values[item.index()] = sum.clone();
            members.push((item, sum, first..within.len()));
        }
        for _ in 0..MOST_ROUNDS {
            let mut is_settled = true;
            for (item, outside, links) in &members {
                let mut sum = outside.clone();
                within[links.clone()].iter().try_for_each(|link| self.add_link(&mut sum, link))?;
                is_settled &= settled(&self.values[item.index()], &sum);
                self.values[item.index()] = sum;
            }
            self.budget.spend(within.len() / 8);
            self.budget.check_time()?;
            if is_settled {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The cubic loop.
    #[inline]
    fn hand_on(&mut self, child: u32, end: u32) -> Result<(), LimitReached> {
        let chart = &self.trimmed.chart;
        let Some(queue) = chart.queue_of(chart.goal_of(child), end) else { return Ok(()) };
        let (waits, child) =
            (&self.waits[places(&self.queues[queue])], self.values[child.index()].clone());
        for (goal, left) in waits {
            self.sums[goal.index()].try_add_product(left, &child, self.budget)?;
        }
        self.budget.spend(waits.len() / 8);
        self.budget.check_time()
    }

    fn sum_waits(&mut self, column: usize) -> Result<(), LimitReached> {
        let (chart, one) = (&self.trimmed.chart, S::one());
        for queue in &chart.queues[chart.queues_at(column)] {
            let first = self.waits.len() as u32;
            for wait in &chart.waits[places(&queue.splits)] {
                let place = &mut self.place[wait.goal.index()];
                if *place == NONE || *place < first {
                    *place = self.waits.len() as u32;
                    self.waits.push((wait.goal, S::zero()));
                }
                let weight = weight(self.weights, wait.production).unwrap_or(&one);
                let left = &self.values[wait.left.index()];
                self.waits[place.index()].1.try_add_product(left, weight, self.budget)?;
                self.heap_bytes += left.heap_bytes() / 2;
            }
            self.queues.push(first..self.waits.len() as u32);
        }
        Ok(())
    }
}

#[inline]
fn weight<S>(weights: &[S], production: u32) -> Option<&S> {
    weights.get(production.index()).or(weights.last())
}

struct Acyclic<'a>(&'a Trimmed);

impl Summable for Acyclic<'_> {
    fn sum<S: Semiring>(&self, budget: &Budget) -> Result<S, LimitReached> {
        let sweep = self.0.sweep(&[], |_| S::one(), |_, _| true, budget)?;
        Ok(sweep.map_or_else(S::cyclic, |mut sweep| sweep.values.swap_remove(self.0.root.index())))
    }
}
