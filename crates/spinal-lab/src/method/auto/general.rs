//! The way that takes every grammar and every input, to which the others may hand one on.

use std::sync::{Arc, OnceLock};

use spinal_deduce::Budget;
use spinal_forest::{Count, Least, NodeKey, Weight};

use super::{backbone, unfolded};
use crate::front::{Derivations, Task};
use crate::method::{Method, Tabulation, Verdict};
use crate::{Error, Grammar, Options, Strategy};

/// The named strategy that it is.
pub(super) const GENERAL: &str = "u-earley-earley";

pub(super) fn offer(
    grammar: &Grammar,
    options: &Options,
    budget: &Budget,
) -> Result<Option<Box<dyn Method>>, Error> {
    let method = Strategy::named(GENERAL)?[0].prepare(grammar, options, budget)?;
    backbone::before(unfolded::before(method, grammar), grammar, budget).map(Some)
}

/// The general way, prepared when it is first needed.
pub(super) struct Fallback {
    grammar: Grammar,
    options: Options,
    /// With the bytes that it takes.
    method: OnceLock<(Box<dyn Method>, usize)>,
}

impl Fallback {
    pub(super) fn new(grammar: &Grammar, options: &Options) -> Arc<Self> {
        Arc::new(Self {
            grammar: grammar.clone(),
            options: options.clone(),
            method: OnceLock::new(),
        })
    }

    pub(super) fn tabulate(
        &self,
        task: &Arc<Task>,
        keep: bool,
        budget: &Budget,
    ) -> Result<Arc<dyn Tabulation>, Error> {
        if self.method.get().is_none() {
            let before = budget.held();
            let method =
                offer(&self.grammar, &self.options, budget)?.expect("it takes every grammar");
            let bytes = budget.held().saturating_sub(before);
            budget.release(bytes);
            self.method.get_or_init(|| (method, bytes));
        }
        let (method, bytes) = self.method.wait();
        budget.hold(*bytes);
        Ok(Arc::new(General(method.tabulate(task, keep, budget)?)))
    }
}

/// The table of the general way, which says that it is.
struct General(Arc<dyn Tabulation>);

impl Tabulation for General {
    fn verdict(&self) -> Verdict {
        self.0.verdict()
    }

    fn way(&self) -> Option<&'static str> {
        self.0.way().or(Some(GENERAL))
    }

    fn forest(self: Arc<Self>) -> Option<Derivations> {
        self.0.clone().forest()
    }

    fn count(&self, budget: &Budget) -> Result<Count, Error> {
        self.0.count(budget)
    }

    fn sum(self: Arc<Self>, budget: &Budget) -> Result<Option<Weight>, Error> {
        self.0.clone().sum(budget)
    }

    fn least_costs(self: Arc<Self>, budget: &Budget) -> Result<Option<Least<NodeKey>>, Error> {
        self.0.clone().least_costs(budget)
    }
}
