//! The way for a sentence whose own LIG keeps its stacks low, as a CCG of degree 1 does: it is
//! unfolded to a context-free grammar.

use std::sync::Arc;

use spinal_deduce::Budget;
use spinal_grammar::Input;

use super::context_free::ContextFree;
use crate::front::Task;
use crate::method::{Method, Tabulation};
use crate::{Error, Grammar};

#[derive(Clone)]
struct UnfoldedFirst {
    otherwise: Box<dyn Method>,
}

/// `otherwise`, with unfolding tried first if each sentence has its own grammar.
pub(super) fn before(otherwise: Box<dyn Method>, grammar: &Grammar) -> Box<dyn Method> {
    if grammar.is_lexicalised() { Box::new(UnfoldedFirst { otherwise }) } else { otherwise }
}

impl Method for UnfoldedFirst {
    fn tabulate(
        &self,
        task: &Arc<Task>,
        keep: bool,
        budget: &Budget,
    ) -> Result<Arc<dyn Tabulation>, Error> {
        let unfolded = task.grammar.lower(budget)?.unfold(budget)?;
        let method = unfolded.map(|lig| ContextFree::new(lig, Some("unfolded"), budget));
        match method.transpose()? {
            Some(method) if task.input.paths().is_none() || method.takes_lattice(&task.input) => {
                method.tabulate(task, keep, budget)
            }
            _ => self.otherwise.tabulate(task, keep, budget),
        }
    }

    fn takes_lattice(&self, input: &Input) -> bool {
        self.otherwise.takes_lattice(input)
    }
}
