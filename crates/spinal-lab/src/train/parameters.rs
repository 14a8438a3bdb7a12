//! The weights that training changes, numbered, and in groups that each add up to 1.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use spinal_deduce::Budget;
use spinal_formats::GrammarText;
use spinal_grammar::DenseId;
use spinal_grammar::lig::ProductionId;
use spinal_grammar::tag::{Choice, Site, Tag, TagWeights};

use crate::front::{Action, Selected};
use crate::{Cause, Error, Grammar, Weight};

/// A weight below this could not be read again.
const LEAST: f64 = 1e-307;
/// How far rounding may take a sum past 1.
const ROUNDING: f64 = 1e-12;

/// One weight.
#[derive(Clone, Copy)]
struct Parameter {
    /// Its production's left side, its entry's category, or its choice's site.
    group: usize,
    /// Its probability is its weight times this: under a lexicon a choice stands for all the
    /// anchored copies of its tree.
    copies: f64,
}

impl Parameter {
    fn in_group(group: usize) -> Self {
        Self { group, copies: 1.0 }
    }
}

pub(super) struct Parameters {
    /// The grammar as it was given.
    pub(super) grammar: Grammar,
    pub(super) text: Arc<GrammarText>,
    all: Vec<Parameter>,
    /// For each site of a TAG whose choices need weights, the number of the first.
    sites: FxHashMap<Site, usize>,
}

impl Parameters {
    /// Those of `grammar` with their weights, which are scaled down where they add up to more than 1.
    pub(super) fn of(grammar: &Grammar, budget: &Budget) -> Result<(Self, Vec<f64>), Error> {
        let (front, text) = (grammar.front(), grammar.origin().text.clone());
        let reason = match front.feature_grammar() {
            Some(_) => "its productions are in several files, which must be joined first",
            None => "weights cannot be written into its format, so it must be converted first",
        };
        let text =
            text.ok_or_else(|| Cause::Untrainable { grammar: grammar.name().into(), reason })?;
        let mut sites = FxHashMap::default();
        let weights: Vec<(Parameter, f64)> = if let Some(tag) = front.templates() {
            choices(tag, &front.anchored_weights(budget)?, &mut sites, budget)?
        } else if let Some(alternatives) = front.alternatives() {
            alternatives.into_iter().map(|(group, one)| (Parameter::in_group(group), one)).collect()
        } else if let Some(grammar) = front.feature_grammar() {
            let mut weights = vec![(Parameter::in_group(0), 0.0); grammar.production_count()];
            for (number, production) in grammar.backbone().productions.iter().enumerate() {
                let parameter = Parameter::in_group(production.head.nonterminal.index());
                for &rule in grammar.rules_of(ProductionId::new(number)) {
                    weights[grammar.statement_of(rule)] = (parameter, grammar.weight(rule));
                }
            }
            weights
        } else {
            let lig = grammar.lower(budget)?.lig;
            let heads =
                lig.productions.iter().map(|one| Parameter::in_group(one.head.nonterminal.index()));
            heads.enumerate().map(|(number, head)| (head, lig.weights.get(number))).collect()
        };
        let (all, weights): (_, Vec<_>) = weights.into_iter().unzip();
        let parameters = Self { grammar: grammar.clone(), text, all, sites };
        let scaled = parameters.normalised(&weights).zip(&weights).map(|(new, &old)| {
            writable(new.filter(|new| new * (1.0 + ROUNDING) < old).unwrap_or(old))
        });
        let weights = scaled.collect();
        Ok((parameters, weights))
    }

    pub(super) fn count(&self) -> usize {
        self.all.len()
    }

    /// The weights that give each group probabilities in proportion to `amounts`, unless all those are 0.
    fn fitted(&self, amounts: Vec<Weight>) -> impl Iterator<Item = Option<f64>> {
        let groups = self.all.iter().map(|one| one.group + 1).max().unwrap_or(0);
        let mut sums = vec![Weight::ZERO; groups];
        for (one, &amount) in self.all.iter().zip(&amounts) {
            sums[one.group] = sums[one.group] + amount;
        }
        self.all.iter().zip(amounts).map(move |(one, amount)| {
            let sum = sums[one.group];
            (!sum.is_zero()).then(|| (amount / sum / Weight::new(one.copies)).to_f64())
        })
    }

