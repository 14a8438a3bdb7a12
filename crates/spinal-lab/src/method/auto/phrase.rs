//! The way for feature grammars, in which features prune while the table is built.

use std::sync::Arc;

use spinal_deduce::{Budget, ItemId};
use spinal_forest::{Count, Forest, Hypergraph};
use spinal_grammar::Input;
use spinal_lexicon::{FeatureChart, FeatureGrammar};

use crate::front::{Derivations, Label, Task};
use crate::lattice::{self, with_arcs};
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
        Ok(Arc::new(Parsed {
            chart: Arc::new(self.parse(&task.input, budget)?),
            task: task.clone(),
        }))
    }

    fn takes_lattice(&self, input: &Input) -> bool {
        input.is_acyclic()
    }
}

struct Parsed {
    chart: Arc<FeatureChart>,
    task: Arc<Task>,
}

impl Parsed {
    fn derivations(&self) -> Option<Derivations> {
        let (chart, own) = (self.chart.clone(), |item: ItemId| [item.index() as u32, 0, 0]);
        let forest = Forest::new(own(chart.goal?), move |[item, ..]| {
            let key = |item| chart.hops.get(&item).map_or(own(item), |hop| hop.key());
            let edges = chart.ledger.edges(ItemId::at(item as usize));
            edges.into_iter().map(|edge| edge.map_parts(key)).collect()
        });
        Some(with_arcs(forest.map(Label::of_rule), &self.task.input))
    }
}

impl Tabulation for Parsed {
    fn verdict(&self) -> Verdict {
        Verdict::new(self.chart.goal.is_some(), self.chart.read, &self.chart.statistics)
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
        let count = |goal| spinal_forest::count(&self.chart.ledger, goal, budget);
        Ok(self.chart.goal.map_or(Ok(Count::ZERO), count)?)
    }
}
