//! The automaton that a schema made, written out.

use serde::Serialize;

/// A transition with where it came from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Transition {
    /// Its name, such as `3d`.
    pub name: String,
    /// The schema's rule.
    pub rule: String,
    /// The transition.
    pub transition: String,
    /// The production that it was made for.
    pub production: Option<String>,
}

/// A compiled automaton.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Automaton {
    /// The strategy.
    pub strategy: String,
    /// The productions in normal form, which symbols and transitions number from 1.
    pub productions: Vec<String>,
    /// The transitions.
    pub transitions: Vec<Transition>,
    /// The number of stack symbols.
    pub symbols: usize,
}
