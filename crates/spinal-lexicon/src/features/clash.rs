//! Why features reject a sentence: the clashes in the derivations that come closest to standing.
//!
//! The sentence is parsed again, overlooking one clash and then more, with bounded effort. A few of
//! the derivations that pass are then unified on their own, which gives each clash its words.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Count, Hypergraph, Proofs, count};
use spinal_grammar::tag::{Derivation, DerivedLabel, DerivedTree, Event, NodeId, Origin};

use super::derivation::{Operation, Unified};
use crate::select::Selection;
use crate::unify::Conflict;

/// The derivations that are tried have about so many words together.
const WORDS_TRIED: usize = 400;
const MOST_CLASHES: usize = 3;

/// Two values of one feature that do not unify. It is displayed as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clash {
    /// The path to the feature, as in `agr.num`.
    pub feature: String,
    /// What the node has, or its top; then what met it, or its bottom.
    pub values: [String; 2],
    /// Where, in [`Selection::tag`]. The node knows its tree.
    pub node: NodeId,
    /// What was being done there.
    pub operation: Operation,
    /// The positions of the words below the node.
    pub words: Range<usize>,
    description: String,
}

impl fmt::Display for Clash {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.description)
    }
}

impl Selection {
    /// The few most telling clashes in a forest that [`Self::unify`] rejects, the best first.
    /// Each may be from another derivation.
    pub fn clashes<G: Hypergraph<Label = Option<Event>>>(
        &self,
        forest: &G,
        root: G::Node,
        budget: &Budget,
    ) -> Result<Vec<Clash>, LimitReached> {
        for tolerance in [1, 2] {
            let clashes = budget.briefly(|| {
                let near = match self.parse_tolerating(true, tolerance, budget) {
                    Err(LimitReached::Fixed { .. }) => None,
                    parsed => parsed?.chart,
                };
                let Some(near) = near else { return Ok(Vec::new()) };
                let (count, near) = (near.count(budget)?, Arc::new(near).forest());
                self.clashes_in_first(&near, near.root(), &count, budget)
            })?;
            if !clashes.is_empty() {
                return Ok(clashes);
            }
        }
        self.clashes_in_first(forest, root, &count(forest, root, budget)?, budget)
    }

    fn clashes_in_first<G: Hypergraph<Label = Option<Event>>>(
        &self,
        forest: &G,
        root: G::Node,
        count: &Count,
        budget: &Budget,
    ) -> Result<Vec<Clash>, LimitReached> {
        let (mut ranked, tried) = (Vec::new(), 1 + WORDS_TRIED / self.input().len().max(6));
        for proof in Proofs::new(forest, root, count, budget).take(tried) {
            let Ok(derivation) = Derivation::from_proof(self.tag(), &proof?) else { continue };
            let conflicts = Unified::new(self, &derivation, budget)?.conflicts;
            let (derived, faults) = (DerivedTree::new(self.tag(), &derivation), conflicts.len());
            for (origin, operation, conflict) in conflicts.into_iter().take(MOST_CLASHES) {
                // A word that cannot anchor a tree says least about the sentence.
                let oddness = match operation {
                    Operation::Substitution(_) | Operation::Adjunction(_) => 0,
                    Operation::NoAdjunction | Operation::Root => 1,
                    Operation::Anchoring => 2,
                };
                let clash = self.clash(&derivation, &derived, origin, operation, &conflict);
                ranked.push(((faults, oddness, derived.nodes().len()), clash));
            }
        }
        // Ties go by the order of the trees, not by the order in which a parser found them.
        let order = |(rank, clash): &(_, Clash)| (*rank, clash.node, clash.description.clone());
        ranked.sort_by_cached_key(order);
        let fewest = ranked.first().map(|first| first.0.0);
        let mut clashes: Vec<Clash> = Vec::new();
        for (_, clash) in ranked.into_iter().filter(|other| Some(other.0.0) == fewest) {
            let is_like =
                |other: &Clash| other.feature == clash.feature && other.words == clash.words;
            if clashes.len() < MOST_CLASHES && !clashes.iter().any(is_like) {
                clashes.push(clash);
            }
        }
        Ok(clashes)
    }

    fn clash(
        &self,
        derivation: &Derivation,
        derived: &DerivedTree,
        origin: Origin,
        operation: Operation,
        conflict: &Conflict,
    ) -> Clash {
        let (tag, symbols) = (self.tag(), &self.grammar.symbols);
        let (feature, values) = (conflict.feature(symbols), conflict.values(symbols));
        let [ours, theirs] = values.each_ref().map(|value| format!("{feature}={value}"));
        let name = |tree| &tag.tree(tree).name;
        let cause = match operation {
            Operation::Substitution(tree) => {
                format!("it needs {ours}, but {} has {theirs}", name(tree))
            }
            Operation::Adjunction(tree) => {
                format!("it has {ours}, but the adjoined {} has {theirs}", name(tree))
            }
            Operation::NoAdjunction => {
                format!("nothing adjoins, but its top has {ours} and its bottom {theirs}")
            }
            Operation::Root => format!("it has {ours}, but a sentence needs {theirs}"),
            Operation::Anchoring => format!("it has {ours}, but the lexicon gives {theirs}"),
        };
        let words = words_below(derivation, derived, origin, self);
        let text: Vec<_> = derived
            .words()
            .take(words.end)
            .skip(words.start)
            .map(|word| self.word_of(word))
            .collect();
        let over = match text[..] {
            [] => "over no word".to_owned(),
            [first, _, _, _, _, _, _, _, .., last] => format!("over \"{first} ... {last}\""),
            _ => format!("over \"{}\"", text.join(" ")),
        };
        let description = format!("at {}, {over}: {cause}", self.node_in_words(origin.node));
        Clash { feature, values, node: origin.node, operation, words, description }
    }

    /// A node by its label, Gorn address and tree.
    fn node_in_words(&self, node: NodeId) -> String {
        let tag = self.tag();
        let address = tag.node(node).parent.map_or("root".to_owned(), |_| tag.gorn(node));
        let label =
            tag.node(node).kind.label().map_or("the word", |label| tag.labels().name(label));
        format!("{label} ({address}) of {}", tag.tree(tag.node(node).tree).name)
    }
}

/// The positions of the words below a node, with those of what is attached there.
fn words_below(
    derivation: &Derivation,
    derived: &DerivedTree,
    mut origin: Origin,
    selection: &Selection,
) -> Range<usize> {
    // The top of an attached root is the top of its site.
    for (instance, host) in derivation.instances.iter().enumerate().rev() {
        if let Some(one) = host.attachments.iter().find(|one| one.instance == origin.instance)
            && selection.tag().node(origin.node).parent.is_none()
        {
            origin = Origin { instance, node: one.site };
        }
    }
    let nodes = derived.nodes();
    let first = nodes.iter().position(|node| node.top == origin).unwrap_or(0);
    let mut last = first;
    while let Some(&child) = nodes[last].children.last() {
        last = child;
    }
    let words_in = |places: Range<usize>| {
        nodes[places].iter().filter(|node| matches!(node.label, DerivedLabel::Word(_))).count()
    };
    words_in(0..first)..words_in(0..last + 1)
}
