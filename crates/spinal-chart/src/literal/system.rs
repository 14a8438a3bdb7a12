//! The joins that bring the antecedents of the paper's [`rules`] together.
//!
//! Each item fires once. It is filed under the keys by which it can be an antecedent, and meets the
//! items filed before it. The order matters: items are numbered by it, and so are the states of an
//! automaton that is worked out as it is asked.

use spinal_automata::{Carry, Pop, Push, Symbol, Transitions};
use spinal_deduce::{Item, ItemId, JoinIndex, Ledger, System, Table, Trigger, join};
use spinal_grammar::Input;
use spinal_grammar::lig::Effect;

use super::rules::{self, Caller, Conclusion, Known, Note};
use crate::step::{Ascent, GapPops, Rule, for_each_move};
use crate::{Head, PaperItem, Stretch};

impl Item for PaperItem {
    fn stage(&self) -> u32 {
        self.cell.end
    }
}

/// The first two antecedents of push-up, waiting for the third.
#[derive(Clone, Copy)]
struct Unfilled {
    caller: Caller,
    child: ItemId,
    pop: Pop,
}

/// A cell with its head: the key under which callers and return items find each other.
type Headed = (Option<Head>, Stretch);

pub(crate) struct LiteralRules<T> {
    pub(crate) automaton: T,
    input: Input,
    pub(crate) ledger: Option<Ledger<Note>>,
    pub(crate) gap_pops: GapPops,
    /// By prediction and the symbol left below it; `left_below` lists those pairs.
    callers: JoinIndex<(ItemId, Symbol), Caller>,
    left_below: JoinIndex<Headed, (ItemId, Symbol)>,
    /// Items that may be popped: by the prediction that they come of, and as the filler of a gap.
    returns_by_origin: JoinIndex<Headed>,
    returns_by_cell: JoinIndex<Headed>,
    /// By a head, the items that push its index, and those that pop it.
    pushers: JoinIndex<Head>,
    poppers: JoinIndex<Head, Caller>,
    /// By the caller's head and the child's gap.
    unfilled: JoinIndex<Headed, Unfilled>,
}

impl<T: Transitions> System for LiteralRules<T> {
    type Item = PaperItem;
    type Value = bool;
    type Rule = Rule;

    fn axioms(&mut self, table: &mut Table<Self>) {
        self.infer(table, rules::init(self.automaton.initial()));
    }

    fn fire(&mut self, Trigger { id, item, .. }: Trigger<Self>, table: &mut Table<Self>) {
        let known = Known { id, item };
        if self.automaton.may_be_popped(item.cell.top) {
            self.as_filler(table, known);
            self.as_child(table, known);
        }
        if rules::can_scan(&item) {
            for scan in self.automaton.scans(item.cell.top).to_vec() {
                for_each_move(&scan, Some(&self.input), item.cell.end, |taken| {
                    infer(&mut self.ledger, table, rules::scan(&known, scan, taken));
                });
            }
        }
        for push in self.automaton.pushes(item.cell.top).to_vec() {
            self.as_caller(table, known, push);
        }
    }

    fn bytes(&self) -> usize {
        let items =
            self.returns_by_origin.bytes() + self.returns_by_cell.bytes() + self.pushers.bytes();
        let pairs = self.callers.bytes()
            + self.left_below.bytes()
            + self.poppers.bytes()
            + self.unfilled.bytes();
        items + pairs + self.automaton.bytes() + self.ledger.as_ref().map_or(0, Ledger::bytes)
    }
}

impl<T: Transitions> LiteralRules<T> {
    pub(crate) fn new(automaton: T, input: &Input, keep_derivations: bool) -> Self {
        Self {
            automaton,
            input: input.clone(),
            ledger: keep_derivations.then(Ledger::default),
            gap_pops: GapPops::default(),
            callers: JoinIndex::default(),
            left_below: JoinIndex::default(),
            returns_by_origin: JoinIndex::default(),
            returns_by_cell: JoinIndex::default(),
            pushers: JoinIndex::default(),
            poppers: JoinIndex::default(),
            unfilled: JoinIndex::default(),
        }
    }

    #[inline(always)]
    fn infer(&mut self, table: &mut Table<Self>, conclusion: Conclusion) {
        infer(&mut self.ledger, table, conclusion);
    }

