//! Forests against definitions: counts made one fact at a time, and proofs checked edge by edge.

mod derivations;
mod huge;
mod weights;
