//! The parsers put together.

mod lexicon;
mod phrase;
mod pipeline;
mod weights;