    /// branch, keep-down, push-down and pop-down, from a new item.
    fn as_caller(&mut self, table: &mut Table<Self>, Known { id, item }: Known, push: Push) {
        let caller = Caller { id, push, beneath: None };
        match push.carry {
            Carry::Stays => self.predict(table, caller, rules::branch(caller, &item)),
            Carry::Moves(_) if item.gap.is_some() => {}
            Carry::Moves(Effect::Keep) => {
                self.predict(table, caller, rules::keep_down(caller, &item))
            }
            Carry::Moves(Effect::Push(index)) => {
                let head = Head::pushed_by(item.cell, index);
                self.predict(table, caller, rules::push_down(caller, &item, head));
                self.pushers.insert(head, id);
                join!(self.poppers, &head, |popper| self.pop_down(table, popper, id));
            }
            Carry::Moves(Effect::Pop(index)) => {
                let Some(head) = item.head.filter(|head| head.index == index) else { return };
                self.poppers.insert(head, caller);
                join!(self.pushers, &head, |pusher| self.pop_down(table, caller, pusher));
            }
        }
    }

    fn pop_down(&mut self, table: &mut Table<Self>, popper: Caller, pusher: ItemId) {
        let caller = Caller { beneath: Some(pusher), ..popper };
        self.predict(
            table,
            caller,
            rules::pop_down(caller, &table.item(caller.id), &table.item(pusher)),
        );
    }

    /// Infers a prediction, and lets its caller meet what has come of it so far.
    fn predict(&mut self, table: &mut Table<Self>, caller: Caller, prediction: Conclusion) {
        let Conclusion { item: item @ PaperItem { head, cell, .. }, inference } = prediction;
        let id = table.derive(inference.label.rule, item, true);
        // A prediction counts once, so only inferences that could explain it are worth keeping.
        if let Some(ledger) = &mut self.ledger
            && caller.id < id
            && caller.beneath < Some(id)
        {
            ledger.record(id, inference);
        }
        let group = (id, caller.push.below);
        if self.callers.get(&group).next().is_none() {
            self.left_below.insert((head, cell), group);
        }
        self.callers.insert(group, caller);
        join!(self.returns_by_origin, &(head, cell), |child| self.ascend(table, caller, child));
    }

    /// push-up, with a new item as its third antecedent.
    fn as_filler(&mut self, table: &mut Table<Self>, Known { id, item }: Known) {
        let key = (item.head, item.cell);
        self.returns_by_cell.insert(key, id);
        join!(self.unfilled, &key, |unfilled| self.push_up(table, unfilled, id));
    }

    /// The rules that pop a new item, with each caller of its prediction.
    fn as_child(&mut self, table: &mut Table<Self>, Known { id, item }: Known) {
        let prediction = (item.head, item.cell.origin());
        self.returns_by_origin.insert(prediction, id);
        join!(self.left_below, &prediction, |group @ (_, below)| {
            if !self.automaton.pops(below, item.cell.top).is_empty() {
                join!(self.callers, &group, |caller| self.ascend(table, caller, id));
            }
        });
    }

    /// resume, keep-up, pop-up and push-up, for a `child` that came of the prediction of `caller`.
    fn ascend(&mut self, table: &mut Table<Self>, caller: Caller, child: ItemId) {
        let (left, right) = (&table.item(caller.id), &known(table, child));
        for pop in self.automaton.pops(caller.push.below, right.item.cell.top).to_vec() {
            match Ascent::of(caller.push.carry, pop.carry) {
                Ascent::Resume if right.item.gap.is_some() => {}
                Ascent::Resume => self.infer(table, rules::resume(caller, left, right, pop)),
                Ascent::KeepUp => self.infer(table, rules::keep_up(caller, left, right, pop)),
                Ascent::PopUp((_, returned)) => {
                    self.gap_pops.insert(right.item.cell.top, pop.id);
                    self.infer(table, rules::pop_up(caller, left, right, pop, returned));
                }
                Ascent::PushUp((_, returned)) => {
                    let gap = right.item.gap.filter(|_| right.item.returned == returned);
                    let Some(gap) = gap else { continue };
                    let (key, unfilled) = ((left.head, gap), Unfilled { caller, child, pop });
                    self.unfilled.insert(key, unfilled);
                    join!(self.returns_by_cell, &key, |filler| self
                        .push_up(table, unfilled, filler));
                }
            }
        }
    }

    fn push_up(&mut self, table: &mut Table<Self>, unfilled: Unfilled, filler: ItemId) {
        let Unfilled { caller, child, pop } = unfilled;
        let (left, right) = (&table.item(caller.id), &known(table, child));
        self.infer(table, rules::push_up(caller, left, right, &known(table, filler), pop));
    }
}

#[inline(always)]
fn infer<T: Transitions>(
    ledger: &mut Option<Ledger<Note>>,
    table: &mut Table<LiteralRules<T>>,
    Conclusion { item, inference }: Conclusion,
) {
    let id = table.derive(inference.label.rule, item, true);
    if let Some(ledger) = ledger {
        ledger.record(id, inference);
    }
}

#[inline]
fn known<T: Transitions>(table: &Table<LiteralRules<T>>, id: ItemId) -> Known {
    Known { id, item: table.item(id) }
}
