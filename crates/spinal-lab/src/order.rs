//! The order of derivations where no weights are stated: the front end's, or else the forest's.

use spinal_deduce::Budget;
use spinal_forest::{Best, Count, Least, NodeKey, Proof, ProofStep, Proofs};

use crate::Error;
use crate::front::{Costed, Derivations, Label, Preference, Task};

/// The proofs of a forest. Their order is found only when the first is asked for.
pub(crate) enum Ordered {
    Waiting(Derivations, Count),
    Preferred(Box<Best<Costed>>),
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
            Self::Waiting(forest, count) => {
                *self = match task.grammar.preference(forest, budget)? {
                    Preference::Cheapest(forest) => {
                        let (root, cost) = (forest.root(), |label: &(Label, f64)| label.1);
                        let least = Least::find(&forest, root, cost, budget)?;
                        Self::Preferred(Box::new(Best::new(forest, root, cost, least, budget)))
                    }
                    other => Self::AsFound {
                        proofs: Box::new(Proofs::new(forest.clone(), forest.root(), count, budget)),
                        is_unordered: matches!(other, Preference::TooLarge),
                    },
                };
                self.next(task, budget)
            }
            Self::Preferred(best) => Ok(best.next().transpose()?.map(|(_, proof)| {
                let plain =
                    |ProofStep { node, label: (label, _), parts }| ProofStep { node, label, parts };
                Proof { steps: proof.steps.into_iter().map(plain).collect() }
            })),
            Self::AsFound { proofs, .. } => Ok(proofs.next().transpose()?),
        }
    }
}
