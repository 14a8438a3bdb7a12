//! Parsers put together, and experiments on them. These are the types that `spinal` exports.
//!
//! Three seams hold it together. A front end (`front`) lowers a grammar and reads a derivation back
//! in its own terms. A method (`method`) turns the lowered grammar and an input into a table. A
//! [`Parse`] keeps the table's forest, from which counts, trees and features are read in one way.

mod compare;
pub mod deduce;
mod dependency;
mod diff;
mod error;
mod front;
mod generate;
mod grammar;
mod growth;
mod host;
mod labelled;
mod lattice;
mod listing;
pub mod lr;
mod method;
mod options;
mod oracle;
mod order;
mod parallel;
mod parse;
mod parser;
mod prefix;
mod random;
mod rejection;
mod run;
mod sentences;
mod snapshot;
mod spool;
mod strategy;
mod summary;
mod surprisal;
mod table;
mod trace;
mod train;
mod transitions;
mod tree;
mod weights;

pub use compare::{Comparison, Sentences, Total, Totals};
pub use dependency::{Dependency, Relation};
pub use diff::{Change, ChangedTable, Diff, DiffSummary, Difference, Group, Side, Tally, Unpaired};
pub use error::{Cause, Error, ErrorKind, Facility};
pub use grammar::Grammar;
pub use growth::{Exponents, Growth, GrowthPattern, GrowthPoint};
pub use labelled::{LabelledTree, Node, NodeRole, Site};
pub use lattice::{Damaged, Match};
pub use listing::{Item, Listing};
pub use options::{LoadOptions, Options};
pub use parse::Parse;
pub use parser::Parser;
pub use prefix::{PrefixExperiment, PrefixExtent, PrefixResult, Witness};
pub use random::RandomSentences;
pub use rejection::{Fragment, Reason, Rejection};
pub use run::Run;
pub use sentences::SentenceStream;
pub use snapshot::{Snapshot, Written};
pub use spinal_deduce::{LimitReached, Monitor, Progress, RuleStatistics};
pub use spinal_forest::{ClosedSemiring as Semiring, Count, Weight};
pub use spinal_formats::{
    Diagnostic, Diagnostics, Expectation, Files, Format as GrammarFormat, Lattice, LatticeArc,
    Reads, Remedy, Sentence, Severity,
};
pub use spinal_grammar::ccg::Combinator;
pub use spinal_lr::TableUpdate;
pub use strategy::Strategy;
pub use summary::{AuxiliarySummary, CcgSummary, LigSummary, Summary, TagSummary, WeightSummary};
pub use surprisal::{LanguageModel, NextWord, Obstacle, Surprisal};
pub use table::{ItemKind, Row, Table, TableSummary};
pub use trace::{Configuration, StackCell, Trace};
pub use train::{ExpectedCounts, Iteration, LeftOut, LeftOutReason, Training};
pub use transitions::{Automaton, Transition};
pub use tree::{Tree, Trees};
pub use weights::Factor;

/// `Debug` for the types whose contents are made only on demand.
macro_rules! opaque {
    ($($name:ident),*) => {$(
        impl std::fmt::Debug for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

opaque!(Diff, Listing, RandomSentences, SentenceStream, Table, Training, Trees);
