//! The two parsers, and what they share.

mod automaton;
mod backtrack;
mod cross_section;
mod handle;
mod input;
mod run;
mod symbols;
mod trace;
mod visited;

pub use automaton::LrAutomaton;
pub use backtrack::{BacktrackError, Backtracked, MOST_STEPS, backtrack, backtrack_within};
pub use handle::Handle;
pub use input::LrInput;
pub use trace::TraceRow;
