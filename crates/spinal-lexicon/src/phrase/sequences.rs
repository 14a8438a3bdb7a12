//! Lists, tuples and sets.
//!
//! Each starts as a record with a feature for each position. A list stays one, and so unifies item
//! by item. Tuples and sets must be equal, so once their items are atoms they become atoms too.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use spinal_deduce::LimitReached;
use spinal_grammar::DenseId;

use super::matcher::{MOST_VALUES, TOO_MANY_VALUES};
use super::terms::Fixed;
use crate::equation::Symbol;
use crate::memory;
use crate::unify::{Ref, Structure, Unifier};

/// Symbols from here on number what is [`Made`], and from twice this on, positions.
const MADE: usize = 1 << 28;

/// The feature for the item at `place`.
pub(super) fn position(place: usize) -> Symbol {
    Symbol::new(2 * MADE + place)
}

pub(super) fn place_of(feature: Symbol) -> Option<usize> {
    feature.index().checked_sub(2 * MADE)
}

/// A kind of sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// `[a, b]`.
    List,
    /// `(a, b)`.
    Tuple,
    /// `{a, b}`.
    Set,
    /// `(a + b)`: a tuple in which each item that is a tuple stands for its items.
    Concatenation,
    /// `{a + b}`: likewise for sets.
    Union,
}

/// An atom that has no name in the grammar.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Made {
    /// What marks a record as a sequence.
    Form { shape: Shape, length: usize, text: Option<Symbol> },
    /// A tuple or a set of atoms.
    Value { is_set: bool, items: Vec<Symbol> },
    /// Logic whose value is not known, as the child at some place has it.
    Apart(Symbol, usize),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sequences {
    made: IndexSet<Made, FxBuildHasher>,
    /// The items of all values together.
    pub(super) items: usize,
}

impl Sequences {
    pub(super) fn intern(&mut self, made: Made, is_wild: bool) -> Symbol {
        let length = if let Made::Value { items, .. } = &made { items.len() } else { 0 };
        let (number, is_new) = self.made.insert_full(made);
        self.items += if is_new { length } else { 0 };
        let symbol = Symbol::new(MADE + number);
        if is_wild { symbol.wild() } else { symbol }
    }

    pub(super) fn get(&self, atom: Symbol) -> Option<&Made> {
        self.made.get_index(atom.tame().index().checked_sub(MADE)?)
    }

    pub(super) fn bytes(&self) -> usize {
        self.made.len() * (memory::indexed::<Made>() + memory::BLOCK) + 8 * self.items
    }

    /// The shape and the length of the record with these arcs, if it is a sequence.
    pub(super) fn form(&self, arcs: &[(Symbol, Ref)]) -> Option<(Shape, usize)> {
        let first = arcs.first().filter(|arc| arc.0 == Fixed::Slash.symbol())?;
        match *self.get(first.1.atom()?)? {
            Made::Form { shape, length, .. } => Some((shape, length)),
            _ => None,
        }
    }

    /// What can be seen from `roots`, with an atom for each tuple or set of atoms. The unifier is
    /// then of no more use.
    pub(super) fn evaluate(
        &mut self,
        unifier: &mut Unifier,
        roots: &[Ref],
    ) -> Result<Structure, LimitReached> {
        let mut structure = unifier.extract(roots).clone();
        if self.made.is_empty() {
            return Ok(structure);
        }
        let mut atoms: Vec<Option<Symbol>> = vec![None; structure.cells.len()];
        // Items mostly come after their sequence, so one pass backwards does nearly all.
        let mut is_changing = true;
        while std::mem::take(&mut is_changing) {
            for cell in (0..atoms.len()).rev() {
                if atoms[cell].is_none() {
                    atoms[cell] = self.value(structure.arcs_of(cell), &atoms)?;
                    is_changing |= atoms[cell].is_some();
                }
            }
        }
        if atoms.iter().all(Option::is_none) {
            return Ok(structure);
        }
        for (_, value) in &mut structure.arcs {
            *value = value.cell().and_then(|cell| atoms[cell]).map_or(*value, Ref::to_atom);
        }
        for root in &mut structure.roots {
            *root = root.cell().and_then(|cell| atoms[cell]).map_or(*root, Ref::to_atom);
        }
        unifier.clear();
        let roots = unifier.load(&structure);
        Ok(unifier.extract(&roots).clone())
    }

    /// The atom for a record, if it is a tuple or a set of atoms.
    fn value(
        &mut self,
        arcs: &[(Symbol, Ref)],
        atoms: &[Option<Symbol>],
    ) -> Result<Option<Symbol>, LimitReached> {
        let Some((shape, length)) = self.form(arcs) else { return Ok(None) };
        if shape == Shape::List || arcs.len() <= length {
            return Ok(None);
        }
        let is_set = matches!(shape, Shape::Set | Shape::Union);
        let is_flat = matches!(shape, Shape::Concatenation | Shape::Union);
        let mut items = Vec::new();
        for (_, value) in &arcs[1..=length] {
            let Some(atom) = value.cell().map_or(value.atom(), |cell| atoms[cell]) else {
                return Ok(None);
            };
            match self.get(atom) {
                Some(Made::Value { is_set: kind, items: inner }) if is_flat && *kind == is_set => {
                    items.extend(inner);
                }
                _ => items.push(atom),
            }
            if items.len() > MOST_VALUES {
                return Err(TOO_MANY_VALUES);
            }
        }
        if is_set {
            items.sort_unstable();
            items.dedup();
        }
        let is_wild = items.iter().any(|item| item.is_wild());
        Ok(Some(self.intern(Made::Value { is_set, items }, is_wild)))
    }
}
