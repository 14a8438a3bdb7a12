//! The parsers put together.

mod categorial;
mod head;
mod lattices;
mod lexicon;
mod phrase;
mod pipeline;
mod random;
mod surprisal;
mod train;
mod weights;
