//! How large a table is.

use spinal_automata::Phase;

/// The numbers of items in the paper's table, however it is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TableSize {
    /// Items whose symbol is in Γ_L.
    pub call_items: u64,
    /// Items whose symbol is in Γ_R.
    pub return_items: u64,
}

impl TableSize {
    pub(crate) fn add(&mut self, phase: Phase, items: u64) {
        match phase {
            Phase::Call => self.call_items += items,
            Phase::Return => self.return_items += items,
        }
    }
}
