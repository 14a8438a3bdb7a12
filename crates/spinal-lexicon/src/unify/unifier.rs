//! Destructive unification on a scratch graph, by union-find.
//!
//! Structures are copied in, unified, and copied out in canonical form, each in about linear time.
//! Two cells are merged before their features are, so cyclic structures need no special care.
//! A record is a sorted list until a merge finds it long, and then a search tree, so that adding
//! features one by one is not quadratic.

use std::collections::BTreeMap;

use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::Names;

use super::structure::{Kind, Ref, Structure};
use crate::equation::Symbol;

const END: u32 = u32::MAX;
/// Added to the number of a search tree, it stands where a list's first arc would.
const WIDE: u32 = 1 << 31;
/// The most arcs that a merge may pass and still leave a list.
const LONGEST_WALK: usize = 64;

#[derive(Clone, Copy, Debug)]
enum Cell {
    Merged(Ref),
    /// With the first of its arcs.
    Own(Kind, u32),
}

/// A link in a list sorted by name, so that two records merge in place.
#[derive(Clone, Copy, Debug)]
struct Arc {
    name: Symbol,
    value: Ref,
    next: u32,
}

/// Two values to unify, found by following `via` from an earlier pair.
#[derive(Clone, Copy, Debug)]
struct Pair {
    values: [Ref; 2],
    via: Option<(usize, Symbol)>,
}

/// Two values that do not unify.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conflict {
    pub(crate) path: Vec<Symbol>,
    /// The atoms that each side allows; none for a record.
    pub(crate) values: [SmallVec<[Symbol; 4]>; 2],
}

impl Conflict {
    pub(crate) fn feature(&self, symbols: &Names<Symbol>) -> String {
        self.path.iter().map(|&name| symbols.name(name)).collect::<Vec<_>>().join(".")
    }

    pub(crate) fn values(&self, symbols: &Names<Symbol>) -> [String; 2] {
        self.values.each_ref().map(|atoms| {
            let mut names: Vec<_> = atoms.iter().map(|&atom| symbols.name(atom)).collect();
            names.sort_unstable();
            if names.is_empty() { "[...]".to_owned() } else { names.join("/") }
        })
    }
}

#[derive(Debug, Default)]
pub(crate) struct Unifier {
    cells: Vec<Cell>,
    arcs: Vec<Arc>,
    /// The search trees, each with the cell that has it or had it last.
    wide: Vec<(usize, BTreeMap<Symbol, Ref>)>,
    pairs: Vec<Pair>,
    /// The cells made, and the pairs and arcs passed, since this was last taken.
    work: usize,
    /// While extracting: for each cell, how often it is referred to, and its new number.
    marks: Vec<(u32, u32)>,
    queue: Vec<usize>,
    extracted: Structure,
}

impl Unifier {
    pub(crate) fn clear(&mut self) {
        self.cells.clear();
        self.arcs.clear();
        self.wide.clear();
    }

    /// The work since the last call, for a budget to spend.
    pub(crate) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Fails if this alone takes `budget` past a limit.
    pub(crate) fn report(&mut self, budget: &Budget) -> Result<(), LimitReached> {
        budget.spend(self.take_work());
        budget.check_memory(self.bytes())
    }

    pub(crate) fn bytes(&self) -> usize {
        let in_trees = if self.wide.is_empty() { 0 } else { 2 * size_of_val(&self.arcs[..]) };
        self.cells.capacity() * size_of::<Cell>()
            + self.arcs.capacity() * size_of::<Arc>()
            + self.pairs.capacity() * size_of::<Pair>()
            + self.marks.capacity() * size_of::<(u32, u32)>()
            + self.extracted.bytes()
            + in_trees
    }

    fn cell(&mut self, kind: Kind, arcs: impl ExactSizeIterator<Item = (Symbol, Ref)>) -> Ref {
        let first = if arcs.len() == 0 { END } else { self.arcs.len() as u32 };
        let end = (self.arcs.len() + arcs.len()) as u32;
        self.work += 1 + arcs.len();
        for (name, value) in arcs {
            let next = self.arcs.len() as u32 + 1;
            self.arcs.push(Arc { name, value, next: if next == end { END } else { next } });
        }
        self.cells.push(Cell::Own(kind, first));
        Ref::to_cell(self.cells.len() - 1)
    }

