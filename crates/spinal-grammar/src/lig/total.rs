//! What the weights of a LIG add up to, and drawing from that.

use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Edge, Hypergraph, Weight};

use super::{Effect, Index, Lig, Nonterminal, NormalBody, NormalLig, NormalProduction};
use crate::draw::{Piece, Spelled};
use crate::{DenseId, Totals, Urn};

impl Lig {
    /// Its total weight, and the sum over the productions of each nonterminal that has any.
    pub fn totals(&self, budget: &Budget) -> Result<Totals, LimitReached> {
        let normal = self.normal_form(budget)?;
        let mut totals = Totals::of(&AllDerivations::new(&normal), (normal.start, None), budget)?;
        let mut weights = vec![Vec::new(); self.vocabulary.nonterminals.len()];
        for (number, production) in self.productions.iter().enumerate() {
            weights[production.head.nonterminal.index()]
                .push(Weight::new(self.weights.get(number)));
        }
        for ((_, name), weights) in self.vocabulary.nonterminals.iter().zip(weights) {
            if !weights.is_empty() {
                totals.note(weights, || name.to_owned());
            }
        }
        Ok(totals)
    }

    /// Its sentences by weight. If it has no weights, each nonterminal's productions weigh the
    /// same and add up to 1.
    pub fn urn(&self, budget: &Budget) -> Result<Urn, LimitReached> {
        let mut normal = self.normal_form(budget)?;
        if !self.weights.are_stated() {
            let heads = self.productions.iter().map(|one| one.head.nonterminal.index());
            let mut counts = vec![0.0; self.vocabulary.nonterminals.len()];
            heads.clone().for_each(|head| counts[head] += 1.0);
            normal.weights = heads.map(|head| Some(1.0 / counts[head])).collect();
        }
        Urn::new(&AllDerivations::new(&normal), (normal.start, None), budget)
    }
}

/// A nonterminal with the empty stack, or with an index on top up to its pop into a nonterminal.
type Node = (Nonterminal, Option<(Index, Nonterminal)>);

/// The derivations of all sentences.
struct AllDerivations<'a> {
    grammar: &'a NormalLig,
    by_head: Vec<Vec<&'a NormalProduction>>,
    /// For each index, the nonterminals that a pop of it leads to.
    after_pop: Vec<Vec<Nonterminal>>,
}

impl<'a> AllDerivations<'a> {
    fn new(grammar: &'a NormalLig) -> Self {
        let mut by_head = vec![Vec::new(); grammar.vocabulary.nonterminals.len()];
        let mut after_pop = vec![Vec::new(); grammar.vocabulary.indices.len()];
        for production in &grammar.productions {
            by_head[production.head.index()].push(production);
            if let NormalBody::Children { children, spine, effect: Effect::Pop(index) } =
                &production.body
            {
                after_pop[index.index()].push(children[*spine]);
            }
        }
        for targets in &mut after_pop {
            targets.sort_unstable();
            targets.dedup();
        }
        Self { grammar, by_head, after_pop }
    }

    /// Something of each way to derive a node: a production, and the nodes that its spine goes on in.
    fn ways<T>(&self, (head, exit): Node, of: impl Fn(&NormalProduction, &[Node]) -> T) -> Vec<T> {
        let mut ways = Vec::new();
        for production in &self.by_head[head.index()] {
            let mut add = |spine: &[Node]| ways.push(of(production, spine));
            match production.body {
                NormalBody::Word(_) if exit.is_none() => add(&[]),
                NormalBody::Word(_) => {}
                NormalBody::Children { ref children, spine, effect } => match effect {
                    Effect::Keep => add(&[(children[spine], exit)]),
                    Effect::Pop(index) if exit == Some((index, children[spine])) => add(&[]),
                    Effect::Pop(_) => {}
                    Effect::Push(index) => {
                        for &after in &self.after_pop[index.index()] {
                            add(&[(children[spine], Some((index, after))), (after, exit)]);
                        }
                    }
                },
            }
        }
        ways
    }
}

impl Hypergraph for AllDerivations<'_> {
    type Node = Node;
    type Label = f64;

    fn edges(&self, node: Node) -> Vec<Edge<Node, f64>> {
        self.ways(node, |production, spine| {
            let label =
                production.origin.map_or(1.0, |origin| self.grammar.weights.get(origin.index()));
            let sides = production.side_children().map(|side| (side, None));
            Edge { label, parts: sides.chain(spine.iter().copied()).collect() }
        })
    }
}

/// A pop is a hole, into which goes what its push derives afterwards.
impl Spelled for AllDerivations<'_> {
    fn spellings(&self, node: Node) -> Vec<Vec<Piece<Node>>> {
        self.ways(node, |production, heirs| match &production.body {
            NormalBody::Word(word) => vec![Piece::Word(*word)],
            NormalBody::Children { children, spine, .. } => {
                let mut pieces: Vec<_> =
                    children.iter().map(|&side| Piece::Node((side, None), 0)).collect();
                let nested = heirs.iter().zip((0..heirs.len()).rev());
                let nested = nested.map(|(&heir, inside)| Piece::Node(heir, inside));
                pieces.splice(spine..=spine, nested.chain(heirs.is_empty().then_some(Piece::Hole)));
                pieces
            }
        })
    }
}
