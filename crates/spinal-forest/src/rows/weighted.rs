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
    let plan = Plan::new(graph, goal.item, budget)?;
    // Doubles are several times faster, and nearly always enough.
    let plain = |label| Double::checked(weight(label).to_f64());
    if let Some(tallies) = plan.tallies(graph, &plain, false, Double::is_sound, budget)? {
        return Ok(Some(Weight::new(tallies[0].count(goal.member).0)));
    }
    let tallies = plan.tallies(graph, &weight, false, |_| true, budget)?;
    Ok(tallies.map(|tallies| *tallies[0].count(goal.member)).filter(|sum| !sum.is_infinite()))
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
    let (cost, is_acyclic) =
        (|label| Cheapest(cost(label)), |least: &Cheapest| least.0 != f64::NEG_INFINITY);
    let Some(tallies) = plan.tallies(graph, &cost, true, is_acyclic, budget)? else {
        return Ok(None);
    };
    budget.hold(tallies.iter().map(|tally| tally.bytes() + 128).sum());
    let least = move |fact: Fact| tallies[plan.number(fact.item)].count(fact.member).0;
    Ok(Some(Least::given(least)))
}

/// A weight that is good only well within the range of a double. A term that underflows is then
/// too small to matter to its sum.
#[derive(Clone, Copy)]
struct Double(f64);

impl Double {
    #[inline]
    fn is_sound(&self) -> bool {
        (self.0 > 1e-280) & (self.0 < 1e280)
    }

    /// A factor, which spoils every sum that it enters unless it is sound.
    #[inline]
    fn checked(value: f64) -> Self {
        Some(Self(value)).filter(Self::is_sound).unwrap_or(Self(f64::NAN))
    }
}

impl Semiring for Double {
    fn zero() -> Self {
        Self(0.0)
    }

    fn one() -> Self {
        Self(1.0)
    }

    fn cyclic() -> Self {
        Self(f64::NAN)
    }

    #[inline]
    fn add_product(&mut self, left: &Self, right: &Self) {
        self.0 += left.0 * right.0;
    }

    #[inline]
    fn times(&self, other: &Self, _: &Budget) -> Result<Self, LimitReached> {
        Ok(Self::checked(self.0 * other.0))
    }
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
