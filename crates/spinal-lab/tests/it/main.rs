//! The parsers put together.

mod lexicon;
mod pipeline;
mod weights;
