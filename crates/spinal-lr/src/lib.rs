//! LR parsing of tree-adjoining grammars, for spinal.
//!
//! An [`LrTable`] is the table of Nederhof (1998), built lazily and kept up to date as Sarkar
//! (1996) proposes. [`LrTable::graph`] shows it. An [`LrInput`] ties a sentence to it, and two
//! parsers take that: [`backtrack`] is the paper's recogniser, and [`LrAutomaton`] is the same
//! automaton as an R-LIA, for a chart to tabulate in O(n⁶) time.

mod names;
mod parse;
mod table;
mod view;

pub use parse::{
    BacktrackError, Backtracked, LrAutomaton, LrInput, MOST_STEPS, TraceRow, backtrack,
    backtrack_within,
};
pub use table::{EditError, LrTable, Rebuilt, Stored, Update};
pub use view::{Goto, GotoKind, State, StateGraph, Statistics};
