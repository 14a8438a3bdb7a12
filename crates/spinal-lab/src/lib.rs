//! Parsers put together, and experiments on them. Results are plain data.
//!
//! A [`Parser`] joins a [`Grammar`] to a [`Strategy`]. For each sentence it selects trees if there
//! is a lexicon, gets an automaton or another machine, runs it, and reads the result in the user's
//! own terms. Everything in [`experiment`] is built on that.

pub mod batch;
mod brackets;
mod convert;
mod edit;
mod elementary;
mod error;
pub mod experiment;
mod grammar;
mod listing;
mod lowered;
mod outcome;
mod parser;
mod rejection;
mod strategy;
mod summary;
mod task;
mod trace;
mod tree;

pub use error::Error;
pub use grammar::{Grammar, GrammarOptions};
pub use listing::{ItemKind, ItemRow, Naming, TransitionListing, TransitionRow};
pub use outcome::{Outcome, Request};
pub use parser::{Parser, Settings};
pub use rejection::{Reason, Rejection};
pub use spinal_chart::{RuleSystem, TableSize};
pub use spinal_deduce::{Budget, LimitReached, Limits, Monitor};
pub use spinal_forest::Count;
pub use spinal_formats::{Diagnostics, Expectation, Format, Remedy, Sentence, Source};
pub use strategy::{DEFAULT_STRATEGY, Strategy};
pub use summary::{LigSummary, Summary, TagSummary, TreeSummary};
pub use trace::{Trace, TraceCell, TraceStep};
pub use tree::{Analysis, NodeRole, Tree, TreeNode};
