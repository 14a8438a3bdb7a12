//! The parsers put together.

mod lexicon;
