//! The least cost of each node, where a derivation costs the sum of its edges' costs.
//!
//! A cost may be negative, or infinite for an edge that weighs nothing. A cycle of negative cost
//! makes the least cost minus infinity.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::sync::Arc;

use spinal_deduce::{Budget, LimitReached};

use crate::components::{Component, Numbering, for_each_component};
use crate::{Edge, Hypergraph, Semiring};

/// A cost, and a number of edges to decide between equal costs. Then a cycle that costs nothing
/// still makes a derivation worse, so that a best one is finite.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Rank {
    pub(crate) cost: f64,
    pub(crate) size: f64,
}

impl Rank {
    const NONE: Self = Self { cost: f64::INFINITY, size: 0.0 };
    const UNBOUNDED: Self = Self { cost: f64::NEG_INFINITY, size: 0.0 };

    /// That of one edge.
    pub fn of_edge(cost: f64) -> Self {
        Self { cost, size: 1.0 }
    }

    /// What weighs nothing stays so, even beside what is unbounded.
    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        match self.cost + other.cost {
            cost if cost.is_finite() => Self { cost, size: self.size + other.size },
            f64::NEG_INFINITY => Self::UNBOUNDED,
            _ => Self::NONE,
        }
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        let size = if self.size == other.size { 0.0 } else { self.size - other.size };
        Self { cost: self.cost - other.cost, size }
    }
}

/// The least of the sums, where no cost is minus infinity.
impl Semiring for Rank {
    fn zero() -> Self {
        Self::NONE
    }

    fn one() -> Self {
        Self::default()
    }

    fn cyclic() -> Self {
        Self::NONE
    }

    #[inline]
    fn add_product(&mut self, left: &Self, right: &Self) {
        let (cost, size) = (left.cost + right.cost, left.size + right.size);
        if cost <= self.cost && (cost < self.cost || size < self.size) {
            *self = Self { cost, size };
        }
    }
}

impl Eq for Rank {}

#[expect(clippy::derive_ord_xor_partial_ord, reason = "it is the derived order, made total")]
impl Ord for Rank {
    fn cmp(&self, other: &Self) -> Ordering {
        self.partial_cmp(other).unwrap_or(Ordering::Equal)
    }
}

/// The least cost of each node of one hypergraph. It is cheap to clone.
#[derive(Clone)]
pub struct Least<N> {
    source: Source<N>,
    pub(crate) is_cyclic: bool,
}

#[derive(Clone)]
enum Source<N> {
    Found(Arc<(Numbering<N>, Vec<Rank>)>),
    Given(Arc<dyn Fn(N) -> Rank + Send + Sync>),
}

impl<N: Copy + Eq + std::hash::Hash> Least<N> {
    /// Costs that are already known, for a hypergraph with no cycle.
    pub fn given(cost: impl Fn(N) -> f64 + Send + Sync + 'static) -> Self {
        Self::ranked(move |node| Rank { cost: cost(node), size: 0.0 }, false)
    }

    /// Ranks that are already known. Their sizes matter only if the hypergraph `is_cyclic`.
    pub fn ranked(rank: impl Fn(N) -> Rank + Send + Sync + 'static, is_cyclic: bool) -> Self {
        Self { source: Source::Given(Arc::new(rank)), is_cyclic }
    }

    /// Finds them for all that `root` reaches. Their memory stays [held](Budget::hold).
    pub fn find<G: Hypergraph<Node = N>>(
        graph: &G,
        root: N,
        cost: impl Fn(&G::Label) -> f64,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let (mut ranks, mut is_cyclic) = (Vec::new(), false);
        let rank = |edge: &Edge<u32, G::Label>, ranks: &[Rank]| {
            let own = Rank { cost: cost(&edge.label), size: 1.0 }.plus(Rank::default());
            edge.parts.iter().fold(own, |sum, &part| sum.plus(ranks[part as usize]))
        };
        let nodes = for_each_component(graph, root, 2 * size_of::<Rank>(), budget, |component| {
            ranks.resize(component.met, Rank::NONE);
            if component.is_cyclic() {
                is_cyclic = true;
                knuth(&component, rank, &mut ranks, budget)?;
                return bellman_ford(&component, rank, &mut ranks, budget);
            }
            let least = component.edges().map(|(_, edge)| rank(edge, &ranks)).min();
            ranks[component.members[0].node as usize] = least.unwrap_or(Rank::NONE);
            Ok(())
        })?;
        budget.hold(nodes.len() * (size_of::<N>() + 48));
        Ok(Self { source: Source::Found(Arc::new((nodes, ranks))), is_cyclic })
    }

    /// The least cost of `node`.
    pub fn of(&self, node: N) -> f64 {
        self.rank(node).cost
    }

    pub(crate) fn rank(&self, node: N) -> Rank {
        match &self.source {
            Source::Given(rank) => rank(node),
            Source::Found(found) => {
                found.0.get_index_of(&node).map_or(Rank::NONE, |at| found.1[at])
            }
        }
    }
}

/// Knuth's generalisation of Dijkstra's algorithm. It is exact unless a cost is negative.
fn knuth<L>(
    component: &Component<L>,
    rank: impl Fn(&Edge<u32, L>, &[Rank]) -> Rank,
    ranks: &mut [Rank],
    budget: &Budget,
) -> Result<(), LimitReached> {
    let (mut users, mut ready) = (vec![Vec::new(); component.members.len()], BinaryHeap::new());
    let mut edges = Vec::new();
    for (head, edge) in component.edges() {
        let inner = edge.parts.iter().filter_map(|&part| component.place(part));
        let missing = inner.map(|place| users[place].push(edges.len())).count();
        ready.extend((missing == 0).then(|| Reverse((rank(edge, ranks), head))));
        edges.push((head, edge, missing));
    }
    while let Some(Reverse((least, place))) = ready.pop() {
        budget.check_memory(edges.len() * 96)?;
        let known = &mut ranks[component.members[place].node as usize];
        if *known != Rank::NONE {
            continue;
        }
        *known = least;
        for user in std::mem::take(&mut users[place]) {
            let (head, edge, missing) = &mut edges[user];
            *missing -= 1;
            ready.extend((*missing == 0).then(|| Reverse((rank(edge, ranks), *head))));
        }
    }
    Ok(())
}

/// Mends what negative costs made Knuth's algorithm miss. What still gains after as many rounds as
/// there are nodes gains from a cycle.
fn bellman_ford<L>(
    component: &Component<L>,
    rank: impl Fn(&Edge<u32, L>, &[Rank]) -> Rank,
    ranks: &mut [Rank],
    budget: &Budget,
) -> Result<(), LimitReached> {
    for round in 0.. {
        let mut has_gained = false;
        // Parts tend to be met later than their heads.
        for member in component.members.iter().rev() {
            budget.check_time()?;
            let least = member.edges.iter().map(|edge| rank(edge, ranks)).min();
            let known = &mut ranks[member.node as usize];
            if let Some(least) = least.filter(|least| least < known) {
                *known = if round < component.members.len() { least } else { Rank::UNBOUNDED };
                has_gained = true;
            }
        }
        if !has_gained {
            break;
        }
    }
    Ok(())
}
