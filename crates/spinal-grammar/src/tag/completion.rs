//! Which nodes of a TAG can be completed: the dead stacks of its LIG, found in the TAG's own terms.
//!
//! A foot can always be filled with what is below its site, so no stacks need be searched.

use super::{NodeId, NodeKind, Tag};
use crate::DenseId;

/// What [`Tag::completion`] finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Completion {
    /// Whether the grammar has no sentence.
    pub is_language_empty: bool,
    /// A site that a derivation can reach but never fill: of substitution, or of obligatory adjunction.
    pub dead_site: Option<NodeId>,
}

impl Tag {
    /// Finds the trees that can be completed, and those that the start label reaches.
    pub fn completion(&self) -> Completion {
        // What a site needs: a label's initial trees, or a set of auxiliary ones, numbered after the labels.
        let mut pools: Vec<_> =
            self.labels().iter().map(|(label, _)| self.initial_trees(label)).collect();
        pools.extend(self.tree_sets().map(|(_, trees)| trees));
        let pool = |node: NodeId| match (self.node(node).kind, self.node(node).adjunction.trees) {
            (NodeKind::Substitution(label), _) => Some(label.index()),
            (_, set) => set.map(|set| self.labels().len() + set.index()),
        };
        let must_fill = |&node: &NodeId| {
            matches!(self.node(node).kind, NodeKind::Substitution(_))
                || !self.node(node).adjunction.optional
        };

        let (mut pools_of, mut needed_by) =
            (vec![Vec::new(); self.trees().len()], vec![Vec::new(); pools.len()]);
        for (number, trees) in pools.iter().enumerate() {
            trees.iter().for_each(|tree| pools_of[tree.index()].push(number));
        }
        let mut unfilled = vec![0; self.trees().len()];
        for (node, tree) in self
            .nodes()
            .filter(|(node, _)| must_fill(node))
            .map(|(id, node)| (id, node.tree.index()))
        {
            unfilled[tree] += 1;
            pool(node).into_iter().for_each(|pool| needed_by[pool].push(tree));
        }
        let mut fills = vec![false; pools.len()];
        let mut complete: Vec<_> =
            (0..unfilled.len()).filter(|&tree| unfilled[tree] == 0).collect();
        while let Some(tree) = complete.pop() {
            for &pool in
                pools_of[tree].iter().filter(|&&pool| !std::mem::replace(&mut fills[pool], true))
            {
                for &host in &needed_by[pool] {
                    unfilled[host] -= 1;
                    complete.extend((unfilled[host] == 0).then_some(host));
                }
            }
        }

        let (mut entered, mut reached) = (vec![false; pools.len()], vec![false; unfilled.len()]);
        let mut unvisited = vec![self.start().index()];
        while let Some(number) = unvisited.pop() {
            if !std::mem::replace(&mut entered[number], true) {
                let new = pools[number]
                    .iter()
                    .filter(|tree| !std::mem::replace(&mut reached[tree.index()], true));
                unvisited.extend(new.flat_map(|&tree| self.tree(tree).nodes()).filter_map(pool));
            }
        }
        let mut sites = self
            .nodes()
            .filter(|(_, node)| reached[node.tree.index()])
            .map(|(id, _)| id)
            .filter(must_fill);
        Completion {
            is_language_empty: !fills[self.start().index()],
            dead_site: sites.find(|&site| !pool(site).is_some_and(|pool| fills[pool])),
        }
    }
}
