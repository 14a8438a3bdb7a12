//! A bottom-up parser for the trees of a [`Selection`], which unifies while it builds its table.
//!
//! Each tree is recognised outwards from a word, by a `plan` of steps that each add one part. An
//! item holds its step, the `extent` of its words, and the `features` that its later steps can
//! still see. Two things keep items few, and neither loses a derivation:
//!
//! - A side of a foot that has no word has no position either. So a left or right auxiliary tree
//!   has two positions, and only a tree that does wrap has four.
//! - What adjoins at the root of an auxiliary tree is left to that tree's site, where trees pile
//!   up one at a time. So a left tree under a right one needs no gap.
//!
//! Time is cubic in the words where nothing wraps, and O(n⁶) at worst, each times a factor for
//! the features. One derivation is one proof. `docs/outward.md` states the `rules`.

mod chart;
mod cheapest;
mod extent;
mod features;
mod forest;
mod meeting;
mod plan;
mod routine;
mod rules;
mod survey;
mod system;

use spinal_deduce::{Budget, LimitReached, RuleStatistics};
use spinal_grammar::Input;

pub use chart::Chart;
pub use cheapest::Cheapest;
pub use survey::Survey;

use crate::Selection;
use system::{Outward, Problem};

/// What [`Selection::parse`] found.
#[non_exhaustive]
pub struct Parsed {
    /// The derivations, if there are any.
    pub chart: Option<Chart>,
    /// The work of each rule.
    pub statistics: Vec<RuleStatistics>,
}

impl Selection {
    /// The derivations of the sentence; with `unify`, those whose features unify.
    ///
    /// Trees that have no word may make features grow without end, even in a phrase that is no part
    /// of the sentence. That is a [`LimitReached::Fixed`], which [`Self::unify`] may not meet.
    pub fn parse(&self, unify: bool, budget: &Budget) -> Result<Parsed, LimitReached> {
        self.parse_tolerating(unify, 0, budget)
    }

    /// Likewise for a lattice over the selection's words, which must [be acyclic](Input::is_acyclic).
    pub fn parse_input(
        &self,
        input: &Input,
        unify: bool,
        budget: &Budget,
    ) -> Result<Parsed, LimitReached> {
        let (tag, features) = (self.shared_tag(), unify.then_some(self));
        solve(Problem { tag, input, features, tolerance: 0 }, budget)
    }

    /// Some derivations with at most `tolerance` clashes; for none, all. The chart stays held.
    pub(crate) fn parse_tolerating(
        &self,
        unify: bool,
        tolerance: u8,
        budget: &Budget,
    ) -> Result<Parsed, LimitReached> {
        let (tag, input, features) = (self.shared_tag(), self.input(), unify.then_some(self));
        solve(Problem { tag, input, features, tolerance }, budget)
    }
}

fn solve(problem: Problem, budget: &Budget) -> Result<Parsed, LimitReached> {
    let parsed = budget.briefly(|| {
        let (mut system, table) = Outward::saturate(problem, budget)?;
        let sentences = system.sentences(&table)?;
        let chart = Chart::of_useful(system, &table, &sentences, budget)?;
        Ok(Parsed { chart, statistics: table.statistics().to_vec() })
    })?;
    budget.hold(parsed.chart.as_ref().map_or(0, Chart::bytes));
    Ok(parsed)
}
