//! What every reader checks of a tree and of the start symbol, with the place of each fault.

use std::ops::Range;

use spinal_lexicon::{DraftKind, DraftNode, GrammarBuilder};

use super::brackets::Equations;
use super::cursor::Spanned;
use crate::{Diagnostic, Source};

/// What is wrong at a place. Unlike a [`Diagnostic`], it costs nothing to make on a long line.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    /// What faults that are reported together have in common.
    pub(super) kind: &'static str,
    pub(super) span: Range<usize>,
    pub(super) message: String,
}

impl Fault {
    pub(super) fn new(kind: &'static str, span: Range<usize>, message: impl Into<String>) -> Self {
        Self { kind, span, message: message.into() }
    }

    pub(super) fn error(self, source: &Source) -> Diagnostic {
        source.error(self.span, self.message)
    }
}

/// A tree as read, in preorder.
#[derive(Clone, Debug)]
pub(super) struct Draft {
    pub(super) name: Spanned,
    pub(super) nodes: Vec<DraftNode>,
    pub(super) spans: Vec<Range<usize>>,
    pub(super) equations: Equations,
}

impl Draft {
    pub(super) fn new(name: Spanned) -> Self {
        Self { name, nodes: Vec::new(), spans: Vec::new(), equations: Equations::default() }
    }

    /// Adds the next child of `parent`, or the root, and gives its place.
    pub(super) fn push(
        &mut self,
        parent: Option<usize>,
        node: DraftNode,
        span: Range<usize>,
    ) -> usize {
        if let Some(parent) = parent {
            self.nodes[parent].arity += 1;
        }
        self.nodes.push(node);
        self.spans.push(span);
        self.nodes.len() - 1
    }

    pub(super) fn is_initial(&self) -> bool {
        self.nodes.iter().all(|node| node.kind != DraftKind::Foot)
    }

    /// Why this is no elementary tree, if it is none.
    pub(super) fn fault(&self) -> Option<Fault> {
        let name = &self.name.value;
        let Some(root) = self.nodes.first() else {
            let message = format!("the tree {name} has no nodes");
            return Some(Fault::new("no nodes", self.name.span.clone(), message));
        };
        let mut has_foot = false;
        for (place, node) in self.nodes.iter().enumerate() {
            let label = &node.label;
            let (kind, message) = match node.kind {
                DraftKind::Inner if node.arity == 0 => {
                    ("no children", format!("{label} in {name} has no children"))
                }
                DraftKind::Inner => continue,
                _ if node.arity > 0 => {
                    ("children", format!("{label} in {name} is marked as a leaf, but has children"))
                }
                DraftKind::Anchor => continue,
                _ if place == 0 => {
                    ("root", format!("the root of {name} must be an inner node or an anchor"))
                }
                DraftKind::Foot if has_foot => ("feet", format!("the tree {name} has two feet")),
                DraftKind::Foot if *label != root.label => (
                    "foot",
                    format!("the foot of {name} is labelled {label}, but its root {}", root.label),
                ),
                kind => {
                    has_foot |= kind == DraftKind::Foot;
                    continue;
                }
            };
            return Some(Fault::new(kind, self.spans[place].clone(), message));
        }
        None
    }

    /// Why its features cannot all hold, if they cannot.
    pub(super) fn clash(&self) -> Option<Fault> {
        if self.equations.list.is_empty() {
            return None;
        }
        let mut trial = GrammarBuilder::default();
        let tree = trial.add_tree("", self.nodes.clone(), &self.equations.list);
        let message =
            format!("the features of {} clash: {}", self.name.value, trial.contradiction(tree)?);
        Some(Fault::new("clash", self.name.span.clone(), message))
    }
}

/// The labels at the roots of the initial trees, in order.
#[derive(Default)]
pub(super) struct InitialRoots(indexmap::IndexSet<String, rustc_hash::FxBuildHasher>);

impl InitialRoots {
    pub(super) fn note(&mut self, draft: &Draft) {
        self.0.extend(
            draft.nodes.first().filter(|_| draft.is_initial()).map(|root| root.label.clone()),
        );
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether [`start`](Self::start) falls back on the first initial tree.
    pub(super) fn is_guess(&self, asked: Option<&str>, usual: Option<&str>) -> bool {
        asked.is_none() && usual.is_none_or(|usual| !self.0.contains(usual))
    }

    /// The start symbol: the one that the user asks for, or else the format's usual one if a tree
    /// has it, or else the root of the first initial tree.
    pub(super) fn start(
        &self,
        asked: Option<&str>,
        usual: Option<&str>,
        file: &str,
    ) -> Result<String, Diagnostic> {
        if let Some(asked) = asked.filter(|&asked| !self.0.contains(asked)) {
            let roots: Vec<_> = self.0.iter().take(12).map(String::as_str).collect();
            let error = Diagnostic::error(format!(
                "no initial tree has the start symbol {asked} at its root"
            ));
            return Err(error
                .in_file(file)
                .with_help(format!("the roots include: {}", roots.join(" "))));
        }
        let usual = usual.filter(|&usual| self.0.contains(usual));
        let start = asked.or(usual).or(self.0.first().map(String::as_str)).map(str::to_owned);
        start.ok_or_else(|| Diagnostic::error("the grammar has no initial tree").in_file(file))
    }
}
