//! Trees by content, so that two versions of a grammar can be matched.
//!
//! A [`Shape`] holds all that a tree's items depend on, in ids that outlive any one `Tag`. An edit
//! that changes a tree's surroundings (the first tree that can adjoin at one of its nodes, say)
//! changes its shape too, so every edit is just shapes leaving and shapes arriving.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use spinal_grammar::tag::{NodeKind, Tag};
use spinal_grammar::{DenseId, Names, dense_id};

dense_id! {
    /// A label, in every version of the grammar.
    pub(crate) Category
}
dense_id! {
    /// A terminal, in every version of the grammar.
    pub(crate) Word
}
dense_id! {
    /// A set of auxiliary trees that some sites admit. It keeps its id as trees come and go.
    pub(crate) Class
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Inner(Category),
    Foot,
    Substitution(Category),
    Word(Word),
    Empty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeShape {
    pub(crate) form: Form,
    pub(crate) arity: u32,
    /// What can adjoin here, if anything can.
    pub(crate) class: Option<Class>,
    pub(crate) optional: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    /// In preorder.
    pub(crate) nodes: Box<[NodeShape]>,
    /// The label under which an initial tree is substituted.
    pub(crate) initial: Option<Category>,
    /// The classes that hold an auxiliary tree, sorted.
    pub(crate) classes: Box<[Class]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct ClassName {
    label: Category,
    /// Empty for all auxiliary trees of the label.
    trees: Vec<String>,
    /// Tells sets apart where trees share a name.
    twin: usize,
}

/// The names met in any version of the grammar.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary {
    pub(crate) categories: Names<Category>,
    pub(crate) words: Names<Word>,
    classes: IndexSet<ClassName, FxBuildHasher>,
}

impl Vocabulary {
    /// The shape of each tree of `tag`, and the class of each of its tree sets.
    pub(crate) fn shapes(&mut self, tag: &Tag) -> (Vec<Shape>, Vec<Class>) {
        let categories: Vec<_> =
            tag.labels().iter().map(|(_, name)| self.categories.intern(name)).collect();
        let words: Vec<_> =
            tag.terminals().iter().map(|(_, name)| self.words.intern(name)).collect();
        let classes = self.classes(tag, &categories);
        let mut memberships = vec![Vec::new(); tag.trees().len()];
        for (set, trees) in tag.tree_sets() {
            for tree in trees {
                memberships[tree.index()].push(classes[set.index()]);
            }
        }
        let node_shape = |node| {
            let node = tag.node(node);
            let form = match node.kind {
                NodeKind::Inner(label) => Form::Inner(categories[label.index()]),
                NodeKind::Foot(_) => Form::Foot,
                NodeKind::Substitution(label) => Form::Substitution(categories[label.index()]),
                NodeKind::Word(terminal) => Form::Word(words[terminal.index()]),
                NodeKind::Empty => Form::Empty,
            };
            NodeShape {
                form,
                arity: node.children.len() as u32,
                class: node.adjunction.trees.map(|set| classes[set.index()]),
                optional: node.adjunction.optional,
            }
        };
        let shapes = tag.trees().zip(memberships).map(|((_, tree), mut classes)| {
            classes.sort_unstable();
            Shape {
                nodes: tree.nodes().map(node_shape).collect(),
                initial: tree.foot.is_none().then(|| categories[tree.label.index()]),
                classes: classes.into(),
            }
        });
        (shapes.collect(), classes)
    }

    fn classes(&mut self, tag: &Tag, categories: &[Category]) -> Vec<Class> {
        let mut auxiliary_trees = vec![0; categories.len()];
        for (_, tree) in tag.trees().filter(|(_, tree)| tree.foot.is_some()) {
            auxiliary_trees[tree.label.index()] += 1;
        }
        let mut taken = FxHashSet::default();
        let mut class = |set: &[_]| {
            let label = tag.tree(set[0]).label.index();
            let named = if set.len() == auxiliary_trees[label] { &[] } else { set };
            let mut trees: Vec<_> = named.iter().map(|&tree| tag.tree(tree).name.clone()).collect();
            trees.sort_unstable();
            let mut name = ClassName { label: categories[label], trees, twin: 0 };
            loop {
                let class = Class::new(self.classes.insert_full(name.clone()).0);
                if taken.insert(class) {
                    return class;
                }
                name.twin += 1;
            }
        };
        tag.tree_sets().map(|(_, set)| class(set)).collect()
    }
}
