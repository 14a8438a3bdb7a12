//! What the packed table keeps of its derivations.
//!
//! A link says that two entries met. It stands for one inference for each gap handed on, so there
//! are O(n³) links for O(n⁶) inferences.

use spinal_deduce::ItemId;

use crate::RunStep;

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) step: RunStep,
    /// The cell before the scan or push.
    pub(super) left: ItemId,
    pub(super) right: Right,
}

/// What the cell went on to do.
#[derive(Clone, Copy)]
pub(super) enum Right {
    Word,
    /// Run this entry with no list, keeping its own gaps.
    Side(ItemId),
    /// Run this entry, a cell or an unwound one, and take its gaps.
    Spine(ItemId),
    /// Leave this gap.
    Gap(u32),
}
