//! The parsers put together.

mod lattices;
mod lexicon;
mod phrase;
mod pipeline;
mod surprisal;
mod weights;
