//! Feature structures at rest: flat and canonical, so that equal ones compare and hash alike.

use spinal_grammar::DenseId;

use crate::equation::Symbol;
use crate::memory;

/// A value: one atom, or the number of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ref(u32);

impl Ref {
    const ATOM: u32 = 1 << 31;

    pub(crate) fn to_atom(atom: Symbol) -> Self {
        Self(atom.index() as u32 | Self::ATOM)
    }

    pub(crate) fn to_cell(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn cell(self) -> Option<usize> {
        (self.0 & Self::ATOM == 0).then_some(self.0 as usize)
    }

    pub(crate) fn atom(self) -> Option<Symbol> {
        (self.0 & Self::ATOM != 0).then(|| Symbol::new((self.0 & !Self::ATOM) as usize))
    }

    /// The same value after its structure has been copied behind `cells` others.
    pub(crate) fn shifted(self, cells: usize) -> Self {
        self.cell().map_or(self, |index| Self::to_cell(index + cells))
    }
}

impl Symbol {
    const WILD: usize = 1 << 30;

    /// The atom of this name that clashes with nothing, and that nothing adds to.
    pub(crate) fn wild(self) -> Self {
        Self::new(self.index() | Self::WILD)
    }

    pub(crate) fn is_wild(self) -> bool {
        self.index() & Self::WILD != 0
    }

    /// The name of an atom, wild or not.
    pub(crate) fn tame(self) -> Self {
        Self::new(self.index() & !Self::WILD)
    }
}

/// What a cell is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// Anything.
    Free,
    /// One of the atoms that its arcs are named after. There are at least two.
    Choice,
    /// Features with values, to which more may be added.
    Record,
}

/// A graph of values with numbered roots. It may have cycles.
///
/// Cells are numbered breadth first from the roots, and arcs are sorted. A feature whose value is
/// free and shared with nothing says nothing, and is left out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Structure {
    pub(crate) roots: Vec<Ref>,
    /// Each cell's kind, and where its arcs end.
    pub(crate) cells: Vec<(Kind, u32)>,
    pub(crate) arcs: Vec<(Symbol, Ref)>,
}

impl Structure {
    pub(crate) fn arcs_of(&self, cell: usize) -> &[(Symbol, Ref)] {
        let start = cell.checked_sub(1).map_or(0, |before| self.cells[before].1);
        &self.arcs[start as usize..self.cells[cell].1 as usize]
    }

    /// How many roots and arcs lead to each cell.
    pub(crate) fn references(&self) -> Vec<u32> {
        let mut references = vec![0; self.cells.len()];
        let values = self.roots.iter().chain(self.arcs.iter().map(|(_, value)| value));
        for cell in values.filter_map(|value| value.cell()) {
            references[cell] += 1;
        }
        references
    }

    pub(crate) fn bytes(&self) -> usize {
        memory::indexed::<Self>()
            + 3 * memory::BLOCK
            + size_of_val(&self.roots[..])
            + size_of_val(&self.cells[..])
            + size_of_val(&self.arcs[..])
    }
}
