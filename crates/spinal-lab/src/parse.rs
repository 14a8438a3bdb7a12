//! One sentence parsed: its forest, and all that can be read off it.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::time::{Duration, Instant};

use spinal_chart::TableSize;
use spinal_deduce::Budget;

use crate::front::{Derivations, Task};
use crate::listing::Heading;
use crate::method::{Tabulation, Verdict};
use crate::order::Ordered;
use crate::parallel::Weighty;
use crate::rejection::Rejected;
use crate::table::WeightedRows;
use crate::weights::{self, Ranked, Weighted};
use crate::{
    Count, Error, Facility, Grammar, Lattice, Listing, Options, Rejection, Sentence, Table,
    TableSummary, Trace, Tree, Trees, Weight,
};

/// The result for one sentence. It keeps the forest, and so the table's memory, while it lives.
///
/// What is asked of it later has the limits of its parser, less what the parse itself used.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> S S | 'a'")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let parse = parser.parse("a a a a")?;
/// assert_eq!((parse.derivations().to_u64(), parse.all_trees().count()), (Some(5), 5));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone)]
pub struct Parse {
    pub(crate) made: Arc<Made>,
    pub(crate) derivations: Count,
    pub(crate) featureless_derivations: Option<Count>,
    /// The derivations that features leave.
    forest: Option<Derivations>,
    pub(crate) weighted: Option<Arc<Weighted>>,
    pub(crate) weight: Option<Weight>,
    pub(crate) size: Option<TableSize>,
    trees: Vec<Tree>,
    /// The time to verdict and count.
    pub(crate) time: Duration,
    spent: Duration,
    held: usize,
}

/// A method's work on a sentence, before anything is read off it.
#[derive(Clone)]
pub(crate) struct Made {
    pub(crate) grammar: Grammar,
    pub(crate) options: Options,
    pub(crate) sentence: Sentence,
    pub(crate) task: Arc<Task>,
    pub(crate) table: Arc<dyn Tabulation>,
    pub(crate) verdict: Verdict,
    /// The way that the method chose, if it chooses.
    pub(crate) way: Option<&'static str>,
    pub(crate) is_restricted: bool,
    pub(crate) started: Instant,
    /// The [steps](Budget::steps) that it took.
    pub(crate) work: u64,
    /// The bytes of the table.
    pub(crate) held: usize,
}

impl Made {
    /// Whether the grammar or the input states any weight.
    pub(crate) fn is_weighted(&self) -> bool {
        self.grammar.is_weighted() || self.sentence.lattice().is_some_and(Lattice::is_weighted)
    }

    /// Whether the table has derivations that features may yet rule out.
    pub(crate) fn awaits_features(&self) -> bool {
        self.task.grammar.unifies() && !self.table.is_unified()
    }

    /// The derivations that features leave, if there are any.
    pub(crate) fn forest(&self, budget: &Budget) -> Result<Option<Derivations>, Error> {
        match self.table.clone().forest() {
            Some(forest) if self.awaits_features() => self.task.grammar.unify(&forest, budget),
            forest => Ok(forest),
        }
    }

    /// The table, if it is the strategy's own and not that of a way which it chose.
    pub(crate) fn own_table(&self) -> Option<&Arc<dyn Tabulation>> {
        self.way.is_none().then_some(&self.table)
    }

    pub(crate) fn size(&self, budget: &Budget) -> Result<Option<TableSize>, Error> {
        self.own_table().map_or(Ok(None), |table| table.size(budget))
    }

    fn lacks(&self, facility: Facility) -> Error {
        Error::lacks(&self.task.strategy, facility)
    }

    pub(crate) fn trace(&self, derivation: usize, budget: &Budget) -> Result<Trace, Error> {
        crate::lattice::refuse(&self.sentence, "a trace")?;
        let trace = self.own_table().map_or(Ok(None), |table| table.trace(derivation, budget))?;
        trace.ok_or_else(|| self.lacks(Facility::Trace))
    }
}

