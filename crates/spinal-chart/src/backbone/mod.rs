//! LIG parsing in two passes, for inputs that the grammar's context-free backbone already parses in
//! few ways.
//!
//! The first pass leaves the indices aside. Every derivation of the LIG is one of its backbone, so
//! the second only has to match pushes with pops along the spines of that forest. Both are linear
//! on deterministic input, whichever way it recurses. But every edge is stored, so on a dense
//! forest the rows of [`Chart`](crate::Chart) are far better: callers limit the items, and fall back.

mod matching;
mod spines;

use std::sync::Arc;

use spinal_deduce::{Budget, LimitReached, RuleStatistics};
use spinal_grammar::Input;
use spinal_grammar::lig::NormalLig;

use crate::context_free::{Chart, Plan};
pub use matching::Matched;
use spines::Spines;

/// A grammar with the plan of its backbone.
pub struct Backbone {
    grammar: NormalLig,
    plan: Arc<Plan>,
}

/// What both passes found.
pub struct Outcome {
    /// How many words the backbone read.
    pub read: usize,
    /// The work of each rule.
    pub statistics: Vec<RuleStatistics>,
    /// The derivations, if there are any.
    pub forest: Option<Matched>,
}

impl Backbone {
    /// Its memory stays [held](Budget::hold).
    pub fn new(grammar: NormalLig, budget: &Budget) -> Result<Self, LimitReached> {
        Ok(Self { plan: Arc::new(Plan::new(&grammar.to_lig(), budget)?), grammar })
    }

    /// The productions of the grammar's normal form.
    pub fn productions(&self) -> usize {
        self.grammar.productions.len()
    }

    /// Parses `input`. Nothing stays held.
    pub fn parse(&self, input: &Input, budget: &Budget) -> Result<Outcome, LimitReached> {
        budget.briefly(|| {
            let chart = Chart::new(&self.plan, input, budget)?;
            let (read, mut statistics) = (chart.read(), chart.statistics().to_vec());
            let spines = match chart.trim(budget)? {
                Some(forest) => Spines::new(&self.grammar, &forest, budget)?,
                None => return Ok(Outcome { read, statistics, forest: None }),
            };
            let (forest, work) = Matched::new(spines, budget)?;
            statistics.push(work);
            Ok(Outcome { read, statistics, forest })
        })
    }
}
