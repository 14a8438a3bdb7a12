//! Inside and outside sums of any hypergraph, with its cycles solved exactly.
//!
//! A node may even lack a finite derivation: its sum is then zero.

use smallvec::smallvec;
use spinal_deduce::{Budget, LimitReached};

use crate::components::{Component, Member, Numbering, for_each_component};
use crate::equations::{Equations, for_each_cofactor};
use crate::{ClosedSemiring, Edge, Hypergraph};

/// For each node that a root reaches, the sum over its derivations of the product of their edges' weights.
pub struct Inside<N, S> {
    nodes: Numbering<N>,
    sums: Vec<S>,
    /// The nodes by component, parts first, each with whether it is the first of its component.
    order: Vec<(u32, bool)>,
}

impl<N: Copy + Eq + std::hash::Hash, S: ClosedSemiring> Inside<N, S> {
    /// The sums, unless one diverges and the semiring has no [value](ClosedSemiring::infinite) for that.
    pub fn new<G: Hypergraph<Node = N>>(
        graph: &G,
        root: N,
        weight: impl Fn(&G::Label) -> S,
        budget: &Budget,
    ) -> Result<Option<Self>, LimitReached> {
        let (mut sums, mut order, mut is_solved) = (Vec::<S>::new(), Vec::new(), true);
        let node_bytes = 2 * size_of::<S>() + 16;
        let nodes = for_each_component(graph, root, node_bytes, budget, |component| {
            sums.resize(component.met, S::zero());
            let members = component.members.iter().enumerate();
            order.extend(members.map(|(place, member)| (member.node, place == 0)));
            if component.is_cyclic() {
                let equations = Equations::of(&component, &weight, |part| &sums[part as usize]);
                let solution = equations.solve(budget)?;
                is_solved &= solution.is_some();
                for (member, sum) in component.members.iter().zip(solution.into_iter().flatten()) {
                    sums[member.node as usize] = sum;
                }
            } else {
                let Member { node, edges } = &component.members[0];
                let add = |sum: S, edge: &Edge<u32, _>| {
                    sum.plus(&product(weight(&edge.label), &edge.parts, &sums))
                };
                sums[*node as usize] = edges.iter().fold(S::zero(), add);
            }
            Ok(())
        })?;
        Ok(is_solved.then_some(Self { nodes, sums, order }))
    }

    /// The sum of the root.
    pub fn total(&self) -> &S {
        &self.sums[0]
    }

    /// The sum of `node`, if the root reaches it.
    pub fn of(&self, node: N) -> Option<&S> {
        Some(&self.sums[self.nodes.get_index_of(&node)?])
    }

    /// Each node with its sum, the root first.
    pub fn iter(&self) -> impl Iterator<Item = (N, &S)> {
        self.nodes.iter().copied().zip(&self.sums)
    }

    /// For each node in the order of [`Self::iter`], its outside sum: the derivative, by its inside
    /// sum, of the total of the nodes that are goals. `graph` and `weight` are those of the inside
    /// sums. `used` gets each edge's label, with the derivative of that total by the edge's weight.
    pub fn outside<G: Hypergraph<Node = N>>(
        &self,
        graph: &G,
        is_goal: impl Fn(N) -> bool,
        weight: impl Fn(&G::Label) -> S,
        mut used: impl FnMut(&G::Label, S),
        budget: &Budget,
    ) -> Result<Option<Vec<S>>, LimitReached> {
        let seed = |&node: &N| if is_goal(node) { S::one() } else { S::zero() };
        let mut outside: Vec<S> = self.nodes.iter().map(seed).collect();
        let number = |part| self.nodes.get_index_of(&part).expect("the graph is the same") as u32;
        for nodes in self.order.chunk_by(|_, (_, is_first)| !is_first).rev() {
            let member = |&(node, _): &(u32, bool)| {
                let edges = graph.edges(self.nodes[node as usize]).into_iter();
                budget.spend(edges.len());
                budget
                    .check_memory(self.nodes.len() * (size_of::<N>() + 2 * size_of::<S>() + 40))?;
                Ok(Member { node, edges: edges.map(|edge| edge.map_parts(number)).collect() })
            };
            let members = nodes.iter().map(member).collect::<Result<Vec<_>, _>>()?;
            let component = Component { members: &members, met: self.nodes.len() };
            if component.is_cyclic() {
                let equations = self.outside_equations(&component, &weight, &outside);
                let Some(solution) = equations.solve(budget)? else { return Ok(None) };
                members
                    .iter()
                    .zip(solution)
                    .for_each(|(one, sum)| outside[one.node as usize] = sum);
            }
            for (head, Edge { label, parts }) in component.edges() {
                let around = outside[members[head].node as usize].clone();
                for_each_cofactor(around.times(&weight(label)), parts, &self.sums, |part, more| {
                    if component.place(part).is_none() {
                        outside[part as usize] = outside[part as usize].plus(&more);
                    }
                });
                used(label, product(around, parts, &self.sums));
            }
        }
        Ok(Some(outside))
    }

    /// These are linear, whatever the inside equations were.
    fn outside_equations<L>(
        &self,
        component: &Component<L>,
        weight: impl Fn(&L) -> S,
        from_above: &[S],
    ) -> Equations<S> {
        let mut equations = Equations::new(component.members.len());
        for (place, member) in component.members.iter().enumerate() {
            equations.add(place, from_above[member.node as usize].clone(), smallvec![]);
        }
        for (head, Edge { label, parts }) in component.edges() {
            for_each_cofactor(weight(label), parts, &self.sums, |part, cofactor| {
                if let Some(place) = component.place(part) {
                    equations.add(place, cofactor, smallvec![head as u32]);
                }
            });
        }
        equations
    }
}

#[inline]
fn product<S: ClosedSemiring>(factor: S, parts: &[u32], sums: &[S]) -> S {
    parts.iter().fold(factor, |product, &part| product.times(&sums[part as usize]))
}
