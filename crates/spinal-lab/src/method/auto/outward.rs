//! The way for TAGs with a lexicon or features: [`spinal_lexicon::Selection::parse`].

use std::sync::Arc;

use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Count, Least, NodeKey, Weight};
use spinal_lexicon::Chart;

use super::{GENERAL, general};
use crate::front::{Derivations, Label, Task};
use crate::method::{Method, Tabulation, Verdict};
use crate::{Error, Grammar, Options};

/// A sentence of more words than this has an allowance of items.
const LONG: usize = 200;
const ITEMS_FOR_ANY: u64 = 500_000;
const ITEMS_FOR_A_WORD: u64 = 256;

/// Whether a parser that predicts may do better. Features may grow for ever in a phrase that the
/// sentence has no use for, and a long sentence may have a great many such phrases.
fn is_for_general(limit: LimitReached, words: usize) -> bool {
    matches!(limit, LimitReached::Fixed { .. })
        || (words > LONG && matches!(limit, LimitReached::Items(_)))
}

pub(super) fn offer(
    grammar: &Grammar,
    options: &Options,
    _: &Budget,
) -> Result<Option<Box<dyn Method>>, Error> {
    let unifies = grammar.has_features() && !options.no_features;
    let suits = grammar.front().templates().is_some() && (unifies || grammar.is_lexicalised());
    Ok(suits.then(|| Box::new(Outward { grammar: grammar.clone(), options: options.clone() }) as _))
}

#[derive(Clone)]
struct Outward {
    grammar: Grammar,
    options: Options,
}

impl Method for Outward {
    fn tabulate(
        &self,
        task: &Arc<Task>,
        keep: bool,
        budget: &Budget,
    ) -> Result<Arc<dyn Tabulation>, Error> {
        let selection = task.grammar.selection().expect("this way was prepared for such a TAG");
        let words = task.input.len();
        let most_items =
            if words > LONG { ITEMS_FOR_ANY + ITEMS_FOR_A_WORD * words as u64 } else { u64::MAX };
        let trial = budget.with_at_most(most_items);
        let parsed = selection.parse(task.grammar.unifies(), &trial);
        budget.spend((trial.steps() - budget.steps()) as usize);
        let parsed = match parsed {
            Err(limit) if is_for_general(limit, words) => {
                let method = general(&self.grammar, &self.options, budget)?;
                let table = method.expect("it takes every grammar").tabulate(task, keep, budget)?;
                return Ok(Arc::new(General(table)));
            }
            parsed => parsed?,
        };
        budget.hold(parsed.chart.as_ref().map_or(0, Chart::bytes));
        // It works bottom-up, so only a word that matches nothing stops it.
        let input = &task.input;
        let read = (0..input.len()).take_while(|&position| !input.at(position).is_empty()).count();
        let verdict = Verdict::new(parsed.chart.is_some(), read, &parsed.statistics);
        Ok(Arc::new(Unified { verdict, chart: parsed.chart.map(Arc::new) }))
    }
}

struct Unified {
    verdict: Verdict,
    chart: Option<Arc<Chart>>,
}

impl Tabulation for Unified {
    fn verdict(&self) -> Verdict {
        self.verdict.clone()
    }

    fn is_unified(&self) -> bool {
        true
    }

    fn forest(self: Arc<Self>) -> Option<Derivations> {
        Some(self.chart.clone()?.forest().map(Label::of_event))
    }

    fn count(&self, budget: &Budget) -> Result<Count, Error> {
        Ok(self.chart.as_ref().map_or(Ok(Count::ZERO), |chart| chart.count(budget))?)
    }
}

/// The table of the general way, which says that it is.
struct General(Arc<dyn Tabulation>);

impl Tabulation for General {
    fn verdict(&self) -> Verdict {
        self.0.verdict()
    }

    fn way(&self) -> Option<&'static str> {
        self.0.way().or(Some(GENERAL))
    }

    fn forest(self: Arc<Self>) -> Option<Derivations> {
        self.0.clone().forest()
    }

    fn count(&self, budget: &Budget) -> Result<Count, Error> {
        self.0.count(budget)
    }

    fn sum(self: Arc<Self>, budget: &Budget) -> Result<Option<Weight>, Error> {
        self.0.clone().sum(budget)
    }

    fn least_costs(self: Arc<Self>, budget: &Budget) -> Result<Option<Least<NodeKey>>, Error> {
        self.0.clone().least_costs(budget)
    }
}
