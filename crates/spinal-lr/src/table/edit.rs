//! Changing the grammar under a table.

use std::sync::Arc;

use serde::Serialize;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::DenseId;
use spinal_grammar::tag::{Allowed, Constraint, NodeKind, NodeSpec, Tag, TagBuilder, TreeId};

use super::{LrTable, Reach};

/// What an edit did to the table.
///
/// ```
/// # let text = r#"alpha = (S "a")  beta = (S "b" S*)"#;
/// # let source = spinal_formats::Source::from_text("g.tag", text);
/// # let tag = spinal_formats::read_tag(&source, None).unwrap().value.templates().clone();
/// # let budget = spinal_deduce::Budget::default();
/// # let mut table = spinal_lr::LrTable::new(tag, &budget).unwrap();
/// # table.expand_all(&budget).unwrap();
/// # let update = table.remove_tree("beta", &budget).unwrap();
/// // The only auxiliary tree is gone, which changes the initial tree that it adjoined to.
/// assert_eq!((update.trees_removed, update.trees_added), (2, 1));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TableUpdate {
    /// The trees that are new. A tree that changed is one removed and one added, and so is a tree
    /// at whose node the edit makes adjunction possible or impossible.
    pub trees_added: usize,
    /// The trees that are gone.
    pub trees_removed: usize,
    /// The expanded states that stay expanded.
    pub states_kept: usize,
    /// The expanded states that went back to kernel form.
    pub states_reset: usize,
}

/// Where the states of a full table came from, after an edit.
///
/// ```
/// fn share_kept(rebuilt: spinal_lr::Rebuilt) -> f64 {
///     rebuilt.kept as f64 / (rebuilt.kept + rebuilt.redone + rebuilt.new) as f64
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rebuilt {
    /// The edit itself.
    #[serde(flatten)]
    pub update: TableUpdate,
    /// The states whose rows stand as they were.
    pub kept: usize,
    /// The states that were found again by their kernels, and expanded again.
    pub redone: usize,
    /// The states that were not expanded before.
    pub new: usize,
    /// The states that the edit cut off, which are now dropped.
    #[serde(rename = "dropped")]
    pub collected: usize,
}

/// Why a tree was not added or removed. The table is as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EditError {
    /// There is nothing to remove or to copy.
    #[error("there is no tree named {0}")]
    NoSuchTree(String),
    /// The name is taken.
    #[error("there is already a tree named {0}")]
    NameTaken(String),
    /// The budget was spent.
    #[error(transparent)]
    Limit(#[from] LimitReached),
}

impl LrTable {
    /// Makes this the table of `new`, returning only the affected states to kernel form.
    ///
    /// Trees are matched by content, whatever their names, order or ids. States that are cut off
    /// stay, to be found again by kernel, until [`collect`](Self::collect). After an error the
    /// table is as it was.
    pub fn update(
        &mut self,
        new: impl Into<Arc<Tag>>,
        budget: &Budget,
    ) -> Result<TableUpdate, LimitReached> {
        let change = self.grammar.replace(new.into(), budget)?;
        let mut states = self.states();
        let expanded = states.expanded();
        let states_reset = states.revise(&self.grammar, &change);
        Ok(TableUpdate {
            trees_added: change.added.len(),
            trees_removed: change.removed.len(),
            states_kept: expanded - states_reset,
            states_reset,
        })
    }

    /// [`update`](Self::update), [`expand_all`](Self::expand_all) and [`collect`](Self::collect),
    /// with an account of the full table that results.
    pub fn update_all(
        &mut self,
        new: impl Into<Arc<Tag>>,
        budget: &Budget,
    ) -> Result<Rebuilt, LimitReached> {
        let before = self.rows_present();
        let update = self.update(new, budget)?;
        let standing = self.rows_present();
        self.expand_all(budget)?;
        let collected = self.collect();
        let mut rebuilt = Rebuilt { update, kept: 0, redone: 0, new: 0, collected };
        for (id, _) in self.rows_present().into_iter().enumerate().filter(|&(_, present)| present) {
            match (before.get(id), standing.get(id)) {
                (_, Some(true)) => rebuilt.kept += 1,
                (Some(true), _) => rebuilt.redone += 1,
                _ => rebuilt.new += 1,
            }
        }
        Ok(rebuilt)
    }

