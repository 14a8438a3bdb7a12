//! The way for inputs that a grammar parses in few ways even without its indices:
//! [`spinal_chart::backbone`]. It is tried on each sentence with a linear allowance, before another method.

use std::sync::Arc;

use spinal_chart::backbone::{Backbone, Outcome};
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Count, Forest};
use spinal_grammar::Input;

use crate::front::{Derivations, Label, Lowered, Task};
use crate::method::{Method, Tabulation, Verdict};
use crate::{Error, Grammar};

#[derive(Clone)]
struct BackboneFirst {
    grammar: Arc<Lowered>,
    backbone: Arc<Backbone>,
    otherwise: Box<dyn Method>,
}

/// `otherwise`, with the backbone tried first if all sentences have the same grammar.
pub(super) fn before(
    otherwise: Box<dyn Method>,
    grammar: &Grammar,
    budget: &Budget,
) -> Result<Box<dyn Method>, Error> {
    let Some(grammar) = grammar.front().lower(budget)? else { return Ok(otherwise) };
    let backbone = Arc::new(Backbone::new(grammar.normal(false, budget)?, budget)?);
    Ok(Box::new(BackboneFirst { grammar: Arc::new(grammar), backbone, otherwise }))
}

impl BackboneFirst {
    /// Deterministic input has a few items for each production that a word sets going.
    fn allowance(&self, words: usize) -> u64 {
        (words as u64 + 8) * (16 + 2 * self.backbone.productions().min(120) as u64)
    }
}

impl Method for BackboneFirst {
    fn tabulate(
        &self,
        task: &Arc<Task>,
        keep: bool,
        budget: &Budget,
    ) -> Result<Arc<dyn Tabulation>, Error> {
        if task.input.paths().is_some() {
            return self.otherwise.tabulate(task, keep, budget);
        }
        let trial = budget.with_at_most(self.allowance(task.input.len()));
        let Outcome { read, statistics, forest } = match self.backbone.parse(&task.input, &trial) {
            Err(LimitReached::Items(_) | LimitReached::Memory(_)) => {
                return self.otherwise.tabulate(task, keep, budget);
            }
            outcome => outcome?,
        };
        let grammar = self.grammar.clone();
        let forest = forest.map(|forest| {
            budget.hold(forest.bytes());
            let root = forest.root();
            Forest::of_numbered(forest, root).map(move |(completed, gap)| Label {
                action: completed.and_then(|production| grammar.action(production)),
                gap,
            })
        });
        Ok(Arc::new(Parsed { verdict: Verdict::new(forest.is_some(), read, &statistics), forest }))
    }

    fn takes_lattice(&self, input: &Input) -> bool {
        self.otherwise.takes_lattice(input)
    }
}

struct Parsed {
    verdict: Verdict,
    forest: Option<Derivations>,
}

impl Tabulation for Parsed {
    fn verdict(&self) -> Verdict {
        self.verdict.clone()
    }

    fn way(&self) -> Option<&'static str> {
        Some("backbone")
    }

    fn forest(self: Arc<Self>) -> Option<Derivations> {
        self.forest.clone()
    }

    fn count(&self, budget: &Budget) -> Result<Count, Error> {
        let count = |forest: &Derivations| spinal_forest::count(forest, forest.root(), budget);
        Ok(self.forest.as_ref().map_or(Ok(Count::ZERO), count)?)
    }
}
