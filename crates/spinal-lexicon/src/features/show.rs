//! The features on the nodes of a derived tree.

use std::fmt;

use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::Names;
use spinal_grammar::tag::{Derivation, DerivedTree};

use super::derivation::Unified;
use super::structure::{Kind, Ref, Structure};
use crate::Selection;
use crate::equation::Symbol;

/// What is known of one node's features. It is displayed as in `[agr=[num=sg], case=acc/nom]`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NodeFeatures(Vec<(Vec<String>, String)>);

impl NodeFeatures {
    /// Each path that has a value, in alphabetical order. A value is an atom, a choice such as
    /// `acc/nom`, or `<path>` for the structure that an earlier path led to.
    pub fn iter(&self) -> impl Iterator<Item = (&[String], &str)> {
        self.0.iter().map(|(path, value)| (&path[..], &value[..]))
    }

    /// Whether nothing is known.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn new(structure: &Structure, root: Ref, symbols: &Names<Symbol>) -> Self {
        let mut values: Vec<(Vec<String>, String)> = Vec::new();
        let mut met = FxHashMap::<usize, String>::default();
        let (mut path, mut pending) = (Vec::<String>::new(), vec![(0, None, root)]);
        while let Some((depth, feature, value)) = pending.pop() {
            path.truncate(depth);
            path.extend(feature.map(str::to_owned));
            let Some(cell) = value.cell() else {
                values
                    .extend(value.atom().map(|atom| (path.clone(), symbols.name(atom).to_owned())));
                continue;
            };
            let arcs = structure.arcs_of(cell).iter();
            let mut arcs: Vec<_> = arcs.map(|&(name, value)| (symbols.name(name), value)).collect();
            arcs.sort_unstable_by_key(|&(name, _)| name);
            if structure.cells[cell].0 == Kind::Choice {
                let atoms: Vec<_> = arcs.iter().map(|&(atom, _)| atom).collect();
                values.push((path.clone(), atoms.join("/")));
            } else if let Some(earlier) = met.get(&cell) {
                values.push((path.clone(), format!("<{earlier}>")));
            } else if !arcs.is_empty() {
                met.insert(cell, path.join("."));
                pending.extend(
                    arcs.into_iter().rev().map(|(name, value)| (path.len(), Some(name), value)),
                );
            }
        }
        Self(values)
    }
}

impl fmt::Display for NodeFeatures {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("[")?;
        let mut open: &[String] = &[];
        for (index, (path, value)) in self.iter().enumerate() {
            let Some((feature, outer)) = path.split_last() else { continue };
            let shared = open.iter().zip(outer).take_while(|(ours, theirs)| ours == theirs).count();
            write!(
                out,
                "{}{}",
                "]".repeat(open.len() - shared),
                if index > 0 { ", " } else { "" }
            )?;
            outer[shared..].iter().try_for_each(|feature| write!(out, "{feature}=["))?;
            write!(out, "{feature}={value}")?;
            open = outer;
        }
        out.write_str(&"]".repeat(open.len() + 1))
    }
}

impl Selection {
    /// The features of each node of [`DerivedTree::new`], in its order, under one choice of
    /// readings that unifies. In a finished derivation a node's top and bottom are the same.
    pub fn features_of(
        &self,
        derivation: &Derivation,
        budget: &Budget,
    ) -> Result<Vec<NodeFeatures>, LimitReached> {
        let mut unified = Unified::new(self, derivation, budget)?;
        let derived = DerivedTree::new(self.tag(), derivation);
        let roots: Vec<_> = derived.nodes().iter().map(|node| unified.sides(node.top)[0]).collect();
        let structure = unified.unifier.extract(&roots);
        let mut bytes = 0;
        let of_node = |&root| {
            let features = NodeFeatures::new(structure, root, &self.grammar.symbols);
            bytes += features.iter().map(|(path, _)| 2 * size_of_val(path)).sum::<usize>();
            budget.check_memory(bytes).map(|()| features)
        };
        structure.roots.iter().map(of_node).collect()
    }
}
