//! The way for grammars without indices: [`spinal_chart::context_free`].

use std::sync::Arc;

use spinal_chart::context_free::{Chart, Plan, Trimmed};
use spinal_deduce::Budget;
use spinal_forest::{Count, Edge, Forest, Hypergraph, Least, NodeKey, Weight};
use spinal_grammar::lig::ProductionId;

use crate::front::{Derivations, Label, Lowered, Task};
use crate::method::{Method, Tabulation, Verdict};
use crate::{Error, Grammar, Options};

#[derive(Clone)]
struct ContextFree {
    grammar: Arc<Lowered>,
    plan: Arc<Plan>,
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
    let plan = Arc::new(Plan::new(&grammar.lig, budget)?);
    Ok(Some(Box::new(ContextFree { grammar: Arc::new(grammar), plan })))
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
        Ok(Arc::new(Parsed { method: self.clone(), verdict, trimmed }))
    }
}

struct Parsed {
    method: ContextFree,
    verdict: Verdict,
    trimmed: Option<Trimmed>,
}

impl ContextFree {
    fn labelled(&self, edges: Vec<Edge<u32, Option<ProductionId>>>) -> Vec<Edge<NodeKey, Label>> {
        let label = |Edge { label, parts }: Edge<u32, Option<ProductionId>>| {
            let action = label.and_then(|production| self.grammar.action(production));
            Edge { label: Label { action, gap: None }, parts }.map_parts(|part| [part, 0, 0])
        };
        edges.into_iter().map(label).collect()
    }
}

impl Tabulation for Parsed {
    fn verdict(&self) -> Verdict {
        self.verdict.clone()
    }

    fn forest(self: Arc<Self>) -> Option<Derivations> {
        let root = self.trimmed.as_ref()?.root();
        Some(Forest::new([root, 0, 0], move |[item, ..]| {
            self.method.labelled(self.trimmed.as_ref().map_or(Vec::new(), |all| all.edges(item)))
        }))
    }

    fn count(&self, budget: &Budget) -> Result<Count, Error> {
        Ok(self.trimmed.as_ref().map_or(Ok(Count::ZERO), |trimmed| trimmed.count(budget))?)
    }

    fn sum(self: Arc<Self>, budget: &Budget) -> Result<Option<Weight>, Error> {
        Ok(self.trimmed.as_ref().map_or(Ok(None), |trimmed| trimmed.sum(budget))?)
    }

    fn least_costs(self: Arc<Self>, budget: &Budget) -> Result<Option<Least<NodeKey>>, Error> {
        let least = |trimmed: &Trimmed| trimmed.least_costs(|[item, ..]: NodeKey| item, budget);
        Ok(self.trimmed.as_ref().map_or(Ok(None), least)?)
    }
}