    pub(crate) fn free(&mut self) -> Ref {
        self.cell(Kind::Free, [].into_iter())
    }

    /// One of these sorted atoms.
    pub(crate) fn atoms(&mut self, atoms: &[Symbol]) -> Ref {
        match atoms {
            [only] => Ref::to_atom(*only),
            _ => self.cell(Kind::Choice, atoms.iter().map(|&atom| (atom, Ref::to_atom(atom)))),
        }
    }

    pub(crate) fn record(&mut self, feature: Symbol, value: Ref) -> Ref {
        self.cell(Kind::Record, [(feature, value)].into_iter())
    }

    /// A record of these features, which are sorted.
    pub(crate) fn record_of(&mut self, arcs: impl ExactSizeIterator<Item = (Symbol, Ref)>) -> Ref {
        self.cell(Kind::Record, arcs)
    }

    /// Copies `structure` in, and gives its roots.
    pub(crate) fn load(&mut self, structure: &Structure) -> SmallVec<[Ref; 32]> {
        let base = self.cells.len();
        for (index, &(kind, _)) in structure.cells.iter().enumerate() {
            let arcs = structure.arcs_of(index).iter();
            self.cell(kind, arcs.map(|&(name, value)| (name, value.shifted(base))));
        }
        structure.roots.iter().map(|root| root.shifted(base)).collect()
    }

    /// The representative of `value`, with its kind and first arc. An atom is a choice of none.
    fn find(&mut self, value: Ref) -> (Ref, Kind, u32) {
        let mut found = value;
        let (kind, first) = loop {
            match found.cell().map(|index| self.cells[index]) {
                Some(Cell::Merged(next)) => found = next,
                Some(Cell::Own(kind, first)) => break (kind, first),
                None => break (Kind::Choice, END),
            }
        };
        let mut on_path = value;
        while let Some(Cell::Merged(next)) = on_path.cell().map(|index| &mut self.cells[index]) {
            on_path = std::mem::replace(next, found);
        }
        (found, kind, first)
    }

    fn merge(&mut self, value: Ref, into: Ref) {
        if let Some(index) = value.cell() {
            self.cells[index] = Cell::Merged(into);
        }
    }

    fn allowed_atoms(&self, (value, kind, first): (Ref, Kind, u32)) -> SmallVec<[Symbol; 4]> {
        let arc = |index: u32| self.arcs.get(index as usize).filter(|_| kind == Kind::Choice);
        let arcs = std::iter::successors(arc(first), |before| arc(before.next));
        value.atom().into_iter().chain(arcs.map(|arc| arc.name)).collect()
    }

    /// Unifies as much as does unify, and gives the shallowest conflict if there is one.
    pub(crate) fn unify(&mut self, left: Ref, right: Ref) -> Option<Conflict> {
        self.pairs.clear();
        self.pairs.push(Pair { values: [left, right], via: None });
        let mut conflict = None;
        let mut at = 0;
        while let Some(&Pair { values: [left, right], .. }) = self.pairs.get(at) {
            let (left, right) = (self.find(left), self.find(right));
            match (left.1, right.1) {
                _ if left.0 == right.0 => {}
                (Kind::Free, _) => self.merge(left.0, right.0),
                (_, Kind::Free) => self.merge(right.0, left.0),
                (Kind::Record, Kind::Record) => {
                    let first = self.merge_records([left.2, right.2], at);
                    self.cells.push(Cell::Own(Kind::Record, first));
                    let both = Ref::to_cell(self.cells.len() - 1);
                    self.merge(left.0, both);
                    self.merge(right.0, both);
                }
                _ if [left.0, right.0]
                    .iter()
                    .any(|one| one.atom().is_some_and(Symbol::is_wild)) => {}
                _ => {
                    let values = [self.allowed_atoms(left), self.allowed_atoms(right)];
                    self.work += values[0].len() + values[1].len();
                    let mut common = values[0].clone();
                    common.retain(|atom| values[1].binary_search(atom).is_ok());
                    if common.is_empty() {
                        conflict.get_or_insert_with(|| Conflict { path: self.path_to(at), values });
                    } else {
                        let both = self.atoms(&common);
                        self.merge(left.0, both);
                        self.merge(right.0, both);
                    }
                }
            }
            at += 1;
        }
        self.work += at;
        conflict
    }

