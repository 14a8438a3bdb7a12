//! Why a schema gave no automaton.

use spinal_deduce::LimitReached;

/// A fault in a schema.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SchemaError {
    /// Where it is, in bytes from the start of the schema's text.
    pub offset: usize,
    /// What is wrong.
    pub message: String,
}

/// Why a grammar could not be compiled.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CompileError {
    /// The schema made something that is no automaton of its kind.
    #[error(transparent)]
    Invalid(#[from] SchemaError),
    /// The automaton is too large.
    #[error(transparent)]
    Limit(#[from] LimitReached),
}
