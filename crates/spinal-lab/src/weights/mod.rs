//! What weights make of a sentence's derivations, under whatever method found them.

mod items;
mod ranked;

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use spinal_deduce::Budget;
use spinal_forest::{Best, Inside, Least, NodeKey};

use crate::front::{Action, Derivations, Label, Selected};
use crate::method::Tabulation;
use crate::parse::Made;
use crate::{Error, Parse, Semiring, Weight};
pub(crate) use items::of_items;
pub(crate) use ranked::Ranked;

/// One factor of a derivation's weight: a production, an elementary tree, the choice at a weighted
/// site, or an arc of a lattice.
///
/// ```
/// # use spinal_lab as spinal;
/// use spinal::{Grammar, Options, Parser, Semiring, Strategy};
///
/// /// The best derivation's weakest production.
/// #[derive(Clone, Debug, PartialEq)]
/// struct Bottleneck(f64);
///
/// impl Semiring for Bottleneck {
///     fn zero() -> Self { Self(0.0) }
///     fn one() -> Self { Self(f64::INFINITY) }
///     fn plus(&self, other: &Self) -> Self { Self(self.0.max(other.0)) }
///     fn times(&self, other: &Self) -> Self { Self(self.0.min(other.0)) }
///     fn star(&self) -> Option<Self> { Some(Self::one()) }
/// }
///
/// let grammar = Grammar::from_text("S -> S S [0.3] | S [0.1] | 'a' [0.6]")?;
/// let parse = Parser::new(&grammar, &Strategy::named("auto")?[0], &Options::new())?.parse("a a")?;
/// assert_eq!(parse.sum_in(|factor| Bottleneck(factor.weight))?, Some(Bottleneck(0.3)));
/// assert_eq!(parse.weight().expect("it has weights").to_string(), "0.148148");
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Factor {
    /// The production or tree, as a place in [`Grammar::rule_names`](crate::Grammar::rule_names). A choice or an arc has none.
    pub rule: Option<usize>,
    /// Its weight, which is 1 if none is stated.
    pub weight: f64,
}

fn factor(grammar: &dyn Selected, label: &Label) -> Option<Factor> {
    match label.action? {
        Action::Arc(arc) => Some(Factor { rule: None, weight: arc.weight().to_f64() }),
        action => grammar.factor(action),
    }
}

pub(crate) fn weight(grammar: &dyn Selected, label: &Label) -> Weight {
    match label.action {
        // It may be too small for a factor.
        Some(Action::Arc(arc)) => arc.weight(),
        _ => factor(grammar, label).map_or(Weight::ONE, |factor| Weight::new(factor.weight)),
    }
}

pub(crate) fn cost(grammar: &dyn Selected, label: &Label) -> f64 {
    label.action.map_or(0.0, |_| weight(grammar, label).cost())
}

/// The derivations that features leave, with each factor on an edge.
pub(crate) struct Weighted {
    forest: Derivations,
    grammar: Arc<dyn Selected>,
    /// The table, if the forest is its own, so that its shortcuts hold.
    table: Option<Arc<dyn Tabulation>>,
    least: OnceLock<Least<NodeKey>>,
}

impl Weighted {
    pub(crate) fn new(made: &Made, forest: &Derivations, budget: &Budget) -> Result<Self, Error> {
        let grammar = made.task.grammar.clone();
        let split = grammar.split(forest, budget)?;
        let table = (split.is_none() && !grammar.unifies()).then(|| made.table.clone());
        let forest = split.map_or_else(|| forest.clone(), |split| split.forest);
        Ok(Self { forest, grammar, table, least: OnceLock::new() })
    }

    fn inside(&self, budget: &Budget) -> Result<Inside<NodeKey, Weight>, Error> {
        inside(&*self.grammar, &self.forest, budget)
    }

    pub(crate) fn sum(&self, budget: &Budget) -> Result<Weight, Error> {
        match self.table.clone().map_or(Ok(None), |table| table.sum(budget))? {
            Some(sum) => Ok(sum),
            None => Ok(*self.inside(budget)?.total()),
        }
    }

    fn cost(&self) -> impl Fn(&Label) -> f64 + Send + Sync + use<> {
        let grammar = self.grammar.clone();
        move |label| cost(&*grammar, label)
    }

    fn least(&self, budget: &Budget) -> Result<&Least<NodeKey>, Error> {
        if let Some(least) = self.least.get() {
            return Ok(least);
        }
        let least = match self.table.clone().map_or(Ok(None), |table| table.least_costs(budget))? {
            Some(least) => least,
            None => Least::find(&self.forest, self.forest.root(), self.cost(), budget)?,
        };
        Ok(self.least.get_or_init(|| least))
    }

