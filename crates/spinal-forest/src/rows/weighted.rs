//! Sums and least costs, a whole set at a time. Cycles are left to the general algorithms.

use spinal_deduce::{Budget, LimitReached};

use super::{Fact, Plan, RowGraph};
use crate::{Least, Semiring, Weight};

/// The sum over the derivations of `goal`, unless a cycle has a part in it.
pub fn sum_rows(
    graph: &impl RowGraph,
    goal: Fact,
    weight: impl Fn(u32) -> Weight,
    budget: &Budget,
) -> Result<Option<Weight>, LimitReached> {
    let tallies = Plan::new(graph, goal.item, budget)?.tallies(graph, &weight, false, budget)?;
    Ok(Some(*tallies[0].count(goal.member)).filter(|sum| !sum.is_infinite()))
}

/// The least cost of each fact that `goal` reaches, unless there is a cycle among their items'
/// facts. Their memory stays [held](Budget::hold).
pub fn least_rows(
    graph: &impl RowGraph,
    goal: Fact,
    cost: impl Fn(u32) -> f64,
    budget: &Budget,
) -> Result<Option<Least<Fact>>, LimitReached> {
    let plan = Plan::new(graph, goal.item, budget)?;
    let tallies = plan.tallies(graph, &|label| Cheapest(cost(label)), true, budget)?;
    if tallies.iter().flat_map(|tally| &tally.counts).any(|least| least.0 == f64::NEG_INFINITY) {
        return Ok(None);
    }
    budget.hold(tallies.iter().map(|tally| tally.bytes() + 128).sum());
    let numbers = plan.numbers;
    let least = move |fact: Fact| tallies[numbers[&fact.item].index()].count(fact.member).0;
    Ok(Some(Least::given(least)))
}

#[derive(Clone, Copy)]
struct Cheapest(f64);

impl Semiring for Cheapest {
    fn zero() -> Self {
        Self(f64::INFINITY)
    }

    fn one() -> Self {
        Self(0.0)
    }

    fn cyclic() -> Self {
        Self(f64::NEG_INFINITY)
    }

    #[inline]
    fn add_product(&mut self, left: &Self, right: &Self) {
        let cost = left.0 + right.0;
        self.0 = if cost < self.0 { cost } else { self.0 };
    }
}
