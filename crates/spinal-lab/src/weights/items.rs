//! The inside weight of each item of a table, and its share of the sentence's weight.

use rustc_hash::FxHashMap;
use spinal_deduce::Budget;
use spinal_forest::{Edge, Forest, Hypergraph, NodeKey};

use super::{inside, weight};
use crate::front::{Derivations, Label, Selected};
use crate::{Error, Weight};

/// A root above all items, since the sentence's own reaches only the useful ones.
const ALL: NodeKey = [u32::MAX; 3];

/// Both for each of so many rows, whose derivations are `items`. A share is the mean number of uses in a derivation.
pub(crate) fn of_items(
    items: Derivations,
    rows: usize,
    grammar: &dyn Selected,
    budget: &Budget,
) -> Result<Vec<(Weight, Option<Weight>)>, Error> {
    let (count, goal) = (rows as u32, items.root());
    // The goal of a lattice is above the rows.
    let above = (count..u32::MAX).contains(&goal[0]).then_some(goal[0]);
    let all = Forest::new(ALL, move |node| match node {
        ALL => (0..count)
            .chain(above)
            .map(|row| Edge { label: Label::default(), parts: [[row, 0, 0]].into_iter().collect() })
            .collect(),
        _ => items.edges(node),
    });
    let split = grammar.split(&all, budget)?;
    let forest = split.as_ref().map_or(&all, |split| &split.forest);
    let origins: Option<FxHashMap<_, _>> =
        split.as_ref().map(|split| split.origins.iter().map(|&(old, new)| (new, old)).collect());
    let origin = |node| origins.as_ref().map_or(Some(node), |origins| origins.get(&node).copied());
    // The goal is reached through the root, whose choice may have a weight.
    let sums = inside(grammar, forest, budget)?;
    let edges_to_goal = |node| {
        let mut edges = forest.edges(node);
        let is_other = |part: &NodeKey| origin(*part) != Some(goal);
        edges.retain(|edge| origin(node) != Some(ALL) || !edge.parts.iter().any(is_other));
        edges
    };
    let to_goal = Unfolded(edges_to_goal);
    let mut total = Weight::ZERO;
    let outside = sums.outside(
        &to_goal,
        |node| node == forest.root(),
        |label| weight(grammar, label),
        |_, _| {},
        budget,
    )?;
    let mut weights = vec![(Weight::ZERO, Weight::ZERO); rows];
    for ((node, &sum), around) in sums.iter().zip(outside.into_iter().flatten()) {
        let Some(origin @ [row, _, mark]) = origin(node).filter(|&origin| origin != ALL) else {
            continue;
        };
        total = total + if origin == goal { sum * around } else { Weight::ZERO };
        let Some((own, used)) = weights.get_mut(row as usize) else { continue };
        *own = *own + if mark == 0 { sum } else { Weight::ZERO };
        *used = *used + sum * around;
    }
    let share = |used: Weight| (!total.is_zero() && !total.is_infinite()).then(|| used / total);
    Ok(weights.into_iter().map(|(own, used)| (own, share(used))).collect())
}

struct Unfolded<F>(F);

impl<F: Fn(NodeKey) -> Vec<Edge<NodeKey, Label>>> Hypergraph for Unfolded<F> {
    type Node = NodeKey;
    type Label = Label;

    fn edges(&self, node: NodeKey) -> Vec<Edge<NodeKey, Label>> {
        self.0(node)
    }
}
