//! The order of derivations where no weights are stated: the front end's, or else the forest's.

use std::sync::Arc;

use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Best, Count, Least, NodeKey, Proof, ProofStep, Proofs};

use crate::Error;
use crate::front::{Derivations, Label, Preference, Task};
use crate::method::Tabulation;

/// Proofs in some order.
pub(crate) type Listed =
    Box<dyn Iterator<Item = Result<Proof<NodeKey, Label>, LimitReached>> + Send>;

/// `proof` with other labels.
pub(crate) fn relabelled<L>(
    proof: Proof<NodeKey, L>,
    change: impl Fn(L) -> Label,
) -> Proof<NodeKey, Label> {
    let step = |ProofStep { node, label, parts }| ProofStep { node, label: change(label), parts };
    Proof { steps: proof.steps.into_iter().map(step).collect() }
}

/// The proofs of a forest. Their order is found only when the first is asked for.
pub(crate) enum Ordered {
    /// With the table, if the forest is the table's own.
    Waiting(Derivations, Count, Option<Arc<dyn Tabulation>>),
    Preferred(Listed),
    AsFound {
        proofs: Box<Proofs<Derivations>>,
        /// Whether a preference was passed over.
        is_unordered: bool,
    },
}

impl Ordered {
    pub(crate) fn is_unordered(&self) -> bool {
        matches!(self, Self::AsFound { is_unordered: true, .. })
    }

    pub(crate) fn next(
        &mut self,
        task: &Task,
        budget: &Budget,
    ) -> Result<Option<Proof<NodeKey, Label>>, Error> {
        match self {
            Self::Waiting(forest, count, table) => {
                if let Some(table) = table
                    && let Some(proofs) = table.preferred(budget)?
                {
                    *self = Self::Preferred(proofs);
                    return self.next(task, budget);
                }
                *self = match task.grammar.preference(forest, budget)? {
                    Preference::Cheapest(forest) => {
                        let (root, cost) = (forest.root(), |label: &(Label, f64)| label.1);
                        let least = Least::find(&forest, root, cost, budget)?;
                        let best = Best::new(forest, root, cost, least, budget);
                        let plain = |(_, proof)| relabelled(proof, |(label, _)| label);
                        Self::Preferred(Box::new(best.map(move |next| next.map(plain))))
                    }
                    other => Self::AsFound {
                        proofs: Box::new(Proofs::new(forest.clone(), forest.root(), count, budget)),
                        is_unordered: matches!(other, Preference::TooLarge),
                    },
                };
                self.next(task, budget)
            }
            Self::Preferred(proofs) => Ok(proofs.next().transpose()?),
            Self::AsFound { proofs, .. } => Ok(proofs.next().transpose()?),
        }
    }
}
