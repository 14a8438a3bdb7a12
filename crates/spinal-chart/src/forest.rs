//! The accepting runs of an automaton as a hypergraph, and one run read off a proof.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use spinal_automata::{Mark, TransitionId, Transitions};
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{
    Count, Edge, Fact, Hypergraph, Least, Proof, Weight, count, count_rows, least_rows, sum_rows,
};
use spinal_grammar::DenseId;

use crate::chart::{Tabulated, on_either};
use crate::goals::{fact_of, is_beyond};
use crate::{Chart, PaperItem, RunStep};

/// A view of a [`Chart`] in which one derivation is one run. Edges are unfolded on demand, and
/// come in an order that does not depend on the rule system.
pub struct RunForest<'a, T: Transitions> {
    pub(crate) chart: &'a Chart<T>,
}

impl<T: Transitions> Chart<T> {
    /// The number of accepting runs.
    pub fn count(&self, budget: &Budget) -> Result<Count, LimitReached> {
        match (&self.0, self.goal()) {
            (_, None) => Ok(Count::ZERO),
            (Tabulated::Packed(chart), Some(goal)) => count_rows(&**chart, goal, budget),
            (Tabulated::Literal(_), Some(goal)) => count(&self.forest(), goal, budget),
        }
    }

    /// The sum over the accepting runs of the product of their marks' and arcs' weights, if it can be found
    /// more quickly than from the forest.
    pub fn sum(
        &self,
        weight: impl Fn(Mark) -> Weight,
        budget: &Budget,
    ) -> Result<Option<Weight>, LimitReached> {
        let (Tabulated::Packed(chart), Some(goal)) = (&self.0, self.goal()) else {
            return Ok(None);
        };
        sum_rows(&**chart, goal, self.by_label(weight, Weight::ONE, |arc| arc), budget)
    }

    /// Likewise the least cost of each node of the forest.
    pub fn least_costs(
        &self,
        cost: impl Fn(Mark) -> f64,
        budget: &Budget,
    ) -> Result<Option<Least<Fact>>, LimitReached> {
        let (Tabulated::Packed(chart), Some(goal)) = (&self.0, self.goal()) else {
            return Ok(None);
        };
        least_rows(&**chart, goal, self.by_label(cost, 0.0, Weight::cost), budget)
    }

    /// The value of a transition's mark or of an arc, by its label on rows, worked out once.
    fn by_label<V: Copy>(
        &self,
        value: impl Fn(Mark) -> V,
        unmarked: V,
        of_arc: fn(Weight) -> V,
    ) -> impl Fn(u32) -> V {
        let known = RefCell::new(FxHashMap::default());
        move |number| {
            let mark = || self.automaton().mark(TransitionId::new(number as usize));
            *known.borrow_mut().entry(number).or_insert_with(|| {
                match self.goals().log_weight(number) {
                    Some(arc) => of_arc(Weight::from_ln(arc)),
                    None => mark().map_or(unmarked, &value),
                }
            })
        }
    }

    /// The runs, from [`Self::goal`] down.
    pub fn forest(&self) -> RunForest<'_, T> {
        RunForest { chart: self }
    }
}

impl<T: Transitions> RunForest<'_, T> {
    /// What a node says, but for its head.
    pub(crate) fn item(&self, node: Fact) -> PaperItem {
        match &self.chart.0 {
            Tabulated::Packed(chart) => chart.item(node),
            Tabulated::Literal(chart) => PaperItem { head: None, ..chart.table.item(node.item) },
        }
    }

    /// A pop that makes a gap of the cell `filler`.
    pub(crate) fn gap_pop(&self, filler: Fact) -> TransitionId {
        on_either!(self.chart, chart => chart.rules.gap_pops[&self.item(filler).cell.top])
    }
}

impl<T: Transitions> Hypergraph for RunForest<'_, T> {
    type Node = Fact;
    type Label = RunStep;

    fn edges(&self, node: Fact) -> Vec<Edge<Fact, RunStep>> {
        if is_beyond(node.item) {
            return self.chart.goals().edges(node);
        }
        let mut edges = match &self.chart.0 {
            Tabulated::Packed(chart) => chart.edges(node),
            Tabulated::Literal(chart) => chart.edges(node.item),
        };
        edges.sort_by_cached_key(|edge| {
            (
                edge.label,
                edge.parts.iter().map(|&part| self.item(part)).collect::<SmallVec<[_; 3]>>(),
            )
        });
        edges.dedup();
        for edge in &mut edges {
            if let RunStep::Scan(_, Some(hop)) = edge.label {
                edge.parts.push(fact_of(hop));
            }
        }
        edges
    }
}

/// The transitions of the run that a proof in a [`RunForest`] stands for, in the order taken.
pub fn run_of(proof: &Proof<Fact, RunStep>) -> Vec<TransitionId> {
    enum Task {
        Take(TransitionId),
        /// A step, and the place in `fillers` of what fills its gap.
        Visit(usize, Option<usize>),
    }
    let (mut run, mut fillers, mut tasks) = (Vec::new(), Vec::new(), vec![Task::Visit(0, None)]);
    while let Some(task) = tasks.pop() {
        let (step, filler) = match task {
            Task::Take(transition) => {
                run.push(transition);
                continue;
            }
            Task::Visit(step, filler) => (&proof.steps[step], filler),
        };
        let (push, child, pop) = match step.label {
            RunStep::Start | RunStep::Arc(_) => continue,
            RunStep::Accept => {
                tasks.push(Task::Visit(step.parts[0], filler));
                continue;
            }
            RunStep::Scan(scan, _) => {
                tasks.extend([Task::Take(scan), Task::Visit(step.parts[0], filler)]);
                continue;
            }
            RunStep::Return { pop, push } => (push, (step.parts[1], filler), pop),
            RunStep::OpenGap { pop, push } => {
                (push, fillers[filler.expect("the goal has no gap")], pop)
            }
            RunStep::FillGap { pop, push } => {
                fillers.push((step.parts[2], filler));
                (push, (step.parts[1], Some(fillers.len() - 1)), pop)
            }
        };
        tasks.extend([
            Task::Take(pop),
            Task::Visit(child.0, child.1),
            Task::Take(push),
            Task::Visit(step.parts[0], filler),
        ]);
    }
    run
}
