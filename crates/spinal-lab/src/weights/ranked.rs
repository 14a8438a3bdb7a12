//! Derivations best first, with ties in an order that does not depend on the strategy.
//!
//! A forest orders equals by its own shape. So a group of equals is gathered and sorted by its
//! text, unless it is so large that this would cost more than a few trees do.

use std::collections::VecDeque;
use std::sync::Arc;

use spinal_deduce::Budget;
use spinal_forest::{Best, NodeKey, Proof};

use super::Weighted;
use crate::front::{Derivations, Label, ReadBack, Task};
use crate::lattice::Path;
use crate::{Error, LabelledTree, Weight};

/// The largest group that is sorted, and the most steps in all its proofs.
const MOST_TIED: usize = 256;
const MOST_STEPS: usize = 1 << 16;

type Read = (ReadBack, Option<Path>);

pub(crate) struct Ranked {
    weighted: Arc<Weighted>,
    best: Option<Best<Derivations>>,
    /// Proofs that were looked at, with their costs.
    ahead: VecDeque<(f64, Proof<NodeKey, Label>)>,
    /// The cost of the present group, and what is left of it if it was sorted, the next last.
    cost: f64,
    sorted: Vec<Read>,
}

impl Ranked {
    pub(crate) fn new(weighted: Arc<Weighted>) -> Self {
        Self { weighted, best: None, ahead: VecDeque::new(), cost: f64::NAN, sorted: Vec::new() }
    }

    pub(crate) fn next(
        &mut self,
        task: &Task,
        budget: &Budget,
    ) -> Result<Option<(Read, Weight)>, Error> {
        if self.sorted.is_empty() {
            let Some(cost) = self.cost_ahead(0, budget)? else { return Ok(None) };
            let is_new = std::mem::replace(&mut self.cost, cost) != cost;
            let tied = if is_new { self.small_group(budget)? } else { None };
            for (_, proof) in self.ahead.drain(..tied.unwrap_or(1)) {
                self.sorted.push(task.read_back(&proof, budget)?);
            }
            self.sorted.sort_by_cached_key(|(trees, path)| {
                let productions = trees.derived.nodes().iter().map(|node| node.production.clone());
                let derivation = trees.derivation.as_ref().map(LabelledTree::brackets);
                std::cmp::Reverse((
                    trees.derived.brackets(),
                    derivation,
                    productions.collect::<Vec<_>>(),
                    path.clone(),
                ))
            });
        }
        Ok(self.sorted.pop().map(|trees| (trees, Weight::from_ln(-self.cost))))
    }

    /// How many of the proofs ahead have the present cost, if they are few.
    fn small_group(&mut self, budget: &Budget) -> Result<Option<usize>, Error> {
        let mut steps = 0;
        for tied in 1..=MOST_TIED {
            steps += self.ahead[tied - 1].1.steps.len();
            if steps > MOST_STEPS {
                break;
            } else if self.cost_ahead(tied, budget)? != Some(self.cost) {
                return Ok(Some(tied));
            }
        }
        Ok(None)
    }

    /// The cost of the proof at `place`, which is at most one past those looked at.
    fn cost_ahead(&mut self, place: usize, budget: &Budget) -> Result<Option<f64>, Error> {
        let best = match &mut self.best {
            Some(best) => best,
            none => none.insert(self.weighted.best_first(budget)?),
        };
        if place == self.ahead.len() {
            self.ahead.extend(best.next().transpose()?);
        }
        Ok(self.ahead.get(place).map(|(cost, _)| *cost))
    }
}
