//! An O(n⁵) parser for single-wrapping TAGs, after Satta and Schuler (1998).
//!
//! It finds exactly the derivations in which at most one adjunction wraps on each elementary
//! spine. On a grammar that [`Wrapping::in_class`] admits, those are all of them. One derivation
//! is one proof. The table takes O(n⁴) space. `docs/single-wrap.md` states the rules, and says
//! where they depart from the paper and why.
//!
//! `rules` turns the grammar into a `plan` of steps, `system` runs those on the engine, and
//! `inferences`, `forest` and `rows` read the table.
//!
//! [`Wrapping::in_class`]: spinal_grammar::tag::Wrapping::in_class

mod bounds;
mod forest;
mod inferences;
mod piles;
mod plan;
mod planner;
mod rows;
mod rules;
mod span;
mod system;

use spinal_deduce::{Budget, ItemId, LimitReached, RuleStatistics, Table};
use spinal_grammar::Input;
use spinal_grammar::tag::Tag;

pub use forest::ForestNode;
pub use rows::Row;

use span::Span;
use system::{Item, SingleWrap};

/// What a run found.
#[non_exhaustive]
pub struct Parse {
    /// Whether the sentence has a derivation.
    pub accepted: bool,
    /// How many words come before the first that matches no terminal. The parser works bottom-up,
    /// so nothing else stops it.
    pub read: usize,
    /// The size of the table.
    pub items: usize,
    /// The work of each rule.
    pub statistics: Vec<RuleStatistics>,
    /// The table, if derivations were to be kept.
    pub chart: Option<Chart>,
}

/// A finished table. It is also the sentence's forest: a [`Hypergraph`] of [`Event`]s.
///
/// No inference is stored. Each is found again, when asked for, by running its rule backwards.
///
/// [`Hypergraph`]: spinal_forest::Hypergraph
/// [`Event`]: spinal_grammar::tag::Event
pub struct Chart {
    system: SingleWrap,
    table: Table<SingleWrap>,
    goal: Option<ItemId>,
    piles: piles::Piles,
}

/// Parses `input`. Without `keep_derivations` it builds fewer indexes and gives no [`Chart`].
pub fn parse(
    tag: &Tag,
    input: &Input,
    keep_derivations: bool,
    budget: &Budget,
) -> Result<Parse, LimitReached> {
    let plan = rules::plan(tag, input, budget)?;
    let goal = Item { state: plan.goal, span: Span::whole(0, input.len() as u32) };
    let mut system = SingleWrap::new(plan, keep_derivations);
    let table = spinal_deduce::saturate(&mut system, budget)?;
    let goal = table.find(&goal);
    Ok(Parse {
        accepted: goal.is_some(),
        read: (0..input.len()).take_while(|&position| !input.at(position).is_empty()).count(),
        items: table.entry_count(),
        statistics: table.statistics().to_vec(),
        chart: keep_derivations.then(|| Chart { system, table, goal, piles: Default::default() }),
    })
}
