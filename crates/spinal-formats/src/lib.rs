//! Readers and writers of grammar and sentence files, for spinal.
//!
//! Every file comes in as a [`Source`], which settles its encoding, line ends and normal form.
//! A reader gives either a [`Loaded`] value with its warnings, or [`Diagnostics`] with errors.

mod ccg;
mod decode;
mod diagnostic;
mod excerpt;
mod fcfg;
mod files;
mod format;
mod head;
mod lattice;
mod lex;
mod lig;
mod load;
mod lookalike;
mod productive;
mod reweigh;
mod sentences;
mod source;
mod tag;
mod weight;

pub use ccg::ChosenRules;
pub use decode::normalize;
pub use diagnostic::{Diagnostic, Diagnostics, Loaded, Remedy, Severity};
pub use files::Files;
pub use format::Format;
pub use lattice::{Lattice, LatticeArc, Lattices, Reads};
pub use lig::{read_lig, write_lig};
pub use load::{Grammar, LoadOptions, load, load_source};
pub use reweigh::GrammarText;
pub use sentences::{Expectation, MAX_WORDS, Sentence, SentenceReader, Sentences};
pub use source::{MAX_FILE_BYTES, Source};
pub use tag::{read_root_features, read_tag, write_tag};
