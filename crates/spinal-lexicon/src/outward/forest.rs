//! A chart as a forest of [`Event`]s.
//!
//! The parser piles trees on a site from the innermost on, while a derivation attaches the
//! outermost first, to the root of the one below. So a pile is read as a path through the items of
//! one site, and a node of the forest stands for all paths from one of them to another.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_forest::{Edge, Forest, NodeKey};
use spinal_grammar::tag::{Event, NodeId, TreeId};
use spinal_grammar::{DenseId, Hop};

use super::chart::{Chart, Inference};
use super::plan::Action;

#[derive(Clone, Copy)]
enum Node {
    /// A finished initial tree; for item 0, the sentence.
    Phrase(u32),
    /// The bag of an item that is a branch, or waits for a part.
    Item(u32),
    /// The bag that an inference gives, where that is not an adjunction.
    Bag(u32),
    /// The finished auxiliary trees that lead from one item of a pile to another.
    Path {
        from: u32,
        to: u32,
    },
    /// A bag, with a path attached at the site that it has come to.
    Adjoined {
        bag: u32,
        from: u32,
        to: u32,
    },
    Hop(Hop),
}

const NONE: u32 = u32::MAX;

impl Node {
    fn key(self) -> NodeKey {
        match self {
            Self::Phrase(item) => [NONE, NONE, item],
            Self::Item(item) => [NONE, item, NONE],
            Self::Bag(inference) => [inference, NONE, NONE],
            Self::Path { from, to } => [NONE, from, to],
            Self::Adjoined { bag, from, to } => [bag, from, to],
            Self::Hop(hop) => hop.key(),
        }
    }

    fn of(key: NodeKey) -> Self {
        match key {
            _ if Hop::of_key(key).is_some() => Self::Hop(Hop::new(key[2] as usize)),
            [NONE, NONE, item] => Self::Phrase(item),
            [NONE, item, NONE] => Self::Item(item),
            [inference, NONE, NONE] => Self::Bag(inference),
            [NONE, from, to] => Self::Path { from, to },
            [bag, from, to] => Self::Adjoined { bag, from, to },
        }
    }
}

/// The inferences on the paths that end in one item of a pile.
#[derive(Default)]
struct Paths {
    /// Those that come to the site.
    arrivals: Vec<u32>,
    /// The adjunctions, sorted by the item that they start from.
    adjunctions: Vec<Inference>,
}

impl Paths {
    fn leaving(&self, item: u32) -> impl Iterator<Item = &Inference> {
        let first = self.adjunctions.partition_point(|one| one.host < item);
        self.adjunctions[first..].iter().take_while(move |one| one.host == item)
    }

    /// The nodes for `bag` with all that leads from `from` to `to`, which may be nothing.
    fn ways(&self, bag: u32, from: u32, to: u32) -> impl Iterator<Item = Node> + use<> {
        let adjoined = self.leaving(from).next().map(|_| Node::Adjoined { bag, from, to });
        (from == to).then_some(Node::Bag(bag)).into_iter().chain(adjoined)
    }
}

type EventEdge = Edge<NodeKey, Option<Event>>;

fn edge(label: Option<Event>, parts: impl IntoIterator<Item = Node>) -> EventEdge {
    Edge { label, parts: parts.into_iter().map(Node::key).collect() }
}

struct Events {
    chart: Arc<Chart>,
    /// By last item.
    paths: Mutex<FxHashMap<u32, Arc<Paths>>>,
}

impl Chart {
    /// The derivations, unfolded as they are asked for. A lattice's hops are parts that the caller
    /// must unfold, by their [keys](Hop::key).
    pub fn forest(self: Arc<Self>) -> Forest<Option<Event>> {
        let events = Events { chart: self, paths: Mutex::default() };
        Forest::new(Node::Phrase(0).key(), move |key| events.edges(Node::of(key)))
    }
}

impl Events {
    fn inference(&self, number: u32) -> Inference {
        self.chart.inferences[number as usize]
    }

    fn is_pile(&self, item: u32) -> bool {
        self.chart.step(item).is_some_and(|step| step.action == Action::Pile)
    }