/// What is worked out with a parse.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub(crate) count: bool,
    pub(crate) sum: bool,
}

impl Wanted {
    pub(crate) const ALL: Self = Self { count: true, sum: true };
}

impl Parse {
    /// Counts and sums the derivations. The table's size is the caller's to add. If the count is
    /// not `wanted`, it may say just whether there are any.
    pub(crate) fn new(made: Arc<Made>, wanted: Wanted, budget: &Budget) -> Result<Self, Error> {
        let (unifies, is_weighted) = (made.awaits_features(), made.is_weighted());
        let featureless_derivations = made
            .own_table()
            .filter(|_| unifies && wanted.count)
            .map(|table| table.count(budget))
            .transpose()?;
        let forest = made.forest(budget)?;
        let derivations = match (unifies, &forest) {
            _ if !wanted.count && is_weighted => Count::from(u64::from(forest.is_some())),
            (false, _) => made.table.count(budget)?,
            (true, None) => Count::ZERO,
            (true, Some(forest)) => spinal_forest::count(forest, forest.root(), budget)?,
        };
        let weighted = forest
            .as_ref()
            .map(|forest| Weighted::new(&made, forest, budget).map(Arc::new))
            .transpose()?;
        let sum = || weighted.as_ref().map_or(Ok(Weight::ZERO), |weighted| weighted.sum(budget));
        let weight = (is_weighted && wanted.sum).then(sum).transpose()?;
        let (time, held) = (made.started.elapsed(), budget.held());
        Ok(Self {
            made,
            derivations,
            featureless_derivations,
            forest,
            weighted,
            weight,
            size: None,
            trees: Vec::new(),
            time,
            spent: time,
            held,
        })
    }

    /// Lists the first `most` trees, which ends the parse.
    pub(crate) fn with_trees(mut self, most: usize, budget: &Budget) -> Result<Self, Error> {
        for tree in self.trees_within(budget.clone()).take(most) {
            let tree = tree?;
            budget.hold(tree.bytes());
            budget.check_memory(0)?;
            self.trees.push(tree);
        }
        (self.spent, self.held) = (self.made.started.elapsed(), budget.held());
        Ok(self)
    }

    fn trees_within(&self, budget: Budget) -> Trees {
        match self.weighted.clone().filter(|_| self.made.is_weighted()) {
            Some(weighted) => Trees::ranked(&self.made.task, Ranked::new(weighted), budget),
            None => {
                let table = (!self.made.awaits_features()).then(|| self.made.table.clone());
                let waiting = |forest| Ordered::Waiting(forest, self.derivations.clone(), table);
                Trees::new(&self.made.task, self.forest.clone().map(waiting), budget)
            }
        }
    }

    pub(crate) fn budget(&self) -> Budget {
        let budget = self.made.options.budget().after(self.spent);
        budget.hold(self.held);
        budget
    }

    /// The same parse, where what is asked of it later follows the limits, the monitor and
    /// [`Options::only_useful`] of `options`.
    #[must_use]
    pub fn with_options(&self, options: &Options) -> Self {
        let mut own = self.made.options.clone().monitor(&options.monitor);
        (own.limits, own.only_useful) = (options.limits, options.only_useful);
        Self { made: Arc::new(Made { options: own, ..Made::clone(&self.made) }), ..self.clone() }
    }

    /// Whether the sentence has a derivation.
    pub fn accepted(&self) -> bool {
        !self.derivations.is_zero()
    }

    /// How many it has.
    pub fn derivations(&self) -> &Count {
        &self.derivations
    }

    /// The first of them, as many as [`Options::trees`] asked for.
    pub fn trees(&self) -> &[Tree] {
        &self.trees
    }

    /// All of them, each built when it is asked for. With weights the best come first, and
    /// with a lexicon the likeliest. Otherwise infinitely many come smallest first.
    pub fn all_trees(&self) -> Trees {
        self.trees_within(self.budget())
    }

