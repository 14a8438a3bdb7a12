//! The weights of all prefixes of a sentence, and of all next words, in one pass from left to right.
//!
//! A prefix is a lattice whose last state reads any word and stays. What a phrase derives is then
//! *read* words, or holds the *next* word, or is *any* words after that. Three facts share the work:
//!
//! - the weight of a phrase with only empty or any words is a constant of the grammar;
//! - that of a phrase with only read words besides is the same for every longer prefix;
//! - so is the *outside* weight of a phrase that holds the next word, since all that follows it is
//!   summed. This is Stolcke's forward weight, and that of a word is the weight of a prefix.
//!
//! A [`Plan`] is one grammar for both inside and forward weights. Its items cover one or two
//! stretches, none empty, so each is made of shorter ones but for steps that are solved beforehand.
//! [`Plan::read`] sums it as CYK would, with forward items as Earley's predictions. Time is O(n⁶)
//! for all prefixes together, and O(n³) without indices.
//!
//! `skeleton` makes the LIG binary, `kinds` says how a rule meets a prefix, `plan` puts the two
//! together, and `chart` reads.

mod chart;
mod drafts;
mod join;
mod kinds;
mod plan;
mod skeleton;
mod sums;

pub use chart::Forecast;
pub use plan::Plan;

/// No category, join or component.
const NONE: u32 = u32::MAX;
