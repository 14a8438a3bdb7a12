//! The expected uses of each production, by the sweep of `evaluate` run backwards.
//!
//! An *outside* sum is the derivative of the sentence's weight by some value of that sweep. Each
//! product that it added to a sum hands the outside of the sum back to its factors.

use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Semiring, Weight};
use spinal_grammar::DenseId;

use super::Trimmed;
use super::chart::{Link, places};
use super::evaluate::{MOST_ROUNDS, Sweep};

struct Backwards<'a> {
    inside: Sweep<'a, Weight>,
    /// By production, and last for a step that completes none.
    weights: &'a [Weight],
    /// The outside sums of those weights, of the items, and of the summed waits.
    of_weights: Vec<Weight>,
    of_items: Vec<Weight>,
    of_waits: Vec<Weight>,
    /// By goal, the outside sum of its item in the column at hand, once that is known; else zero.
    of_goals: Vec<Weight>,
    /// By goal, its place among the summed waits of the queue at hand.
    place: Vec<u32>,
}

impl Trimmed {
    /// The sum of the derivations' weights, and for each production the same sum with each
    /// derivation counted as often as it uses that. There are none unless weights are stated
    /// and every cycle settles soon.
    pub fn uses(&self, budget: &Budget) -> Result<Option<(Weight, Vec<Weight>)>, LimitReached> {
        let chart = &self.chart;
        let weights = &chart.plan.weights[..];
        let inside =
            (!weights.is_empty()).then(|| self.sweep(weights, |arc| arc, Weight::eq, budget));
        let Some(inside) = inside.transpose()?.flatten() else { return Ok(None) };
        let values = chart.items.len() + chart.goals.len() + inside.waits.len();
        budget.check_memory(values * (2 * size_of::<Weight>() + 8))?;
        let zeros = |count| vec![Weight::ZERO; count];
        let mut pass = Backwards {
            weights,
            of_weights: zeros(weights.len()),
            of_items: zeros(chart.items.len()),
            of_waits: zeros(inside.waits.len()),
            of_goals: zeros(chart.goals.len()),
            place: vec![0; chart.goals.len()],
            inside,
        };
        pass.of_items[self.root.index()] = Weight::ONE;
        for (end, column) in self.columns.iter().enumerate().rev() {
            let column = &self.useful[places(column)];
            pass.share_out_waits(end);
            for group in self.groups(column).rev() {
                group.iter().try_for_each(|&item| pass.take_back(item, end as u32))?;
                match self.cycle_of(group[0]) {
                    None => pass.finish(group[0], |_| false),
                    Some(_) if pass.go_round(group)? => {
                        group.iter().for_each(|&item| pass.finish(item, self.is_on(group)));
                    }
                    Some(_) => return Ok(None),
                }
            }
            for &item in column {
                pass.of_goals[chart.items[item.index()].goal.index()] = Weight::ZERO;
            }
        }
        let uses = weights.iter().zip(pass.of_weights).map(|(&weight, outside)| weight * outside);
        let uses = uses.take(weights.len() - 1).collect();
        Ok(Some((pass.inside.values[self.root.index()], uses)))
    }
}

impl Backwards<'_> {
    #[inline]
    fn number(&self, production: u32) -> usize {
        production.index().min(self.weights.len() - 1)
    }

    fn share_out_waits(&mut self, column: usize) {
        let chart = &self.inside.trimmed.chart;
        for queue in chart.queues_at(column) {
            for place in self.inside.queues[queue].clone() {
                self.place[self.inside.waits[place.index()].0.index()] = place;
            }
            for wait in &chart.waits[places(&chart.queues[queue].splits)] {
                let outside = self.of_waits[self.place[wait.goal.index()].index()];
                let (left, number) = (wait.left.index(), self.number(wait.production));
                self.of_items[left].add_product(&outside, &self.weights[number]);
                self.of_weights[number].add_product(&outside, &self.inside.values[left]);
            }
        }
    }

    /// The cubic loop.
    #[inline]
    fn take_back(&mut self, child: u32, end: u32) -> Result<(), LimitReached> {
        let Sweep { trimmed, budget, values, queues, waits, .. } = &self.inside;
        let queue = trimmed.chart.queue_of(trimmed.chart.goal_of(child), end);
        let Some(own) = queue.map(|queue| places(&queues[queue])) else { return Ok(()) };
        let (value, mut sum) = (values[child.index()], self.of_items[child.index()]);
        budget.spend(own.len() / 4);
        for ((goal, left), of_wait) in waits[own.clone()].iter().zip(&mut self.of_waits[own]) {
            let above = &self.of_goals[goal.index()];
            if !above.is_zero() {
                sum.add_product(above, left);
                of_wait.add_product(above, &value);
            }
        }
        self.of_items[child.index()] = sum;
        budget.check_time()
    }

    /// Each part of a link with the product of the link's other factors.
    #[inline]
    fn cofactors(&self, &Link { left, child, production, .. }: &Link) -> [(u32, Weight); 2] {
        let (weight, values) = (self.weights[self.number(production)], &self.inside.values);
        [(left, weight * values[child.index()]), (child, weight * values[left.index()])]
    }

    /// Hands on the outside sum of an item, but not to the parts that `have_it`.
    #[inline]
    fn finish(&mut self, item: u32, have_it: impl Fn(u32) -> bool) {
        let (chart, outside) = (&self.inside.trimmed.chart, self.of_items[item.index()]);
        self.of_goals[chart.items[item.index()].goal.index()] = outside;
        for link in chart.links_of(item) {
            for (part, cofactor) in self.cofactors(link) {
                if !have_it(part) {
                    self.of_items[part.index()].add_product(&outside, &cofactor);
                }
            }
            let (values, number) = (&self.inside.values, self.number(link.production));
            let below = values[link.left.index()] * values[link.child.index()];
            self.of_weights[number].add_product(&outside, &below);
        }
    }

    /// Adds what the items of a cycle hand each other, and says whether that settled.
    fn go_round(&mut self, cycle: &[u32]) -> Result<bool, LimitReached> {
        let Sweep { trimmed, budget, .. } = self.inside;
        let (is_on_cycle, mut within) = (trimmed.is_on(cycle), Vec::new());
        for &head in cycle {
            let parts = trimmed.chart.links_of(head).flat_map(|link| self.cofactors(link));
            within.extend(parts.filter(|part| is_on_cycle(part.0)).map(|part| (part, head)));
        }
        within.sort_by_key(|&((part, _), _)| part);
        let by_part = within.chunk_by(|one, next| one.0.0 == next.0.0);
        let members: Vec<_> =
            by_part.map(|uses| (self.of_items[uses[0].0.0.index()], uses)).collect();
        for _ in 0..MOST_ROUNDS {
            let mut is_settled = true;
            for &(mut sum, uses) in &members {
                for ((_, cofactor), head) in uses {
                    sum.add_product(&self.of_items[head.index()], cofactor);
                }
                is_settled &=
                    std::mem::replace(&mut self.of_items[uses[0].0.0.index()], sum) == sum;
            }
            budget.spend(within.len() / 8);
            budget.check_time()?;
            if is_settled {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
