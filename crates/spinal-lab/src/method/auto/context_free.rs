//! The way for grammars without indices: [`spinal_chart::context_free`].

use std::sync::Arc;

use spinal_chart::context_free::{Chart, Plan, Trimmed};
use spinal_deduce::Budget;
use spinal_forest::{Count, Edge, Forest, Hypergraph, Least, NodeKey, Weight};
use spinal_grammar::lig::ProductionId;
use spinal_grammar::{DenseId, Hop, Input};

use crate::front::{Derivations, Label, Lowered, Task};
use crate::lattice::with_arcs;
use crate::method::{Method, Tabulation, Verdict};
use crate::weights::Uses;
use crate::{Error, Grammar, Options};

#[derive(Clone)]
pub(super) struct ContextFree {
    grammar: Arc<Lowered>,
    plan: Arc<Plan>,
    /// The way's name, if it was chosen for one sentence.
    way: Option<&'static str>,
}

pub(super) fn offer(
    grammar: &Grammar,
    _: &Options,
    budget: &Budget,
) -> Result<Option<Box<dyn Method>>, Error> {
    let before = budget.held();
    let lowered = grammar.front().lower(budget)?;
    let Some(grammar) = lowered.filter(|lowered| lowered.lig.is_context_free()) else {
        budget.release(budget.held() - before);
        return Ok(None);
    };
    Ok(Some(Box::new(ContextFree::new(grammar, None, budget)?)))
}

impl Method for ContextFree {
    fn tabulate(
        &self,
        task: &Arc<Task>,
        keep: bool,
        budget: &Budget,
    ) -> Result<Arc<dyn Tabulation>, Error> {
        let chart = Chart::new(&self.plan, &task.input, budget)?;
        let verdict = Verdict::new(chart.accepted(), chart.read(), chart.statistics());
        let trimmed = if keep { chart.trim(budget)? } else { None };
        Ok(Arc::new(Parsed { method: self.clone(), verdict, trimmed, task: task.clone() }))
    }

    fn takes_lattice(&self, input: &Input) -> bool {
        input.is_acyclic() && !input.paths().is_some_and(|paths| paths.has_silent_cycle())
    }
}

struct Parsed {
    method: ContextFree,
    verdict: Verdict,
    trimmed: Option<Trimmed>,
    task: Arc<Task>,
}

impl ContextFree {
    pub(super) fn new(
        grammar: Lowered,
        way: Option<&'static str>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let plan = Arc::new(Plan::new(&grammar.lig, budget)?);
        Ok(Self { grammar: Arc::new(grammar), plan, way })
    }

    fn edges(&self, trimmed: &Trimmed, item: u32) -> Vec<Edge<NodeKey, Label>> {
        let key = |part| trimmed.hop_of(part).map_or([part, 0, 0], Hop::key);
        let label = |Edge { label, parts }: Edge<u32, Option<_>>| {
            let action = label.and_then(|production| self.grammar.action(production));
            Edge { label: Label { action, gap: None }, parts }.map_parts(key)
        };
        trimmed.edges(item).into_iter().map(label).collect()
    }
}

impl Tabulation for Parsed {
    fn verdict(&self) -> Verdict {
        self.verdict.clone()
    }

    fn way(&self) -> Option<&'static str> {
        self.method.way
    }

    fn forest(self: Arc<Self>) -> Option<Derivations> {
        let (root, task) = (self.trimmed.as_ref()?.root(), self.task.clone());
        let forest = Forest::new([root, 0, 0], move |[item, ..]| {
            self.trimmed.as_ref().map_or(Vec::new(), |all| self.method.edges(all, item))
        });
        Some(with_arcs(forest, &task.input))
    }

    fn count(&self, budget: &Budget) -> Result<Count, Error> {
        Ok(self.trimmed.as_ref().map_or(Ok(Count::ZERO), |trimmed| trimmed.count(budget))?)
    }

    fn sum(self: Arc<Self>, budget: &Budget) -> Result<Option<Weight>, Error> {
        Ok(self.trimmed.as_ref().map_or(Ok(None), |trimmed| trimmed.sum(budget))?)
    }

    fn uses(self: Arc<Self>, budget: &Budget) -> Result<Option<Uses>, Error> {
        let uses = self.trimmed.as_ref().map_or(Ok(None), |trimmed| trimmed.uses(budget))?;
        let of_action = |(number, sum): (usize, Weight)| {
            let action = self.method.grammar.action(ProductionId::new(number))?;
            (!sum.is_zero()).then_some((action, sum))
        };
        Ok(uses.map(|(total, sums)| Uses {
            total,
            sums: sums.into_iter().enumerate().filter_map(of_action).collect(),
        }))
    }

    fn least_costs(self: Arc<Self>, budget: &Budget) -> Result<Option<Least<NodeKey>>, Error> {
        let item = |node: NodeKey| Hop::of_key(node).map_or(node[0], Trimmed::part_of);
        let least = |trimmed: &Trimmed| trimmed.least_costs(item, budget);
        Ok(self.trimmed.as_ref().map_or(Ok(None), least)?)
    }
}
