//! What tabulation sees of an automaton: its transitions, asked for one stack top at a time.

use std::fmt;

use fixedbitset::FixedBitSet;
use spinal_grammar::lig::{Effect, Index};
use spinal_grammar::{Terminal, dense_id};

dense_id! {
    /// A symbol of the main stack.
    pub Symbol
}
dense_id! {
    /// A transition of one automaton. Those that apply to the same symbols have different ids.
    pub TransitionId
}
dense_id! {
    /// What taking a transition means for the derivation. Tabulation hands it on unread.
    pub Mark
}

/// The three kinds of linear indexed automaton (Alonso et al. 2000, Section 3).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// U-LIA: lists of indices travel up the stack and down again.
    Universal,
    /// L-LIA: they travel only up, on the left of a spine.
    Left,
    /// R-LIA: they travel only down, on the right of a spine.
    Right,
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Universal => "U-LIA",
            Self::Left => "L-LIA",
            Self::Right => "R-LIA",
        })
    }
}

/// The half of the stack alphabet that a symbol is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    /// Γ_L: its items are call items.
    Call,
    /// Γ_R: its items are return items.
    Return,
}

impl fmt::Display for Phase {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Call => "Γ_L",
            Self::Return => "Γ_R",
        })
    }
}

/// Where a push or pop leaves the list of indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Carry {
    /// It stays in the lower cell: `A[..] ↦ B[..] C[]` or `B[..] C[] ↦ A[..]`.
    Stays,
    /// It moves to or from the upper cell: `A[..η] ↦ B[] C[..η']` or `B[] C[..η] ↦ A[..η']`.
    ///
    /// An R-LIA's `A[] ↦ B[] C[]` and an L-LIA's `B[] C[] ↦ A[]` are `Moves(Effect::Keep)`.
    Moves(Effect),
}

/// `A[] ↦z B[]`, for a given `A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scan {
    /// Which transition this is.
    pub id: TransitionId,
    /// `z`, where `None` is ε.
    pub word: Option<Terminal>,
    /// `B`.
    pub to: Symbol,
}

/// `A ↦ B C`, for a given `A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Push {
    /// Which transition this is.
    pub id: TransitionId,
    /// `B`.
    pub below: Symbol,
    /// `C`.
    pub top: Symbol,
    /// What happens to the list.
    pub carry: Carry,
}

/// `B C ↦ A`, for given `B` and `C`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pop {
    /// Which transition this is.
    pub id: TransitionId,
    /// `A`.
    pub to: Symbol,
    /// What happens to the list. It stays if and only if it stayed in the push that left `B`.
    pub carry: Carry,
}

/// An automaton whose transitions may be worked out when they are first asked for.
///
/// In an R-LIA, [`Phase`] only says how an item is counted (the paper notes that the division is
/// not needed there): any symbol may scan, push or be popped. A scan, and a push that is
/// [`Carry::Moves`], apply when the cell's list is empty.
pub trait Transitions {
    /// Its kind.
    fn kind(&self) -> Kind;
    /// `I`, the stack at the start.
    fn initial(&self) -> Symbol;
    /// `J`, the stack on acceptance.
    fn accepting(&self) -> Symbol;
    /// The phase of a symbol.
    fn phase(&self, symbol: Symbol) -> Phase;
    /// False only if no pop has `top` as its upper symbol, which saves looking.
    fn may_be_popped(&self, _top: Symbol) -> bool {
        true
    }
    /// If they are known, the symbols that are *awake* before a word that matches `words`. A cell
    /// of any other symbol can only push more such cells: it never scans, is never popped, and
    /// changes no list.
    fn awake(&self, _words: &[Terminal]) -> Option<FixedBitSet> {
        None
    }
    /// The scans from `top`.
    fn scans(&mut self, top: Symbol) -> &[Scan];
    /// The pushes from `top`.
    fn pushes(&mut self, top: Symbol) -> &[Push];
    /// The pops of `top` from `below`.
    fn pops(&mut self, below: Symbol, top: Symbol) -> &[Pop];
    /// The mark of a scan or pop. It closes all that the scanning or popped cell has done. Pops of
    /// one symbol that push an index all have the same mark.
    fn mark(&self, transition: TransitionId) -> Option<Mark>;
    /// About how much memory the transitions worked out so far take, in constant time.
    fn bytes(&self) -> usize {
        0
    }
    /// A symbol as users read it.
    fn symbol_name(&self, symbol: Symbol) -> String;
    /// An index as users read it.
    fn index_name(&self, index: Index) -> String;
    /// A short name for a transition, such as `3d`.
    fn transition_name(&self, transition: TransitionId) -> String;
}
