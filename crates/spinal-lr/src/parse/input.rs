//! A sentence and its trees, tied to the table's templates.

use std::collections::BTreeSet;

use spinal_grammar::tag::{NodeId, NodeKind, Tag, TreeId};
use spinal_grammar::{DenseId, Input, Terminal};

use super::handle::Handle;
use crate::LrTable;
use crate::names::column_name;
use crate::table::{Key, Scope};

/// What lies between two states of a stack (the paper's `X`), without its list of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Letter {
    /// A terminal of the sentence's grammar, read as this terminal of the table.
    Word(Terminal, Key),
    /// An initial tree, by its label.
    Initial(Key),
    /// ⊥, by the class of the site whose subtree it stands for.
    Bottom(Key),
    /// A node with its subtree and a tree adjoined at it.
    Site(NodeId),
}

/// What a parser works on: a table, a sentence, and the grammar whose derivations are wanted.
///
/// States and gotos come from the table. Reductions, lists of nodes, cross-sections and the
/// derivations found are those of the sentence's own grammar.
#[derive(Clone, Debug)]
pub struct LrInput<'a> {
    pub(crate) table: Handle<'a, LrTable>,
    pub(crate) tag: Handle<'a, Tag>,
    pub(crate) words: Input,
    template_of: Vec<TreeId>,
    /// For each template, the trees made from it.
    instances: Vec<Vec<TreeId>>,
    /// For each node of `tag`, the goto over it.
    keys: Vec<Option<Key>>,
    /// The ways to read a terminal of `tag`.
    readings: BTreeSet<(Terminal, Key)>,
}

impl<'a> LrInput<'a> {
    /// A sentence over the terminals of the table's own grammar.
    pub fn plain(table: impl Into<Handle<'a, LrTable>>, words: &Input) -> Self {
        let table = table.into();
        let same: Vec<_> = table.tag().trees().map(|(id, _)| id).collect();
        Self::anchored(table.clone(), table.grammar.tag.clone(), &same, words)
    }

    /// A sentence over the terminals of `anchored`, whose tree `t` is the table's tree
    /// `template_of[t]` with other words at its leaves. A site must admit no tree whose template
    /// the template's site bars.
    ///
    /// # Panics
    /// If a tree has no template, or not the shape of its template.
    pub fn anchored(
        table: impl Into<Handle<'a, LrTable>>,
        anchored: impl Into<Handle<'a, Tag>>,
        template_of: &[TreeId],
        words: &Input,
    ) -> Self {
        let (table, anchored) = (table.into(), anchored.into());
        let templates = table.tag();
        let mut instances = vec![Vec::new(); templates.trees().len()];
        let (mut keys, mut readings) = (Vec::new(), BTreeSet::new());
        for (id, tree) in anchored.trees() {
            let template = template_of[id.index()];
            instances[template.index()].push(id);
            let models = templates.tree(template).nodes();
            assert_eq!(tree.nodes().len(), models.len(), "{} is unlike its template", tree.name);
            for (node, model) in tree.nodes().zip(models) {
                let (kind, key) = (anchored.node(node).kind, table.grammar.key(model));
                assert!(
                    size_and_kind(&anchored, node) == size_and_kind(templates, model),
                    "{} is unlike its template",
                    tree.name
                );
                if let (NodeKind::Word(terminal), Some(key)) = (kind, key) {
                    readings.insert((terminal, key));
                }
                keys.push(key);
            }
        }
        let template_of = template_of.to_vec();
        Self { table, tag: anchored, words: words.clone(), template_of, instances, keys, readings }
    }

    /// The ways to shift any of `terminals`.
    pub(crate) fn readings(&self, terminals: &[Terminal]) -> Vec<Letter> {
        let of = |&terminal| {
            let from = self.readings.range((terminal, Key::FIRST)..);
            from.take_while(move |reading| reading.0 == terminal)
        };
        terminals.iter().flat_map(of).map(|&(terminal, key)| Letter::Word(terminal, key)).collect()
    }

    /// The sentence's trees or subtrees that a completed one of the table may be.
    pub(crate) fn instances(&self, template: Scope) -> impl Iterator<Item = Scope> {
        let templates = self.table.tag();
        let (tree, place) = match template {
            Scope::Tree(tree) => (tree, None),
            Scope::Subtree(node) => (templates.node(node).tree, Some(templates.place(node))),
        };
        self.instances[tree.index()].iter().filter_map(move |&tree| {
            let Some(place) = place else { return Some(Scope::Tree(tree)) };
            let node = self.tag.node_at(tree, place);
            self.tag.node(node).adjunction.trees.map(|_| Scope::Subtree(node))
        })
    }

    /// The letter that stands for all of `node`, if one can.
    pub(crate) fn letter(&self, id: NodeId) -> Option<Letter> {
        let (node, key) = (self.tag.node(id), self.keys[id.index()]?);
        match node.kind {
            NodeKind::Word(terminal) => Some(Letter::Word(terminal, key)),
            NodeKind::Substitution(_) => Some(Letter::Initial(key)),
            _ => node.adjunction.trees.map(|_| Letter::Site(id)),
        }
    }

    /// The letter that the initial tree `tree` reduces to.
    pub(crate) fn initial_letter(&self, tree: TreeId) -> Letter {
        let template = self.table.tag().tree(self.template_of[tree.index()]);
        Letter::Initial(self.table.grammar.label_key(template.label))
    }

    /// The letter that the subtree at `site` reduces to.
    pub(crate) fn bottom_letter(&self, site: NodeId) -> Option<Letter> {
        let template = self.template_of[self.tag.node(site).tree.index()];
        self.table
            .grammar
            .foot_key(self.table.tag().node_at(template, self.tag.place(site)))
            .map(Letter::Bottom)
    }

    pub(crate) fn key(&self, letter: Letter) -> Key {
        match letter {
            Letter::Word(_, key) | Letter::Initial(key) | Letter::Bottom(key) => key,
            Letter::Site(node) => self.keys[node.index()].expect("only ε leaves have no key"),
        }
    }

    /// Whether a list of nodes goes with `letter`.
    pub(crate) fn has_list(&self, letter: Letter) -> bool {
        match letter {
            Letter::Bottom(_) => true,
            Letter::Site(node) => self.tag.node(node).on_spine,
            Letter::Word(..) | Letter::Initial(_) => false,
        }
    }

    /// Whether `tree` can be a whole sentence.
    pub(crate) fn is_start(&self, tree: TreeId) -> bool {
        let tree = self.tag.tree(tree);
        tree.foot.is_none() && tree.label == self.tag.start()
    }

    pub(crate) fn letter_name(&self, letter: Letter) -> String {
        let column = |key| column_name(self.table.tag(), self.table.grammar.column(key));
        match letter {
            Letter::Word(terminal, key) => match self.tag.terminals().name(terminal) {
                word if word == column(key) => word.to_owned(),
                word => format!("{word}/{}", column(key)),
            },
            Letter::Initial(key) | Letter::Bottom(key) => column(key),
            Letter::Site(node) => self.tag.node_name(node),
        }
    }
}

fn size_and_kind(tag: &Tag, node: NodeId) -> (usize, std::mem::Discriminant<NodeKind>) {
    let node = tag.node(node);
    (node.children.len(), std::mem::discriminant(&node.kind))
}
