//! The rules on the engine: which items meet, and when to give up.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, ItemId, LimitReached, Lists, System, Table, Trigger, saturate};
use spinal_grammar::tag::{Label, Tag};
use spinal_grammar::{Hop, Input, Move};

use super::extent::Extent;
use super::features::Features;
use super::meeting::{Meeting, Role};
use super::plan::{Action, Kind, Part, Place, Plan};
use super::routine::Side;
use super::rules::{Item, Rule, Rules};
use crate::features::may_cycle;
use crate::{Selection, memory};

/// An item that overlooks a clash is used only if it has fewer rivals, which differ in features alone.
const MOST_RIVALS: usize = 6;

/// Bounds for trees that have no word. They are low, since a caller has a slower way to turn to.
const MOST_STRUCTURES: usize = 128;
const MOST_GROWTH: usize = 32;

/// What is parsed, and how.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) tag: &'a Arc<Tag>,
    pub(super) input: &'a Input,
    /// The selection whose trees are `tag`, unless features are left aside.
    pub(super) features: Option<&'a Selection>,
    /// How many clashes a derivation may overlook.
    pub(super) tolerance: u8,
}

pub(super) struct Outward<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) rules: Rules<'a>,
    meeting: Meeting,
    /// Whether features may grow without a word being read.
    may_grow: bool,
    /// Where they must be bounded, how many structures have been met.
    rivals: FxHashMap<(Place, Extent), usize>,
}

impl System for Outward<'_> {
    type Item = Item;
    type Value = bool;
    type Rule = Rule;

    fn axioms(&mut self, table: &mut Table<Self>) {
        let (input, rules) = (self.problem.input, &mut self.rules);
        rules.leaf(table, Part::Foot, Extent::FOOT);
        rules.leaf(table, Part::Empty, Extent::EMPTY);
        for position in 0..input.len() {
            for &word in input.at(position) {
                for Move { to, .. } in input.moves(position as u32, word) {
                    rules.leaf(table, Part::Word(word), Extent::of(position..to as usize));
                }
            }
        }
        rules.start(table);
    }

    fn fire(&mut self, Trigger { id, item, .. }: Trigger<Self>, table: &mut Table<Self>) {
        self.rules.features.beside = self.meeting.bytes() + self.rules.inferences.bytes();
        if self.rules.features.stopped.is_some() || !self.admits(item) {
            return;
        }
        let (Self { meeting, rules, .. }, entry) = (self, (id, item));
        let [start, end] = item.extent.outer();
        match rules.plan.step(item.place.step).action {
            Action::Take(kind, side) => {
                let at = if side == Side::Left { start } else { end };
                for part in meeting.enter((Role::Host, Kind::Beside(kind, side), [at, None]), entry)
                {
                    rules.take(table, &entry, part, (kind, side));
                }
            }
            Action::Be(kind) => {
                for side in rules.plan.sides(kind) {
                    let at = if side == Side::Left { end } else { start };
                    let key = (Role::Part, Kind::Beside(kind, side), [at, None]);
                    for host in meeting.enter(key, entry) {
                        rules.take(table, host, &entry, (kind, side));
                    }
                }
            }
            Action::Pile => {
                rules.close(table, &entry);
                let Some(set) = rules.plan.constraint(item.place).trees else { return };
                for tree in meeting.enter((Role::Host, Kind::Around(set), [start, end]), entry) {
                    rules.adjoin(table, &entry, tree);
                }
            }
            Action::Adjoin(ref sets) => {
                for set in sets.clone() {
                    let key = (Role::Part, Kind::Around(set), item.extent.inner());
                    for pile in meeting.enter(key, entry) {
                        rules.adjoin(table, pile, &entry);
                    }
                }
            }
        }
    }

    fn bytes(&self) -> usize {
        let Rules { plan, features, inferences, .. } = &self.rules;
        let rivals = memory::table(&self.rivals);
        self.meeting.bytes() + plan.bytes() + features.bytes() + 2 * inferences.bytes() + rivals
    }
}

impl<'a> Outward<'a> {
    /// The memory of the result stays [held](Budget::hold).
    pub(super) fn saturate(
        problem: Problem<'a>,
        budget: &'a Budget,
    ) -> Result<(Self, Table<Self>), LimitReached> {
        let Problem { tag, features, tolerance, .. } = problem;
        let (may_grow, rivals) = (features.is_some() && may_cycle(tag), FxHashMap::default());
        let mut features = Features::new(features, budget);
        let plan = Plan::new(tag, &mut features, tolerance > 0, budget)?;
        let rules = Rules { plan, features, tolerance, inferences: Lists::default() };
        let mut system = Self { problem, rules, meeting: Meeting::default(), may_grow, rivals };
        let table = saturate(&mut system, budget)?;
        system.rules.features.stopped.map_or(Ok((system, table)), Err)
    }

    /// Whether `item` is to be used. All work stops if features seem to grow without end.
    fn admits(&mut self, item: Item) -> bool {
        if !self.may_grow && self.problem.tolerance == 0 {
            return true;
        }
        let (structures, growth) = self.rules.features.growth(item.state);
        let rivals = self.rivals.entry((item.place, item.extent)).or_default();
        if item.faults > 0 && *rivals >= MOST_RIVALS {
            return false;
        }
        *rivals += structures;
        if self.may_grow && (*rivals > MOST_STRUCTURES || growth > MOST_GROWTH) {
            let (most, what) = (MOST_STRUCTURES as u64, "feature structures for one item");
            self.rules.features.stopped = Some(LimitReached::Fixed { most, what });
        }
        self.rules.features.stopped.is_none()
    }

    /// The label of `item`, if it is a finished initial tree.
    pub(super) fn label_of(&self, item: Item) -> Option<Label> {
        match self.rules.plan.step(item.place.step).action {
            Action::Be(Part::Phrase(label)) => Some(label),
            _ => None,
        }
    }

    /// In a lattice, the hop that `item` takes if it is a word.
    pub(super) fn hop_of(&self, item: Item) -> Option<Hop> {
        let input = Some(self.problem.input).filter(|input| input.paths().is_some())?;
        let Action::Be(Part::Word(word)) = self.rules.plan.step(item.place.step).action else {
            return None;
        };
        let words = item.extent.words()?;
        input.moves(words.start as u32, word).find(|one| one.to as usize == words.end)?.hop
    }

    /// How the input ends after `item`, if that is all of it.
    pub(super) fn end_after(&self, item: Item) -> Option<Move> {
        let end = item.extent.reach();
        self.problem.input.end_at(end).filter(|_| item.extent == Extent::of(0..end as usize))
    }

    /// The items that are the whole sentence. Those that fail what is demanded of a root come last.
    pub(super) fn sentences(&mut self, table: &Table<Self>) -> Result<Vec<ItemId>, LimitReached> {
        let Problem { tag, tolerance, .. } = self.problem;
        let (mut found, mut unfit) = (Vec::new(), Vec::new());
        for (id, item, _) in table.iter() {
            if self.label_of(item) != Some(tag.start()) || self.end_after(item).is_none() {
                continue;
            } else if self.rules.features.accepts(item.state)? {
                found.push(id);
            } else if item.faults < tolerance {
                unfit.push(id);
            }
        }
        Ok([found, unfit].concat())
    }
}
