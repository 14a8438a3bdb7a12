//! The weights of a TAG: one for each tree, and at some sites one for each choice there.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached};

use super::{Event, NodeId, NodeKind, Tag, Translation, TreeId};
use crate::lig::{Nonterminal, Part};
use crate::{DenseId, Weights};

/// Where a tree goes: at a node, or, for `None`, at the root of the derivation.
pub type Site = Option<NodeId>;

/// What goes there: a tree, or, for `None`, nothing.
pub type Choice = Option<TreeId>;

/// A derivation weighs the product of its trees' weights and of its choices' weights.
#[derive(Clone, Debug, Default)]
pub struct TagWeights {
    /// The weight of each tree.
    pub trees: Weights,
    /// The sites whose choices have weights. There a choice that is not listed weighs 0.
    pub sites: FxHashMap<Site, FxHashMap<Choice, f64>>,
}

impl TagWeights {
    /// Whether any weight is stated.
    pub fn are_stated(&self) -> bool {
        self.trees.are_stated() || !self.sites.is_empty()
    }

    /// The weight of a choice, beyond that of its tree.
    pub fn of_choice(&self, site: Site, choice: Choice) -> f64 {
        self.sites.get(&site).map_or(1.0, |choices| choices.get(&choice).copied().unwrap_or(0.0))
    }
}

impl Tag {
    /// The trees that can go at `site`, sorted, and whether it can do without one.
    pub fn admitted(&self, site: Site) -> (&[TreeId], bool) {
        let Some(site) = site else { return (self.initial_trees(self.start()), false) };
        match self.node(site).kind {
            NodeKind::Substitution(label) => (self.initial_trees(label), false),
            _ => (self.adjoinable(site), self.node(site).adjunction.optional),
        }
    }

    /// All that can be chosen at `site`.
    pub fn choices(&self, site: Site) -> impl Iterator<Item = Choice> {
        let (trees, is_optional) = self.admitted(site);
        trees.iter().copied().map(Some).chain(is_optional.then_some(None))
    }

    /// Gives `tree`, or for `None` the root, the weights of its original in `source`. `original`
    /// says which tree there a tree here is a copy of.
    pub fn copy_weights(
        &mut self,
        tree: Option<TreeId>,
        source: &Self,
        original: impl Fn(TreeId) -> Option<TreeId>,
    ) {
        let mut sites = vec![(None, None)];
        if let Some(tree) = tree {
            let Some(old) = original(tree) else { return };
            if source.weights.trees.are_stated() {
                self.weights.trees.set(tree.index(), source.weights.trees.get(old.index()));
            }
            sites =
                self.tree(tree).nodes().map(Some).zip(source.tree(old).nodes().map(Some)).collect();
        }
        for (site, old) in sites {
            let Some(weights) = source.weights.sites.get(&old) else { continue };
            let weighed = |choice: Choice| {
                let old = choice.map_or(Some(None), |tree| original(tree).map(Some))?;
                Some((choice, *weights.get(&old)?))
            };
            let choices = self.choices(site).filter_map(weighed).collect();
            self.weights.sites.insert(site, choices);
        }
    }

    /// [`Self::to_lig`] with the weights of choices too. Sites that weigh their choices alike share a
    /// copy of the productions that finish their trees, so this is not linear in the TAG.
    pub fn to_lig_with_choices(&self, budget: &Budget) -> Result<Translation, LimitReached> {
        let mut translation = self.to_lig(budget)?;
        let Translation { lig, events } = &mut translation;
        let mut finishing = FxHashMap::<Nonterminal, Vec<_>>::default();
        let scale =
            |weights: &mut Weights, number, by: f64| weights.set(number, weights.get(number) * by);
        for (number, event) in events.iter().enumerate().filter(|_| !self.weights.sites.is_empty())
        {
            match *event {
                Some(Event::Skip(site)) => {
                    scale(&mut lig.weights, number, self.weights.of_choice(Some(site), None))
                }
                Some(Event::Finish(tree)) => {
                    finishing
                        .entry(lig.productions[number].head.nonterminal)
                        .or_default()
                        .push((number, tree));
                    // A node that admits no tree has no production of its own.
                    for node in self
                        .tree(tree)
                        .nodes()
                        .map(Some)
                        .filter(|&node| self.admitted(node).0.is_empty())
                    {
                        scale(&mut lig.weights, number, self.weights.of_choice(node, None));
                    }
                }
                _ => {}
            }
        }
        let attaching = events.iter().enumerate().filter_map(|(number, event)| match *event {
            Some(Event::Attach(site)) => Some((Some(number), Some(site))),
            _ => None,
        });
        let mut users: Vec<_> = attaching.chain([(None, None)]).collect();
        users.retain(|(_, site)| self.weights.sites.contains_key(site));
        let (mut bytes, mut copies) = (0, FxHashMap::default());
        for (number, site) in users {
            let children =
                number.map(|number| &mut lig.productions[number].body).into_iter().flatten();
            let children = children.filter_map(|part| match part {
                Part::Object(child) => Some(&mut child.nonterminal),
                Part::Terminal(_) => None,
            });
            let mut shared = children.chain(number.is_none().then_some(&mut lig.start));
            let Some(trees) = shared.find(|trees| finishing.contains_key(trees)) else { continue };
            let finishes = &finishing[trees];
            let weight =
                |&(_, tree): &(_, TreeId)| self.weights.of_choice(site, Some(tree)).to_bits();
            let weights: Vec<_> = finishes.iter().map(weight).collect();
            budget.spend(weights.len());
            budget.check_time()?;
            let own = match copies.entry((*trees, weights)) {
                Entry::Occupied(alike) => {
                    *trees = *alike.get();
                    continue;
                }
                Entry::Vacant(first) => {
                    let name = site.map_or("start".to_owned(), |site| self.node_name(site));
                    *first.insert(lig.vocabulary.nonterminals.fresh(&format!("{name}.choice")))
                }
            };
            *trees = own;
            for &(original, tree) in finishes {
                let mut copy = lig.productions[original].clone();
                let weight = lig.weights.get(original) * self.weights.of_choice(site, Some(tree));
                copy.head.nonterminal = own;
                bytes += copy.bytes();
                lig.weights.set(lig.productions.len(), weight);
                lig.productions.push(copy);
                events.push(events[original]);
            }
            budget.check_memory(bytes)?;
        }
        budget.hold(bytes);
        Ok(translation)
    }
}
