//! What both rule systems share: the paper's rules by name, and which of them a pop calls for.

use rustc_hash::FxHashMap;
use spinal_automata::{Carry, Scan, Symbol, TransitionId};
use spinal_grammar::lig::{Effect, Index};
use spinal_grammar::{Hop, Input, Move};

spinal_deduce::rules! {
    /// The rules of Section 5. The packed system splits push-up in two, and so adds `under` and `unwind`.
    pub(crate) enum Rule {
        Init = "init",
        Branch = "branch",
        KeepDown = "keep-down",
        PushDown = "push-down",
        PopDown = "pop-down",
        Scan = "scan",
        KeepUp = "keep-up",
        PushUp = "push-up",
        PopUp = "pop-up",
        Resume = "resume",
        Under = "under",
        Unwind = "unwind",
    }
}

/// An edge of the forest of runs, with the parts that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RunStep {
    /// A cell is pushed. No parts.
    Start,
    /// A scan. One part, the cell before it, and one more if it takes a hop of a lattice.
    Scan(TransitionId, Option<Hop>),
    /// A pop, with its push. Two parts: the cell before the push, and the popped cell.
    Return {
        /// The pop.
        pop: TransitionId,
        /// The push.
        push: TransitionId,
    },
    /// A pop whose push popped an index. One part: the cell before the push. The popped cell is a gap.
    OpenGap {
        /// The pop.
        pop: TransitionId,
        /// The push.
        push: TransitionId,
    },
    /// A pop whose push pushed an index. Parts as for `Return`, and then the popped cell's gap.
    FillGap {
        /// The pop.
        pop: TransitionId,
        /// The push.
        push: TransitionId,
    },
    /// A run on a lattice ends. Two parts: its cell, and the hop that ends the input there.
    Accept,
    /// The arc of a lattice with this number. If it is silent, one part: the rest of the hop.
    Arc(u32),
}

impl RunStep {
    /// The transition whose mark closes a part. That of a gap's pop counts where the gap is filled.
    pub(crate) fn closing(self) -> Option<TransitionId> {
        match self {
            Self::Start | Self::OpenGap { .. } | Self::Accept | Self::Arc(_) => None,
            Self::Scan(taken, _)
            | Self::Return { pop: taken, .. }
            | Self::FillGap { pop: taken, .. } => Some(taken),
        }
    }
}

/// For each symbol that ends a gap, a pop that has opened one there. All such have one mark.
pub(crate) type GapPops = FxHashMap<Symbol, TransitionId>;

/// `p,q`: the index that went up the stack, and the one that came down in its place.
pub(crate) type IndexPair = (Option<Index>, Option<Index>);

/// The rule for a push and a pop that are coupled.
#[derive(Clone, Copy)]
pub(crate) enum Ascent {
    Resume,
    KeepUp,
    PushUp(IndexPair),
    PopUp(IndexPair),
}

impl Ascent {
    /// In an L-LIA the push alone decides and in an R-LIA the pop alone; in a U-LIA they agree.
    #[inline]
    pub(crate) fn of(push: Carry, pop: Carry) -> Self {
        let (Carry::Moves(down), Carry::Moves(up)) = (push, pop) else { return Self::Resume };
        let index = |effect| match effect {
            Effect::Keep => None,
            Effect::Push(index) | Effect::Pop(index) => Some(index),
        };
        match (down, up) {
            (Effect::Push(_), _) | (_, Effect::Pop(_)) => Self::PushUp((index(down), index(up))),
            (Effect::Pop(_), _) | (_, Effect::Push(_)) => Self::PopUp((index(down), index(up))),
            _ => Self::KeepUp,
        }
    }
}

/// Gives `take` each way in which the input allows a scan at `position`.
#[inline]
pub(crate) fn for_each_move(
    scan: &Scan,
    input: Option<&Input>,
    position: u32,
    mut take: impl FnMut(Move),
) {
    match (scan.word, input) {
        (None, _) => take(Move { to: position, hop: None }),
        (Some(word), Some(input)) => input.moves(position, word).for_each(take),
        (Some(_), None) => {}
    }
}
