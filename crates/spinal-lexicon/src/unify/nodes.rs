//! The top and bottom of every node of one tree, built from equations.

use rustc_hash::FxHashMap;

use super::structure::Ref;
use super::unifier::{Conflict, Unifier};
use crate::equation::{Equation, Path, Place, Side, Symbol, Value};
use crate::grammar::{TagGrammar, Template};

/// A conflict, after the place in preorder of the node where it arose.
pub(crate) type PlacedConflict = (usize, Conflict);

/// The feature structures of one use of a tree, in some [`Unifier`].
pub(crate) struct Nodes<'t> {
    names: &'t [(Symbol, usize)],
    /// Top and bottom, in preorder.
    pub(crate) sides: Vec<[Ref; 2]>,
    interface: Ref,
}

impl<'t> Nodes<'t> {
    /// What the tree's own equations say, and their first conflict.
    pub(crate) fn of(
        template: &'t Template,
        unifier: &mut Unifier,
    ) -> (Self, Option<PlacedConflict>) {
        let mut sides: Vec<_> =
            (0..template.node_count).map(|_| [unifier.free(), unifier.free()]).collect();
        for &site in &template.substitution_sites {
            sides[site][1] = sides[site][0];
        }
        let nodes = Self { names: &template.names, sides, interface: unifier.free() };
        let conflict = nodes.apply(&template.equations, 0, unifier);
        (nodes, conflict)
    }

    /// Adds what `grammar` demands of a sentence to the `top` of its root.
    pub(crate) fn demand_of_root(
        grammar: &TagGrammar,
        top: Ref,
        unifier: &mut Unifier,
    ) -> Option<PlacedConflict> {
        let root = Self { names: &[], sides: vec![[top, top]], interface: unifier.free() };
        root.apply(&grammar.root_features, 0, unifier)
    }

    /// Adds `equations`, in which the word in question is below the node at `anchor`, and gives
    /// the first conflict.
    pub(crate) fn apply(
        &self,
        equations: &[Equation<Symbol>],
        anchor: usize,
        unifier: &mut Unifier,
    ) -> Option<PlacedConflict> {
        let mut variables = FxHashMap::default();
        let mut first = None;
        for Equation { path, value } in equations {
            let mut locate = |path: &Path<Symbol>| {
                let at = |node: usize, side: Side| (node, self.sides[node][side as usize]);
                Some(match path.place {
                    Place::Node(node, side) => (node, self.sides.get(node)?[side as usize]),
                    Place::Named(name, side) => {
                        let named =
                            self.names.get(self.names.partition_point(|named| named.0 < name));
                        at(named.filter(|named| named.0 == name)?.1, side)
                    }
                    Place::Anchor => at(anchor, Side::Bottom),
                    Place::Interface => (anchor, self.interface),
                    Place::Variable(number) => {
                        (anchor, *variables.entry(number).or_insert_with(|| unifier.free()))
                    }
                })
            };
            let Some(left) = locate(path) else { continue };
            let (leaf, right) = match value {
                Value::Atoms(atoms) => (unifier.atoms(atoms), None),
                Value::Path(other) => match locate(other) {
                    Some(right) => (unifier.free(), Some((other, right))),
                    None => continue,
                },
            };
            for (path, (node, start)) in right.into_iter().chain([(path, left)]) {
                let outwards = path.features.iter().rev();
                let demand = outwards.fold(leaf, |value, &feature| unifier.record(feature, value));
                first = first.or(unifier.unify(start, demand).map(|conflict| (node, conflict)));
            }
        }
        first
    }
}