    fn rows_present(&self) -> Vec<bool> {
        let row = Reach::Closure as usize;
        let states = self.states();
        states
            .states
            .iter()
            .map(|it| it.as_ref().is_some_and(|it| it.rows[row].is_some()))
            .collect()
    }

    /// Drops the states that the initial state does not lead to, and counts them. A state in
    /// kernel form leads nowhere, so this is best done once the parses after an edit have run.
    pub fn collect(&mut self) -> usize {
        self.states().collect(&self.grammar)
    }

    /// Adds a copy of the tree `name` of `source`. Its constraints name trees of the table.
    pub fn add_tree(
        &mut self,
        source: &Tag,
        name: &str,
        budget: &Budget,
    ) -> Result<TableUpdate, EditError> {
        let added = find(source, name)?;
        if find(self.tag(), name).is_ok() {
            return Err(EditError::NameTaken(name.to_owned()));
        }
        let trees = self.tag().trees().map(|(id, _)| (self.tag(), id)).chain([(source, added)]);
        let new = assemble(self.tag(), &trees.collect::<Vec<_>>());
        Ok(self.update(new, budget)?)
    }

    /// Removes the tree `name`, and every mention of it in a constraint.
    pub fn remove_tree(&mut self, name: &str, budget: &Budget) -> Result<TableUpdate, EditError> {
        let removed = find(self.tag(), name)?;
        let trees =
            self.tag().trees().filter(|&(id, _)| id != removed).map(|(id, _)| (self.tag(), id));
        let new = assemble(self.tag(), &trees.collect::<Vec<_>>());
        Ok(self.update(new, budget)?)
    }
}

fn find(tag: &Tag, name: &str) -> Result<TreeId, EditError> {
    let found = tag.trees().find(|(_, tree)| tree.name == name);
    found.map(|(id, _)| id).ok_or_else(|| EditError::NoSuchTree(name.to_owned()))
}

/// The grammar of `trees`, in which the labels and terminals of `base` keep their ids.
fn assemble(base: &Tag, trees: &[(&Tag, TreeId)]) -> Tag {
    let mut builder = TagBuilder::default();
    (builder.labels, builder.terminals) = (base.labels().clone(), base.terminals().clone());
    let name = |&(tag, id): &(&Tag, TreeId)| tag.tree(id).name.clone();
    let ids: rustc_hash::FxHashMap<_, _> = trees.iter().map(name).zip(0..).collect();
    for &(tag, id) in trees {
        let spec = |node| {
            let node = tag.node(node);
            let mut label = |label| builder.labels.intern(tag.labels().name(label));
            let kind = match node.kind {
                NodeKind::Inner(old) => NodeKind::Inner(label(old)),
                NodeKind::Foot(old) => NodeKind::Foot(label(old)),
                NodeKind::Substitution(old) => NodeKind::Substitution(label(old)),
                NodeKind::Word(old) => {
                    NodeKind::Word(builder.terminals.intern(tag.terminals().name(old)))
                }
                NodeKind::Empty => NodeKind::Empty,
            };
            let allowed = match &node.constraint.allowed {
                Allowed::Any => Allowed::Any,
                Allowed::Only(named) => {
                    let known = named.iter().filter_map(|&tree| ids.get(&tag.tree(tree).name));
                    Allowed::Only(known.map(|&index| TreeId::new(index)).collect())
                }
            };
            let constraint = Constraint { allowed, obligatory: node.constraint.obligatory };
            NodeSpec { kind, constraint, arity: node.children.len() }
        };
        let nodes: Vec<_> = tag.tree(id).nodes().map(spec).collect();
        builder.add_tree(&tag.tree(id).name, nodes);
    }
    let mut new = builder.finish(base.start());
    let copies = (0..).map(TreeId::new).map(Some).zip(trees.iter().map(|&(source, _)| source));
    for (copy, source) in
        copies.chain([(None, base)]).filter(|(_, source)| source.weights.are_stated())
    {
        new.copy_weights(copy, source, |tree| find(source, &name(&trees[tree.index()])).ok());
    }
    new
}
