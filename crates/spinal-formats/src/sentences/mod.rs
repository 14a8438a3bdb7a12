//! Sentences, from a file or a stream with one on each line, or from an argument.

mod lines;
mod reader;
mod sentence;

pub use reader::{MAX_WORDS, SentenceReader, Sentences};
pub use sentence::{Expectation, Sentence};
