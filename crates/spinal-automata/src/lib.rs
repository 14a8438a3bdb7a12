//! Linear indexed automata, and the schemata that compile grammars into them.
//!
//! [`Schema::parse`] reads a RON file into one [`Schema`] for each choice of its parameters.
//! [`Schema::compile`] instantiates the rules over a grammar and validates the result as an
//! [`Automaton`]. Tabulation sees only [`Transitions`], so it cannot tell which schema was used.

mod automaton;
mod configuration;
mod constructor;
mod lookahead;
mod naming;
mod schema;
mod transition;
mod validate;
mod versioned;
mod written;

pub use automaton::{Automaton, ListedTransition};
pub use configuration::{Cell, Configuration};
pub use schema::{BUILT_IN_SCHEMATA, CompileError, Schema, SchemaError};
pub use transition::{
    Carry, Kind, Mark, Phase, Pop, Push, Scan, Symbol, TransitionId, Transitions,
};
pub use versioned::read_versioned;
