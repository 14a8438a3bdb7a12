//! Sentences at random, each with its share of the grammar's total weight.
//!
//! A choice is made in proportion to its weight times the total weight of all that it leaves to be
//! derived. So no draw meets a dead end, and the weights need not add up to 1.

use std::ops::Range;

use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Hypergraph, Inside, Weight};

use crate::Terminal;

/// A part of what an edge spells. A node may spell words around one hole.
#[derive(Clone, Copy)]
pub(crate) enum Piece<N> {
    /// A word, or ε.
    Word(Option<Terminal>),
    /// What a node spells, with so many of the next pieces in its hole. With none, the hole stays open.
    Node(N, usize),
    Hole,
}

/// The derivations of all sentences, with the words of each edge.
pub(crate) trait Spelled: Hypergraph<Label = f64> {
    /// The pieces of each edge of `node`, in the order of the edges.
    fn spellings(&self, node: Self::Node) -> Vec<Vec<Piece<Self::Node>>>;
}

/// A grammar that is ready to have sentences drawn.
pub struct Urn {
    total: Weight,
    /// For each node, the root first: where its edges are in `edges`.
    nodes: Vec<Range<usize>>,
    /// The probability of an edge or an earlier one of its node, and where it is in `pieces`.
    edges: Vec<(f64, Range<usize>)>,
    pieces: Vec<Piece<u32>>,
}

/// Some pieces, and the place among the fillers of what goes into their hole.
type Stretch = (Range<usize>, usize);

impl Urn {
    /// Its memory stays [held](Budget::hold).
    pub(crate) fn new<G: Spelled>(
        graph: &G,
        root: G::Node,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let sums = Inside::new(graph, root, |&weight| Weight::new(weight), budget)?;
        let sums = sums.expect("a weight can be infinite");
        let mut urn =
            Self { total: *sums.total(), nodes: Vec::new(), edges: Vec::new(), pieces: Vec::new() };
        let numbers: FxHashMap<_, _> = sums.iter().map(|(node, _)| node).zip(0..).collect();
        let numbered = |piece| match piece {
            Piece::Word(word) => Piece::Word(word),
            Piece::Node(node, filled) => Piece::Node(numbers[&node], filled),
            Piece::Hole => Piece::Hole,
        };
        for (node, &sum) in sums.iter() {
            let (first, mut reached) = (urn.edges.len(), 0.0);
            for (edge, pieces) in graph.edges(node).into_iter().zip(graph.spellings(node)) {
                let parts = edge.parts.iter().filter_map(|&part| sums.of(part));
                let weight = parts.fold(Weight::new(edge.label), |product, &part| product * part);
                if !weight.is_zero() {
                    let from = urn.pieces.len();
                    urn.pieces.extend(pieces.into_iter().map(numbered));
                    reached += (weight / sum).to_f64();
                    urn.edges.push((reached, from..urn.pieces.len()));
                }
            }
            urn.nodes.push(first..urn.edges.len());
            budget.check_memory(urn.bytes() + 128 * numbers.len())?;
        }
        budget.hold(urn.bytes());
        Ok(urn)
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.edges[..]) + size_of_val(&self.pieces[..])
    }

    /// The sum over all derivations. There is something to draw only if it is positive and finite.
    pub fn total(&self) -> Weight {
        self.total
    }

    /// One sentence, unless it has over `most_words` words or takes over `most_choices` choices.
    /// `uniform` gives numbers from 0 up to 1. Each choice is one of the budget's steps.
    pub fn draw(
        &self,
        mut uniform: impl FnMut() -> f64,
        (most_words, most_choices): (usize, usize),
        budget: &Budget,
    ) -> Result<Option<Vec<Terminal>>, LimitReached> {
        let mut choose = |node: u32| {
            let edges = &self.edges[self.nodes[node as usize].clone()];
            let point = uniform() * edges.last()?.0;
            let passed = edges.partition_point(|edge| edge.0 <= point);
            Some(edges[passed.min(edges.len() - 1)].1.clone())
        };
        let Some(root) = choose(0) else { return Ok(None) };
        let (mut pending, mut fillers): (Vec<Stretch>, Vec<Stretch>) =
            (vec![(root, 0)], Vec::new());
        let (mut words, mut choices) = (Vec::new(), 0);
        while let Some((mut rest, hole)) = pending.pop() {
            let Some(place) = rest.next() else { continue };
            let inner = match self.pieces[place] {
                Piece::Word(word) => {
                    words.extend(word);
                    None
                }
                Piece::Hole => Some(fillers[hole].clone()),
                Piece::Node(node, filled) => {
                    let own = if filled == 0 { hole } else { fillers.len() };
                    fillers.extend((filled > 0).then(|| (rest.start..rest.start + filled, hole)));
                    (rest.start, choices) = (rest.start + filled, choices + 1);
                    budget.check_memory((pending.len() + fillers.len()) * size_of::<Stretch>())?;
                    choose(node).map(|pieces| (pieces, own))
                }
            };
            if words.len() > most_words || choices > most_choices {
                return Ok(None);
            }
            pending.extend((!rest.is_empty()).then_some((rest, hole)).into_iter().chain(inner));
        }
        Ok(Some(words))
    }
}
