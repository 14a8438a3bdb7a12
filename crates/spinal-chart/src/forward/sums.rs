//! The weights of the items of one span, with the steps that stay within a span solved.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Elimination, Weight};
use spinal_grammar::{DenseId, Grouped};

use super::NONE;

/// A category with a weight that is not zero.
pub(super) type Weighed = (u32, Weight);

/// The steps from one item to another of the same span, by strongly connected components.
pub(super) struct Closure {
    /// For each category that has such steps, its component. Steps lead to higher numbers.
    component: Vec<u32>,
    members: Grouped<u32>,
    /// By component, if it is cyclic.
    cycles: Vec<Option<Box<Elimination<Weight>>>>,
    /// By category, the steps that leave its component.
    onward: Grouped<Weighed>,
}

impl Closure {
    /// Each of `steps` is a category, with the one that it makes. There is no closure if a cycle
    /// diverges. Its memory stays [held](Budget::hold).
    pub(super) fn new(
        categories: usize,
        steps: &[(u32, Weighed)],
        budget: &Budget,
    ) -> Result<Option<Self>, LimitReached> {
        let graph = DiGraph::<(), ()>::from_edges(steps.iter().map(|&(from, (to, _))| (from, to)));
        let (all, mut component) = (Grouped::new(categories, steps), vec![NONE; categories]);
        let (mut members, mut cycles, mut onward) = (Vec::new(), Vec::new(), Vec::new());
        for nodes in kosaraju_scc(&graph).into_iter().rev() {
            let mut nodes: Vec<_> = nodes.iter().map(|node| node.index() as u32).collect();
            if all.get(nodes[0]).is_empty() {
                continue;
            }
            nodes.sort_unstable();
            let (number, mut rows) = (cycles.len() as u32, vec![Vec::new(); nodes.len()]);
            for (column, &from) in nodes.iter().enumerate() {
                component[from.index()] = number;
                members.push((number, from));
                for &(to, weight) in all.get(from) {
                    match nodes.binary_search(&to) {
                        Ok(row) => rows[row].push((column, weight)),
                        Err(_) => onward.push((from, (to, weight))),
                    }
                }
            }
            cycles.push(None);
            if !rows[0].is_empty() {
                let Some(cycle) = Elimination::new(&rows, budget)? else { return Ok(None) };
                budget.hold(cycle.bytes());
                cycles[number.index()] = Some(Box::new(cycle));
            }
        }
        budget.hold(8 * categories + 16 * members.len() + size_of_val(&onward[..]));
        let members = Grouped::new(cycles.len(), &members);
        Ok(Some(Self { component, members, cycles, onward: Grouped::new(categories, &onward) }))
    }
}

/// A weight for each category, of which few may be other than zero.
pub(super) struct Sums {
    weights: Vec<Weight>,
    touched: Vec<u32>,
    bits: Vec<u64>,
    /// The components that are still to be solved.
    due: BinaryHeap<Reverse<u32>>,
}

impl Sums {
    pub(super) fn new(categories: usize) -> Self {
        Self {
            weights: vec![Weight::ZERO; categories],
            touched: Vec::new(),
            bits: vec![0; categories.div_ceil(64)],
            due: BinaryHeap::new(),
        }
    }

    /// Adds each of `terms` times `factor`, which is not zero. This is the innermost loop.
    #[inline]
    pub(super) fn add(&mut self, terms: &[Weighed], factor: Weight) {
        for (category, weight) in terms {
            let sum = &mut self.weights[category.index()];
            if sum.is_zero() {
                self.touched.push(*category);
                *sum = *weight * factor;
            } else {
                spinal_forest::Semiring::add_product(sum, weight, &factor);
            }
        }
    }

    /// Adds all that follows within the span.
    pub(super) fn close(&mut self, closure: &Closure) {
        let (mut seen, mut last) = (0, NONE);
        loop {
            let fresh = self.touched[seen..].iter().map(|one| closure.component[one.index()]);
            self.due.extend(fresh.filter(|&one| one != NONE && one != last).map(Reverse));
            seen = self.touched.len();
            let Some(Reverse(component)) = self.due.pop() else { return };
            if std::mem::replace(&mut last, component) == component {
                continue;
            }
            let members = closure.members.get(component);
            if let Some(cycle) = &closure.cycles[component.index()] {
                let given: Vec<_> = members.iter().map(|one| self.weights[one.index()]).collect();
                for (&member, sum) in members.iter().zip(cycle.solve(&given)) {
                    if std::mem::replace(&mut self.weights[member.index()], sum).is_zero() {
                        self.touched.push(member);
                    }
                }
            }
            for &member in members {
                self.add(closure.onward.get(member), self.weights[member.index()]);
            }
        }
    }

    /// Puts the categories in rising order.
    pub(super) fn sort(&mut self) {
        sort(&mut self.touched, &mut self.bits);
    }

    /// Takes all the sums out.
    #[inline]
    pub(super) fn drain(&mut self) -> impl Iterator<Item = Weighed> {
        let Self { weights, touched, .. } = self;
        touched
            .drain(..)
            .map(|one| (one, std::mem::replace(&mut weights[one.index()], Weight::ZERO)))
    }
}

/// Sorts distinct numbers. `bits` has room for each, and is left clear.
pub(super) fn sort(numbers: &mut Vec<u32>, bits: &mut [u64]) {
    if numbers.len() * 8 < bits.len() {
        return numbers.sort_unstable();
    }
    numbers.drain(..).for_each(|number| bits[number.index() / 64] |= 1 << (number % 64));
    for (place, word) in (0..).zip(bits) {
        while *word != 0 {
            numbers.push(64 * place + word.trailing_zeros());
            *word &= *word - 1;
        }
    }
}
