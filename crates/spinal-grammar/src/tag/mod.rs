//! Tree-adjoining grammars without lexicon or features, and their derivations.

mod bounds;
mod completion;
mod derivation;
mod derived;
mod event;
mod grammar;
mod total;
mod translate;
mod weights;
mod wrapping;

pub use bounds::{NodeBounds, Occurrences};
pub use completion::Completion;
pub use derivation::NotADerivation;
pub use derived::{DerivedLabel, DerivedNode, DerivedTree, Origin, Shape};
pub use event::{Attachment, Derivation, Event, Instance};
pub use grammar::{
    Adjunction, Allowed, Constraint, Label, Node, NodeId, NodeKind, NodeSpec, Tag, TagBuilder,
    Tree, TreeId, TreeSetId,
};
pub use translate::Translation;
pub use weights::{Choice, Site, TagWeights};
pub use wrapping::{AuxiliaryKind, Condition, Offence, Wrapping};
