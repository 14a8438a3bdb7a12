//! What the weights of a TAG add up to, and drawing from that.

use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Edge, Hypergraph, Weight};

use super::{Choice, NodeKind, Site, Tag, TreeId, TreeSetId};
use crate::draw::{Piece, Spelled};
use crate::{DenseId, Totals, Urn};

impl Tag {
    /// Its total weight, and the sum over the choices at the root and at each site, where a choice
    /// weighs its own weight times its tree's.
    pub fn totals(&self, budget: &Budget) -> Result<Totals, LimitReached> {
        let weight = |site: Site, choice: Choice| {
            let own = choice.map_or(1.0, |tree| self.weights.trees.get(tree.index()));
            own * self.weights.of_choice(site, choice)
        };
        let mut totals = Totals::of(&AllDerivations(self), Node::Site(None), budget)?;
        for site in [None].into_iter().chain(self.nodes().map(|(node, _)| Some(node))) {
            budget.spend(self.admitted(site).0.len());
            budget.check_time()?;
            let sum = self.choices(site).map(|choice| Weight::new(weight(site, choice)));
            totals.note(sum, || site.map_or("the start".to_owned(), |site| self.node_name(site)));
        }
        Ok(totals)
    }

    /// Its sentences by weight. If it has no weights, an optional adjunction weighs the same as
    /// none, and so do the trees that a site admits; they add up to 1.
    pub fn urn(&self, budget: &Budget) -> Result<Urn, LimitReached> {
        match self.weights.are_stated() {
            true => Urn::new(&AllDerivations(self), Node::Site(None), budget),
            false => Urn::new(&Even(AllDerivations(self)), Node::Site(None), budget),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Site(Site),
    /// Any tree of a set, for all the sites that admit it and weigh no choices.
    Set(TreeSetId),
    Tree(TreeId),
}

/// The derivations of all sentences.
struct AllDerivations<'a>(&'a Tag);

impl Hypergraph for AllDerivations<'_> {
    type Node = Node;
    type Label = f64;

    fn edges(&self, node: Node) -> Vec<Edge<Node, f64>> {
        let Self(tag) = self;
        let edge = |label, part: Option<Node>| Edge { label, parts: part.into_iter().collect() };
        match node {
            Node::Tree(tree) => {
                let parts = tag.tree(tree).nodes().map(|node| Node::Site(Some(node))).collect();
                vec![Edge { label: tag.weights.trees.get(tree.index()), parts }]
            }
            Node::Set(set) => {
                let trees =
                    tag.tree_sets().nth(set.index()).into_iter().flat_map(|(_, trees)| trees);
                trees.map(|&tree| edge(1.0, Some(Node::Tree(tree)))).collect()
            }
            Node::Site(site) => match site.and_then(|site| tag.node(site).adjunction.trees) {
                Some(set) if !tag.weights.sites.contains_key(&site) => {
                    let nothing = tag.admitted(site).1.then(|| edge(1.0, None));
                    nothing.into_iter().chain([edge(1.0, Some(Node::Set(set)))]).collect()
                }
                _ => {
                    let chosen = |choice: Choice| {
                        edge(tag.weights.of_choice(site, choice), choice.map(Node::Tree))
                    };
                    tag.choices(site).map(chosen).collect()
                }
            },
        }
    }
}

/// A foot is a hole, and so is a site where nothing adjoins.
impl Spelled for AllDerivations<'_> {
    fn spellings(&self, node: Node) -> Vec<Vec<Piece<Node>>> {
        let (Self(tag), Node::Tree(tree)) = (self, node) else {
            let chosen = |edge: Edge<_, _>| edge.parts.first().map(|&part| Piece::Node(part, 0));
            let edges = self.edges(node).into_iter();
            return edges.map(|edge| vec![chosen(edge).unwrap_or(Piece::Hole)]).collect();
        };
        // Backwards, so that what is below a node is known at its turn.
        let (mut pieces, mut below) = (Vec::new(), vec![0; tag.tree(tree).nodes().len()]);
        for id in tag.tree(tree).nodes().rev() {
            let (node, site) = (tag.node(id), Node::Site(Some(id)));
            let (before, inside) = (pieces.len(), below[tag.place(id)]);
            match node.kind {
                NodeKind::Word(word) => pieces.push(Piece::Word(Some(word))),
                NodeKind::Substitution(_) => pieces.push(Piece::Node(site, 0)),
                NodeKind::Foot(_) => pieces.extend([Piece::Hole, Piece::Node(site, 1)]),
                NodeKind::Inner(_) => pieces.push(Piece::Node(site, inside)),
                NodeKind::Empty => pieces.push(Piece::Word(None)),
            }
            if let Some(parent) = node.parent {
                below[tag.place(parent)] += inside + pieces.len() - before;
            }
        }
        pieces.reverse();
        vec![pieces]
    }
}

/// The same derivations, where the edges of each node share a weight of 1.
struct Even<'a>(AllDerivations<'a>);

impl Hypergraph for Even<'_> {
    type Node = Node;
    type Label = f64;

    fn edges(&self, node: Node) -> Vec<Edge<Node, f64>> {
        let edges = self.0.edges(node);
        let label = 1.0 / edges.len() as f64;
        edges.into_iter().map(|edge| Edge { label, ..edge }).collect()
    }
}

impl Spelled for Even<'_> {
    fn spellings(&self, node: Node) -> Vec<Vec<Piece<Node>>> {
        self.0.spellings(node)
    }
}
