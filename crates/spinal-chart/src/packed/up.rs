//! The packed rules for a stack that shrinks. `K` is a row of heads, and `G` a row of gaps.
//!
//! Each takes a caller `D,A1,i,j` with `K` and `G`, and a child `C1,C2,j,k` with `K'` and `G'`, to
//! `D,A2,i,k`.

use spinal_automata::{Pop, Transitions};
use spinal_deduce::{IdSet, ItemId};

use super::entry::{Key, NONE, Rows};
use super::link::{Link, Right};
use super::rules::{Caller, PackedRules, PackedTable, cell_of};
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
        if first && cell.start == cell.end {
            self.growing.empty_returns.insert(origin, id);
        }
        if !first {
            for unwound in self.growing.unwound_over.get(&id) {
                table.raise(Rule::Unwind, unwound, news.clone());
            }
            let mut made = self.growing.unwound_from.cursor(&id);
            while let Some(unwound) = self.growing.unwound_from.next(&mut made) {
                self.unwind(table, unwound, &news.gaps);
            }
        }
        let mut callers = self.callers.cursor(origin.index());
        while let Some(caller) = callers.next(&self.callers) {
            self.ascend(table, Meeting { caller, left: None, child: id, cell, right: news, first });
        }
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
                resume(table, &meeting, consequent);
                (RunStep::Return { pop, push }, Right::Side(child))
            }
            Ascent::KeepUp => {
                keep_up(
                    table,
                    Rule::KeepUp,
                    &meeting.left(table).heads.clone(),
                    meeting.right,
                    consequent,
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

    /// pop-up: the one gap `C1,C2,j,k`, and those of `K` with index `p` that have one of `K'` under them
    fn pop_up(
        &mut self,
        table: &mut PackedTable<T>,
        meeting: &Meeting,
        pair: IndexPair,
        consequent: ItemId,
    ) -> u32 {
        let heads = &meeting.left(table).heads;
        let can_run =
            |head| table.value(self.heads.under(head)).heads.intersects(&meeting.right.heads);
        let heads = pair.0.map_or_else(
            || heads.clone(),
            |index| self.heads.with_index(heads, index).filter(can_run),
        );
        let gap = self.gaps.open(meeting.child, pair, &heads);
        table.raise(Rule::PopUp, consequent, Rows { heads, gaps: IdSet::of(gap) });
        gap
    }

    /// push-up: keep-up, with the child unwound in the child's place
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
            keep_up(
                table,
                Rule::PushUp,
                &meeting.left(table).heads.clone(),
                &table.value(unwound).clone(),
                consequent,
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
            keep_up(table, Rule::PushUp, &table.value(caller).heads.clone(), news, consequent);
        }
    }
}

/// resume: `K` and `G`, if the child can end with an empty list
#[inline]
fn resume<T: Transitions>(table: &mut PackedTable<T>, meeting: &Meeting, consequent: ItemId) {
    if meeting.right.gaps.contains(NONE) {
        table.raise(Rule::Resume, consequent, meeting.left(table).clone());
    }
}

/// keep-up: `K ∩ K'` and `G'`
#[inline]
fn keep_up<T: Transitions>(
    table: &mut PackedTable<T>,
    rule: Rule,
    heads: &IdSet,
    child: &Rows,
    consequent: ItemId,
) {
    table.raise(
        rule,
        consequent,
        Rows { heads: heads.intersection(&child.heads), gaps: child.gaps.clone() },
    );
}