    /// The weight of the best derivation, which is infinite if there is always a better one.
    pub(crate) fn greatest(&self, budget: &Budget) -> Result<Weight, Error> {
        Ok(Weight::from_ln(-self.least(budget)?.of(self.forest.root())))
    }

    pub(crate) fn best_first(&self, budget: &Budget) -> Result<Best<Derivations>, Error> {
        let least = self.least(budget)?.clone();
        Ok(Best::new(self.forest.clone(), self.forest.root(), self.cost(), least, budget))
    }

    pub(crate) fn uses(&self, budget: &Budget) -> Result<Uses, Error> {
        if let Some(uses) = self.table.clone().map_or(Ok(None), |table| table.uses(budget))? {
            return Ok(uses);
        }
        let (Self { forest, grammar, .. }, inside) = (self, self.inside(budget)?);
        let (total, mut sums) = (*inside.total(), IndexMap::<_, _, FxBuildHasher>::default());
        let weight = |label: &Label| weight(&**grammar, label);
        let used = |label: &Label, outside: Weight| {
            if let Some(sum) = label.action.map(|action| sums.entry(action).or_insert(Weight::ZERO))
            {
                *sum = *sum + outside * weight(label);
            }
        };
        if !total.is_zero() && !total.is_infinite() {
            inside.outside(forest, |node| node == forest.root(), weight, used, budget)?;
        }
        Ok(Uses { total, sums: sums.into_iter().collect() })
    }

    /// The mean uses of each of so many rules, unless the sum is zero or infinite.
    fn expected_counts(&self, rules: usize, budget: &Budget) -> Result<Option<Vec<f64>>, Error> {
        Ok(self.uses(budget)?.means().map(|means| {
            let mut counts = vec![0.0; rules];
            for (action, mean) in means {
                if let Some(rule) = self.grammar.factor(action).and_then(|factor| factor.rule) {
                    counts[rule] += mean;
                }
            }
            counts
        }))
    }
}

/// The sum over a sentence's derivations, and for the grammar's actions the same sum with each
/// derivation counted as often as it has that action. Those that are not listed have 0.
pub(crate) struct Uses {
    pub(crate) total: Weight,
    pub(crate) sums: Vec<(Action, Weight)>,
}

impl Uses {
    /// The mean uses of those actions, unless the total is zero or infinite.
    pub(crate) fn means(&self) -> Option<impl Iterator<Item = (Action, f64)>> {
        let means = self.sums.iter().map(|&(action, sum)| (action, (sum / self.total).to_f64()));
        (!self.total.is_zero() && !self.total.is_infinite()).then_some(means)
    }
}

pub(crate) fn inside(
    grammar: &dyn Selected,
    forest: &Derivations,
    budget: &Budget,
) -> Result<Inside<NodeKey, Weight>, Error> {
    let sums = Inside::new(forest, forest.root(), |label| weight(grammar, label), budget)?;
    Ok(sums.expect("a weight can be infinite"))
}

impl Parse {
    /// If the grammar or the lattice has weights, the sum over the derivations.
    pub fn weight(&self) -> Option<Weight> {
        self.weight
    }

    /// The weight of the best derivation. It is infinite if a cycle weighs more than 1, so that
    /// there is always a better one.
    pub fn best_weight(&self) -> Result<Weight, Error> {
        self.weighted
            .as_ref()
            .map_or(Ok(Weight::ZERO), |weighted| weighted.greatest(&self.budget()))
    }

    /// For each of [`Grammar::rule_names`](crate::Grammar::rule_names), its mean number of uses in
    /// a derivation. There is no mean if the sentence's weight is zero or infinite.
    pub fn expected_counts(&self) -> Result<Option<Vec<f64>>, Error> {
        self.expected_counts_within(&self.budget())
    }

    pub(crate) fn expected_counts_within(
        &self,
        budget: &Budget,
    ) -> Result<Option<Vec<f64>>, Error> {
        let rules = self.made.grammar.rule_names().len();
        self.weighted.as_ref().map_or(Ok(None), |weighted| weighted.expected_counts(rules, budget))
    }

    /// The sum, over the derivations, of the product of their factors' values in a semiring of
    /// one's own. There is none if a cycle has no [`Semiring::star`]. [`Factor`] has an example.
    pub fn sum_in<S: Semiring>(&self, value: impl Fn(Factor) -> S) -> Result<Option<S>, Error> {
        let Some(Weighted { forest, grammar, .. }) = self.weighted.as_deref() else {
            return Ok(Some(S::zero()));
        };
        let value = |label: &Label| factor(&**grammar, label).map_or_else(S::one, &value);
        Ok(Inside::new(forest, forest.root(), value, &self.budget())?
            .map(|sums| sums.total().clone()))
    }
}
