//! The weights that training changes, numbered, and in groups that each add up to 1.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use spinal_deduce::Budget;
use spinal_formats::GrammarText;
use spinal_grammar::DenseId;
use spinal_grammar::lig::ProductionId;
use spinal_grammar::tag::{Site, Tag, TagWeights};

use crate::front::{Action, Selected};
use crate::{Cause, Error, Grammar, Weight};

/// A weight below this could not be read again.
const LEAST: f64 = 1e-307;
/// How far rounding may take a sum past 1.
const ROUNDING: f64 = 1e-12;

pub(super) struct Parameters {
    /// The grammar as it was given.
    pub(super) grammar: Grammar,
    pub(super) text: Arc<GrammarText>,
    /// The group of each weight: its production's left side, its entry's category, or its choice's site.
    groups: Vec<usize>,
    /// For each site of a TAG that has more than one choice, the number of the first.
    sites: FxHashMap<Site, usize>,
}

impl Parameters {
    /// Those of `grammar` with their weights, which are scaled down where they add up to more than 1.
    pub(super) fn of(grammar: &Grammar, budget: &Budget) -> Result<(Self, Vec<f64>), Error> {
        let (front, text) = (grammar.front(), grammar.origin().text.clone());
        let reason = match front.feature_grammar() {
            Some(_) => "its productions are in several files, which must be joined first",
            None => "it has no text in a format with weights, so it must be converted first",
        };
        let text =
            text.ok_or_else(|| Cause::Untrainable { grammar: grammar.name().into(), reason })?;
        let mut sites = FxHashMap::default();
        let weights: Vec<(usize, f64)> = if let Some(tag) = front.templates() {
            choices(tag, &mut sites, budget)?
        } else if let Some(alternatives) = front.alternatives() {
            alternatives
        } else if let Some(grammar) = front.feature_grammar() {
            let mut weights = vec![(0, 0.0); grammar.production_count()];
            // Backwards, so that a left side which is a variable ends up under its own name.
            for (number, production) in grammar.backbone().productions.iter().enumerate().rev() {
                for &rule in grammar.rules_of(ProductionId::new(number)) {
                    weights[grammar.statement_of(rule)] =
                        (production.head.nonterminal.index(), grammar.weight(rule));
                }
            }
            weights
        } else {
            let lig = grammar.lower(budget)?.lig;
            let heads = lig.productions.iter().map(|one| one.head.nonterminal.index());
            heads.enumerate().map(|(number, head)| (head, lig.weights.get(number))).collect()
        };
        let (groups, weights): (_, Vec<_>) = weights.into_iter().unzip();
        let parameters = Self { grammar: grammar.clone(), text, groups, sites };
        let scaled =
            parameters.shares(&weights).zip(&weights).map(|(share, &weight)| match share {
                Some(share) if share * (1.0 + ROUNDING) < weight => share,
                _ => weight,
            });
        let weights = scaled.map(writable).collect();
        Ok((parameters, weights))
    }

    pub(super) fn count(&self) -> usize {
        self.groups.len()
    }

    /// Each of `amounts` over the sum of its group, unless that is 0.
    fn shares(&self, amounts: &[f64]) -> impl Iterator<Item = Option<f64>> {
        let mut sums = vec![Weight::ZERO; self.groups.iter().max().map_or(0, |last| last + 1)];
        let amounts = self.groups.iter().zip(amounts.iter().copied().map(Weight::new));
        amounts.clone().for_each(|(&group, amount)| sums[group] = sums[group] + amount);
        amounts.map(move |(&group, amount)| {
            (!sums[group].is_zero()).then(|| (amount / sums[group]).to_f64())
        })
    }

    /// The weights that make `counts` likeliest. A group that has none keeps its `old` proportions.
    pub(super) fn maximise(&self, counts: &[f64], old: &[f64]) -> Vec<f64> {
        let shares = self.shares(counts).zip(self.shares(old));
        shares.map(|(new, old)| writable(new.or(old).unwrap_or(0.0))).collect()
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

/// The group and the weight of each choice at the sites that have several, which go into `sites`.
/// A choice weighs its own weight times its tree's.
fn choices(
    tag: &Tag,
    sites: &mut FxHashMap<Site, usize>,
    budget: &Budget,
) -> Result<Vec<(usize, f64)>, Error> {
    /// With its counts, its text and its place in the grammar.
    const CHOICE_BYTES: usize = 256;
    let mut weights = Vec::new();
    for site in [None].into_iter().chain(tag.nodes().map(|(node, _)| Some(node))) {
        if tag.choices(site).nth(1).is_some() {
            let group = sites.len();
            sites.insert(site, weights.len());
            weights.extend(tag.choices(site).map(|choice| {
                let own = choice.map_or(1.0, |tree| tag.weights.trees.get(tree.index()));
                (group, (own * tag.weights.of_choice(site, choice)).min(f64::MAX))
            }));
            budget.check_memory(weights.len() * CHOICE_BYTES)?;
        }
    }
    Ok(weights)
}
