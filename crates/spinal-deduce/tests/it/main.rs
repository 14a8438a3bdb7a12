//! The engine against definitions: ordered sets and shortest paths.

mod saturation;
mod sets;
