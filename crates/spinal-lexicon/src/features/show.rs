//! The features on the nodes of a derived tree.

use std::fmt;

use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::Names;
use spinal_grammar::tag::{Derivation, DerivedTree};

use super::derivation::Unified;
use crate::equation::Symbol;
use crate::memory;
use crate::select::Selection;
use crate::unify::{Kind, Ref, Structure};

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
}

/// Lists the features of nodes that share one structure.
struct Lister<'a> {
    structure: &'a Structure,
    references: Vec<u32>,
    symbols: &'a Names<Symbol>,
    budget: &'a Budget,
    bytes: usize,
}

impl Lister<'_> {
    fn list(&mut self, root: Ref) -> Result<NodeFeatures, LimitReached> {
        let Self { structure, symbols, .. } = *self;
        let mut values: Vec<(Vec<String>, String)> = Vec::new();
        let mut met = FxHashMap::<usize, String>::default();
        let (mut path, mut pending) = (Vec::<String>::new(), vec![(0, None, root)]);
        let string = |text: &String| size_of::<String>() + memory::list(text.as_bytes()).max(32);
        while let Some((depth, feature, value)) = pending.pop() {
            self.budget.check_memory(self.bytes)?;
            path.truncate(depth);
            path.extend(feature.map(str::to_owned));
            let shown = match value.cell() {
                None => value.atom().map(|atom| symbols.name(atom).to_owned()),
                Some(cell) if met.contains_key(&cell) => Some(format!("<{}>", met[&cell])),
                Some(cell) => {
                    let arcs = structure.arcs_of(cell).iter();
                    let mut arcs: Vec<_> =
                        arcs.map(|&(name, value)| (symbols.name(name), value)).collect();
                    arcs.sort_unstable_by_key(|&(name, _)| name);
                    if structure.cells[cell].0 == Kind::Choice {
                        Some(arcs.iter().map(|&(atom, _)| atom).collect::<Vec<_>>().join("/"))
                    } else {
                        if !arcs.is_empty() && self.references[cell] > 1 {
                            self.bytes += string(met.entry(cell).or_insert(path.join(".")));
                        }
                        let below = arcs.into_iter().rev();
                        pending.extend(below.map(|(name, value)| (path.len(), Some(name), value)));
                        None
                    }
                }
            };
            if let Some(shown) = shown {
                self.bytes += path.iter().chain([&shown, &shown]).map(string).sum::<usize>();
                values.push((path.clone(), shown));
            }
        }
        Ok(NodeFeatures(values))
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
        let bytes = 2 * unified.unifier.bytes();
        let (structure, symbols) = (unified.unifier.extract(&roots), &self.grammar.symbols);
        let references = structure.references();
        let mut lister = Lister { structure, references, symbols, budget, bytes };
        structure.roots.iter().map(|&root| lister.list(root)).collect()
    }
}
