//! The way for TAGs with a lexicon or features: [`spinal_lexicon::Selection::parse`].

use std::sync::Arc;

use spinal_deduce::{Budget, LimitReached};
use spinal_forest::Count;
use spinal_grammar::Input;
use spinal_lexicon::Chart;

use super::general::Fallback;
use crate::front::{Derivations, Label, Task};
use crate::lattice::{self, with_arcs};
use crate::method::{Method, Tabulation, Verdict};
use crate::order::{Listed, relabelled};
use crate::{Error, Grammar, Options};

/// A sentence of more words than this has an allowance of items.
const LONG: usize = 200;
const ITEMS_FOR_ANY: u64 = 500_000;
const ITEMS_FOR_A_WORD: u64 = 256;
/// With no features to thin it, a chart may take far longer to put in order than to build.
const MOST_STEPS_TO_ORDER: usize = 100_000_000;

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
    Ok(suits.then(|| Box::new(Outward { general: Fallback::new(grammar, options) }) as _))
}

#[derive(Clone)]
struct Outward {
    general: Arc<Fallback>,
}

impl Method for Outward {
    fn tabulate(
        &self,
        task: &Arc<Task>,
        keep: bool,
        budget: &Budget,
    ) -> Result<Arc<dyn Tabulation>, Error> {
        let selection = task.grammar.selection().expect("this way was prepared for such a TAG");
        let words = task.sentence().len();
        let most_items =
            if words > LONG { ITEMS_FOR_ANY + ITEMS_FOR_A_WORD * words as u64 } else { u64::MAX };
        let trial = budget.with_at_most(most_items);
        let parsed = selection.parse_input(&task.input, task.grammar.unifies(), &trial);
        budget.spend((trial.steps() - budget.steps()) as usize);
        let parsed = match parsed {
            Err(limit) if is_for_general(limit, words) => {
                return self.general.tabulate(task, keep, budget);
            }
            parsed => parsed?,
        };
        budget.hold(parsed.chart.as_ref().map_or(0, Chart::bytes));
        // It works bottom-up, so only a word that matches nothing stops it.
        let input = &task.input;
        let read = (0..input.len()).take_while(|&position| !input.at(position).is_empty()).count();
        let verdict = Verdict::new(parsed.chart.is_some(), read, &parsed.statistics);
        Ok(Arc::new(Unified { verdict, chart: parsed.chart.map(Arc::new), task: task.clone() }))
    }

    fn takes_lattice(&self, input: &Input) -> bool {
        input.is_acyclic()
    }
}

struct Unified {
    verdict: Verdict,
    chart: Option<Arc<Chart>>,
    task: Arc<Task>,
}

impl Unified {
    fn derivations(&self) -> Option<Derivations> {
        Some(with_arcs(self.chart.clone()?.forest().map(Label::of_event), &self.task.input))
    }
}

impl Tabulation for Unified {
    fn verdict(&self) -> Verdict {
        self.verdict.clone()
    }

    fn is_unified(&self) -> bool {
        true
    }

    fn forest(self: Arc<Self>) -> Option<Derivations> {
        self.derivations()
    }

    fn count(&self, budget: &Budget) -> Result<Count, Error> {
        if self.task.input.paths().is_some() {
            return lattice::count(self.derivations(), budget);
        }
        Ok(self.chart.as_ref().map_or(Ok(Count::ZERO), |chart| chart.count(budget))?)
    }

    fn preferred(&self, budget: &Budget) -> Result<Option<Listed>, Error> {
        // Only the forest knows the arcs of a lattice.
        let is_sentence = self.task.input.paths().is_none();
        let selection =
            self.task.grammar.selection().filter(|one| is_sentence && one.is_lexicalised());
        let Some((chart, selection)) = self.chart.clone().zip(selection) else { return Ok(None) };
        let most = if self.task.grammar.unifies() { usize::MAX } else { MOST_STEPS_TO_ORDER };
        let cheapest = chart.cheapest_first(selection.clone(), most, budget)?;
        let labelled = |proof| relabelled(proof, Label::of_event);
        Ok(cheapest.map(|proofs| Box::new(proofs.map(move |next| next.map(labelled))) as _))
    }
}
