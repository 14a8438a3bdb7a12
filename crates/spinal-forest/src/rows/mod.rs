//! Counting derivations where items carry sets, a whole set at a time.
//!
//! A step that hands a set on stands for one inference for each member. Those inferences are never
//! stored or looked up one by one: an item's counts lie in a vector beside its set, and the step
//! adds a multiple of one vector to another. Items are taken by strongly connected component, parts
//! first, and a vector is dropped after its last use.

mod component;
mod tally;
mod weighted;

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, IdSet, ItemId, LimitReached};

use crate::count::{Capped, exactly};
use crate::{Count, Semiring};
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
    fn items(&self) -> impl Iterator<Item = ItemId> + use<> {
        let carrier = match self.gives {
            Gives::Member(_) => None,
            Gives::MembersOf(item) => Some(item),
        };
        self.fixed.into_iter().flatten().map(|fact| fact.item).chain(carrier)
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

/// The items that the goal reaches, numbered from 0, and the order in which to count them.
struct Plan {
    numbers: FxHashMap<ItemId, NodeIndex>,
    /// An edge leads from an item to one that holds a part of it.
    needs: DiGraph<ItemId, ()>,
    components: Vec<Vec<NodeIndex>>,
}

impl Plan {
    fn new(graph: &impl RowGraph, goal: ItemId, budget: &Budget) -> Result<Self, LimitReached> {
        let mut needs = DiGraph::new();
        let mut numbers = FxHashMap::from_iter([(goal, needs.add_node(goal))]);
        let mut last_user = vec![None];
        let mut steps = Vec::new();
        let mut next = 0;
        while next < needs.node_count() {
            let user = NodeIndex::new(next);
            steps.clear();
            graph.steps(needs[user], &mut steps);
            for item in steps.iter().flat_map(RowStep::items) {
                let part = *numbers.entry(item).or_insert_with(|| needs.add_node(item));
                last_user.resize(needs.node_count(), None);
                if last_user[part.index()].replace(user) != Some(user) {
                    needs.add_edge(user, part, ());
                }
            }
            budget.spend(steps.len());
            budget.check_memory(Self::bytes(&needs))?;
            next += 1;
        }
        // Unlike petgraph's Tarjan, this one does not recurse. Its order has parts first.
        let components = petgraph::algo::kosaraju_scc(&needs);
        Ok(Self { numbers, needs, components })
    }

    fn bytes(needs: &DiGraph<ItemId, ()>) -> usize {
        needs.node_count() * 160 + needs.edge_count() * 16
    }

    fn evaluate<S: Semiring>(
        &self,
        graph: &impl RowGraph,
        goal: Fact,
        budget: &Budget,
    ) -> Result<S, LimitReached> {
        let tallies = self.tallies(graph, &|_| S::one(), false, budget)?;
        Ok(tallies[0].count(goal.member).clone())
    }

    /// The tally of the goal, which is the first, and with `keep` those of all other items.
    fn tallies<S: Semiring>(
        &self,
        graph: &impl RowGraph,
        weight: &dyn Fn(u32) -> S,
        keep: bool,
        budget: &Budget,
    ) -> Result<Vec<Tally<S>>, LimitReached> {
        let mut tallies: Vec<Tally<S>> =
            self.needs.node_indices().map(|_| Tally::default()).collect();
        let mut users = vec![u32::from(keep); tallies.len()];
        self.needs.raw_edges().iter().for_each(|edge| users[edge.target().index()] += 1);
        users[0] += 1;
        let mut bytes = Self::bytes(&self.needs);
        let mut solver = component::Solver::new(graph, &self.numbers, weight, budget);
        for component in &self.components {
            let items = component.iter().map(|&node| (node.index(), self.needs[node]));
            solver.solve(items, &mut tallies, bytes)?;
            bytes += component.iter().map(|node| tallies[node.index()].bytes()).sum::<usize>();
            for part in component.iter().flat_map(|&node| self.needs.neighbors(node)) {
                users[part.index()] -= 1;
                if users[part.index()] == 0 {
                    bytes -= std::mem::take(&mut tallies[part.index()]).bytes();
                }
            }
        }
        Ok(tallies)
    }
}
