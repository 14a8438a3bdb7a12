//! The inference rules of Alonso et al. (2000), Section 5, as printed: O(n⁸) time, O(n⁵) items.
//!
//! Above each rule, `κ` is a head `H,h`, `g` a gap, and a starred antecedent is a condition. An
//! L-LIA's items lack `q`, and an R-LIA's lack `κ` and `p`, with no change to the rules.

use smallvec::SmallVec;
use spinal_automata::{Carry, Pop, Push, Symbol, TransitionId, Transitions};
use spinal_deduce::{Inference, Item, ItemId, JoinIndex, Ledger, System, Table, Trigger};
use spinal_grammar::Input;
use spinal_grammar::lig::Effect;

use crate::forest::GapPops;
use crate::step::{Ascent, Rule, scan_end};
use crate::{Head, PaperItem, RunStep, Stretch};

impl Item for PaperItem {
    fn stage(&self) -> u32 {
        self.cell.end
    }
}

/// What the ledger keeps of an inference. A prediction's push is no part of its [`RunStep`].
#[derive(Clone, Copy)]
pub(crate) struct Note {
    pub(crate) rule: Rule,
    pub(crate) step: RunStep,
    pub(crate) predicted_by: Option<TransitionId>,
}

/// An item that has pushed a cell, and after pop-down the item that gave the cell its head.
#[derive(Clone, Copy)]
struct Caller {
    id: ItemId,
    push: Push,
    beneath: Option<ItemId>,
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
    returns_by_origin: JoinIndex<Headed>,
    returns_by_cell: JoinIndex<Headed>,
    pushers: JoinIndex<Head>,
    poppers: JoinIndex<Head, (ItemId, Push)>,
    unfilled: JoinIndex<Headed, Unfilled>,
}

impl<T: Transitions> System for LiteralRules<T> {
    type Item = PaperItem;
    type Value = bool;
    type Rule = Rule;

    /// init: `[- | I,I,0,0 | -]`
    fn axioms(&mut self, table: &mut Table<Self>) {
        let item = PaperItem::call(None, Stretch::new(self.automaton.initial(), 0));
        self.infer(
            table,
            Note { rule: Rule::Init, step: RunStep::Start, predicted_by: None },
            item,
            &[],
            &[],
        );
    }

    fn fire(&mut self, Trigger { id, item, .. }: Trigger<Self>, table: &mut Table<Self>) {
        if self.automaton.may_be_popped(item.cell.top) {
            self.as_return(table, id, item);
        }
        self.scan(table, id, item);
        for push in self.automaton.pushes(item.cell.top).to_vec() {
            self.descend(table, id, item, push);
        }
    }