    fn normalised(&self, weights: &[f64]) -> impl Iterator<Item = Option<f64>> {
        let mass = |(one, &weight): (&Parameter, _)| Weight::new(weight) * Weight::new(one.copies);
        self.fitted(self.all.iter().zip(weights).map(mass).collect())
    }

    /// The weights that make `counts` likeliest. A group that has none keeps its `old` proportions.
    pub(super) fn maximise(&self, counts: impl Iterator<Item = f64>, old: &[f64]) -> Vec<f64> {
        let weights = self.fitted(counts.map(Weight::new).collect()).zip(self.normalised(old));
        weights.map(|(new, old)| writable(new.or(old).unwrap_or(0.0))).collect()
    }

    /// The number of the weight that an action of a sentence's grammar uses, if it uses one.
    pub(super) fn number(&self, selected: &dyn Selected, action: Action) -> Option<usize> {
        let Some(templates) = self.grammar.front().templates() else {
            return selected.factor(action)?.rule;
        };
        let (Action::Choice(site, choice), tag) = (action, selected.tag()?) else { return None };
        let site = site.map(|node| {
            templates.node_at(selected.template_of(tag.node(node).tree), tag.place(node))
        });
        let trees = templates.admitted(site).0;
        let place = match choice {
            Some(tree) => trees.binary_search(&selected.template_of(tree)).ok()?,
            None => trees.len(),
        };
        Some(self.sites.get(&site)? + place)
    }

    /// The grammar's text with these weights.
    pub(super) fn write(&self, weights: &[f64]) -> String {
        let Some(tag) = self.grammar.front().templates() else {
            return self.text.with_weights(weights);
        };
        let weighed = |(&site, &first): (&Site, &usize)| {
            let choices = tag.choices(site).zip(weights[first..].iter().copied());
            (site, choices.filter(|&(_, weight)| weight > 0.0).collect())
        };
        let mut weighted = tag.clone();
        weighted.weights =
            TagWeights { sites: self.sites.iter().map(weighed).collect(), ..TagWeights::default() };
        self.text.with_sites(&weighted)
    }
}

/// To 15 digits, since the others are noise: a quarter should not be written 0.24999999999999997.
fn writable(weight: f64) -> f64 {
    if weight < LEAST { 0.0 } else { format!("{weight:.14e}").parse().unwrap_or(weight) }
}

/// Each choice with its weight times its tree's, at the sites where a weight of 1 will not do.
/// Those go into `sites`. `anchored` has the `copies` of each tree.
fn choices(
    tag: &Tag,
    anchored: &[f64],
    sites: &mut FxHashMap<Site, usize>,
    budget: &Budget,
) -> Result<Vec<(Parameter, f64)>, Error> {
    /// With its counts, its text and its place in the grammar.
    const CHOICE_BYTES: usize = 256;
    // A tree that no known word anchors may still be a default.
    let copies = |choice: Choice| {
        let sum = choice.and_then(|tree| anchored.get(tree.index()).copied());
        sum.filter(|sum| sum.is_normal()).unwrap_or(1.0)
    };
    let mut weights = Vec::new();
    for site in [None].into_iter().chain(tag.nodes().map(|(node, _)| Some(node))) {
        if tag.choices(site).enumerate().any(|(place, choice)| place > 0 || copies(choice) != 1.0) {
            let group = sites.len();
            sites.insert(site, weights.len());
            weights.extend(tag.choices(site).map(|choice| {
                let own = choice.map_or(1.0, |tree| tag.weights.trees.get(tree.index()));
                let weight = (own * tag.weights.of_choice(site, choice)).min(f64::MAX);
                (Parameter { group, copies: copies(choice) }, weight)
            }));
            budget.check_memory(weights.len() * CHOICE_BYTES)?;
        }
    }
    Ok(weights)
}
