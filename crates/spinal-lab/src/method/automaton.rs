//! The tabulation of any automaton, whether a schema or an LR table gave it.

use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use rustc_hash::FxHashMap;
use spinal_automata::{Mark, Phase, Transitions};
use spinal_chart::{
    Chart, Explained, MarkedForest, PaperItem, RuleSystem, TableSize, hop_of, run_of,
};
use spinal_deduce::{Budget, ItemId};
use spinal_forest::{Count, Edge, Fact, Forest, Least, NodeKey, Proofs, Weight};
use spinal_grammar::{DenseId, Hop};

use super::{Tabulation, Verdict};
use crate::front::{Action, Derivations, Label, Task};
use crate::lattice::with_arcs;
use crate::listing::{ITEM_BYTES, Items};
use crate::table::Rows;
use crate::{Configuration, Error, Item, ItemKind, Row, StackCell, Trace, weights};

/// How productions are written within items.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    /// By number, as in the paper.
    Numbered,
    /// By content, so that an edit to one production changes no other's items.
    ByContent,
}

/// Where the automaton for one sentence comes from, and what its symbols and marks mean.
pub(super) trait AutomatonSource: Clone + Send + Sync + 'static {
    type Automaton: Transitions + Send + Sync + 'static;

    /// Whether symbols are named in the order in which tabulation meets them. Items are then
    /// always listed by the paper's rules, so that a name means the same in every listing.
    const NAMES_AS_MET: bool;

    fn automaton(&self) -> Self::Automaton;

    fn action(&self, automaton: &Self::Automaton, mark: Mark) -> Option<Action>;

    /// An item's text, and the production that it is within.
    fn write(
        &self,
        automaton: &Self::Automaton,
        item: &PaperItem,
        naming: Naming,
    ) -> (String, Option<Arc<str>>);

    /// Whether any symbol stands for a place in a production.
    fn is_dotted(&self) -> bool;
}

struct Tabulated<S: AutomatonSource> {
    source: S,
    task: Arc<Task>,
    /// An automaton may work out its transitions when it is asked for them.
    chart: RwLock<Chart<S::Automaton>>,
}

pub(super) fn tabulate<S: AutomatonSource>(
    source: S,
    task: &Arc<Task>,
    rules: RuleSystem,
    keep: bool,
    budget: &Budget,
) -> Result<Arc<dyn Tabulation>, Error> {
    Ok(Tabulated::new(source, task, rules, keep, budget)?)
}

fn key((fact @ Fact { item, member }, mark): (Fact, Option<Mark>)) -> NodeKey {
    let own = [item.index() as u32, member, mark.map_or(0, |mark| mark.index() as u32 + 1)];
    hop_of(fact).map_or(own, Hop::key)
}

fn node(key @ [item, member, mark]: NodeKey) -> (Fact, Option<Mark>) {
    if let Some(hop) = Hop::of_key(key) {
        return (spinal_chart::fact_of(hop), None);
    }
    (
        Fact { item: ItemId::at(item as usize), member },
        (mark as usize).checked_sub(1).map(Mark::new),
    )
}

fn span(stretch: spinal_chart::Stretch) -> (usize, usize) {
    (stretch.start as usize, stretch.end as usize)
}

impl<S: AutomatonSource> Tabulated<S> {
    fn new(
        source: S,
        task: &Arc<Task>,
        rules: RuleSystem,
        keep: bool,
        budget: &Budget,
    ) -> Result<Arc<Self>, Error> {
        let chart = Chart::new(source.automaton(), &task.input, rules, keep, budget)?;
        Ok(Arc::new(Self { source, task: task.clone(), chart: RwLock::new(chart) }))
    }

    fn chart(&self) -> RwLockReadGuard<'_, Chart<S::Automaton>> {
        self.chart.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn chart_mut(&self) -> RwLockWriteGuard<'_, Chart<S::Automaton>> {
        self.chart.write().unwrap_or_else(PoisonError::into_inner)
    }

    fn label(&self, chart: &Chart<S::Automaton>, mark: Mark) -> Label {
        Label { action: self.source.action(chart.automaton(), mark), gap: None }
    }

    fn derivations(self: Arc<Self>, root: NodeKey) -> Derivations {
        let task = self.task.clone();
        with_arcs(Forest::new(root, move |node| self.edges(node)), &task.input)
    }

    fn edges(&self, key_of_node: NodeKey) -> Vec<Edge<NodeKey, Label>> {
        let chart = self.chart();
        let marked = MarkedForest::of(&chart, |mark| self.source.action(chart.automaton(), mark));
        let edges = marked.edges_with_roles(node(key_of_node));
        let label =
            |(Edge { label: action, parts }, gap)| Edge { label: Label { action, gap }, parts };
        edges.map(|edge| label(edge).map_parts(key)).collect()
    }
}

impl<S: AutomatonSource> Tabulation for Tabulated<S> {
    fn verdict(&self) -> Verdict {
        let chart = self.chart();
        Verdict::new(chart.accepted(), chart.read(), chart.statistics())
    }

    fn forest(self: Arc<Self>) -> Option<Derivations> {
        let goal = self.chart().goal()?;
        Some(self.derivations(key((goal, None))))
    }

    fn count(&self, budget: &Budget) -> Result<Count, Error> {
        Ok(self.chart().count(budget)?)
    }

    fn sum(self: Arc<Self>, budget: &Budget) -> Result<Option<Weight>, Error> {
        let (chart, grammar) = (self.chart(), &*self.task.grammar);
        Ok(chart.sum(|mark| weights::weight(grammar, &self.label(&chart, mark)), budget)?)
    }

