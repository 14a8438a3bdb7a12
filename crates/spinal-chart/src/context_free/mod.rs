//! A parser for context-free grammars that is built for speed, and shows no table.
//!
//! It is Earley's, on right sides that share their beginnings, with one word of lookahead and Leo's
//! leaps over deterministic right recursion. Time is cubic and memory quadratic at worst, and both
//! are linear on deterministic input. There are three passes, each over the columns:
//!
//! 1. [`Chart::new`] recognises, on rows of bits;
//! 2. [`Chart::trim`] goes back, and keeps what is part of a derivation;
//! 3. a [`Trimmed`] chart is a forest, and can be evaluated without being unfolded.
//!
//! An item can be derived in cubically many ways in all, by joining two parts that both cover
//! words. Those *splits* are never stored. Every other way is, as a *link*.
//!
//! It takes a lattice with no cycle too. There each hop is an item that no column has, which is the
//! child of a scan, and one last column holds a root above the goals of all final states.

mod chart;
mod evaluate;
mod forest;
mod lookahead;
mod outside;
mod plan;
mod recognize;
mod trim;

pub use chart::Chart;
pub use plan::Plan;
pub use trim::Trimmed;

/// No production, queue or link.
const NONE: u32 = u32::MAX;
