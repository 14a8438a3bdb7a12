//! Tree-adjoining grammars without lexicon or features, and their derivations.

mod event;
mod grammar;

pub use event::{Attachment, Derivation, Event, Instance};
pub use grammar::{
    Adjunction, Allowed, Constraint, Label, Node, NodeId, NodeKind, NodeSpec, Tag, TagBuilder,
    Tree, TreeId, TreeSetId,
};
