//! Where the accepting runs of a table end, and the nodes that a lattice adds to their forest.
//!
//! A sentence has one goal, which is the root. A lattice has one for each final state, and a root
//! above them. That root and the lattice's hops are facts of items that no table holds.

use std::sync::Arc;

use spinal_automata::Transitions;
use spinal_deduce::ItemId;
use spinal_forest::{Edge, Fact, Gives, Hypergraph, RowStep};
use spinal_grammar::{DenseId, Hop, Input, Paths};

use crate::{RunStep, Stretch};

/// The item of a lattice's root, which those of its hops follow. In a row's label, the first arc.
const BEYOND: u32 = 1 << 31;

pub(crate) fn gapless(item: ItemId) -> Fact {
    Fact { item, member: 0 }
}

/// The node of a hop in a [`RunForest`](crate::RunForest).
pub fn fact_of(hop: Hop) -> Fact {
    gapless(ItemId::at(BEYOND as usize + 1 + hop.index()))
}

/// The hop of a lattice that a node of a [`RunForest`](crate::RunForest) stands for, if any.
pub fn hop_of(node: Fact) -> Option<Hop> {
    node.item.index().checked_sub(BEYOND as usize + 1).map(Hop::new)
}

#[inline]
pub(crate) fn is_beyond(item: ItemId) -> bool {
    item.index() >= BEYOND as usize
}

pub(crate) struct Goals {
    /// The items `[I,J,0,f]` that the table has, each with the hop that ends the input at `f`.
    found: Vec<(ItemId, Option<Hop>)>,
    pub(crate) paths: Option<Arc<Paths>>,
}

impl Goals {
    pub(crate) fn new(
        automaton: &impl Transitions,
        input: &Input,
        find: impl Fn(Stretch) -> Option<ItemId>,
    ) -> Self {
        let cell = |end| Stretch::new(automaton.initial(), 0).until(automaton.accepting(), end);
        let found = input.ends().filter_map(|end| Some((find(cell(end.to))?, end.hop))).collect();
        Self { found, paths: input.paths().cloned() }
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = ItemId> {
        self.found.iter().map(|&(item, _)| item)
    }

    pub(crate) fn root(&self) -> Option<Fact> {
        let &(item, hop) = self.found.first()?;
        Some(gapless(if hop.is_some() { ItemId::at(BEYOND as usize) } else { item }))
    }

    /// A position as the input numbers it.
    pub(crate) fn state(&self, position: u32) -> u32 {
        self.paths.as_ref().map_or(position, |paths| paths.state(position))
    }

    /// The logarithm of the weight of the arc that a row's label names, if it names one.
    pub(crate) fn log_weight(&self, label: u32) -> Option<f64> {
        Some(self.paths.as_ref()?.arc(label.checked_sub(BEYOND)?).log_weight)
    }

    /// The edges of a node that [is beyond](is_beyond) the table.
    pub(crate) fn edges(&self, node: Fact) -> Vec<Edge<Fact, RunStep>> {
        let Some((hop, paths)) = hop_of(node).zip(self.paths.as_ref()) else {
            let accept = |&(goal, hop): &(ItemId, Option<Hop>)| Edge {
                label: RunStep::Accept,
                parts: [gapless(goal)].into_iter().chain(hop.map(fact_of)).collect(),
            };
            return self.found.iter().map(accept).collect();
        };
        let arc =
            |Edge { label, parts }| Edge { label: RunStep::Arc(label), parts }.map_parts(fact_of);
        paths.edges(hop).into_iter().map(arc).collect()
    }

    /// The same edges as steps on rows.
    pub(crate) fn steps(&self, item: ItemId) -> impl Iterator<Item = RowStep> {
        self.edges(gapless(item)).into_iter().map(|Edge { label, parts }| RowStep {
            fixed: [0, 1].map(|place| parts.get(place).copied()),
            gives: Gives::Member(0),
            label: if let RunStep::Arc(arc) = label { Some(BEYOND + arc) } else { None },
        })
    }
}