    /// Merges two records for the next cell to hold, and queues the values of the features that
    /// both have.
    fn merge_records(&mut self, records: [u32; 2], pair: usize) -> u32 {
        let is_wide = |first: u32| first != END && first >= WIDE;
        if !records.into_iter().any(is_wide) {
            let (first, walked) = self.merge_lists(records[0], records[1], pair);
            if walked <= LONGEST_WALK {
                return first;
            }
            let tree = self.search_tree(first);
            return self.keep_wide(tree);
        }
        let [mut large, mut small] = records.map(|first| match is_wide(first) {
            true => std::mem::take(&mut self.wide[(first - WIDE) as usize].1),
            false => self.search_tree(first),
        });
        let is_swapped = large.len() < small.len();
        if is_swapped {
            std::mem::swap(&mut large, &mut small);
        }
        for (name, value) in small {
            self.work += 1;
            let known = *large.entry(name).or_insert(value);
            let values = if is_swapped { [value, known] } else { [known, value] };
            self.pairs.push(Pair { values, via: Some((pair, name)) });
        }
        self.keep_wide(large)
    }

    fn search_tree(&mut self, first: u32) -> BTreeMap<Symbol, Ref> {
        let arc = |index: u32| self.arcs.get(index as usize);
        let arcs = std::iter::successors(arc(first), |before| arc(before.next));
        let tree: BTreeMap<_, _> = arcs.map(|arc| (arc.name, arc.value)).collect();
        self.work += tree.len();
        tree
    }

    fn keep_wide(&mut self, tree: BTreeMap<Symbol, Ref>) -> u32 {
        self.wide.push((self.cells.len(), tree));
        WIDE + self.wide.len() as u32 - 1
    }

    /// Makes lists of the search trees again.
    fn flatten(&mut self) {
        for (cell, tree) in std::mem::take(&mut self.wide) {
            if !tree.is_empty() {
                self.cells[cell] = Cell::Merged(self.cell(Kind::Record, tree.into_iter()));
            }
        }
    }

    /// Gives the first arc of the merged list, and how many arcs it passed.
    fn merge_lists(&mut self, mut left: u32, mut right: u32, pair: usize) -> (u32, usize) {
        let mut walked = 0;
        let (mut first, mut last) = (END, END);
        loop {
            let ended = left == END || right == END;
            let taken = if ended {
                left.min(right)
            } else {
                let (ours, theirs) = (self.arcs[left as usize], self.arcs[right as usize]);
                if ours.name == theirs.name {
                    let via = Some((pair, ours.name));
                    self.pairs.push(Pair { values: [ours.value, theirs.value], via });
                    right = theirs.next;
                }
                if ours.name <= theirs.name {
                    std::mem::replace(&mut left, ours.next)
                } else {
                    std::mem::replace(&mut right, theirs.next)
                }
            };
            match self.arcs.get_mut(last as usize) {
                Some(arc) => arc.next = taken,
                None => first = taken,
            }
            if ended {
                self.work += walked;
                return (first, walked);
            }
            (last, walked) = (taken, walked + 1);
        }
    }

    fn path_to(&self, pair: usize) -> Vec<Symbol> {
        let steps = std::iter::successors(self.pairs[pair].via, |&(pair, _)| self.pairs[pair].via);
        let mut path: Vec<_> = steps.map(|(_, feature)| feature).collect();
        path.reverse();
        path
    }

