//! The table as a forest of [`Event`]s.
//!
//! Most steps carry their event. Piles of light trees do not: the rules add those trees to their
//! *host*, one at a time, whereas each is adjoined at the root of the one beneath it, and must be
//! finished before that one is. So a pile is taken off its host whole, and taken apart from the
//! inside. That joins six positions, which is why it is done only for the nodes asked about.
//! Which piles exist around a stretch is searched for once, in O(n³) time, and remembered.

use std::sync::Arc;

use spinal_deduce::ItemId;
use spinal_forest::{Edge, Hypergraph};
use spinal_grammar::DenseId;
use spinal_grammar::tag::{Event, NodeId, TreeSetId};

use super::Chart;
use super::piles::{Found, Stretch};
use super::plan::{Flank, Light, Ordered, Pile, Rule, StateId};
use super::span::{Facet, Span};
use super::system::Item;

/// A node of the forest that a [`Chart`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ForestNode(Node);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Node {
    Item(ItemId),
    /// A finished light tree of the set, with all that is piled on it.
    Pile(TreeSetId, Span),
    /// That pile, adjoined at the root of another light tree.
    Adjoined(NodeId, TreeSetId, Span),
}

type ForestEdge = Edge<ForestNode, Option<Event>>;

fn edge(event: Event, parts: &[Node]) -> ForestEdge {
    Edge { label: Some(event), parts: parts.iter().copied().map(ForestNode).collect() }
}

fn between((i, j): Stretch, (p, q): Stretch) -> Span {
    Span { i, p, q, j }
}

impl Hypergraph for Chart {
    type Node = ForestNode;
    type Label = Option<Event>;

    fn edges(&self, ForestNode(node): ForestNode) -> Vec<ForestEdge> {
        match node {
            Node::Item(id) => self.item_edges(id),
            Node::Pile(set, span) => self.pile_edges(set, span),
            Node::Adjoined(root, set, span) => {
                vec![edge(Event::Attach(root), &[Node::Pile(set, span)])]
            }
        }
    }
}

impl Chart {
    /// The root of the forest, if the sentence was accepted.
    pub fn root(&self) -> Option<ForestNode> {
        self.goal.map(|goal| ForestNode(Node::Item(goal)))
    }

    fn item_edges(&self, id: ItemId) -> Vec<ForestEdge> {
        let closes_pile = |rule| matches!(rule, Rule::CloseOutside | Rule::CloseInside);
        let plain = self.inferences(id, |step| !closes_pile(step.rule)).into_iter();
        let mut edges: Vec<_> = plain
            .map(|Edge { label, parts }| Edge {
                label: label.event,
                parts: parts.into_iter().map(|part| ForestNode(Node::Item(part))).collect(),
            })
            .collect();
        let Item { state, span } = self.table.item(id);
        for &Pile { site, set, base, inside } in &self.system.plan.entry(state).piles {
            let mut add = |host: Span, pile: Span| {
                if let Some(host) = self.table.find(&Item { state: base, span: host }) {
                    edges.push(edge(
                        Event::Attach(site),
                        &[Node::Item(host), Node::Pile(set, pile)],
                    ));
                }
            };
            if inside {
                let gap = span.at(Facet::Gap);
                for &(p, q) in self.outlines_around(set, gap).iter() {
                    add(Span { p, q, ..span }, between((p, q), gap));
                }
            } else {
                let outline = span.at(Facet::Outline);
                for &(_, (i, j)) in self.gaps_within(set, outline).iter().filter(|g| g.0 == set) {
                    add(Span { i, j, ..span }, between(outline, (i, j)));
                }
            }
        }
        edges
    }

