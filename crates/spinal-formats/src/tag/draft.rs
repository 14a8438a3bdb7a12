//! What every reader checks of a tree and of the whole grammar, with the place of each fault.

use std::ops::Range;

use rustc_hash::FxHashSet;
use spinal_lexicon::{DraftKind, DraftNode, TagGrammar};

use super::brackets::Equations;
use super::cursor::Spanned;
use crate::{Diagnostic, Diagnostics, Source};

/// A tree as read, in preorder.
#[derive(Debug)]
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

    /// Fails unless this is an elementary tree.
    pub(super) fn check(&self, source: &Source) -> Result<(), Diagnostic> {
        let name = &self.name.value;
        let Some(root) = self.nodes.first() else {
            return Err(
                source.error(self.name.span.clone(), format!("the tree {name} has no nodes"))
            );
        };
        let mut has_foot = false;
        for (place, node) in self.nodes.iter().enumerate() {
            let label = &node.label;
            let fault = match node.kind {
                DraftKind::Inner if node.arity == 0 => format!("{label} in {name} has no children"),
                DraftKind::Inner => continue,
                _ if node.arity > 0 => {
                    format!("{label} in {name} is marked as a leaf, but has children")
                }
                DraftKind::Anchor => continue,
                _ if place == 0 => format!("the root of {name} must be an inner node or an anchor"),
                DraftKind::Foot if has_foot => format!("the tree {name} has two feet"),
                DraftKind::Foot if *label != root.label => {
                    format!("the foot of {name} is labelled {label}, but its root {}", root.label)
                }
                kind => {
                    has_foot |= kind == DraftKind::Foot;
                    continue;
                }
            };
            return Err(source.error(self.spans[place].clone(), fault));
        }
        Ok(())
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

/// Warns of the labels that a sentence or a substitution site needs and no initial tree has.
pub(super) fn warn_of_unfilled(grammar: &TagGrammar, file: &str, warnings: &mut Diagnostics) {
    use spinal_grammar::tag::NodeKind;
    let tag = grammar.templates();
    let sites = tag.nodes().filter_map(|(_, node)| match node.kind {
        NodeKind::Substitution(label) => Some((label, Some(node.tree))),
        _ => None,
    });
    let mut seen = FxHashSet::default();
    for (label, tree) in [(tag.start(), None)].into_iter().chain(sites) {
        if tag.initial_trees(label).is_empty() && seen.insert(label) {
            let label = tag.labels().name(label);
            let need = match tree {
                Some(tree) => format!("nothing can fill {label}! in {}", tag.tree(tree).name),
                None => "there is no sentence".to_owned(),
            };
            let message = format!("no initial tree has the root {label}, so {need}");
            warnings.push(Diagnostic::warning(message).in_file(file));
        }
    }
}
