//! The engine against definitions: ordered sets, shortest paths, and counts made one fact at a time.

mod derivations;
mod saturation;
mod sets;
