//! Runs the steps of a plan backwards over the finished table, through the same indexes.

use smallvec::smallvec;
use spinal_deduce::{Budget, ItemId, LimitReached};
use spinal_forest::{Count, Edge, Hypergraph};
use spinal_grammar::tag::Event;

use super::Chart;
use super::plan::{Body, RuleInstance};
use super::system::Item;

impl Chart {
    /// The number of derivations, in O(n⁵) time. Counting on the forest would take O(n⁶).
    pub fn count(&self, budget: &Budget) -> Result<Count, LimitReached> {
        let Some(goal) = self.goal else { return Ok(Count::from(0)) };
        spinal_forest::count(&Inferences(self), goal, budget)
    }

    /// The number of the goal's row, if the sentence was accepted.
    pub fn goal_row(&self) -> Option<u32> {
        self.goal.map(|goal| goal.index() as u32)
    }

    /// The inferences that give a row. They finish each tree of a derivation once, but do not
    /// say where the trees of a pile attach.
    pub fn row_edges(&self, row: u32) -> Vec<Edge<u32, Option<Event>>> {
        let edges = self.inferences(ItemId::at(row as usize), |_| true).into_iter();
        let edges = edges.map(|Edge { label, parts }| Edge { label: label.event, parts });
        edges.map(|edge| edge.map_parts(|part| part.index() as u32)).collect()
    }

    /// Every inference that gives the item `id` by a step that is `wanted`.
    pub(super) fn inferences(
        &self,
        id: ItemId,
        wanted: impl Fn(&RuleInstance) -> bool,
    ) -> Vec<Edge<ItemId, &RuleInstance>> {
        let Item { state, span } = self.table.item(id);
        let find = |state, span| self.table.find(&Item { state, span });
        let mut edges = Vec::new();
        for step in self.system.plan.entry(state).steps.iter().filter(|step| wanted(step)) {
            let edge = |parts| Edge { label: step, parts };
            match step.body {
                Body::Axiom => edges.push(edge(smallvec![])),
                Body::From(from) => edges.extend(find(from, span).map(|id| edge(smallvec![id]))),
                Body::Join { host, join, piece } => {
                    let pieces =
                        self.system.filed(piece, join.far_edge(), span.at(join.host_edge()));
                    edges.extend(pieces.filter_map(|piece| {
                        let host = find(host, join.remove(span, self.table.item(piece).span)?)?;
                        Some(edge(smallvec![host, piece]))
                    }));
                }
            }
        }
        edges
    }
}

/// The table under its own rules, where one proof is one derivation.
struct Inferences<'a>(&'a Chart);

impl<'a> Hypergraph for Inferences<'a> {
    type Node = ItemId;
    type Label = &'a RuleInstance;

    fn edges(&self, id: ItemId) -> Vec<Edge<ItemId, &'a RuleInstance>> {
        self.0.inferences(id, |_| true)
    }
}
