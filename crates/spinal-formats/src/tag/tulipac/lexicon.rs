//! What Alto makes of trees and words: only trees that a word names are used, the word goes below
//! every anchor, and the word `*E*` is empty.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_grammar::DenseId;
use spinal_grammar::tag::TreeId;
use spinal_lexicon::{DraftKind, Equation, Place, Side, Value};

use super::EMPTY;
use crate::Source;
use crate::tag::cursor::Spanned;
use crate::tag::declared::{Declared, DeclaredEntry, Names, Owner, Resolver};
use crate::tag::draft::{Draft, Fault};
use crate::tag::odd::OddTrees;

type Files<'s> = [(&'s Source, Declared)];

/// Takes out the trees that are malformed, declared again later, or have no anchor and no word.
pub(super) fn sift(files: &mut Files, odd: &mut OddTrees) {
    let selected = selected(files);
    let mut left = FxHashMap::<String, usize>::default();
    for draft in files.iter().flat_map(|(_, declared)| &declared.trees) {
        *left.entry(draft.name.value.clone()).or_default() += 1;
    }
    let mut lost = FxHashSet::default();
    for (source, declared) in files.iter_mut() {
        declared.trees.retain(|draft| {
            let name = &draft.name.value;
            let at_name = |kind: &'static str| {
                Fault::new(kind, draft.name.span.clone(), format!("{kind} {name}"))
            };
            let later = left.entry(name.clone()).or_insert(1);
            *later -= 1;
            let is_idle = anchors(draft) == 0 && !selected.contains(name);
            let fault = (*later > 0).then(|| at_name("a later tree is also called"));
            let fault = fault.or_else(|| draft.fault()).or_else(|| draft.clash());
            let fault = fault.or(is_idle.then(|| at_name("no word selects")));
            lost.extend(fault.as_ref().filter(|_| *later == 0).map(|_| name.clone()));
            fault.map(|fault| odd.skipped(source, name, fault)).is_none()
        });
    }
    for (_, declared) in files {
        for (_, trees) in &mut declared.families {
            trees.retain(|tree| !lost.contains(&tree.value));
        }
        for DeclaredEntry { trees, .. } in &mut declared.entries {
            trees.retain(|(names, name)| *names == Names::Family || !lost.contains(&name.value));
        }
    }
}

/// The trees that entries name, themselves or through a family.
fn selected(files: &Files) -> FxHashSet<String> {
    let (mut trees, mut families) = (FxHashSet::default(), FxHashSet::default());
    let entries = files.iter().flat_map(|(_, declared)| &declared.entries);
    for (names, name) in entries.flat_map(|entry| &entry.trees) {
        if *names == Names::Family { &mut families } else { &mut trees }.insert(name.value.clone());
    }
    let all = files.iter().flat_map(|(_, declared)| &declared.families);
    let named = all.filter(|(name, _)| families.contains(&name.value));
    trees.extend(named.flat_map(|(_, members)| members).map(|tree| tree.value.clone()));
    trees
}

fn anchors(draft: &Draft) -> usize {
    draft.nodes.iter().filter(|node| node.kind == DraftKind::Anchor).count()
}

/// The name that the anchor with this number, from 1, is given.
pub(super) fn anchor_name(number: usize) -> String {
    format!("anchor{number}")
}

/// Resolves `files`, whose entries each name at most one tree or family.
pub(super) fn resolve<'s>(mut files: Vec<(&'s Source, Declared)>) -> Resolver<'s> {
    let trees = files.iter().flat_map(|(_, declared)| &declared.trees);
    let counts: Vec<_> = trees.map(anchors).collect();
    let entries: Vec<_> = (files.iter_mut())
        .map(|(source, declared)| (*source, std::mem::take(&mut declared.entries)))
        .collect();
    let mut resolver = Resolver::resolve(files);
    let mut parts = FxHashMap::default();
    for (source, entries) in entries {
        for entry in entries {
            let (Some((names, name)), Owner::Words(words)) = (entry.trees.first(), &entry.owner)
            else {
                continue;
            };
            let parts = parts.entry((*names, name.value.clone())).or_insert_with(|| {
                let trees = resolver.look_up(source, *names, name);
                by_anchors(&mut resolver, &trees, &counts)
            });
            for (anchors, family) in parts.iter() {
                let trees = vec![(
                    Names::Family,
                    Spanned { value: family.clone(), span: name.span.clone() },
                )];
                add_words(&mut resolver, source, (trees, *anchors), words, &entry.equations);
            }
        }
    }
    resolver
}

/// Makes a family of those `trees` that have one anchor, one of those with two, and so on, under
/// names that no file can have.
fn by_anchors(
    resolver: &mut Resolver,
    trees: &[TreeId],
    counts: &[usize],
) -> BTreeMap<usize, String> {
    let mut families = BTreeMap::new();
    for &tree in trees.iter().filter(|tree| counts[tree.index()] > 0) {
        let fresh = || format!("\0{}", resolver.families.len());
        let family = families.entry(counts[tree.index()]).or_insert_with(fresh);
        resolver.families.entry(family.clone()).or_default().push(tree);
    }
    families
}

/// Adds an entry for `words`, whose `trees` all have so many `anchors`.
fn add_words(
    resolver: &mut Resolver,
    source: &Source,
    (trees, anchors): (Vec<(Names, Spanned)>, usize),
    words: &[(String, Vec<Equation>)],
    shared: &[Equation],
) {
    let entry = |words, co_anchors| DeclaredEntry {
        weight: None,
        owner: Owner::Words(words),
        trees: trees.clone(),
        co_anchors,
        equations: shared.to_vec(),
        nodes: Vec::new(),
    };
    if anchors == 1 && words.iter().all(|(word, _)| word != EMPTY) {
        return resolver.add_entry(source, &entry(words.to_vec(), Vec::new()), []);
    }
    for (word, own) in words {
        let from_anchor = |first| {
            let at_each = move |list| (first..=anchors).map(move |number| at_anchor(list, number));
            [shared, own].into_iter().flat_map(at_each)
        };
        if word == EMPTY {
            for tree in resolver.look_up(source, Names::Family, &trees[0].1) {
                add_empty_word(resolver, tree, anchors, from_anchor(1));
            }
        } else {
            let others = (2..=anchors).map(|number| (anchor_name(number), vec![word.clone()]));
            let entry = entry(vec![(word.clone(), own.clone())], others.collect());
            resolver.add_entry(source, &entry, from_anchor(2));
        }
    }
}

fn add_empty_word(
    Resolver { builder, .. }: &mut Resolver,
    tree: TreeId,
    anchors: usize,
    features: impl Iterator<Item = Vec<Equation>>,
) {
    let emptied = (1..=anchors)
        .try_fold(tree, |tree, number| builder.with_empty_anchor(tree, &anchor_name(number)));
    let features = features.map(|equations| builder.add_description(&equations)).collect();
    if let Some(tree) = emptied {
        builder.add_silent_entry(tree, features);
    }
}

/// What `equations` say of a word's anchor, said of the anchor with this number.
fn at_anchor(equations: &[Equation], number: usize) -> Vec<Equation> {
    let mut equations = equations.to_vec();
    for Equation { path, value } in &mut equations {
        let other = if let Value::Path(other) = value { Some(other) } else { None };
        for path in other.into_iter().chain([path]).filter(|path| path.place == Place::Anchor) {
            path.place = Place::Named(anchor_name(number), Side::Bottom);
        }
    }
    equations
}
