//! Derivations by rising cost, each found when it is asked for.

use std::sync::Arc;

use spinal_deduce::{Budget, LimitReached};

use crate::proofs::Cost;
use crate::{Count, Hypergraph, Least, Proof, Proofs};

/// The derivations of a node with their costs, cheapest first. After an error it ends.
///
/// A derivation costs the sum of its edges' costs. Equal ones come in the order of their edges, or
/// smallest first if there are cycles. Those of infinite cost come last. If a cycle has a negative
/// cost there is no cheapest, and all come smallest first.
pub struct Best<G: Hypergraph> {
    proofs: Proofs<G>,
    cost: Cost<G>,
    /// Until those of finite cost are all listed: the root, and whether there are cycles.
    later: Option<(G::Node, bool)>,
    has_listed_finite: bool,
}

impl<G: Hypergraph> Best<G> {
    /// Lists the derivations of `root`, given the `least` costs under the same `cost`. Only the
    /// nodes of the derivations listed are unfolded.
    pub fn new(
        graph: G,
        root: G::Node,
        cost: impl Fn(&G::Label) -> f64 + Send + Sync + 'static,
        least: Least<G::Node>,
        budget: &Budget,
    ) -> Self {
        let (cost, is_cyclic): (Cost<G>, _) = (Arc::new(cost), least.is_cyclic);
        let mut proofs = Proofs::new(graph, root, &any_count(is_cyclic), budget);
        let has_best = least.of(root).is_finite();
        if has_best {
            proofs.order_by(cost.clone(), least);
        }
        Self {
            proofs,
            cost,
            later: has_best.then_some((root, is_cyclic)),
            has_listed_finite: false,
        }
    }
}

fn any_count(is_cyclic: bool) -> Count {
    if is_cyclic { Count::INFINITE } else { Count::from(1) }
}

impl<G: Hypergraph> Iterator for Best<G> {
    type Item = Result<(f64, Proof<G::Node, G::Label>), LimitReached>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.proofs.next() {
                Some(Ok(proof)) => {
                    let cost: f64 = proof.steps.iter().map(|step| (self.cost)(&step.label)).sum();
                    if !(self.has_listed_finite && cost.is_finite()) {
                        return Some(Ok((cost, proof)));
                    }
                }
                Some(Err(limit)) => {
                    self.later = None;
                    return Some(Err(limit));
                }
                None => {
                    let (root, is_cyclic) =
                        self.later.take().filter(|_| self.proofs.has_left_out())?;
                    self.proofs.restart(root, &any_count(is_cyclic));
                    self.has_listed_finite = true;
                }
            }
        }
    }
}