    fn bytes(&self) -> usize {
        let items =
            self.returns_by_origin.bytes() + self.returns_by_cell.bytes() + self.pushers.bytes();
        let pairs = self.callers.bytes()
            + self.left_below.bytes()
            + self.poppers.bytes()
            + self.unfilled.bytes();
        items + pairs + self.ledger.as_ref().map_or(0, Ledger::bytes)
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

    fn infer(
        &mut self,
        table: &mut Table<Self>,
        note: Note,
        item: PaperItem,
        parts: &[ItemId],
        conditions: &[ItemId],
    ) {
        let id = table.derive(note.rule, item, true);
        if let Some(ledger) = &mut self.ledger {
            ledger.record(id, Inference::new(note, parts, conditions));
        }
    }

    /// scan: `[- | D,A,i,j | -]` ⊢ `[- | D,B,i,k | -,- | -]` by `A[] ↦z B[]`
    fn scan(&mut self, table: &mut Table<Self>, id: ItemId, item: PaperItem) {
        if item.head.is_some() || item.gap.is_some() {
            return;
        }
        for scan in self.automaton.scans(item.cell.top).to_vec() {
            if let Some(end) = scan_end(&scan, Some(&self.input), item.cell.end) {
                let note =
                    Note { rule: Rule::Scan, step: RunStep::Scan(scan.id), predicted_by: None };
                self.infer(
                    table,
                    note,
                    PaperItem { cell: item.cell.until(scan.to, end), ..item },
                    &[id],
                    &[],
                );
            }
        }
    }

    fn descend(&mut self, table: &mut Table<Self>, id: ItemId, item: PaperItem, push: Push) {
        let caller = Caller { id, push, beneath: None };
        match push.carry {
            // branch: any `[κ | D,A,i,j | …]`* ⊢ `[- | C,C,j,j | -]` by `A[..] ↦ B[..] C[]`
            Carry::Stays => self.predict(table, Rule::Branch, caller, None),
            Carry::Moves(_) if item.gap.is_some() => {}
            // keep-down: `[κ | D,A,i,j | p]`* ⊢ `[κ | C,C,j,j | p]` by `A[..] ↦ B[] C[..]`
            Carry::Moves(Effect::Keep) => self.predict(table, Rule::KeepDown, caller, item.head),
            // push-down: `[κ | D,A,i,j | p]`* ⊢ `[A,j | C,C,j,j | q]` by `A[..] ↦ B[] C[..q]`
            Carry::Moves(Effect::Push(index)) => {
                let head = Head { position: item.cell.end, symbol: item.cell.top, index };
                self.predict(table, Rule::PushDown, caller, Some(head));
                self.pushers.insert(head, id);
                let mut poppers = self.poppers.cursor(&head);
                while let Some((popper, push)) = self.poppers.next(&mut poppers) {
                    self.pop_down(table, popper, push, id);
                }
            }
            Carry::Moves(Effect::Pop(index)) => {
                let Some(head) = item.head.filter(|head| head.index == index) else { return };
                self.poppers.insert(head, (id, push));
                let mut pushers = self.pushers.cursor(&head);
                while let Some(pusher) = self.pushers.next(&mut pushers) {
                    self.pop_down(table, id, push, pusher);
                }
            }
        }
    }

    /// pop-down: `[H,h | D,A,i,j | p]`*, `[κ' | _,H,_,h | p']`* ⊢ `[κ' | C,C,j,j | p']` by `A[..p] ↦ B[] C[..]`
    fn pop_down(&mut self, table: &mut Table<Self>, id: ItemId, push: Push, beneath: ItemId) {
        let head = table.item(beneath).head;
        self.predict(table, Rule::PopDown, Caller { id, push, beneath: Some(beneath) }, head);
    }

    fn predict(&mut self, table: &mut Table<Self>, rule: Rule, caller: Caller, head: Option<Head>) {
        let cell = Stretch::new(caller.push.top, table.item(caller.id).cell.end);
        let note = Note { rule, step: RunStep::Start, predicted_by: Some(caller.push.id) };
        let conditions: SmallVec<[_; 2]> = caller.beneath.into_iter().chain([caller.id]).collect();
        let id = table.derive(rule, PaperItem::call(head, cell), true);
        // A prediction counts once, so only inferences that could explain it are worth keeping.
        if let Some(ledger) =
            self.ledger.as_mut().filter(|_| conditions.iter().all(|&earlier| earlier < id))
        {
            ledger.record(id, Inference::new(note, &[], &conditions));
        }
        if self.callers.get(&(id, caller.push.below)).next().is_none() {
            self.left_below.insert((head, cell), (id, caller.push.below));
        }
        self.callers.insert((id, caller.push.below), caller);
        let mut children = self.returns_by_origin.cursor(&(head, cell));
        while let Some(child) = self.returns_by_origin.next(&mut children) {
            self.ascend(table, caller, child);
        }
    }

    fn as_return(
        &mut self,
        table: &mut Table<Self>,
        id: ItemId,
        PaperItem { head, cell, .. }: PaperItem,
    ) {
        self.returns_by_cell.insert((head, cell), id);
        let mut unfilled = self.unfilled.cursor(&(head, cell));
        while let Some(unfilled) = self.unfilled.next(&mut unfilled) {
            self.push_up(table, unfilled, id);
        }
        self.returns_by_origin.insert((head, cell.origin()), id);
        let mut groups = self.left_below.cursor(&(head, cell.origin()));
        while let Some(group @ (_, below)) = self.left_below.next(&mut groups) {
            if self.automaton.pops(below, cell.top).is_empty() {
                continue;
            }
            let mut callers = self.callers.cursor(&group);
            while let Some(caller) = self.callers.next(&mut callers) {
                self.ascend(table, caller, id);
            }
        }
    }

    /// The rules that pop `child` from the cell that `caller` left. The index has matched heads.
    fn ascend(&mut self, table: &mut Table<Self>, caller: Caller, child: ItemId) {
        let (left, right) = (table.item(caller.id), table.item(child));
        for pop in self.automaton.pops(caller.push.below, right.cell.top).to_vec() {
            let cell = left.cell.until(pop.to, right.cell.end);
            let step = RunStep::Return { pop: pop.id, push: caller.push.id };
            let note = |rule, step| Note { rule, step, predicted_by: None };
            match Ascent::of(caller.push.carry, pop.carry) {
                // resume: any `[κ | D,A1,i,j | …]`, `[- | C1,C2,j,k | -,- | -]` ⊢ `[κ | D,A2,i,k | …]`
                Ascent::Resume if right.gap.is_none() => {
                    self.infer(
                        table,
                        note(Rule::Resume, step),
                        PaperItem { cell, ..left },
                        &[caller.id, child],
                        &[],
                    );
                }
                // keep-up: `[κ | D,A1,i,j | p]`, `[κ | C1,C2,j,k | p,q | g]` ⊢ `[κ | D,A2,i,k | p,q | g]`
                Ascent::KeepUp => {
                    self.infer(
                        table,
                        note(Rule::KeepUp, step),
                        PaperItem { cell, ..right },
                        &[caller.id, child],
                        &[],
                    );
                }
                // pop-up: `[H,h | D,A1,i,j | p]`, `[κ' | _,H,_,h | p']`*, `[κ' | C1,C2,j,k | p',_ | _]`*
                // ⊢ `[H,h | D,A2,i,k | p,q | C1,C2,j,k]`
                Ascent::PopUp((_, returned)) => {
                    self.gap_pops.insert(right.cell.top, pop.id);
                    let item = PaperItem { cell, head: left.head, returned, gap: Some(right.cell) };
                    let note =
                        note(Rule::PopUp, RunStep::OpenGap { pop: pop.id, push: caller.push.id });
                    let conditions: SmallVec<[_; 2]> =
                        caller.beneath.into_iter().chain([child]).collect();
                    self.infer(table, note, item, &[caller.id], &conditions);
                }
                Ascent::PushUp((_, returned)) if returned == right.returned => {
                    let Some(gap) = right.gap else { continue };
                    self.unfilled.insert((left.head, gap), Unfilled { caller, child, pop });
                    let mut fillers = self.returns_by_cell.cursor(&(left.head, gap));
                    while let Some(filler) = self.returns_by_cell.next(&mut fillers) {
                        self.push_up(table, Unfilled { caller, child, pop }, filler);
                    }
                }
                Ascent::Resume | Ascent::PushUp(_) => {}
            }
        }
    }

    /// push-up: `[κ | D,A1,i,j | p']`, `[A1,j | C1,C2,j,k | p,q | E,F,l,m]`, `[κ | E,F,l,m | p',q' | g']`
    /// ⊢ `[κ | D,A2,i,k | p',q' | g']`
    fn push_up(
        &mut self,
        table: &mut Table<Self>,
        Unfilled { caller, child, pop }: Unfilled,
        filler: ItemId,
    ) {
        let cell = table.item(caller.id).cell.until(pop.to, table.item(child).cell.end);
        let note = Note {
            rule: Rule::PushUp,
            step: RunStep::FillGap { pop: pop.id, push: caller.push.id },
            predicted_by: None,
        };
        let item = PaperItem { cell, ..table.item(filler) };
        self.infer(table, note, item, &[caller.id, child, filler], &[]);
    }
}
