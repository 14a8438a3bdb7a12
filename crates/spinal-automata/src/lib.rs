//! Linear indexed automata and the schemata that compile grammars into them, for spinal.

mod transition;

pub use transition::{Carry, Kind, Mark, Pop, Push, Scan, Side, Symbol, TransitionId, Transitions};
