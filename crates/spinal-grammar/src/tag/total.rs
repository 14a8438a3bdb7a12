//! What the weights of a TAG add up to.

use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Edge, Hypergraph, Weight};

use super::{Choice, Site, Tag, TreeId, TreeSetId};
use crate::{DenseId, Totals};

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
