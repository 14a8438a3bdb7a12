//! Counting derivations where items carry sets, a whole set at a time.
//!
//! A step that hands a set on stands for one inference for each member. Those inferences are never
//! stored or looked up one by one: an item's counts lie in a vector beside its set, and the step
//! adds a multiple of one vector to another. Items are taken by strongly connected component, parts
//! first, and a vector is dropped after its last use.

mod component;
mod tally;
mod weighted;

use smallvec::smallvec;
use spinal_deduce::{Budget, IdSet, ItemId, LimitReached};

use crate::components::{Component, for_each_component};
use crate::count::{Capped, exactly};
use crate::{Count, Edge, Hypergraph, Semiring};
use tally::Tally;
pub use weighted::{least_rows, sum_rows};

/// One member of one item's set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fact {
    /// The item.
    pub item: ItemId,
    /// The member.
    pub member: u32,
}

/// The members that a [`RowStep`] derives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gives {
    /// This one.
    Member(u32),
    /// Each member of this item, whose fact there is one more part.
    MembersOf(ItemId),
}

/// A family of inferences with one item as consequent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowStep {
    /// The parts that they all have.
    pub fixed: [Option<Fact>; 2],
    /// The members that they derive.
    pub gives: Gives,
    /// What they are weighed by, if anything. What the number means is the graph's affair.
    pub label: Option<u32>,
}

impl RowStep {
    #[inline]
    fn items(&self) -> [Option<ItemId>; 3] {
        let carrier = match self.gives {
            Gives::Member(_) => None,
            Gives::MembersOf(item) => Some(item),
        };
        let [first, second] = self.fixed.map(|fact| Some(fact?.item));
        [first, second, carrier]
    }
}

/// Derivations of facts, by item. Every fact named must be in its item's set and have a derivation.
pub trait RowGraph {
    /// The set of an item.
    fn members(&self, item: ItemId) -> &IdSet;
    /// Appends the distinct steps that derive the members of `item`.
    fn steps(&self, item: ItemId, steps: &mut Vec<RowStep>);
}

/// The number of derivations of `goal`.
pub fn count_rows(
    graph: &impl RowGraph,
    goal: Fact,
    budget: &Budget,
) -> Result<Count, LimitReached> {
    let plan = Plan::new(graph, goal.item, budget)?;
    // Machine words are many times faster than big integers, and nearly always enough.
    match plan.evaluate::<Capped>(graph, goal, budget)?.exact() {
        Some(count) => Ok(count),
        None => {
            let estimate = plan.evaluate(graph, goal, budget)?;
            exactly(estimate, || plan.evaluate(graph, goal, budget), budget)
        }
    }
}

/// Each item as a node, with an edge for each item that holds a part of it.
struct Needs<'a, G>(&'a G);

impl<G: RowGraph> Hypergraph for Needs<'_, G> {
    type Node = ItemId;
    type Label = ();

    fn edges(&self, item: ItemId) -> Vec<Edge<ItemId, ()>> {
        let (mut steps, mut last) = (Vec::new(), [None; 3]);
        self.0.steps(item, &mut steps);
        let mut edges = Vec::with_capacity(steps.len() + 1);
        for step in &steps {
            // Steps in a row tend to share an item.
            for (part, last) in step.items().into_iter().zip(&mut last) {
                if let Some(part) = part.filter(|&part| last.replace(part) != Some(part)) {
                    edges.push(Edge { label: (), parts: smallvec![part] });
                }
            }
        }
        edges
    }
}

/// The items that the goal reaches, numbered from 0, and the order in which to count them.
struct Plan {
    items: Vec<ItemId>,
    /// By item's id, its number. A hash table here took a fifth of the time. Ids are dense from 0,
    /// and again from 2³¹, where a lattice has its own.
    numbers: [Vec<u32>; 2],
    /// Each item after the number of its component, by that. Parts come first.
    order: Vec<(u32, u32)>,
    /// Each item but the goal after the last component that needs it, by that.
    last_uses: Vec<(u32, u32)>,
}

impl Plan {
    /// With its empty tally.
    const ITEM_BYTES: usize = 160;

    fn new(graph: &impl RowGraph, goal: ItemId, budget: &Budget) -> Result<Self, LimitReached> {
        let (mut order, mut last_user) = (Vec::new(), Vec::new());
        let note = |component: Component<()>| {
            let number = order.len() as u32;
            order.extend(component.members.iter().map(|member| (number, member.node)));
            last_user.resize(component.met, 0);
            for &part in component.edges().flat_map(|(_, edge)| &edge.parts) {
                last_user[part as usize] = number;
            }
            Ok(())
        };
        let items = for_each_component(&Needs(graph), goal, Self::ITEM_BYTES, budget, note)?;
        let mut numbers = [Vec::new(), Vec::new()];
        for (&item, number) in items.iter().zip(0..) {
            let (half, place) = Self::place(item);
            numbers[half].resize(numbers[half].len().max(place + 1), 0);
            numbers[half][place] = number;
        }
        let mut last_uses: Vec<_> = last_user.into_iter().zip(0..).skip(1).collect();
        last_uses.sort_unstable();
        Ok(Self { items: items.into_iter().collect(), numbers, order, last_uses })
    }

    #[inline]
    fn number(&self, item: ItemId) -> usize {
        let (half, place) = Self::place(item);
        self.numbers[half][place] as usize
    }

    #[inline]
    fn place(item: ItemId) -> (usize, usize) {
        (item.index() >> 31, item.index() & ((1 << 31) - 1))
    }

    fn evaluate<S: Semiring>(
        &self,
        graph: &impl RowGraph,
        goal: Fact,
        budget: &Budget,
    ) -> Result<S, LimitReached> {
        let tallies = self.tallies(graph, &|_| S::one(), false, |_| true, budget)?;
        Ok(tallies.expect("any count is sound")[0].count(goal.member).clone())
    }

    /// The tally of the goal, which is the first, and with `keep` those of all other items. There
    /// are none unless every count `is_sound`.
    fn tallies<S: Semiring>(
        &self,
        graph: &impl RowGraph,
        weight: &dyn Fn(u32) -> S,
        keep: bool,
        is_sound: impl Fn(&S) -> bool,
        budget: &Budget,
    ) -> Result<Option<Vec<Tally<S>>>, LimitReached> {
        let mut tallies: Vec<Tally<S>> = self.items.iter().map(|_| Tally::default()).collect();
        let numbers: usize = self.numbers.iter().map(|half| size_of_val(&half[..])).sum();
        let mut bytes = tallies.len() * Self::ITEM_BYTES + numbers;
        let mut solver = component::Solver::new(graph, self, weight, budget);
        let mut last_uses = self.last_uses.iter().filter(|_| !keep).peekable();
        for component in self.order.chunk_by(|one, next| one.0 == next.0) {
            let items = component.iter().map(|&(_, item)| item as usize);
            solver.solve(items.clone(), &mut tallies, bytes)?;
            for tally in items.map(|item| &tallies[item]) {
                // With no early exit the loop takes several counts at a time.
                if tally.counts.iter().fold(false, |any, count| any | !is_sound(count)) {
                    return Ok(None);
                }
                bytes += tally.bytes();
            }
            while let Some(&(_, part)) = last_uses.next_if(|last| last.0 == component[0].0) {
                bytes -= std::mem::take(&mut tallies[part as usize]).bytes();
            }
        }
        Ok(Some(tallies))
    }
}
