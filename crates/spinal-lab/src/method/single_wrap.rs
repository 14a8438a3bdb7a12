//! The O(n⁵) parser for TAGs in which at most one adjunction wraps on each spine.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use spinal_chart::{TableSize, single_wrap};
use spinal_deduce::Budget;
use spinal_forest::{Count, Edge, Forest, Hypergraph, Weight};
use spinal_grammar::tag::{Tag, Wrapping};

use super::lr::trees_for;
use super::{Method, Tabulation, Verdict};
use crate::front::{Derivations, Label, Selected, Task};
use crate::table::Rows;
use crate::{Cause, Error, Grammar, Options, Row, weights};

#[derive(Clone)]
pub(crate) struct SingleWrap {
    restricted: bool,
}

impl SingleWrap {
    pub(crate) fn prepare(
        name: &str,
        grammar: &Grammar,
        options: &Options,
        budget: &Budget,
    ) -> Result<Box<dyn Method>, Error> {
        let wrapping = Wrapping::new(trees_for(name, grammar, options)?, budget)?;
        if !wrapping.in_class() && !options.restrict {
            let offences = wrapping.offences().iter().map(ToString::to_string).collect();
            return Err(Cause::OutsideClass { grammar: grammar.name().into(), offences }.into());
        }
        Ok(Box::new(Self { restricted: !wrapping.in_class() }))
    }
}

impl Method for SingleWrap {
    fn tabulate(
        &self,
        task: &Arc<Task>,
        keep: bool,
        budget: &Budget,
    ) -> Result<Arc<dyn Tabulation>, Error> {
        let tag = task.grammar.tag().expect("this strategy was prepared for a TAG").clone();
        let parse = single_wrap::parse(&tag, &task.input, keep, budget)?;
        let verdict = Verdict::new(parse.accepted, parse.read, &parse.statistics);
        Ok(Arc::new(Wrapped {
            verdict,
            items: parse.items as u64,
            tag,
            grammar: task.grammar.clone(),
            chart: parse.chart.map(Mutex::new),
        }))
    }

    fn is_restricted(&self) -> bool {
        self.restricted
    }
}

struct Wrapped {
    verdict: Verdict,
    items: u64,
    tag: Arc<Tag>,
    grammar: Arc<dyn Selected>,
    /// It remembers what its forest has searched for.
    chart: Option<Mutex<single_wrap::Chart>>,
}

impl Wrapped {
    fn chart(&self) -> MutexGuard<'_, single_wrap::Chart> {
        let chart = self.chart.as_ref().expect("derivations were to be kept");
        chart.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Tabulation for Wrapped {
    fn verdict(&self) -> Verdict {
        self.verdict.clone()
    }

    fn forest(self: Arc<Self>) -> Option<Derivations> {
        let root = self.chart().root()?;
        Some(Forest::of_any(root, move |node| self.chart().edges(node)).map(Label::of_event))
    }

    fn count(&self, budget: &Budget) -> Result<Count, Error> {
        Ok(self.chart().count(budget)?)
    }

    /// Over the rows this takes O(n⁵) time, and over the forest O(n⁶).
    fn sum(self: Arc<Self>, budget: &Budget) -> Result<Option<Weight>, Error> {
        let rows = self.clone().forest_of_rows(budget)?.filter(|_| self.verdict.accepted);
        rows.map(|rows| Ok(*weights::inside(&*self.grammar, &rows, budget)?.total())).transpose()
    }

    /// Its rows do not know where the trees of a pile attach, so they cannot weigh choices.
    fn forest_of_rows(self: Arc<Self>, _: &Budget) -> Result<Option<Derivations>, Error> {
        let (goal, weighs_choices) = (self.chart().goal_row(), !self.tag.weights.sites.is_empty());
        let label = |Edge { label, parts }| Edge { label: Label::of_event(label), parts };
        let edges = move |row| self.chart().row_edges(row).into_iter().map(label).collect();
        Ok((!weighs_choices).then(|| super::numbered_forest(goal, edges)))
    }

    /// It works bottom-up, so every item is something found and none is a call.
    fn size(&self, _: &Budget) -> Result<Option<TableSize>, Error> {
        Ok(Some(TableSize { call_items: 0, return_items: self.items }))
    }

    fn useful_items(&self, budget: &Budget) -> Result<Option<u64>, Error> {
        Ok(Some(self.chart().useful(budget)?.into_iter().filter(|&useful| useful).count() as u64))
    }

    fn rows(&self, budget: &Budget) -> Result<Option<Arc<dyn Rows>>, Error> {
        // Each row is here three times over: the parser's, this one, and perhaps a listed item.
        budget.check_memory(self.items as usize * 3 * size_of::<Row>())?;
        let row = |row: single_wrap::Row| {
            let single_wrap::Row {
                text, span: (start, end), gap, rule, antecedents, useful, ..
            } = row;
            let inner = gap.map(|(left, right)| format!("{left},{right},")).unwrap_or_default();
            let item = format!("[{text} | {start},{inner}{end}]");
            Row { gap, useful, parts: antecedents, ..Row::found(item, (start, end), rule) }
        };
        let rows: Vec<_> =
            self.chart().rows(&self.tag, false, budget)?.into_iter().map(row).collect();
        Ok(Some(Arc::new(rows)))
    }
}
