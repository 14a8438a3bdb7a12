//! The joins for the packed [`rules`] by which a cell scans or pushes.

use spinal_automata::{Carry, Transitions};
use spinal_deduce::{IdSet, ItemId, join};
use spinal_grammar::Move;
use spinal_grammar::lig::{Effect, Index};

use super::entry::{Key, NONE, ONLY_NONE, Rows};
use super::link::{Link, Right};
use super::rules;
use super::system::{Caller, PackedRules, PackedTable, cell_of};
use super::up::Meeting;
use crate::step::{Rule, for_each_move};
use crate::{Head, RunStep, Stretch};

/// A push from an entry.
#[derive(Clone, Copy)]
struct Call<'a> {
    caller: Caller,
    cell: Stretch,
    /// What the entry has gained that this push can use.
    news: &'a Rows,
    /// Whether it has not made this push before.
    first: bool,
}

impl<T: Transitions> PackedRules<T> {
    /// Every scan and push from an entry that has gained `news`.
    #[inline]
    pub(super) fn as_caller(
        &mut self,
        table: &mut PackedTable<T>,
        id: ItemId,
        cell: Stretch,
        news: &Rows,
        first: bool,
    ) {
        // Scans, and pushes that move the list, are for a cell with no gap.
        let newly_gapless = news.gaps.contains(NONE);
        let (grown, unusable);
        let gapless = if first && newly_gapless {
            news
        } else if newly_gapless {
            grown = Rows::called(table.value(id).heads.clone());
            &grown
        } else if table.value(id).gaps.contains(NONE) {
            news
        } else {
            unusable = Rows::default();
            &unusable
        };
        if gapless.heads.contains(NONE) {
            self.scan(table, id, cell);
        }
        let headless = gapless.heads.identity() == ONLY_NONE.identity();
        let mut pushes = std::mem::take(&mut self.scratch.pushes);
        pushes.clear();
        pushes.extend_from_slice(self.automaton.pushes(cell.top));
        for &push in &pushes {
            let call = |news, first| Call { caller: Caller { id, push }, cell, news, first };
            match push.carry {
                Carry::Stays if self.idle.absorb(&mut self.automaton, push.top) => {}
                Carry::Moves(Effect::Keep)
                    if headless && self.idle.absorb(&mut self.automaton, push.top) => {}
                Carry::Stays => {
                    self.predict(table, Rule::Branch, call(news, first), rules::branch())
                }
                Carry::Moves(_) if gapless.heads.is_empty() => {}
                Carry::Moves(effect) => {
                    let call = call(gapless, newly_gapless);
                    match effect {
                        Effect::Keep => {
                            self.predict(table, Rule::KeepDown, call, rules::keep_down(gapless))
                        }
                        Effect::Push(index) => self.push_down(table, call, index),
                        Effect::Pop(index) => self.pop_down(table, call, index),
                    }
                }
            }
        }
        self.scratch.pushes = pushes;
    }

    #[inline]
    fn scan(&mut self, table: &mut PackedTable<T>, left: ItemId, cell: Stretch) {
        for scan in self.automaton.scans(cell.top) {
            for_each_move(scan, self.input.as_ref(), cell.end, |Move { to, hop }| {
                let scanned =
                    table.derive(Rule::Scan, Key::Cell(cell.until(scan.to, to)), rules::scan());
                if let Some(links) = &mut self.links {
                    let step = RunStep::Scan(scan.id, hop);
                    links.insert(scanned.index(), Link { step, left, right: Right::Word });
                }
            });
        }
    }

    fn push_down(&mut self, table: &mut PackedTable<T>, call: Call, index: Index) {
        let head = self.heads.number(Head::pushed_by(call.cell, index), |key| table.name(key));
        table.raise(Rule::Under, self.heads.under(head), rules::under(call.news));
        self.predict(table, Rule::PushDown, call, rules::push_down(head));
    }

    fn pop_down(&mut self, table: &mut PackedTable<T>, call: Call, index: Index) {
        let popped = self.heads.with_index(&call.news.heads, index);
        if popped.is_empty() {
            return;
        }
        // Only under a head that was pushed here can more heads turn up.
        for head in popped.iter_from(self.growing.first_head) {
            self.growing.poppers.insert(head, call.caller);
        }
        let unders = popped.iter().map(|head| table.value(self.heads.under(head)));
        let rows = rules::pop_down(unders, &mut self.scratch.heads);
        let all = self.heads.with_index(&table.value(call.caller.id).heads, index);
        let (first, news) = (all.is_subset(&popped), &Rows::called(popped));
        self.predict(table, Rule::PopDown, Call { news, first, ..call }, rows);
    }

    /// pop-down again, for the callers that popped `head` before `news` was found under it.
    pub(super) fn under_grew(&mut self, table: &mut PackedTable<T>, head: u32, news: &Rows) {
        let popped = &Rows::called(IdSet::of(head));
        join!(self.growing.poppers, &head, |caller| {
            let call = Call { caller, cell: cell_of(table, caller.id), news: popped, first: false };
            self.predict(table, Rule::PopDown, call, news.clone());
        });
    }

    /// Gives `rows` to the cell that is pushed, and lets the caller's news meet what that cell has
    /// become already.
    #[inline(always)]
    fn predict(&mut self, table: &mut PackedTable<T>, rule: Rule, call: Call, rows: Rows) {
        let Call { caller, cell, news, first } = call;
        let callee = table.derive(rule, Key::Cell(Stretch::new(caller.push.top, cell.end)), rows);
        if first {
            self.callers.insert(callee.index(), caller);
        }
        join!(self.growing.empty_returns, &callee, |child| {
            let (cell, right) = (cell_of(table, child), &table.value(child).clone());
            self.ascend(table, Meeting { caller, left: Some(news), child, cell, right, first });
        });
    }
}
