//! The derivations of a packed table, read back from its links.
//!
//! Heads change no derivation, so a fact is a cell and a gap.

use smallvec::smallvec;
use spinal_automata::{TransitionId, Transitions};
use spinal_deduce::{IdSet, ItemId};
use spinal_forest::{Edge, Fact, Gives, RowGraph, RowStep};
use spinal_grammar::DenseId;

use super::PackedChart;
use super::entry::{Key, NONE, ONLY_NONE};
use super::link::{Link, Right};
use super::system::cell_of;
use crate::RunStep;
use crate::goals::{fact_of, gapless, is_beyond};

impl<T: Transitions> PackedChart<T> {
    /// The links to `item` that stand for at least one inference.
    pub(super) fn links(&self, item: ItemId) -> impl Iterator<Item = Link> {
        let links = self.rules.links.iter().flat_map(move |links| links.get(item.index()));
        links.filter(|link| match link.right {
            Right::Side(child) => self.members(child).contains(NONE),
            Right::Spine(child) => self.table.has_fired(child),
            Right::Word | Right::Gap(_) => true,
        })
    }

    /// For an unwound entry, each gap of its outer cell with the cell that fills it.
    pub(super) fn fillings(&self, outer: ItemId, pair: u32) -> Vec<(Fact, ItemId)> {
        let gaps = self.rules.gaps.with_pair(self.members(outer), pair);
        gaps.iter()
            .map(|member| (Fact { item: outer, member }, self.rules.gaps.get(member).0))
            .collect()
    }

    fn is_pushed(&self, item: ItemId) -> bool {
        matches!(self.table.item(item), Key::Cell(cell) if cell == cell.origin())
    }

    /// The inferences that give one fact.
    pub(crate) fn edges(&self, Fact { item, member }: Fact) -> Vec<Edge<Fact, RunStep>> {
        let mut edges = Vec::new();
        if member == NONE && self.is_pushed(item) {
            edges.push(Edge { label: RunStep::Start, parts: smallvec![] });
        }
        let has = |item| self.members(item).contains(member).then_some(Fact { item, member });
        for Link { step, left, right } in self.links(item) {
            let mut add =
                |parts| edges.extend(Option::map(parts, |parts| Edge { label: step, parts }));
            match right {
                Right::Word => add((member == NONE).then(|| smallvec![gapless(left)])),
                Right::Gap(gap) => add((member == gap).then(|| smallvec![gapless(left)])),
                Right::Side(child) => add(has(left).map(|left| smallvec![left, gapless(child)])),
                Right::Spine(child) => match (has(child), self.table.item(child)) {
                    (Some(_), Key::Unwound { outer, pair, .. }) => {
                        for (outer, filler) in self.fillings(outer, pair) {
                            add(has(filler).map(|filler| smallvec![gapless(left), outer, filler]));
                        }
                    }
                    (child, _) => add(child.map(|child| smallvec![gapless(left), child])),
                },
            }
        }
        edges
    }
}

/// A step's label is the scan or pop that it takes.
impl<T: Transitions> RowGraph for PackedChart<T> {
    #[inline]
    fn members(&self, item: ItemId) -> &IdSet {
        static GAPLESS: IdSet = ONLY_NONE;
        if is_beyond(item) { &GAPLESS } else { &self.table.value(item).gaps }
    }

    fn steps(&self, item: ItemId, steps: &mut Vec<RowStep>) {
        if is_beyond(item) {
            return steps.extend(self.goals.steps(item));
        }
        let step = |fixed, gives, taken: Option<TransitionId>| RowStep {
            fixed: [fixed, None],
            gives,
            label: taken.map(|taken| taken.index() as u32),
        };
        if let Key::Unwound { outer, pair, .. } = self.table.item(item) {
            let fillings = self.fillings(outer, pair).into_iter();
            return steps.extend(fillings.map(|(outer, filler)| {
                let pop = self.rules.gap_pops[&cell_of(&self.table, filler).top];
                step(Some(outer), Gives::MembersOf(filler), Some(pop))
            }));
        }
        if self.is_pushed(item) {
            steps.push(step(None, Gives::Member(NONE), None));
        }
        steps.extend(self.links(item).map(|Link { left, right, step: run }| match right {
            Right::Word => {
                let hop = if let RunStep::Scan(_, hop) = run { hop } else { None };
                let fixed = [Some(gapless(left)), hop.map(fact_of)];
                RowStep { fixed, ..step(None, Gives::Member(NONE), run.closing()) }
            }
            Right::Gap(gap) => step(Some(gapless(left)), Gives::Member(gap), None),
            Right::Side(child) => step(Some(gapless(child)), Gives::MembersOf(left), run.closing()),
            Right::Spine(child) => {
                step(Some(gapless(left)), Gives::MembersOf(child), run.closing())
            }
        }));
    }
}
