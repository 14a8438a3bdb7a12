//! The rule systems against the conformance cases, the definition of derivation, and each other.

mod conformance;
mod definition;
mod support;
mod tag;
