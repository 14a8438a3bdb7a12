//! The packed rules: one function a rule, from the rows of its antecedents to those of its consequent.
//!
//! `D,A,i,j : K, G` is an entry with the heads `K` and the gaps `G`, and `-` is no head or no gap.
//! `Under(κ)` has the heads that can lie directly beneath the head `κ`. `K/p` is those of `K` whose
//! index is `p`. The transitions are those of the paper's rule of the same name.
//!
//! Every rule distributes over unions of rows. So when a row grows, the joins in `down`, `up` and
//! `unwind` apply the rule again to the new members alone.

use spinal_deduce::{IdSet, Union};

use super::entry::{NONE, ONLY_NONE, Rows};

/// ```text
/// ⊢  I,I,0,0 : {-}, {-}
/// ```
pub(super) fn init() -> Rows {
    Rows::called(ONLY_NONE)
}

/// Whether an entry can be the antecedent of [`scan`].
#[inline]
pub(super) fn can_scan(from: &Rows) -> bool {
    from.heads.contains(NONE) && from.gaps.contains(NONE)
}

/// ```text
/// D,A,i,j : K, G          - ∈ K,  - ∈ G
/// ⊢  D,B,i,k : {-}, {-}
/// ```
#[inline]
pub(super) fn scan() -> Rows {
    Rows::called(ONLY_NONE)
}

/// ```text
/// D,A,i,j : K, G
/// ⊢  C,C,j,j : {-}, {-}
/// ```
#[inline]
pub(super) fn branch() -> Rows {
    Rows::called(ONLY_NONE)
}

/// ```text
/// D,A,i,j : K, G          - ∈ G
/// ⊢  C,C,j,j : K, {-}
/// ```
#[inline]
pub(super) fn keep_down(caller: &Rows) -> Rows {
    Rows::called(caller.heads.clone())
}

/// ```text
/// D,A,i,j : K, G          - ∈ G,  κ is the head A,j with the index pushed
/// ⊢  C,C,j,j : {κ}, {-}
/// ```
#[inline]
pub(super) fn push_down(pushed: u32) -> Rows {
    Rows::called(IdSet::of(pushed))
}

/// ```text
/// D,A,i,j : K, G          as for push-down
/// ⊢  Under(κ) : K
/// ```
#[inline]
pub(super) fn under(caller: &Rows) -> Rows {
    Rows::called(caller.heads.clone())
}

/// ```text
/// D,A,i,j : K, G          - ∈ G,  p is the index popped
/// Under(κ) : Uκ           for each κ ∈ K/p
/// ⊢  C,C,j,j : ⋃ Uκ, {-}
/// ```
#[inline]
pub(super) fn pop_down<'a>(unders: impl Iterator<Item = &'a Rows>, heads: &mut Union) -> Rows {
    unders.for_each(|under| heads.add(&under.heads));
    Rows::called(heads.take())
}

/// ```text
/// D,A1,i,j : K, G
/// C1,C2,j,k : K', G'      - ∈ G'
/// ⊢  D,A2,i,k : K, G
/// ```
#[inline]
pub(super) fn resume(caller: &Rows, child: &Rows) -> Option<Rows> {
    child.gaps.contains(NONE).then(|| caller.clone())
}

/// ```text
/// D,A1,i,j : K, G
/// C1,C2,j,k : K', G'
/// ⊢  D,A2,i,k : K ∩ K', G'
/// ```
#[inline]
pub(super) fn keep_up(caller: &Rows, child: &Rows) -> Rows {
    Rows { heads: caller.heads.intersection(&child.heads), gaps: child.gaps.clone() }
}

/// ```text
/// D,A1,i,j : K, G         p is the index popped
/// C1,C2,j,k : K', G'      g is the gap C1,C2,j,k with the indices p,q
/// Under(κ) : Uκ           for each κ ∈ K/p
/// ⊢  D,A2,i,k : {κ ∈ K/p : Uκ ∩ K' ≠ ∅}, {g}       and g is open under those heads
/// ```
///
/// `popped` is `K/p`, and `open` numbers the gap. An R-LIA has no `p` and no head but `-`.
#[inline]
pub(super) fn pop_up<'a>(
    popped: &IdSet,
    child: &Rows,
    under: impl Fn(u32) -> &'a Rows,
    open: impl FnOnce(&IdSet) -> u32,
) -> Rows {
    let heads = popped.filter(|head| head == NONE || under(head).heads.intersects(&child.heads));
    Rows { gaps: IdSet::of(open(&heads)), heads }
}

/// ```text
/// C1,C2,j,k : K', G'
/// E,F,l,m : Kg, Gg        for each gap g ∈ G' that is E,F,l,m with the indices p,q
/// ⊢  Unwound(C1,C2,j,k; p,q) : ⋃ Kg, ⋃ Gg
/// ```
#[inline]
pub(super) fn unwind<'a>(
    fillers: impl Iterator<Item = &'a Rows>,
    heads: &mut Union,
    gaps: &mut Union,
) -> Rows {
    fillers.for_each(|filler| {
        heads.add(&filler.heads);
        gaps.add(&filler.gaps);
    });
    Rows { heads: heads.take(), gaps: gaps.take() }
}

/// ```text
/// D,A1,i,j : K, G                           p is the index pushed, and q the one popped
/// Unwound(C1,C2,j,k; p,q) : K', G'
/// ⊢  D,A2,i,k : K ∩ K', G'
/// ```
#[inline]
pub(super) fn push_up(caller: &Rows, unwound: &Rows) -> Rows {
    keep_up(caller, unwound)
}
