//! What the forest remembers of its searches for piles of light trees.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use spinal_grammar::tag::TreeSetId;

use super::plan::Ordered;

pub(super) type Stretch = (u32, u32);
pub(super) type Found<T> = Arc<Ordered<T>>;
pub(super) type Memo<T> = RefCell<FxHashMap<(TreeSetId, Stretch), Found<T>>>;

/// The searches made so far.
#[derive(Default)]
pub(super) struct Piles {
    pub(super) gaps: Memo<(TreeSetId, Stretch)>,
    pub(super) outlines: Memo<Stretch>,
}
