//! The joins for the packed [`rules`] by which a cell is popped.

use spinal_automata::{Pop, Transitions};
use spinal_deduce::{ItemId, join};

use super::entry::{Key, Rows};
use super::link::{Link, Right};
use super::rules;
use super::system::{Caller, PackedRules, PackedTable, cell_of};
use crate::step::{Ascent, IndexPair, Rule};
use crate::{RunStep, Stretch};

/// A caller and a child, one of them cut down to its news.
#[derive(Clone, Copy)]
pub(super) struct Meeting<'a> {
    pub(super) caller: Caller,
    /// The caller's news, or `None` for all that it has.
    pub(super) left: Option<&'a Rows>,
    pub(super) child: ItemId,
    pub(super) cell: Stretch,
    pub(super) right: &'a Rows,
    /// Whether the two have not met before.
    pub(super) first: bool,
}

impl Meeting<'_> {
    #[inline]
    fn left<'a, T: Transitions>(&'a self, table: &'a PackedTable<T>) -> &'a Rows {
        self.left.unwrap_or_else(|| table.value(self.caller.id))
    }
}

impl<T: Transitions> PackedRules<T> {
    /// Every rule in which an entry that has gained `news` is popped, or fills a gap.
    pub(super) fn as_return(
        &mut self,
        table: &mut PackedTable<T>,
        id: ItemId,
        cell: Stretch,
        news: &Rows,
        first: bool,
    ) {
        let Some(origin) = table.find(&Key::Cell(cell.origin())) else { return };
        if first && cell.start >= self.present.start {
            self.growing.empty_returns.insert(origin, id);
        }
        if !first {
            for unwound in self.growing.unwound_over.get(&id) {
                table.raise(Rule::Unwind, unwound, news.clone());
            }
            join!(self.growing.unwound_from, &id, |unwound| self
                .unwind(table, unwound, &news.gaps));
        }
        join!(self.callers, origin.index(), |caller| {
            self.ascend(table, Meeting { caller, left: None, child: id, cell, right: news, first });
        });
    }

    #[inline]
    pub(super) fn ascend(&mut self, table: &mut PackedTable<T>, meeting: Meeting) {
        match *self.automaton.pops(meeting.caller.push.below, meeting.cell.top) {
            [] => {}
            [pop] => self.pop(table, meeting, pop),
            ref several => {
                let mut pops = std::mem::take(&mut self.scratch.pops);
                pops.extend_from_slice(several);
                pops.drain(..).for_each(|pop| self.pop(table, meeting, pop));
                self.scratch.pops = pops;
            }
        }
    }

    fn pop(&mut self, table: &mut PackedTable<T>, meeting: Meeting, pop: Pop) {
        let Meeting { caller: Caller { id: left, push }, child, first, .. } = meeting;
        let ascent = Ascent::of(push.carry, pop.carry);
        if !first && matches!(ascent, Ascent::PushUp(_)) && meeting.left.is_none() {
            return; // The child's news reaches this caller through `unwind`.
        }
        let consequent =
            table.name(Key::Cell(cell_of(table, left).until(pop.to, meeting.cell.end)));
        let (pop, push) = (pop.id, push.id);
        let (step, right) = match ascent {
            Ascent::Resume => {
                if let Some(rows) = rules::resume(meeting.left(table), meeting.right) {
                    table.raise(Rule::Resume, consequent, rows);
                }
                (RunStep::Return { pop, push }, Right::Side(child))
            }
            Ascent::KeepUp => {
                table.raise(
                    Rule::KeepUp,
                    consequent,
                    rules::keep_up(meeting.left(table), meeting.right),
                );
                (RunStep::Return { pop, push }, Right::Spine(child))
            }
            Ascent::PopUp(pair) => {
                self.gap_pops.insert(meeting.cell.top, pop);
                (
                    RunStep::OpenGap { pop, push },
                    Right::Gap(self.pop_up(table, &meeting, pair, consequent)),
                )
            }
            Ascent::PushUp(pair) => (
                RunStep::FillGap { pop, push },
                Right::Spine(self.push_up(table, &meeting, pair, consequent)),
            ),
        };
        if first {
            self.link(consequent, Link { step, left, right });
        }
    }

    /// Returns the number of the gap.
    fn pop_up(
        &mut self,
        table: &mut PackedTable<T>,
        meeting: &Meeting,
        pair: IndexPair,
        consequent: ItemId,
    ) -> u32 {
        let heads = &meeting.left(table).heads;
        let popped =
            pair.0.map_or_else(|| heads.clone(), |index| self.heads.with_index(heads, index));
        let (mut gap, under) = (0, |head| table.value(self.heads.under(head)));
        let rows = rules::pop_up(&popped, meeting.right, under, |heads| {
            gap = self.gaps.open(meeting.child, pair, heads);
            gap
        });
        table.raise(Rule::PopUp, consequent, rows);
        gap
    }

    /// Unwinds the child unless that was done, and returns the unwound entry.
    fn push_up(
        &mut self,
        table: &mut PackedTable<T>,
        meeting: &Meeting,
        pair: IndexPair,
        consequent: ItemId,
    ) -> ItemId {
        let Meeting { child: outer, cell: Stretch { start, end, .. }, .. } = *meeting;
        let known = table.entry_count();
        let unwound =
            table.name(Key::Unwound { outer, pair: self.gaps.pair_number(pair), start, end });
        if unwound.index() == known {
            self.growing.unwound_from.insert(outer, unwound);
            self.unwind(table, unwound, &table.value(outer).gaps.clone());
        }
        if meeting.first {
            self.growing.awaiting.insert(unwound, (meeting.caller.id, consequent));
        }
        if table.has_fired(unwound) {
            table.raise(
                Rule::PushUp,
                consequent,
                rules::push_up(meeting.left(table), table.value(unwound)),
            );
        }
        unwound
    }

    /// push-up, for the callers that met the child before it was unwound this far.
    pub(super) fn unwound_grew(
        &mut self,
        table: &mut PackedTable<T>,
        unwound: ItemId,
        news: &Rows,
    ) {
        for (caller, consequent) in self.growing.awaiting.get(&unwound) {
            table.raise(Rule::PushUp, consequent, rules::push_up(table.value(caller), news));
        }
    }
}
