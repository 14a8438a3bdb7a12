//! Phrase-structure grammars whose categories are feature structures, as NLTK has them.
//!
//! A [`FeatureGrammar`] has a context-free *backbone*, made of its categories' names, and one or
//! more *rules* for each production of that. Its derivations are found in two ways: `sift` keeps
//! those of any parser's forest for the backbone whose features unify, and `chart` unifies while
//! it parses. Both leave the features to `matcher`, which unifies no pair twice.

mod builder;
mod chart;
mod clash;
mod grammar;
mod lookahead;
mod matcher;
mod sequences;
mod show;
mod sift;
mod signature;
mod survey;
mod terms;
mod twins;

pub use builder::{Category, FeatureGrammarBuilder, Member};
pub use chart::FeatureChart;
pub use grammar::{FeatureGrammar, Line, RuleId, Statement};
pub use sequences::Shape;
pub use show::ShownCategory;
pub use sift::Sifted;
pub use terms::{Atom, Feature, Term, Terms};
