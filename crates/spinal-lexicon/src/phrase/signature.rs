//! The quick check: the atoms at the few paths where a grammar's categories clash most.
//!
//! Most unifications fail, and nearly all of those are seen to fail here, in a few instructions.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use spinal_grammar::DenseId;

use super::sequences::Sequences;
use super::terms::Fixed;
use crate::equation::Symbol;
use crate::unify::{Kind, Ref, Structure};

const WIDTH: usize = 64;
const UNKNOWN: u8 = 0;
const RECORD: u8 = u8::MAX;

/// A byte for the value at each chosen path. Different bytes mean different values.
#[derive(Clone, Copy, Debug)]
pub(super) struct Signature([u8; WIDTH]);

impl Signature {
    /// At how many of the paths the two certainly clash.
    #[inline]
    pub(super) fn clashes(&self, other: &Self) -> u8 {
        let clash = |(&ours, &theirs): (&u8, &u8)| {
            u8::from((ours != UNKNOWN) & (theirs != UNKNOWN) & (ours != theirs))
        };
        self.0.iter().zip(&other.0).map(clash).fold(0, u8::wrapping_add)
    }
}

/// A feature, perhaps inside another.
type Path = (Option<Symbol>, Symbol);

#[derive(Clone, Debug, Default)]
pub(super) struct Paths(FxHashMap<Path, u8>);

impl Paths {
    /// The paths at which most pairs of a left side and a child differ. Each structure comes with
    /// the number of its children, whose roots follow that of the left side.
    pub(super) fn choose<'a>(
        rules: impl Iterator<Item = (&'a Structure, usize)>,
        sequences: &Sequences,
    ) -> Self {
        let mut uses = FxHashMap::<(Path, u8), [u64; 2]>::default();
        for (structure, children) in rules {
            for (place, &root) in structure.roots[..=children].iter().enumerate() {
                visit(structure, root, sequences, |path, byte| {
                    uses.entry((path, byte)).or_default()[place.min(1)] += 1;
                });
            }
        }
        let mut totals = FxHashMap::<Path, [u64; 3]>::default();
        for ((path, _), [heads, children]) in uses {
            let total = totals.entry(path).or_default();
            *total = [total[0] + heads, total[1] + children, total[2] + heads * children];
        }
        // Names are compared before any signature.
        totals.remove(&(None, Fixed::Name.symbol()));
        let mut ranked = Vec::from_iter(totals);
        ranked.sort_unstable_by_key(|&(path, [heads, children, alike])| {
            (Reverse(heads * children - alike), path)
        });
        Self(ranked.into_iter().map(|(path, _)| path).zip(0..WIDTH as u8).collect())
    }

    pub(super) fn signature(
        &self,
        structure: &Structure,
        root: usize,
        sequences: &Sequences,
    ) -> Signature {
        let mut bytes = [UNKNOWN; WIDTH];
        visit(structure, structure.roots[root], sequences, |path, byte| {
            if let Some(&place) = self.0.get(&path) {
                bytes[usize::from(place)] = byte;
            }
        });
        Signature(bytes)
    }
}

/// Hands `take` what is known at each path of one or two features from `root`.
fn visit(structure: &Structure, root: Ref, sequences: &Sequences, mut take: impl FnMut(Path, u8)) {
    // A sequence may yet become an atom.
    let record = |value: Ref| {
        let cell = value.cell().filter(|&cell| structure.cells[cell].0 == Kind::Record)?;
        Some(structure.arcs_of(cell)).filter(|arcs| sequences.form(arcs).is_none())
    };
    let byte = |value: Ref| match value.atom() {
        Some(atom) => (!atom.is_wild()).then(|| (atom.index() % 254 + 1) as u8),
        None => record(value).map(|_| RECORD),
    };
    for &(outer, value) in record(root).unwrap_or_default() {
        let Some(known) = byte(value) else { continue };
        take((None, outer), known);
        for &(inner, value) in record(value).unwrap_or_default() {
            byte(value).into_iter().for_each(|known| take((Some(outer), inner), known));
        }
    }
}
