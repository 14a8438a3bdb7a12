//! The arcs of a lattice, as a forest in which each move has its derivations.
//!
//! Silent and parallel arcs are neither summed nor counted here. So whatever is read off a forest,
//! be it a count, a sum or the best derivations, is exact for them too, and in the same way.

use std::ops::Range;

use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Edge, Hypergraph, NodeKey, Semiring};

use crate::{DenseId, Grouped, Terminal, dense_id};

dense_id! {
    /// The ways from one state, over any silent arcs, to read one terminal into another or to end.
    pub Hop
}

impl Hop {
    const KEY: [u32; 2] = [u32::MAX - 1, u32::MAX];

    /// Its node in any forest.
    pub fn key(self) -> NodeKey {
        [Self::KEY[0], Self::KEY[1], self.index() as u32]
    }

    /// The hop whose [key](Self::key) this is, if any.
    pub fn of_key([first, second, number]: NodeKey) -> Option<Self> {
        ([first, second] == Self::KEY).then(|| Self::new(number as usize))
    }
}

/// An arc between states as their lattice numbers them, or the end of a path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InputArc {
    /// The state that it leaves.
    pub from: u32,
    /// The state that it enters; none if it says that `from` is final.
    pub to: Option<u32>,
    /// The number of its word, unless it is silent.
    pub word: Option<u32>,
    /// The natural logarithm of its weight.
    pub log_weight: f64,
}

// No weight is NaN.
impl Eq for InputArc {}

/// The arcs of a lattice, and how they make up its moves.
#[derive(Debug, PartialEq, Eq)]
pub struct Paths {
    pub(super) arcs: Vec<InputArc>,
    /// By hop, each arc that it can begin with, and the hop after that if the arc is silent.
    pub(super) ways: Grouped<(u32, Option<Hop>)>,
    /// By position, sorted.
    pub(super) moves: Grouped<(Terminal, u32, Hop)>,
    pub(super) exits: Vec<(u32, Hop)>,
    /// By position.
    pub(super) states: Vec<u32>,
    pub(super) components: Vec<Range<u32>>,
    pub(super) is_acyclic: bool,
    /// The hops, each after those that it goes on with. Those that reach a silent cycle are left out.
    pub(super) order: Vec<Hop>,
    pub(super) hop_count: usize,
}

impl Paths {
    /// The arc with this number, which is its place among those that the input was made from.
    pub fn arc(&self, number: u32) -> InputArc {
        self.arcs[number as usize]
    }

    /// Each arc that `hop` can begin with, and the hop that follows a silent one.
    pub fn ways(&self, hop: Hop) -> &[(u32, Option<Hop>)] {
        self.ways.get(hop)
    }

    /// How many hops there are.
    pub fn hop_count(&self) -> usize {
        self.hop_count
    }

    /// Whether some hop has infinitely many ways.
    pub fn has_silent_cycle(&self) -> bool {
        self.order.len() < self.hop_count
    }

    /// For each hop, the sum over its ways of the product of their arcs' values.
    pub fn sums<S: Semiring>(
        &self,
        value: impl Fn(InputArc) -> S,
        budget: &Budget,
    ) -> Result<Vec<S>, LimitReached> {
        let (mut sums, one) = (vec![S::cyclic(); self.hop_count], S::one());
        let values: Vec<S> = self.arcs.iter().copied().map(value).collect();
        for &hop in &self.order {
            let mut sum = S::zero();
            for &(arc, rest) in self.ways(hop) {
                sum.try_add_product(
                    &values[arc as usize],
                    rest.map_or(&one, |rest| &sums[rest.index()]),
                    budget,
                )?;
            }
            sums[hop.index()] = sum;
        }
        Ok(sums)
    }

    /// The lattice's own number for a position.
    pub fn state(&self, position: u32) -> u32 {
        self.states[position as usize]
    }

    /// The state at each position.
    pub fn states(&self) -> &[u32] {
        &self.states
    }

    #[inline]
    pub(super) fn moves(&self, position: u32, terminal: Terminal) -> &[(Terminal, u32, Hop)] {
        let all = self.moves.get(position);
        let rest = &all[all.partition_point(|one| one.0 < terminal)..];
        &rest[..rest.iter().take_while(|one| one.0 == terminal).count()]
    }
}

/// An edge is labelled with the number of its arc.
impl Hypergraph for Paths {
    type Node = Hop;
    type Label = u32;

    fn edges(&self, hop: Hop) -> Vec<Edge<Hop, u32>> {
        let edge =
            |&(label, rest): &(u32, Option<Hop>)| Edge { label, parts: rest.into_iter().collect() };
        self.ways(hop).iter().map(edge).collect()
    }
}