    /// The words that positions count. A token of the sentence may have been split. A lattice has
    /// none, but each of its trees has [its own](Tree::words).
    pub fn words(&self) -> &[String] {
        self.made.task.sentence()
    }

    /// How many words the strategy read; of a lattice, 0.
    pub fn read(&self) -> usize {
        self.made.verdict.read.min(self.words().len())
    }

    /// The way that `auto` took. Other strategies do not choose.
    pub fn way(&self) -> Option<&str> {
        self.made.way
    }

    /// The call items in the paper's table. `lr-backtrack` and `auto` have no table.
    pub fn call_items(&self) -> Option<u64> {
        self.size.map(|size| size.call_items)
    }

    /// The return items, likewise.
    pub fn return_items(&self) -> Option<u64> {
        self.size.map(|size| size.return_items)
    }

    /// Why the sentence is rejected, if it is. A lattice has no one reason.
    pub fn rejection(&self) -> Result<Option<Rejection>, Error> {
        let rejected = (!self.accepted() && self.made.sentence.lattice().is_none())
            .then(|| Rejected::new(&self.made, &self.budget()))
            .transpose()?;
        rejected.map(|rejected| rejected.explain(&self.budget())).transpose()
    }

    /// The table with each item's antecedents, for which the paper's rules are run as printed.
    pub fn table(&self) -> Result<Table, Error> {
        let Made { sentence, task, options, .. } = &*self.made;
        let rows = self.made.own_table().map_or(Ok(None), |table| table.rows(&self.budget()))?;
        let rows = rows.ok_or_else(|| self.made.lacks(Facility::Table))?;
        let (table, budget) =
            (Some(&self.made.table).filter(|_| self.weight.is_some()), self.budget());
        let rows = match table.map_or(Ok(None), |table| table.clone().forest_of_rows(&budget))? {
            Some(items) => {
                let weights = weights::of_items(items, rows.count(), &*task.grammar, &budget)?;
                Arc::new(WeightedRows(rows, weights))
            }
            None => rows,
        };
        let summary = TableSummary {
            weight: self.weight,
            sentence: sentence.to_string(),
            line: sentence.line(),
            strategy: task.strategy.clone(),
            derivations: self.derivations.clone(),
            unified: task.grammar.unifies(),
            call_items: self.call_items().unwrap_or(0),
            return_items: self.return_items().unwrap_or(0),
            useful_items: 0,
            only_useful: options.only_useful,
        };
        Ok(Table::new(summary, rows))
    }

    /// The table's items as snapshots hold them, read off the table that the parse built.
    pub fn listing(&self) -> Result<Listing, Error> {
        self.listing_within(self.made.options.budget())
    }

    /// The listing keeps only the table, and not what features made of it.
    pub(crate) fn listing_within(&self, fresh: Budget) -> Result<Listing, Error> {
        let Made { sentence, task, options, held, .. } = &*self.made;
        let budget = fresh.after(self.spent);
        budget.hold(*held);
        let table = self.made.own_table().cloned();
        let items = table.map_or(Ok(None), |table| table.items(options.only_useful, &budget))?;
        let (strategy, derivations) = (task.strategy.clone(), self.derivations.to_string());
        let heading = Heading { sentence: sentence.to_string(), strategy, derivations };
        Ok(Listing::new(
            heading,
            items.ok_or_else(|| self.made.lacks(Facility::Table))?,
            budget.held(),
        ))
    }

    /// The automaton's run for the derivation with this number, from 0, among those before features.
    pub fn trace(&self, derivation: usize) -> Result<Trace, Error> {
        self.made.trace(derivation, &self.budget())
    }
}

impl Weighty for Parse {
    fn bytes(&self) -> usize {
        self.held
    }
}

impl fmt::Debug for Parse {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Parse");
        fields
            .field("words", &self.words())
            .field("derivations", &self.derivations)
            .finish_non_exhaustive()
    }
}

// A parse is only read, and its caches are whole after any step.
impl UnwindSafe for Parse {}
impl RefUnwindSafe for Parse {}
