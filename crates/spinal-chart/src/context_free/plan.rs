//! A grammar as binary steps between categories.
//!
//! A category is a nonterminal or a *state*: the beginning of some right sides of one nonterminal.
//! A step leads from a state over one symbol, to a longer state or, with the last symbol of a
//! production, to the nonterminal. So each derivation is one tree of steps.

use std::sync::{Arc, OnceLock};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Rank, Weight};
use spinal_grammar::lig::{Lig, Part};
use spinal_grammar::{DenseId, Grouped, Terminal};

use super::NONE;
use super::lookahead::Lookahead;

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) from: u32,
    /// A nonterminal in a call, and a terminal in a scan.
    pub(super) over: u32,
    pub(super) to: u32,
    /// The production that it completes, if `to` is a nonterminal.
    pub(super) production: u32,
}

/// All that the parser knows of a grammar before it sees a sentence.
///
/// Categories are numbered: the nonterminals, then the empty beginning of each, then the other states.
pub struct Plan {
    pub(super) nonterminals: u32,
    pub(super) terminals: u32,
    pub(super) start: u32,
    pub(super) calls_from: Grouped<Step>,
    pub(super) calls_over: Grouped<Step>,
    pub(super) calls_to: Grouped<Step>,
    /// By rising terminal.
    scans_from: Grouped<Step>,
    pub(super) scans_over: Grouped<Step>,
    pub(super) empty_productions: Grouped<u32>,
    pub(super) nullable: Vec<bool>,
    /// Each category's place in an order in which it follows those that it can be derived from
    /// over the same words, cycles aside.
    pub(super) rank: Vec<u32>,
    /// The number of the cycle of such derivations that it is on.
    pub(super) cycle: Vec<u32>,
    /// By production, and last for a step that completes none. Both are empty if no weight is stated.
    pub(super) weights: Vec<Weight>,
    pub(super) costs: Vec<Rank>,
    /// For the end of the input and then each terminal, as far as there is room.
    pub(super) lookaheads: Vec<OnceLock<Arc<Lookahead>>>,
}

/// The room for lookaheads that sentences share.
const LOOKAHEAD_BYTES: usize = 32 << 20;

impl Plan {
    /// The plan for a grammar with its indices left aside. Its memory stays [held](Budget::hold).
    pub fn new(grammar: &Lig, budget: &Budget) -> Result<Self, LimitReached> {
        let nonterminals = grammar.vocabulary.nonterminals.len() as u32;
        let terminals = grammar.vocabulary.terminals.len();
        let (mut calls, mut scans, mut empty) = (Vec::new(), Vec::new(), Vec::new());
        let (mut states, mut bytes) = (FxHashMap::default(), 0);
        for (production, written) in (0..).zip(&grammar.productions) {
            let head = written.head.nonterminal.index() as u32;
            let mut from = nonterminals + head;
            empty.extend(written.body.is_empty().then_some((head, production)));
            for (place, part) in written.body.iter().enumerate() {
                let (steps, over, is_word) = match part {
                    Part::Terminal(word) => (&mut scans, word.index() as u32, true),
                    Part::Object(child) => (&mut calls, child.nonterminal.index() as u32, false),
                };
                if place + 1 == written.body.len() {
                    steps.push(Step { from, over, to: head, production });
                } else {
                    let to = 2 * nonterminals + states.len() as u32;
                    from = *states.entry((from, over, is_word)).or_insert_with(|| {
                        steps.push(Step { from, over, to, production: NONE });
                        to
                    });
                }
            }
            bytes = 3 * size_of::<Step>() * (calls.len() + scans.len()) + 32 * states.len();
            budget.spend(written.body.len());
            budget.check_memory(3 * bytes)?;
        }
        budget.hold(bytes);
        let categories = 2 * nonterminals as usize + states.len();
        let scans_over = Grouped::by(terminals, &scans, |step| step.over);
        let shared_lookaheads = (terminals + 1).min(LOOKAHEAD_BYTES / (categories / 4 + 128));
        let weights = (0..=grammar.productions.len()).filter(|_| grammar.weights.are_stated());
        let weights: Vec<_> =
            weights.map(|place| Weight::new(grammar.weights.get(place))).collect();
        let mut plan = Self {
            costs: weights.iter().map(|weight| Rank::of_edge(weight.cost())).collect(),
            weights,
            nonterminals,
            terminals: terminals as u32,
            start: grammar.start.index() as u32,
            calls_from: Grouped::by(categories, &calls, |step| step.from),
            calls_over: Grouped::by(categories, &calls, |step| step.over),
            calls_to: Grouped::by(categories, &calls, |step| step.to),
            scans_from: Grouped::by(categories, scans_over.values(), |step| step.from),
            scans_over,
            empty_productions: Grouped::new(nonterminals as usize, &empty),
            nullable: vec![false; categories],
            rank: vec![0; categories],
            cycle: vec![NONE; categories],
            lookaheads: vec![OnceLock::new(); shared_lookaheads],
        };
        plan.find_nullable(empty.iter().map(|&(head, _)| head));
        plan.rank_categories();
        Ok(plan)
    }

    pub(super) fn categories(&self) -> usize {
        self.rank.len()
    }

    pub(super) fn is_nonterminal(&self, category: u32) -> bool {
        category < self.nonterminals
    }

    /// The state in which the right sides of a nonterminal begin.
    pub(super) fn beginning(&self, nonterminal: u32) -> u32 {
        self.nonterminals + nonterminal
    }

    /// The nonterminal whose right sides begin in a state, if any do.
    pub(super) fn begun_by(&self, state: u32) -> Option<u32> {
        state.checked_sub(self.nonterminals).filter(|&head| self.is_nonterminal(head))
    }

    pub(super) fn scans(&self, state: u32, word: Terminal) -> impl Iterator<Item = &Step> {
        let (steps, word) = (self.scans_from.get(state), word.index() as u32);
        let first = steps.partition_point(|step| step.over < word);
        steps[first..].iter().take_while(move |step| step.over == word)
    }

    fn find_nullable(&mut self, empty: impl Iterator<Item = u32>) {
        let mut found: Vec<_> = empty.chain(self.nonterminals..2 * self.nonterminals).collect();
        while let Some(category) = found.pop() {
            if !std::mem::replace(&mut self.nullable[category.index()], true) {
                let is_empty = |step: &&Step| {
                    self.nullable[step.from.index()] && self.nullable[step.over.index()]
                };
                let steps = self.calls_from.get(category).iter();
                let steps = steps.chain(self.calls_over.get(category));
                found.extend(steps.filter(is_empty).map(|step| step.to));
            }
        }
    }

    fn rank_categories(&mut self) {
        let mut needs = DiGraph::<(), ()>::with_capacity(self.categories(), 0);
        (0..self.categories()).for_each(|_| _ = needs.add_node(()));
        for step in self.calls_from.values() {
            for (part, other) in [(step.from, step.over), (step.over, step.from)] {
                if self.nullable[other.index()] {
                    needs.add_edge(step.to.into(), part.into(), ());
                }
            }
        }
        let mut rank = 0;
        for (number, members) in (0..).zip(kosaraju_scc(&needs)) {
            let is_cycle = members.len() > 1 || needs.contains_edge(members[0], members[0]);
            for member in members.into_iter().rev() {
                self.rank[member.index()] = rank;
                self.cycle[member.index()] = if is_cycle { number } else { NONE };
                rank += 1;
            }
        }
    }
}