    /// A pile is its innermost tree, bare or with the rest of the pile at its root.
    fn pile_edges(&self, set: TreeSetId, span: Span) -> Vec<ForestEdge> {
        let outline = span.at(Facet::Outline);
        let mut edges = Vec::new();
        for &(light, state) in &self.system.plan.lights[set.index()] {
            for (id, grown) in self.lights_outside(light, state, span.at(Facet::Gap)) {
                let ends_here = light.root.optional && grown == outline;
                let rest = light
                    .root
                    .trees
                    .filter(|&rest| self.gaps_within(rest, outline).contains(&(rest, grown)));
                if !ends_here && rest.is_none() {
                    continue;
                }
                for Edge { label: step, parts } in self.inferences(id, |_| true) {
                    let Some(finish @ Event::Finish(tree)) = step.event else { continue };
                    let (side, root) = (Node::Item(parts[0]), self.system.plan.roots[tree.index()]);
                    if ends_here {
                        edges.push(edge(finish, &[side]));
                    }
                    if let Some(rest) = rest {
                        edges.push(edge(
                            finish,
                            &[side, Node::Adjoined(root, rest, between(outline, grown))],
                        ));
                    }
                }
            }
        }
        edges
    }

    /// The items of `state` next to `(i, j)` on their own side, each with the two together.
    fn lights_outside(
        &self,
        light: Light,
        state: StateId,
        (i, j): Stretch,
    ) -> impl Iterator<Item = (ItemId, Stretch)> {
        let (join, host) = (light.side.outside(), Span::whole(i, j));
        let pieces = self.system.filed(state, join.near_edge(), host.at(join.host_edge()));
        pieces.filter_map(move |id| {
            Some((id, join.add(host, self.table.item(id).span)?.at(Facet::Outline)))
        })
    }

    /// The outline of each pile around `gap` whose innermost tree is in `set`.
    fn outlines_around(&self, set: TreeSetId, gap: Stretch) -> Found<Stretch> {
        let search = || {
            let mut outlines = Ordered::default();
            let mut open = Ordered::from_iter([(set, gap)]);
            let mut visited = 0;
            while let Some(&(set, stretch)) = open.get_index(visited) {
                visited += 1;
                for &(light, state) in &self.system.plan.lights[set.index()] {
                    for (_, grown) in self.lights_outside(light, state, stretch) {
                        outlines.extend(light.root.optional.then_some(grown));
                        open.extend(light.root.trees.map(|rest| (rest, grown)));
                    }
                }
            }
            Arc::new(outlines)
        };
        self.piles.outlines.borrow_mut().entry((set, gap)).or_insert_with(search).clone()
    }

    /// The set and gap of each pile with this `outline` that can be the outer part of a pile at a
    /// site with `set`.
    fn gaps_within(&self, set: TreeSetId, outline: Stretch) -> Found<(TreeSetId, Stretch)> {
        let search = || {
            let lights = self.system.plan.lights_in_pile(set);
            let mut gaps = Ordered::default();
            let (mut piled, mut gap, mut visited) = (None, outline, 0);
            loop {
                for &(Light { set, root, side }, state) in &lights {
                    if piled.map_or(root.optional, |piled| root.trees == Some(piled)) {
                        gaps.extend(self.gaps_left_by(side, state, gap).map(|gap| (set, gap)));
                    }
                }
                let Some(&(set, next)) = gaps.get_index(visited) else { return Arc::new(gaps) };
                (piled, gap, visited) = (Some(set), next, visited + 1);
            }
        };
        self.piles.gaps.borrow_mut().entry((set, outline)).or_insert_with(search).clone()
    }

    /// What is left of `gap` when an item of `state` is put inside it on `side`.
    fn gaps_left_by(
        &self,
        side: Flank,
        state: StateId,
        gap: Stretch,
    ) -> impl Iterator<Item = Stretch> {
        let (join, host) = (side.inside(), between(gap, gap));
        let pieces = self.system.filed(state, join.near_edge(), host.at(join.host_edge()));
        pieces.filter_map(move |id| join.add(host, self.table.item(id).span)?.gap())
    }
}
