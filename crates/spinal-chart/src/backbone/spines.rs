//! The backbone's forest, with each edge told which of its parts has the stack.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Edge, Hypergraph};
use spinal_grammar::DenseId;
use spinal_grammar::lig::{Effect, NormalBody, NormalLig, ProductionId};

use crate::context_free::Trimmed;

/// An edge of the backbone. Its parts are nodes; those off the spine have empty stacks.
#[derive(Clone, Copy)]
pub(super) struct Arrow {
    pub(super) head: u32,
    /// The written production that it completes.
    pub(super) completes: Option<ProductionId>,
    pub(super) before: Option<u32>,
    /// With no spine, the head's stack must be empty.
    pub(super) spine: Option<(u32, Effect)>,
    pub(super) after: Option<u32>,
}

/// Node 0 is the whole sentence.
pub(super) struct Spines {
    pub(super) nodes: usize,
    pub(super) arrows: Vec<Arrow>,
}

/// For the beginning of a right side that holds the spine child: how many children follow that
/// child, and its effect. Productions that share the beginning may differ in both.
type Place = Option<(usize, Effect)>;

impl Spines {
    pub(super) fn new(
        grammar: &NormalLig,
        forest: &Trimmed,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let mut nodes = IndexSet::<(u32, Place), FxBuildHasher>::from_iter([(forest.root(), None)]);
        let (mut arrows, mut head) = (Vec::new(), 0);
        while let Some(&(item, place)) = nodes.get_index(head.index()) {
            for Edge { label, parts } in forest.edges(item) {
                let production = label.map(|number| &grammar.productions[number.index()]);
                let place = match production.map(|production| &production.body) {
                    Some(NormalBody::Children { children, spine, effect }) => {
                        Some((children.len() - 1 - spine, *effect))
                    }
                    _ => place,
                };
                let mut node = |item, place| nodes.insert_full((item, place)).0 as u32;
                let (left, last) = (parts.iter().rev().nth(1).copied(), parts.last().copied());
                let (before, spine, after) = match place {
                    None => (left, None, last),
                    Some((0, effect)) => (left, last.map(|last| (node(last, None), effect)), None),
                    Some((following, effect)) => {
                        let left = left.map(|left| node(left, Some((following - 1, effect))));
                        (None, left.map(|left| (left, Effect::Keep)), last)
                    }
                };
                let [before, after] = [before, after].map(|side| Some(node(side?, None)));
                let completes = production.and_then(|production| production.origin);
                arrows.push(Arrow { head, completes, before, spine, after });
            }
            budget.check(arrows.len(), 2 * size_of_val(&arrows[..]) + 64 * nodes.len())?;
            head += 1;
        }
        budget.hold(size_of_val(&arrows[..]));
        Ok(Self { nodes: nodes.len(), arrows })
    }
}
