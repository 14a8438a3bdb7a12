//! The inference rules of Alonso et al. (2000), Section 5, as printed: O(n⁸) time, O(n⁵) items.
//!
//! One function a rule. It is given antecedents that fit, which `system` finds, and says what
//! follows. Above each, `κ` is a head `H,h`, `g` a gap, and a starred antecedent is a condition. An
//! L-LIA's items lack `q`, and an R-LIA's lack `κ` and `p`, with no change to the rules.

use spinal_automata::{Pop, Push, Scan, Symbol, TransitionId};
use spinal_deduce::{Inference, ItemId};
use spinal_grammar::Move;
use spinal_grammar::lig::Index;

use crate::step::Rule;
use crate::{Head, PaperItem, RunStep, Stretch};

/// ```text
/// ⊢  [- | I,I,0,0 | -]
/// ```
pub(super) fn init(initial: Symbol) -> Conclusion {
    let item = PaperItem::call(None, Stretch::new(initial, 0));
    conclude(Rule::Init, RunStep::Start, item, &[], &[])
}

/// Whether `item` can be the antecedent of [`scan`]: its list is empty.
pub(super) fn can_scan(item: &PaperItem) -> bool {
    item.head.is_none() && item.gap.is_none()
}

/// ```text
/// [- | D,A,i,j | -]                     A[] ↦z B[], and z stands from j to k
/// ⊢  [- | D,B,i,k | -,- | -]
/// ```
#[inline]
pub(super) fn scan(from: &Known, scan: Scan, Move { to, hop }: Move) -> Conclusion {
    let item = PaperItem { cell: from.item.cell.until(scan.to, to), ..from.item };
    conclude(Rule::Scan, RunStep::Scan(scan.id, hop), item, &[from.id], &[])
}

/// ```text
/// [κ | D,A,i,j | …]*                    A[..] ↦ B[..] C[]
/// ⊢  [- | C,C,j,j | -]
/// ```
#[inline]
pub(super) fn branch(caller: Caller, from: &PaperItem) -> Conclusion {
    caller.predicts(Rule::Branch, from, None)
}

/// ```text
/// [κ | D,A,i,j | p]*                    A[..] ↦ B[] C[..]
/// ⊢  [κ | C,C,j,j | p]
/// ```
#[inline]
pub(super) fn keep_down(caller: Caller, from: &PaperItem) -> Conclusion {
    caller.predicts(Rule::KeepDown, from, from.head)
}

/// ```text
/// [κ | D,A,i,j | p]*                    A[..] ↦ B[] C[..q]
/// ⊢  [A,j | C,C,j,j | q]
/// ```
#[inline]
pub(super) fn push_down(caller: Caller, from: &PaperItem, pushed: Head) -> Conclusion {
    caller.predicts(Rule::PushDown, from, Some(pushed))
}

/// ```text
/// [H,h | D,A,i,j | p]*                  A[..p] ↦ B[] C[..]
/// [κ' | _,H,_,h | p']*
/// ⊢  [κ' | C,C,j,j | p']
/// ```
#[inline]
pub(super) fn pop_down(caller: Caller, from: &PaperItem, beneath: &PaperItem) -> Conclusion {
    caller.predicts(Rule::PopDown, from, beneath.head)
}

/// ```text
/// [κ | D,A1,i,j | …]                    A1[..] ↦ B[..] C1[]
/// [- | C1,C2,j,k | -,- | -]             B[..] C2[] ↦ A2[..]
/// ⊢  [κ | D,A2,i,k | …]
/// ```
#[inline]
pub(super) fn resume(caller: Caller, from: &PaperItem, child: &Known, pop: Pop) -> Conclusion {
    let item = PaperItem { cell: after(from, child, pop), ..*from };
    let step = RunStep::Return { pop: pop.id, push: caller.push.id };
    conclude(Rule::Resume, step, item, &[caller.id, child.id], &[])
}

/// ```text
/// [κ | D,A1,i,j | p]                    A1[..] ↦ B[] C1[..]
/// [κ | C1,C2,j,k | p,q | g]             B[] C2[..] ↦ A2[..]
/// ⊢  [κ | D,A2,i,k | p,q | g]
/// ```
#[inline]
pub(super) fn keep_up(caller: Caller, from: &PaperItem, child: &Known, pop: Pop) -> Conclusion {
    let item = PaperItem { cell: after(from, child, pop), ..child.item };
    let step = RunStep::Return { pop: pop.id, push: caller.push.id };
    conclude(Rule::KeepUp, step, item, &[caller.id, child.id], &[])
}

