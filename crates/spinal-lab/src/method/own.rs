//! A user's own [`System`] as a method.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use spinal_chart::TableSize;
use spinal_deduce::{self as engine, Budget, ItemId, RuleStatistics, Table, Trigger};
use spinal_forest::{Count, Edge, Forest, Hypergraph, StoredGraph};
use spinal_grammar::DenseId;
use spinal_grammar::lig::{self, NormalBody, NormalLig};

use super::{Method, Tabulation, Verdict};
use crate::deduce::{Body, Chart, Effect, Inference, Problem, Production, System};
use crate::front::{Action, Derivations, Label, Task};
use crate::table::Rows;
use crate::{Error, Row};

pub(crate) type Make<S> = dyn Fn(Problem) -> Result<S, String> + Send + Sync;

pub(crate) struct Own<S> {
    pub(crate) make: Arc<Make<S>>,
    pub(crate) reduce: bool,
}

impl<S> Clone for Own<S> {
    fn clone(&self) -> Self {
        Self { make: self.make.clone(), reduce: self.reduce }
    }
}

fn problem(grammar: &NormalLig, task: &Task) -> Problem {
    let production = |(number, production): (usize, &lig::NormalProduction)| {
        let body = match &production.body {
            NormalBody::Word(word) => Body::Word(word.map(DenseId::index)),
            NormalBody::Children { children, spine, effect } => Body::Children {
                children: children.iter().map(|child| child.index()).collect(),
                spine: *spine,
                effect: match effect {
                    lig::Effect::Keep => Effect::Keep,
                    lig::Effect::Push(index) => Effect::Push(index.index()),
                    lig::Effect::Pop(index) => Effect::Pop(index.index()),
                },
            },
        };
        Production { number, left: production.head.index(), body }
    };
    let terminals = |position| task.input.at(position).iter().map(|word| word.index()).collect();
    Problem {
        nonterminals: grammar.vocabulary.nonterminals.iter().map(|(_, name)| name.into()).collect(),
        indices: grammar.vocabulary.indices.iter().map(|(_, name)| name.into()).collect(),
        start: grammar.start.index(),
        productions: grammar.productions.iter().enumerate().map(production).collect(),
        words: (0..task.input.len()).map(terminals).collect(),
    }
}

