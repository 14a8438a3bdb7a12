//! The table against Nederhof's Section 3, followed to the letter with nothing shared.

use std::collections::BTreeSet;

use fastrand::Rng;
use spinal_grammar::Terminal;
use spinal_grammar::tag::{Label, NodeId, NodeKind, Tag, TreeId};
use spinal_testkit::{TagOptions, random_tag, tag_text};

use crate::common::full;

/// `[τ, N → α • β]`, where no `subtree` means the whole tree and no `parent` means ⊤.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    tree: TreeId,
    subtree: Option<NodeId>,
    parent: Option<NodeId>,
    dot: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Word(Terminal),
    Label(Label),
    Site(NodeId),
    Bottom(Vec<TreeId>),
}

/// The children of an item's parent, where `None` is ⊥.
fn children(tag: &Tag, item: Item) -> Vec<Option<NodeId>> {
    match item.parent.map(|parent| &tag.node(parent).children) {
        None => vec![Some(tag.tree(item.tree).root)],
        Some(children) if children.is_empty() => vec![None],
        Some(children) => children.iter().copied().map(Some).collect(),
    }
}

fn whole(&tree: &TreeId) -> Item {
    Item { tree, subtree: None, parent: None, dot: 0 }
}

fn sites_of(tag: &Tag, tree: TreeId) -> impl Iterator<Item = NodeId> {
    tag.nodes().map(|(id, _)| id).filter(move |&id| tag.adjoinable(id).contains(&tree))
}

fn closure(tag: &Tag, kernel: &BTreeSet<Item>) -> BTreeSet<Item> {
    let (mut closure, mut pending) = (BTreeSet::new(), Vec::from_iter(kernel.iter().copied()));
    while let Some(item) = pending.pop() {
        if !closure.insert(item) {
            continue;
        }
        match children(tag, item).get(item.dot) {
            Some(&Some(next)) => match tag.node(next).kind {
                NodeKind::Word(_) => {}
                NodeKind::Empty => pending.push(Item { dot: item.dot + 1, ..item }),
                NodeKind::Substitution(label) => {
                    pending.extend(tag.initial_trees(label).iter().map(whole));
                }
                NodeKind::Inner(_) | NodeKind::Foot(_) => {
                    let down = Item { parent: Some(next), dot: 0, ..item };
                    pending.extend(tag.node(next).adjunction.optional.then_some(down));
                    pending.extend(tag.adjoinable(next).iter().map(whole));
                }
            },
            Some(None) => pending.extend(sites_of(tag, item.tree).map(|site| Item {
                tree: tag.node(site).tree,
                subtree: Some(site),
                parent: Some(site),
                dot: 0,
            })),
            None if item.parent == item.subtree => {}
            None => {
                let up = Item { parent: tag.node(item.parent.unwrap()).parent, ..item };
                let place = children(tag, up).iter().position(|&child| child == item.parent);
                pending.push(Item { dot: place.unwrap() + 1, ..up });
            }
        }
    }
    closure
}

fn symbols(tag: &Tag, item: Item) -> Vec<Symbol> {
    match children(tag, item).get(item.dot) {
        None => Vec::new(),
        Some(None) => {
            sites_of(tag, item.tree).map(|it| Symbol::Bottom(tag.adjoinable(it).to_vec())).collect()
        }
        Some(&Some(next)) => match tag.node(next).kind {
            NodeKind::Word(word) => vec![Symbol::Word(word)],
            NodeKind::Substitution(label) => vec![Symbol::Label(label)],
            _ if tag.adjoinable(next).is_empty() => Vec::new(),
            _ => vec![Symbol::Site(next)],
        },
    }
}

/// For each state, the sizes of its kernel, of its closure and of its row; sorted.
fn sizes(tag: &Tag) -> Vec<[usize; 3]> {
    let initial: BTreeSet<_> = tag.initial_trees(tag.start()).iter().map(whole).collect();
    let (mut seen, mut pending, mut sizes) = (BTreeSet::new(), vec![initial], Vec::new());
    while let Some(kernel) = pending.pop() {
        if !seen.insert(kernel.clone()) {
            continue;
        }
        let closure = closure(tag, &kernel);
        let mut gotos = std::collections::BTreeMap::<_, BTreeSet<_>>::new();
        for &item in &closure {
            for symbol in symbols(tag, item) {
                gotos.entry(symbol).or_default().insert(Item { dot: item.dot + 1, ..item });
            }
        }
        sizes.push([kernel.len(), closure.len(), gotos.len()]);
        pending.extend(gotos.into_values());
    }
    sizes.sort_unstable();
    sizes
}

#[test]
fn states_closures_and_rows_are_those_of_the_definition() {
    let options = TagOptions { substitution: 0.2, foot_adjunction: 0.3, ..TagOptions::default() };
    for seed in 0..200 {
        let tag = random_tag(&mut Rng::with_seed(seed), &options);
        let table = full(&tag);
        let graph = table.graph();
        let size = |state: spinal_lr::State| {
            [state.kernel.len(), state.kernel.len() + state.closure.len(), state.gotos.len()]
        };
        let mut found: Vec<_> = graph.states().map(size).collect();
        found.sort_unstable();
        assert_eq!(found, sizes(&tag), "seed {seed}:\n{}", tag_text(&tag));
        let statistics = graph.statistics();
        let entries = graph.states().map(|state| state.gotos.len() + state.reductions.len());
        assert_eq!((statistics.states, statistics.entries()), (found.len(), entries.sum()));
    }
}
