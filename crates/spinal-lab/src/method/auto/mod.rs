//! The strategy `auto`: the first of a list of ways that suits the grammar.
//!
//! Every way is exact, so verdicts, counts and the set of trees are those of the named strategies.
//! What a way stores is its own affair, and no table of `auto` is shown or measured.

mod backbone;
mod context_free;
mod general;
mod outward;
mod phrase;
mod unfolded;

use std::sync::Arc;

use spinal_deduce::Budget;
use spinal_grammar::Input;

use super::{Method, Tabulation};
use crate::front::Task;
use crate::{Error, Grammar, Options};
use general::{Fallback, GENERAL};

/// Prepares a way, if it suits the grammar. One that chooses again for each sentence tells its
/// choice through [`Tabulation::way`].
type Offer = fn(&Grammar, &Options, &Budget) -> Result<Option<Box<dyn Method>>, Error>;

/// The ways with their names, the most special first.
const WAYS: &[(&str, Offer)] = &[
    ("earley with features", phrase::offer),
    ("outward", outward::offer),
    ("context-free", context_free::offer),
    (GENERAL, general::offer),
];

#[derive(Clone)]
pub(crate) struct Auto {
    way: &'static str,
    method: Box<dyn Method>,
    /// For the lattices that `method` does not take.
    general: Arc<Fallback>,
}

impl Auto {
    pub(crate) fn prepare(
        _: &str,
        grammar: &Grammar,
        options: &Options,
        budget: &Budget,
    ) -> Result<Box<dyn Method>, Error> {
        // No way may lose derivations.
        let options = options.clone().restrict(false);
        for &(way, offer) in WAYS {
            if let Some(method) = offer(grammar, &options, budget)? {
                return Ok(Box::new(Self {
                    way,
                    method,
                    general: Fallback::new(grammar, &options),
                }));
            }
        }
        unreachable!("the last way takes every grammar")
    }
}

impl Method for Auto {
    fn tabulate(
        &self,
        task: &Arc<Task>,
        keep: bool,
        budget: &Budget,
    ) -> Result<Arc<dyn Tabulation>, Error> {
        if task.input.paths().is_some() && !self.method.takes_lattice(&task.input) {
            return self.general.tabulate(task, keep, budget);
        }
        self.method.tabulate(task, keep, budget)
    }

    fn takes_lattice(&self, _: &Input) -> bool {
        true
    }

    fn way(&self) -> Option<&'static str> {
        Some(self.way)
    }
}
