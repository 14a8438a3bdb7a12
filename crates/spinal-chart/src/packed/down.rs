//! The packed rules for a stack that grows. `K` is a row of heads, and `G` a row of gaps.

use spinal_automata::{Carry, Push, Transitions};
use spinal_deduce::{IdSet, ItemId};
use spinal_grammar::lig::{Effect, Index};

use super::entry::{Key, NONE, ONLY_NONE, Rows};
use super::link::{Link, Right};
use super::rules::{Caller, PackedRules, PackedTable, cell_of};
use super::up::Meeting;
use crate::step::{Rule, scan_end};
use crate::{Head, RunStep, Stretch};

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
            let caller = Caller { id, push };
            match push.carry {
                Carry::Stays if self.idle.absorb(&mut self.automaton, push.top) => {}
                Carry::Moves(Effect::Keep)
                    if headless && self.idle.absorb(&mut self.automaton, push.top) => {}
                Carry::Stays => self.branch(table, caller, cell, news, first),
                Carry::Moves(_) if gapless.heads.is_empty() => {}
                Carry::Moves(Effect::Keep) => {
                    self.keep_down(table, caller, cell, gapless, newly_gapless)
                }
                Carry::Moves(Effect::Push(index)) => {
                    self.push_down(table, caller, cell, index, gapless, newly_gapless)
                }
                Carry::Moves(Effect::Pop(index)) => {
                    self.pop_down(table, caller, cell, index, &gapless.heads)
                }
            }
        }
        self.scratch.pushes = pushes;
    }

    /// scan: `D,A,i,j` with no head and no gap ⊢ `D,B,i,k` likewise
    #[inline]
    fn scan(&mut self, table: &mut PackedTable<T>, id: ItemId, cell: Stretch) {
        for scan in self.automaton.scans(cell.top) {
            if let Some(end) = scan_end(scan, self.input.as_ref(), cell.end) {
                let scanned = table.derive(
                    Rule::Scan,
                    Key::Cell(cell.until(scan.to, end)),
                    Rows::called(ONLY_NONE),
                );
                if let Some(links) = &mut self.links {
                    links.insert(
                        scanned.index(),
                        Link { step: RunStep::Scan(scan.id), left: id, right: Right::Word },
                    );
                }
            }
        }
    }

    /// branch: `D,A,i,j` ⊢ `C,C,j,j` with no head
    #[inline]
    fn branch(
        &mut self,
        table: &mut PackedTable<T>,
        caller: Caller,
        cell: Stretch,
        news: &Rows,
        first: bool,
    ) {
        let callee = table.derive(Rule::Branch, called(caller.push, cell), Rows::called(ONLY_NONE));
        self.wait(table, caller, callee, news, first);
    }

    /// keep-down: `D,A,i,j` with `K` ⊢ `C,C,j,j` with `K`
    #[inline]
    fn keep_down(
        &mut self,
        table: &mut PackedTable<T>,
        caller: Caller,
        cell: Stretch,
        news: &Rows,
        first: bool,
    ) {
        let callee = table.derive(
            Rule::KeepDown,
            called(caller.push, cell),
            Rows::called(news.heads.clone()),
        );
        self.wait(table, caller, callee, news, first);
    }

    /// push-down: `D,A,i,j` with `K` ⊢ `C,C,j,j` with the head `A,j,q`, and `K` under that head
    fn push_down(
        &mut self,
        table: &mut PackedTable<T>,
        caller: Caller,
        cell: Stretch,
        index: Index,
        news: &Rows,
        first: bool,
    ) {
        let head = self
            .heads
            .number(Head { position: cell.end, symbol: cell.top, index }, |key| table.name(key));
        table.raise(Rule::Under, self.heads.under(head), Rows::called(news.heads.clone()));
        let callee =
            table.derive(Rule::PushDown, called(caller.push, cell), Rows::called(IdSet::of(head)));
        self.wait(table, caller, callee, news, first);
    }

    /// pop-down: `D,A,i,j` with a head whose index is `p`, and `K` under that head ⊢ `C,C,j,j` with `K`
    fn pop_down(
        &mut self,
        table: &mut PackedTable<T>,
        caller: Caller,
        cell: Stretch,
        index: Index,
        new_heads: &IdSet,
    ) {
        let popped = self.heads.with_index(new_heads, index);
        if popped.is_empty() {
            return;
        }
        for head in popped.iter() {
            self.scratch.heads.add(&table.value(self.heads.under(head)).heads);
            if self.heads.get(head).is_some_and(|head| head.position == cell.end) {
                self.growing.poppers.insert(head, caller);
            }
        }
        let callee = table.derive(
            Rule::PopDown,
            called(caller.push, cell),
            Rows::called(self.scratch.heads.take()),
        );
        let first = self.heads.with_index(&table.value(caller.id).heads, index).is_subset(&popped);
        self.wait(table, caller, callee, &Rows::called(popped), first);
    }

    /// pop-down again, for the callers that popped `head` before `news` was found under it.
    pub(super) fn under_grew(
        &mut self,
        table: &mut PackedTable<T>,
        head: u32,
        position: u32,
        news: &Rows,
    ) {
        let mut poppers = self.growing.poppers.cursor(&head);
        while let Some(caller) = self.growing.poppers.next(&mut poppers) {
            let callee = table.derive(
                Rule::PopDown,
                Key::Cell(Stretch::new(caller.push.top, position)),
                news.clone(),
            );
            self.wait(table, caller, callee, &Rows::called(IdSet::of(head)), false);
        }
    }

    /// Files a caller if this is its `first` call, and lets its news meet what has already returned.
    #[inline]
    fn wait(
        &mut self,
        table: &mut PackedTable<T>,
        caller: Caller,
        callee: ItemId,
        news: &Rows,
        first: bool,
    ) {
        if first {
            self.callers.insert(callee.index(), caller);
        }
        let mut returns = self.growing.empty_returns.cursor(&callee);
        while let Some(child) = self.growing.empty_returns.next(&mut returns) {
            let right = table.value(child).clone();
            let cell = cell_of(table, child);
            self.ascend(
                table,
                Meeting { caller, left: Some(news), child, cell, right: &right, first },
            );
        }
    }
}

#[inline]
fn called(push: Push, from: Stretch) -> Key {
    Key::Cell(Stretch::new(push.top, from.end))
}
