//! A second unifier, written for clarity: it unifies one whole derivation at a time.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use spinal_grammar::DenseId;
use spinal_grammar::tag::{Derivation, NodeId, NodeKind, Tag};
use spinal_lexicon::{Equation, Path, Place, Side, Value};

#[derive(Clone, Default)]
struct Cell {
    same_as: Option<usize>,
    atoms: Option<BTreeSet<String>>,
    features: BTreeMap<String, usize>,
}

#[derive(Default)]
struct Graph {
    cells: Vec<Cell>,
    /// By instance and list of equations.
    places: HashMap<(usize, usize, Place), usize>,
}

impl Graph {
    fn add(&mut self, cell: Cell) -> usize {
        self.cells.push(cell);
        self.cells.len() - 1
    }

    fn find(&self, cell: usize) -> usize {
        self.cells[cell].same_as.map_or(cell, |other| self.find(other))
    }

    fn at(&mut self, instance: usize, list: usize, Path { place, features }: &Path) -> usize {
        let scope = if matches!(place, Place::Variable(_)) { list } else { 0 };
        let new = self.add(Cell::default());
        let start = *self.places.entry((instance, scope, place.clone())).or_insert(new);
        features.iter().fold(start, |cell, feature| {
            let (cell, new) = (self.find(cell), self.add(Cell::default()));
            *self.cells[cell].features.entry(feature.clone()).or_insert(new)
        })
    }

    /// Merges whatever it is given; [`Self::is_consistent`] judges afterwards.
    fn merge(&mut self, first: usize, second: usize) {
        let (first, second) = (self.find(first), self.find(second));
        if first == second {
            return;
        }
        let gone = std::mem::replace(
            &mut self.cells[first],
            Cell { same_as: Some(second), ..Cell::default() },
        );
        let kept = &mut self.cells[second];
        kept.atoms = match (gone.atoms, kept.atoms.take()) {
            (Some(ours), Some(theirs)) => Some(&ours & &theirs),
            (ours, theirs) => ours.or(theirs),
        };
        let pairs: Vec<_> = gone
            .features
            .into_iter()
            .map(|(name, value)| (value, *kept.features.entry(name).or_insert(value)))
            .collect();
        pairs.into_iter().for_each(|(first, second)| self.merge(first, second));
    }

    fn add_equations(&mut self, instance: usize, list: usize, equations: &[Equation]) {
        for Equation { path, value } in equations {
            let left = self.at(instance, list, path);
            let right = match value {
                Value::Path(path) => self.at(instance, list, path),
                Value::Atoms(atoms) => self
                    .add(Cell { atoms: Some(atoms.iter().cloned().collect()), ..Cell::default() }),
            };
            self.merge(left, right);
        }
    }

    fn is_consistent(&self) -> bool {
        self.cells.iter().all(|cell| {
            cell.atoms.as_ref().is_none_or(|atoms| !atoms.is_empty() && cell.features.is_empty())
        })
    }
}

/// Whether `derivation` unifies, given the lists of equations of each instance.
pub(super) fn unifies(
    tag: &Tag,
    derivation: &Derivation,
    lists: &[[&[Equation]; 2]],
    root: &[Equation],
) -> bool {
    let mut graph = Graph::default();
    graph.add_equations(0, 3, root);
    for (index, instance) in derivation.instances.iter().enumerate() {
        graph.add_equations(index, 1, lists[index][0]);
        graph.add_equations(index, 2, lists[index][1]);
        let mut join = |ends: [(usize, NodeId, Side); 2]| {
            let [first, second] = ends.map(|(instance, node, side)| {
                let place = node.index() - tag.tree(tag.node(node).tree).root.index();
                graph.at(instance, 0, &Place::Node(place, side).into())
            });
            graph.merge(first, second);
        };
        for node in tag.tree(instance.tree).nodes() {
            let (top, bottom) = ((index, node, Side::Top), (index, node, Side::Bottom));
            let attached = instance.attached_at(node);
            if attached.is_none() || matches!(tag.node(node).kind, NodeKind::Substitution(_)) {
                join([top, bottom]);
            }
            if let Some(other) = attached {
                let tree = tag.tree(derivation.instances[other].tree);
                join([top, (other, tree.root, Side::Top)]);
                tree.foot.into_iter().for_each(|foot| join([bottom, (other, foot, Side::Bottom)]));
            }
        }
    }
    graph.is_consistent()
}
