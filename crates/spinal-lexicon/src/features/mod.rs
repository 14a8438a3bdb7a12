//! Feature structures, unified as in feature-based TAG.

mod nodes;
mod structure;
mod unifier;

pub(crate) use nodes::Nodes;
