//! Signs that a TAG as a whole is not what its writer meant. Features and words are not considered.

use std::ops::Range;

use rustc_hash::FxHashSet;
use spinal_grammar::DenseId;
use spinal_grammar::tag::{NodeKind, Tag, TreeId};

use crate::excerpt::first_few;
use crate::productive::productive;
use crate::{Diagnostic, Diagnostics, Source};

/// Where each tree is declared.
pub(super) type Places<'s> = Vec<(&'s Source, Range<usize>)>;

/// Warns of what can be in no derivation. `file` is the grammar's name.
pub(super) fn warn(tag: &Tag, file: &str, places: &Places, warnings: &mut Diagnostics) {
    warn_of_unfilled(tag, file, warnings);
    idle_auxiliaries(tag, places).into_iter().for_each(|idle| warnings.push_kept(idle));
    if !tag.initial_trees(tag.start()).is_empty() && !has_sentence(tag) {
        let start = tag.labels().name(tag.start());
        let message =
            format!("the language is empty: no tree with the root {start} can be completed");
        let help = "each has a substitution site or an obligatory adjunction that never ends or that nothing fits";
        warnings.push_kept(Diagnostic::warning(message).in_file(file).with_help(help));
    }
}

/// Warns of the labels that a sentence or a substitution site needs and no initial tree has.
fn warn_of_unfilled(tag: &Tag, file: &str, warnings: &mut Diagnostics) {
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
            let add = if tree.is_some() { Diagnostics::push } else { Diagnostics::push_kept };
            add(warnings, Diagnostic::warning(message).in_file(file));
        }
    }
}

/// Warns of the auxiliary trees that no chain of adjunctions joins to an initial tree.
fn idle_auxiliaries(tag: &Tag, places: &Places) -> Option<Diagnostic> {
    let mut is_used: Vec<_> = tag.trees().map(|(_, tree)| tree.foot.is_none()).collect();
    let mut agenda: Vec<_> =
        tag.trees().map(|(id, _)| id).filter(|id| is_used[id.index()]).collect();
    let mut seen = FxHashSet::default();
    while let Some(tree) = agenda.pop() {
        for node in
            tag.tree(tree).nodes().filter(|&node| seen.insert(tag.node(node).adjunction.trees))
        {
            let is_new = |tree: &&TreeId| !std::mem::replace(&mut is_used[tree.index()], true);
            agenda.extend(tag.adjoinable(node).iter().filter(is_new));
        }
    }
    let declared = tag.trees().zip(places);
    let idle: Vec<_> = declared.filter(|((id, _), _)| !is_used[id.index()]).collect();
    let ((_, first), (source, span)) = idle.first()?;
    let names = first_few(idle.iter().map(|((_, tree), _)| &tree.name));
    let message = match idle.len() {
        1 => format!("the auxiliary tree {names} can adjoin nowhere"),
        all => format!("{all} auxiliary trees can adjoin nowhere: {names}"),
    };
    let label = tag.labels().name(first.label);
    let help = format!("no tree in use has a node {label} that admits {}", first.name);
    Some(source.warning(span.clone(), message).with_help(help))
}

/// A label or a set of auxiliary trees is productive if one of its trees is.
fn has_sentence(tag: &Tag) -> bool {
    let labels = tag.trees().len();
    let sets = labels + tag.labels().len();
    let never = sets + tag.tree_sets().len();
    let trees = tag.trees().map(|(id, tree)| {
        let needs = tree.nodes().map(|node| tag.node(node)).filter_map(|node| match node.kind {
            NodeKind::Substitution(label) => Some(labels + label.index()),
            _ if node.adjunction.optional => None,
            _ => Some(node.adjunction.trees.map_or(never, |set| sets + set.index())),
        });
        (id.index(), needs.collect())
    });
    let initial = tag.trees().filter(|(_, tree)| tree.foot.is_none());
    let initial = initial.map(|(id, tree)| (labels + tree.label.index(), vec![id.index()]));
    let auxiliary = tag.tree_sets().flat_map(|(set, trees)| {
        trees.iter().map(move |tree| (sets + set.index(), vec![tree.index()]))
    });
    productive(never + 1, trees.chain(initial).chain(auxiliary))[labels + tag.start().index()]
}