    /// The tree that an inference is about, unless it is about a pile that trees share.
    fn tree(&self, inference: u32) -> Option<TreeId> {
        self.chart.step(self.inference(inference).host)?.tree
    }

    /// The site that an inference comes to: its head's own, or else the root of its tree.
    fn site(&self, inference: u32) -> Option<NodeId> {
        let own = self.chart.step(self.inference(inference).head)?.site;
        own.or_else(|| Some(self.chart.tag.tree(self.tree(inference)?).root))
    }

    fn paths(&self, last: u32) -> Arc<Paths> {
        let search = || {
            let (mut paths, mut pending) = (Paths::default(), vec![last]);
            let mut seen = FxHashSet::from_iter([last]);
            while let Some(item) = pending.pop() {
                for number in self.chart.giving(item) {
                    let inference = self.inference(number);
                    if inference.part.is_none() || !self.is_pile(inference.host) {
                        paths.arrivals.push(number);
                        continue;
                    }
                    paths.adjunctions.push(inference);
                    pending.extend(seen.insert(inference.host).then_some(inference.host));
                }
            }
            paths.adjunctions.sort_by_key(|inference| inference.host);
            Arc::new(paths)
        };
        let mut known = self.paths.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(last).or_insert_with(search).clone()
    }

    /// Adds the edges for an inference that takes a part or closes a pile.
    fn bag(&self, inference: u32, edges: &mut Vec<EventEdge>) {
        let Inference { host, part, .. } = self.inference(inference);
        let site = self.chart.step(host).and_then(|step| step.site);
        let Some(part) = part else {
            let paths = self.paths(host);
            for &bag in &paths.arrivals {
                // Only the piles at initial roots have no site of their own.
                let finish = self.tree(bag).filter(|_| site.is_none()).map(Event::Finish);
                let ways = paths.ways(bag, self.inference(bag).head, host);
                edges.extend(ways.map(|way| edge(finish, [way])));
            }
            return;
        };
        let bag = |item| (!self.chart.giving(item).is_empty()).then_some(Node::Item(item));
        let part = if site.is_some() {
            Some(Node::Phrase(part))
        } else {
            bag(part).or_else(|| self.hop(part))
        };
        edges.push(edge(site.map(Event::Attach), bag(host).into_iter().chain(part)));
    }

    /// The hop that goes with an item of a lattice.
    fn hop(&self, item: u32) -> Option<Node> {
        self.chart.hops.get(&item).copied().map(Node::Hop)
    }

    fn edges(&self, node: Node) -> Vec<EventEdge> {
        let mut edges = Vec::new();
        match node {
            Node::Phrase(0) => {
                let whole = |number| {
                    let sentence = self.inference(number).host;
                    edge(None, [Node::Phrase(sentence)].into_iter().chain(self.hop(sentence)))
                };
                edges.extend(self.chart.giving(0).map(whole));
            }
            Node::Phrase(item) => {
                for number in self.chart.giving(item) {
                    match self.tree(number) {
                        Some(tree) => {
                            edges.push(edge(Some(Event::Finish(tree)), [Node::Bag(number)]))
                        }
                        None => self.bag(number, &mut edges),
                    }
                }
            }
            Node::Item(item) => self.chart.giving(item).for_each(|one| self.bag(one, &mut edges)),
            Node::Bag(inference) => self.bag(inference, &mut edges),
            Node::Hop(_) => {}
            Node::Adjoined { bag, from, to } => {
                let attach = self.site(bag).map(Event::Attach);
                edges.push(edge(attach, [Node::Bag(bag), Node::Path { from, to }]));
            }
            Node::Path { from, to } => {
                let paths = self.paths(to);
                for &Inference { head, part, .. } in paths.leaving(from) {
                    for bag in part.into_iter().flat_map(|tree| self.chart.giving(tree)) {
                        let finish = self.tree(bag).map(Event::Finish);
                        edges.extend(paths.ways(bag, head, to).map(|way| edge(finish, [way])));
                    }
                }
            }
        }
        edges
    }
}
