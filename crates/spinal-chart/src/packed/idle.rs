//! Predictions that the next word rules out, kept as one bit each.
//!
//! On a large grammar most of the paper's items are cells that were pushed and can do nothing but
//! push. They belong to the table and are counted, but they need no entry, no place on the agenda
//! and no list of callers.

use fixedbitset::FixedBitSet;
use spinal_automata::{Symbol, Transitions};
use spinal_deduce::{IdSet, Semilattice};
use spinal_grammar::{DenseId, Terminal};

use crate::Stretch;

/// The items `[- | C,C,j,j | -]` whose `C` is not [awake](Transitions::awake) at `j`.
#[derive(Default)]
pub(super) struct IdleCells {
    /// By earlier position, the symbols.
    earlier: Vec<IdSet>,
    bytes: usize,
    awake: Option<FixedBitSet>,
    present: FixedBitSet,
    unvisited: Vec<Symbol>,
}

impl IdleCells {
    /// Starts the first position or the next, whose word matches `words`.
    pub(super) fn open(&mut self, automaton: &impl Transitions, words: &[Terminal]) {
        self.awake = automaton.awake(words);
        self.present.grow(self.awake.as_ref().map_or(0, FixedBitSet::len));
    }

    /// Passes over the positions before `position`, at which nothing is idle.
    pub(super) fn skip_to(&mut self, position: u32) {
        self.earlier.resize(position as usize, IdSet::EMPTY);
    }

    /// Ends the present position. Until the next is opened, nothing is idle.
    pub(super) fn close(&mut self) {
        self.awake = None;
        self.earlier.push(self.present.ones().map(|symbol| symbol as u32).collect());
        self.bytes += size_of::<IdSet>() + self.earlier.last().map_or(0, Semilattice::heap_bytes);
        self.present.clear();
    }

    /// If `symbol` is idle here, notes it and all that it pushes, and says so.
    #[inline]
    pub(super) fn absorb(&mut self, automaton: &mut impl Transitions, symbol: Symbol) -> bool {
        if self.awake.as_ref().is_none_or(|awake| awake.contains(symbol.index())) {
            return false;
        }
        let mut next = (!self.present.put(symbol.index())).then_some(symbol);
        while let Some(symbol) = next {
            for push in automaton.pushes(symbol) {
                if !self.present.put(push.top.index()) {
                    self.unvisited.push(push.top);
                }
            }
            next = self.unvisited.pop();
        }
        true
    }

    pub(super) fn contains(&self, cell: Stretch) -> bool {
        let here = self.earlier.get(cell.end as usize);
        cell == cell.origin()
            && here.is_some_and(|symbols| symbols.contains(cell.top.index() as u32))
    }

    pub(super) fn count(&self) -> usize {
        self.earlier.iter().map(IdSet::len).sum()
    }

    pub(super) fn at(&self, position: u32) -> impl Iterator<Item = Symbol> {
        let symbols = self.earlier.get(position as usize).into_iter().flat_map(IdSet::iter);
        symbols.map(|symbol| Symbol::new(symbol as usize))
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }
}
