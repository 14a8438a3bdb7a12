//! The way for feature grammars, in which features prune while the table is built.

use std::sync::Arc;

use spinal_deduce::{Budget, ItemId};
use spinal_forest::{Count, Forest, Hypergraph};
use spinal_lexicon::{FeatureChart, FeatureGrammar};

use crate::front::{Derivations, Label, Task};
use crate::method::{Method, Tabulation, Verdict};
use crate::{Error, Grammar, Options};

pub(super) fn offer(
    grammar: &Grammar,
    options: &Options,
    _: &Budget,
) -> Result<Option<Box<dyn Method>>, Error> {
    let grammar = grammar.front().feature_grammar().filter(|_| !options.no_features);
    Ok(grammar.map(|grammar| Box::new(grammar.clone()) as Box<dyn Method>))
}

impl Method for Arc<FeatureGrammar> {
    fn tabulate(
        &self,
        task: &Arc<Task>,
        _: bool,
        budget: &Budget,
    ) -> Result<Arc<dyn Tabulation>, Error> {
        Ok(Arc::new(self.parse(&task.input, budget)?))
    }
}

impl Tabulation for FeatureChart {
    fn verdict(&self) -> Verdict {
        Verdict::new(self.goal.is_some(), self.read, &self.statistics)
    }

    fn is_unified(&self) -> bool {
        true
    }

    fn forest(self: Arc<Self>) -> Option<Derivations> {
        let key = |item: ItemId| [item.index() as u32, 0, 0];
        let forest = Forest::new(key(self.goal?), move |[item, ..]| {
            let edges = self.ledger.edges(ItemId::at(item as usize));
            edges.into_iter().map(|edge| edge.map_parts(key)).collect()
        });
        Some(forest.map(Label::of_rule))
    }

    fn count(&self, budget: &Budget) -> Result<Count, Error> {
        let count = |goal| spinal_forest::count(&self.ledger, goal, budget);
        Ok(self.goal.map_or(Ok(Count::ZERO), count)?)
    }
}
