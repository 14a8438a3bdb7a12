//! The parsers put together.

mod lexicon;
mod pipeline;