impl<S: System> Method for Own<S> {
    fn tabulate(
        &self,
        task: &Arc<Task>,
        _: bool,
        budget: &Budget,
    ) -> Result<Arc<dyn Tabulation>, Error> {
        let lowered = task.grammar.lower(budget)?;
        let normal = lowered.normal(self.reduce, budget)?;
        let system = (self.make)(problem(&normal, task))
            .map_err(|refusal| task.blame(format!("cannot take this grammar: {refusal}")))?;
        let mut running = Running {
            system,
            chart: Chart { filed: Default::default(), filings: 0, inferences: Vec::new() },
            actions: normal.productions.iter().map(|one| lowered.action(one.origin?)).collect(),
            graph: StoredGraph::default(),
            rules: IndexMap::default(),
            faulty_rule: None,
        };
        let table = engine::saturate(&mut running, budget)?;
        let Running { system, graph, rules, faulty_rule, .. } = running;
        if let Some(rule) = faulty_rule {
            return Err(task.blame(format!("names, in its rule {rule}, a part that has not fired")));
        }
        let goal = table.find(&Keyed(system.goal())).map(|goal| goal.index() as u32);
        let items: Vec<_> = table.iter().map(|(_, Keyed(item), _)| item).collect();
        let read = items.iter().map(|&item| system.span(item).end).max().unwrap_or(0);
        let verdict = Verdict::new(goal.is_some(), read, &rules.into_values().collect::<Vec<_>>());
        Ok(Arc::new(Deduced { system, items, graph, goal, verdict }))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Keyed<I>(I);

impl<I: Copy + Eq + std::hash::Hash> engine::Item for Keyed<I> {}

engine::rules! { enum Rule { Own = "own" } }

/// The rule of an edge, and the production that it completes with what that means.
type Reason = (&'static str, Option<usize>, Option<Action>);

struct Running<S: System> {
    system: S,
    chart: Chart<S>,
    actions: Vec<Option<Action>>,
    graph: StoredGraph<Reason>,
    rules: IndexMap<&'static str, RuleStatistics, FxBuildHasher>,
    faulty_rule: Option<&'static str>,
}

impl<S: System> Running<S> {
    fn record(&mut self, table: &mut Table<Self>) {
        for Inference { rule, item, parts, completes } in self.chart.inferences.drain(..) {
            let number = |id: ItemId| id.index() as u32;
            let Some(parts) =
                parts.into_iter().map(|part| table.find(&Keyed(part)).map(number)).collect()
            else {
                self.faulty_rule = Some(rule);
                continue;
            };
            let node = number(table.derive(Rule::Own, Keyed(item), true));
            let statistics = self.rules.entry(rule).or_insert_with(|| RuleStatistics::unused(rule));
            statistics.applications += 1;
            if node as usize == self.graph.node_count() {
                self.graph.add_node();
                statistics.new_entries += 1;
            }
            let action = completes.and_then(|production| *self.actions.get(production)?);
            self.graph.add_edge(node, Edge { label: (rule, completes, action), parts });
        }
    }
}

impl<S: System> engine::System for Running<S> {
    type Item = Keyed<S::Item>;
    type Value = bool;
    type Rule = Rule;

    fn axioms(&mut self, table: &mut Table<Self>) {
        self.system.axioms(&mut self.chart);
        self.record(table);
    }

    fn fire(&mut self, Trigger { item: Keyed(item), .. }: Trigger<Self>, table: &mut Table<Self>) {
        self.system.fire(item, &mut self.chart);
        self.record(table);
    }

    fn bytes(&self) -> usize {
        let keys = self.chart.filed.capacity() * (size_of::<S::Key>() + 48);
        self.graph.bytes() + keys + 2 * self.chart.filings * size_of::<S::Item>()
    }
}

struct Deduced<S: System> {
    system: S,
    items: Vec<S::Item>,
    graph: StoredGraph<Reason>,
    goal: Option<u32>,
    verdict: Verdict,
}

/// Inferences that differ only in what need not be a part are one edge.
impl<S: System> Hypergraph for Deduced<S> {
    type Node = u32;
    type Label = Label;

    fn edges(&self, node: u32) -> Vec<Edge<u32, Label>> {
        let (mut seen, edges) = (FxHashSet::default(), self.graph.edges(node).into_iter());
        let distinct = edges.filter(|edge| seen.insert((edge.label, edge.parts.clone())));
        distinct
            .map(|Edge { label: (.., action), parts }| Edge {
                label: Label { action, gap: None },
                parts,
            })
            .collect()
    }
}

impl<S: System> Tabulation for Deduced<S> {
    fn verdict(&self) -> Verdict {
        self.verdict.clone()
    }

    fn forest(self: Arc<Self>) -> Option<Derivations> {
        Some(Forest::of_any(self.goal?, move |node| self.edges(node)))
    }

    fn count(&self, budget: &Budget) -> Result<Count, Error> {
        Ok(self.goal.map_or(Ok(Count::ZERO), |goal| spinal_forest::count(self, goal, budget))?)
    }

    fn forest_of_rows(self: Arc<Self>, _: &Budget) -> Result<Option<Derivations>, Error> {
        Ok(Some(super::numbered_forest(self.goal, move |row| self.edges(row))))
    }

    fn size(&self, _: &Budget) -> Result<Option<TableSize>, Error> {
        Ok(Some(TableSize { call_items: 0, return_items: self.items.len() as u64 }))
    }

    fn rows(&self, budget: &Budget) -> Result<Option<Arc<dyn Rows>>, Error> {
        budget.check_memory(self.items.len() * 2 * size_of::<Row>())?;
        let row = |(node, &item): (u32, &S::Item)| {
            let (Edge { label: (rule, ..), parts }, span) =
                (self.graph.edges(node).swap_remove(0), self.system.span(item));
            let parts = parts.into_iter().map(|part| part as usize).collect();
            Row { parts, ..Row::found(self.system.show(item), (span.start, span.end), rule) }
        };
        let mut rows: Vec<_> = (0..).zip(&self.items).map(row).collect();
        let mut unvisited = Vec::from_iter(self.goal);
        while let Some(node) = unvisited.pop() {
            budget.check_time()?;
            if !std::mem::replace(&mut rows[node as usize].useful, true) {
                unvisited.extend(self.graph.edges(node).into_iter().flat_map(|edge| edge.parts));
            }
        }
        Ok(Some(Arc::new(rows)))
    }
}