    fn least_costs(self: Arc<Self>, budget: &Budget) -> Result<Option<Least<NodeKey>>, Error> {
        let cost = |this: &Self, chart: &_, mark| {
            weights::cost(&*this.task.grammar, &this.label(chart, mark))
        };
        let chart = self.chart();
        let (least, this) =
            (chart.least_costs(|mark| cost(&self, &chart, mark), budget)?, self.clone());
        Ok(least.map(|least| {
            Least::given(move |key| {
                let (fact, mark) = node(key);
                least.of(fact) + mark.map_or(0.0, |mark| cost(&this, &this.chart(), mark))
            })
        }))
    }

    fn forest_of_rows(self: Arc<Self>, budget: &Budget) -> Result<Option<Derivations>, Error> {
        let this = Self::new(self.source.clone(), &self.task, RuleSystem::Paper, true, budget)?;
        let goal = this.chart().goal().map_or([u32::MAX, 0, 0], |goal| key((goal, None)));
        Ok(Some(this.derivations(goal)))
    }

    fn size(&self, budget: &Budget) -> Result<Option<TableSize>, Error> {
        Ok(Some(self.chart().size(budget)?))
    }

    fn rows(&self, budget: &Budget) -> Result<Option<Arc<dyn Rows>>, Error> {
        let table = Explained::new(self.source.automaton(), &self.task.input, budget)?;
        Ok(Some(Arc::new(Explanation { source: self.source.clone(), table })))
    }

    fn useful_items(&self, budget: &Budget) -> Result<Option<u64>, Error> {
        Ok(Some(self.chart().useful_items(budget)?))
    }

    fn items(self: Arc<Self>, only_useful: bool, budget: &Budget) -> Result<Option<Items>, Error> {
        let this = match S::NAMES_AS_MET {
            true => Self::new(self.source.clone(), &self.task, RuleSystem::Paper, true, budget)?,
            false => self,
        };
        let mut spans = this.chart().spans(only_useful, budget)?;
        let (size, are_dotted, budget) = (spans.size(), this.source.is_dotted(), budget.clone());
        let mut rules = FxHashMap::<_, Arc<str>>::default();
        let next = move || {
            let mut chart = this.chart_mut();
            let write = |chart: &Chart<_>, (item, rule): (PaperItem, &'static str)| {
                let (text, at) = this.source.write(chart.automaton(), &item, Naming::ByContent);
                let rule = rules.entry(rule).or_insert_with(|| rule.into()).clone();
                Item { span: span(item.cell), gap: item.gap.map(span), rule, at, item: text }
            };
            // The reader still has the last span, or another table's.
            let (mut write, items) =
                (write, chart.next_span(&mut spans, 2 * ITEM_BYTES, &budget).transpose()?);
            Some(
                items
                    .map(|items| items.into_iter().map(|item| write(&chart, item)).collect())
                    .map_err(Error::from),
            )
        };
        Ok(Some(Items { size, are_dotted, spans: Box::new(std::iter::from_fn(next)) }))
    }

    fn trace(&self, derivation: usize, budget: &Budget) -> Result<Option<Trace>, Error> {
        let mut chart = self.chart_mut();
        let (words, accepted) = (self.task.words.clone(), chart.accepted());
        let mut trace = Trace { words, accepted, steps_look_ahead: false, steps: Vec::new() };
        let Some(goal) = chart.goal() else { return Ok(Some(trace)) };
        let count = chart.count(budget)?;
        let mut proofs = Proofs::new(chart.forest(), goal, &count, budget).enumerate();
        let (_, proof) = proofs
            .find(|(number, proof)| *number == derivation || proof.is_err())
            .ok_or_else(|| Error::no_such("derivation", derivation, &count, 1))?;
        let (run, automaton) = (run_of(&proof?), chart.automaton_mut());
        let (mut now, mut bytes) = (spinal_automata::Configuration::initial(automaton), 0);
        for transition in [None].into_iter().chain(run.into_iter().map(Some)) {
            let applies = transition
                .is_none_or(|transition| now.take(automaton, &self.task.input, transition));
            assert!(applies, "the forest holds only runs of the automaton");
            let cells = now.stack().iter().map(|cell| StackCell {
                symbol: automaton.symbol_name(cell.symbol),
                indices: Some(
                    cell.indices.iter().map(|&index| automaton.index_name(index)).collect(),
                ),
            });
            let step = transition
                .map(|transition| automaton.transition_name(transition))
                .unwrap_or_default();
            trace.steps.push(Configuration { step, stack: cells.collect(), read: now.position() });
            bytes += now.stack().iter().map(|cell| 96 + 64 * cell.indices.len()).sum::<usize>();
            budget.check_memory(bytes)?;
        }
        Ok(Some(trace))
    }
}

struct Explanation<S: AutomatonSource> {
    source: S,
    table: Explained<S::Automaton>,
}

impl<S: AutomatonSource> Rows for Explanation<S> {
    fn count(&self) -> usize {
        self.table.size()
    }

    fn is_useful(&self, place: usize) -> bool {
        self.table.is_useful(place)
    }

    fn row(&self, place: usize) -> Row {
        let (Self { source, table }, listed) = (self, self.table.item(place));
        let (item, at) = source.write(table.automaton(), &listed.item, Naming::Numbered);
        let name = |transition| table.automaton().transition_name(transition);
        Row {
            kind: if listed.phase == Phase::Call { ItemKind::Call } else { ItemKind::Return },
            gap: listed.item.gap.map(span),
            useful: table.is_useful(place),
            transitions: listed.transitions.into_iter().map(name).collect(),
            parts: listed.parts,
            conditions: listed.conditions,
            at,
            ..Row::found(item, span(listed.item.cell), listed.rule)
        }
    }
}