    /// What can be seen from `roots`, in canonical form.
    pub(crate) fn extract(&mut self, roots: &[Ref]) -> &Structure {
        self.flatten();
        self.count_references(roots);
        let mut out = std::mem::take(&mut self.extracted);
        out.roots.clear();
        out.cells.clear();
        out.arcs.clear();
        for &root in roots {
            let root = self.find(root).0;
            out.roots.push(self.renumber(root));
        }
        while let Some(&cell) = self.queue.get(out.cells.len()) {
            let (_, kind, mut next) = self.find(Ref::to_cell(cell));
            while let Some(&arc) = self.arcs.get(next as usize) {
                let (value, value_kind, _) = self.find(arc.value);
                let is_shared = value.cell().is_some_and(|cell| self.marks[cell].0 > 1);
                if value_kind != Kind::Free || is_shared {
                    out.arcs.push((arc.name, self.renumber(value)));
                }
                next = arc.next;
            }
            out.cells.push((kind, out.arcs.len() as u32));
        }
        self.queue.clear();
        self.extracted = out;
        &self.extracted
    }

    fn count_references(&mut self, roots: &[Ref]) {
        self.marks.clear();
        self.marks.resize(self.cells.len(), (0, END));
        for &root in roots {
            self.refer_to(root);
        }
        while let Some(first) = self.queue.pop() {
            let mut next = first;
            while let Some(&arc) = self.arcs.get(next) {
                self.refer_to(arc.value);
                next = arc.next as usize;
            }
        }
    }

    fn refer_to(&mut self, value: Ref) {
        let (value, kind, first) = self.find(value);
        if let Some(cell) = value.cell() {
            self.marks[cell].0 += 1;
            if self.marks[cell].0 == 1 && kind == Kind::Record {
                self.queue.push(first as usize);
            }
        }
    }

    fn renumber(&mut self, value: Ref) -> Ref {
        let Some(cell) = value.cell() else { return value };
        if self.marks[cell].1 == END {
            self.marks[cell].1 = self.queue.len() as u32;
            self.queue.push(cell);
        }
        Ref::to_cell(self.marks[cell].1 as usize)
    }
}

#[cfg(test)]
mod tests {
    use spinal_grammar::DenseId;

    use super::*;

    /// A record built a feature at a time, in which each has the atom of its own number.
    fn built(unifier: &mut Unifier, features: impl Iterator<Item = usize>) -> Ref {
        let root = unifier.free();
        for feature in features.map(Symbol::new) {
            let one = unifier.record(feature, Ref::to_atom(feature));
            assert_eq!(unifier.unify(root, one), None);
        }
        root
    }

    #[test]
    fn wide_records_take_linear_work_in_any_order() {
        const WIDTH: usize = 20_011;
        let unifier = &mut Unifier::default();
        let rising = built(unifier, (0..WIDTH).filter(|feature| feature % 3 != 0));
        let falling = built(unifier, (0..WIDTH).rev().filter(|feature| feature % 3 != 1));
        let scattered = built(unifier, (0..WIDTH).map(|feature| feature * 7_919 % WIDTH));
        assert_eq!(unifier.unify(rising, falling), None);
        assert!(unifier.work < 20 * WIDTH, "{}", unifier.work);
        let expected: Vec<_> = (0..WIDTH).map(Symbol::new).map(|f| (f, Ref::to_atom(f))).collect();
        for root in [rising, scattered] {
            assert!(unifier.extract(&[root]).arcs == expected);
        }
    }

    #[test]
    fn a_conflict_in_a_wide_record_keeps_its_sides() {
        let (feature, other) = (Symbol::new(150), Symbol::new(7));
        for is_wide_left in [true, false] {
            let unifier = &mut Unifier::default();
            let mut sides = [built(unifier, 0..200), unifier.record(feature, Ref::to_atom(other))];
            let mut values = [feature, other].map(|atom| SmallVec::from_slice(&[atom]));
            if !is_wide_left {
                sides.reverse();
                values.reverse();
            }
            let expected = Conflict { path: vec![feature], values };
            assert_eq!(unifier.unify(sides[0], sides[1]), Some(expected));
        }
    }
}