/// ```text
/// [H,h | D,A1,i,j | p]                  A1[..p] ↦ B[] C1[..]
/// [κ' | _,H,_,h | p']*                  B[] C2[..] ↦ A2[..q]
/// [κ' | C1,C2,j,k | p',_ | _]*
/// ⊢  [H,h | D,A2,i,k | p,q | C1,C2,j,k]
/// ```
#[inline]
pub(super) fn pop_up(
    caller: Caller,
    from: &PaperItem,
    child: &Known,
    pop: Pop,
    returned: Option<Index>,
) -> Conclusion {
    let (cell, gap) = (after(from, child, pop), Some(child.item.cell));
    let item = PaperItem { head: from.head, cell, returned, gap };
    let step = RunStep::OpenGap { pop: pop.id, push: caller.push.id };
    caller.after_beneath(child.id, |conditions| {
        conclude(Rule::PopUp, step, item, &[caller.id], conditions)
    })
}

/// ```text
/// [κ | D,A1,i,j | p']                   A1[..] ↦ B[] C1[..p]
/// [A1,j | C1,C2,j,k | p,q | E,F,l,m]    B[] C2[..q] ↦ A2[..]
/// [κ | E,F,l,m | p',q' | g']
/// ⊢  [κ | D,A2,i,k | p',q' | g']
/// ```
#[inline]
pub(super) fn push_up(
    caller: Caller,
    from: &PaperItem,
    child: &Known,
    filler: &Known,
    pop: Pop,
) -> Conclusion {
    let item = PaperItem { cell: after(from, child, pop), ..filler.item };
    let step = RunStep::FillGap { pop: pop.id, push: caller.push.id };
    conclude(Rule::PushUp, step, item, &[caller.id, child.id, filler.id], &[])
}

/// An item of the table.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub(super) id: ItemId,
    pub(super) item: PaperItem,
}

/// An item that has pushed a cell, and after pop-down the item that gave the cell its head.
#[derive(Clone, Copy)]
pub(super) struct Caller {
    pub(super) id: ItemId,
    pub(super) push: Push,
    pub(super) beneath: Option<ItemId>,
}

/// What a rule gives, and from what.
pub(super) struct Conclusion {
    pub(super) item: PaperItem,
    pub(super) inference: Inference<Note>,
}

/// What the ledger keeps of an inference. A prediction's push is no part of its [`RunStep`].
#[derive(Clone, Copy)]
pub(crate) struct Note {
    pub(crate) rule: Rule,
    pub(crate) step: RunStep,
    pub(crate) predicted_by: Option<TransitionId>,
}

impl Caller {
    /// `[head | C,C,j,j | …]`
    #[inline]
    fn predicts(self, rule: Rule, from: &PaperItem, head: Option<Head>) -> Conclusion {
        let item = PaperItem::call(head, Stretch::new(self.push.top, from.cell.end));
        let note = Note { rule, step: RunStep::Start, predicted_by: Some(self.push.id) };
        let inference = self.after_beneath(self.id, |all| Inference::new(note, &[], all));
        Conclusion { item, inference }
    }

    /// Gives `take` the item beneath, if there is one, and then `last`.
    #[inline]
    fn after_beneath<R>(self, last: ItemId, take: impl Fn(&[ItemId]) -> R) -> R {
        self.beneath.map_or_else(|| take(&[last]), |beneath| take(&[beneath, last]))
    }
}

/// `D,A2,i,k`
#[inline]
fn after(from: &PaperItem, child: &Known, pop: Pop) -> Stretch {
    from.cell.until(pop.to, child.item.cell.end)
}

#[inline]
fn conclude(
    rule: Rule,
    step: RunStep,
    item: PaperItem,
    parts: &[ItemId],
    conditions: &[ItemId],
) -> Conclusion {
    let note = Note { rule, step, predicted_by: None };
    Conclusion { item, inference: Inference::new(note, parts, conditions) }
}
