//! Feature structures and their unification, for one tree at a time. Nothing here knows a sentence.

mod nodes;
mod structure;
mod unifier;

pub(crate) use nodes::{Nodes, PlacedConflict};
pub(crate) use structure::{Kind, Ref, Structure};
pub(crate) use unifier::{Conflict, Unifier};
