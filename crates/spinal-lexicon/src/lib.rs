//! Tree families, anchoring and feature structures, for spinal.
//!
//! A [`TagGrammar`] holds unanchored trees, a lexicon and features. For each sentence it gives a
//! [`Selection`]: a plain TAG that any parser can run. Features come last, as a filter on the
//! parser's packed forest, so no parser knows of them. The one exception is [`Selection::parse`],
//! which finds the same derivations far sooner by unifying as it goes.
//!
//! A [`FeatureGrammar`] puts the same feature structures on a context-free grammar.

mod builder;
mod equation;
mod features;
mod grammar;
mod lexicon;
mod memory;
mod outward;
mod phrase;
mod select;
mod split;
mod unify;

pub use builder::{Contradiction, DraftKind, DraftNode, GrammarBuilder};
pub use equation::{Equation, Path, Place, Side, Value};
pub use features::{Clash, EventLabel, FeatureForest, NodeFeatures, Operation};
pub use grammar::{Sizes, TagGrammar};
pub use lexicon::{BindingId, CoAnchor, DescriptionId, Entry, FormReading, LemmaId};
pub use outward::{Chart, Cheapest, Parsed, Survey};
pub use phrase::{
    Atom, Category, Feature, FeatureChart, FeatureGrammar, FeatureGrammarBuilder, Line, Member,
    RuleId, Shape, ShownCategory, Sifted, Statement, Term, Terms,
};
pub use select::{Selection, WholeLexiconError, Word};
pub use split::{Piece, first_word, split_token};
