//! The rule systems against the conformance cases, the definition of derivation, and each other.

mod conformance;
mod context_free;
mod definition;
mod listing;
mod support;
mod tag;
