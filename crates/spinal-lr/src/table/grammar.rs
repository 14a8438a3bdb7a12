//! The present version of the grammar, tied to the table's lasting ids.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::tag::{Label, NodeId, NodeKind, Tag, TreeId, TreeSetId};
use spinal_grammar::{DenseId, Terminal};

use super::items::{Call, ItemId, Items, Key, Over, Site, Slot};
use super::shape::{Category, Class, Shape, Vocabulary};

/// A tree or one of its subtrees: the τ of an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Scope {
    Tree(TreeId),
    Subtree(NodeId),
}

/// A [`Key`] in the terms of the present `Tag`. Its order does not depend on the table's past.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Column {
    Word(Terminal),
    Substitution(Label),
    Site(NodeId),
    Foot(TreeSetId),
}

/// What one call adds to a closure.
#[derive(Clone, Debug, Default)]
pub(crate) struct Called {
    /// Sorted.
    pub(crate) starts: Vec<ItemId>,
    /// The calls that those items make in turn, each with how often.
    pub(crate) calls: BTreeMap<Call, usize>,
}

/// The trees that an edit took out and put in.
#[derive(Clone, Debug, Default)]
pub(crate) struct Change {
    pub(crate) removed: Vec<Slot>,
    pub(crate) added: Vec<Slot>,
    /// Whether the start label is another.
    pub(crate) start: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Grammar {
    pub(crate) tag: Arc<Tag>,
    pub(crate) items: Items,
    vocabulary: Vocabulary,
    /// A removed tree keeps its slot, so that putting it back finds the old states again.
    slots_by_shape: FxHashMap<Shape, Vec<Slot>>,
    slots: Vec<Slot>,
    trees: Vec<Option<TreeId>>,
    classes: Vec<Class>,
    sets: FxHashMap<Class, TreeSetId>,
    called: FxHashMap<Call, Called>,
}

impl Grammar {
    pub(crate) fn new(tag: Arc<Tag>, budget: &Budget) -> Result<Self, LimitReached> {
        let mut grammar = Self {
            tag: Arc::clone(&tag),
            items: Items::default(),
            vocabulary: Vocabulary::default(),
            slots_by_shape: FxHashMap::default(),
            slots: Vec::new(),
            trees: Vec::new(),
            classes: Vec::new(),
            sets: FxHashMap::default(),
            called: FxHashMap::default(),
        };
        grammar.replace(tag, budget)?;
        Ok(grammar)
    }

    /// Moves on to another version. On failure the present one stays in force.
    pub(crate) fn replace(
        &mut self,
        tag: Arc<Tag>,
        budget: &Budget,
    ) -> Result<Change, LimitReached> {
        let (shapes, classes) = self.vocabulary.shapes(&tag);
        let mut trees = vec![None; self.trees.len()];
        let mut slots = Vec::with_capacity(shapes.len());
        for (index, shape) in shapes.into_iter().enumerate() {
            budget.check_time()?;
            // Twins take their slots in order, so the free ones are at the end.
            let free = self.slots_by_shape.get(&shape).and_then(|twins| {
                twins.get(twins.partition_point(|slot| trees[slot.index()].is_some())).copied()
            });
            let slot = match free {
                Some(slot) => slot,
                None => {
                    let slot = self.items.add(&shape, budget)?;
                    self.slots_by_shape.entry(shape).or_default().push(slot);
                    self.trees.push(None);
                    trees.push(None);
                    slot
                }
            };
            trees[slot.index()] = Some(TreeId::new(index));
            slots.push(slot);
        }
        let absent = |slots: &[Slot], trees: &[Option<TreeId>]| {
            slots.iter().copied().filter(|slot| trees[slot.index()].is_none()).collect()
        };
        let change = Change {
            removed: absent(&self.slots, &trees),
            added: absent(&slots, &self.trees),
            start: tag.labels().name(tag.start()) != self.tag.labels().name(self.tag.start()),
        };
        change.removed.iter().for_each(|&slot| self.withdraw(slot));
        change.added.iter().for_each(|&slot| self.enter(slot));
        self.sets = tag.tree_sets().map(|(set, _)| (classes[set.index()], set)).collect();
        (self.tag, self.slots, self.trees, self.classes) = (tag, slots, trees, classes);
        Ok(change)
    }

    fn enter(&mut self, slot: Slot) {
        for &(call, start) in &self.items.tree(slot).starts {
            let Called { starts, calls } = self.called.entry(call).or_default();
            starts.insert(starts.partition_point(|&other| other < start), start);
            self.items.moves(start, |_, _, call| {
                call.into_iter().for_each(|call| *calls.entry(call).or_default() += 1);
            });
        }
    }

    fn withdraw(&mut self, slot: Slot) {
        for &(call, start) in &self.items.tree(slot).starts {
            let Called { starts, calls } = self.called.entry(call).or_default();
            starts.remove(starts.partition_point(|&other| other < start));
            self.items.moves(start, |_, _, call| {
                call.into_iter().for_each(|call| *calls.entry(call).or_default() -= 1);
            });
            calls.retain(|_, count| *count > 0);
        }
    }

    pub(crate) fn called(&self, call: Call) -> Option<&Called> {
        self.called.get(&call)
    }

    /// The call that the initial state makes.
    pub(crate) fn start(&self) -> Call {
        Call::Substitute(self.category(self.tag.labels().name(self.tag.start())))
    }

    fn category(&self, name: &str) -> Category {
        self.vocabulary.categories.get(name).expect("every label was interned")
    }

    /// The key of the goto over `node`: a word, a substitution, or an adjunction there.
    pub(crate) fn key(&self, id: NodeId) -> Option<Key> {
        let node = self.tag.node(id);
        let over = match node.kind {
            NodeKind::Word(terminal) => {
                Over::Word(self.vocabulary.words.get(self.tag.terminals().name(terminal))?)
            }
            NodeKind::Substitution(_) => return node.kind.label().map(|it| self.label_key(it)),
            NodeKind::Inner(_) | NodeKind::Foot(_) => {
                let root = self.items.tree(self.slots[node.tree.index()]).root;
                Over::Site(Site::new(root.index() + self.tag.place(id)))
            }
            NodeKind::Empty => return None,
        };
        Some(Key::new(over))
    }

    /// The key of the goto for a substituted tree of `label`.
    pub(crate) fn label_key(&self, label: Label) -> Key {
        Key::new(Over::Substitution(self.category(self.tag.labels().name(label))))
    }

    /// The key of the goto over ⊥ once the subtree at `node` is reduced.
    pub(crate) fn foot_key(&self, node: NodeId) -> Option<Key> {
        let set = self.tag.node(node).adjunction.trees?;
        Some(Key::new(Over::Foot(self.classes[set.index()])))
    }

    /// What a key of a reachable state stands for.
    pub(crate) fn column(&self, key: Key) -> Column {
        let (tag, names) = (&self.tag, &self.vocabulary);
        let column = match key.over() {
            Over::Word(word) => tag.terminals().get(names.words.name(word)).map(Column::Word),
            Over::Substitution(label) => {
                tag.labels().get(names.categories.name(label)).map(Column::Substitution)
            }
            Over::Foot(class) => self.sets.get(&class).copied().map(Column::Foot),
            Over::Site(site) => {
                let (slot, place) = self.items.locate(site);
                Some(Column::Site(self.node(slot, place)))
            }
        };
        column.expect("a reachable state speaks only of the present grammar")
    }

    /// The tree in a slot that a reachable state mentions.
    pub(crate) fn tree(&self, slot: Slot) -> TreeId {
        self.trees[slot.index()].expect("a reachable state holds no removed tree")
    }

    pub(crate) fn node(&self, slot: Slot, place: usize) -> NodeId {
        self.tag.node_at(self.tree(slot), place)
    }

    pub(crate) fn scope(&self, item: ItemId) -> Scope {
        let item = self.items.item(item);
        match item.subtree {
            Some(place) => Scope::Subtree(self.node(item.slot, place as usize)),
            None => Scope::Tree(self.tree(item.slot)),
        }
    }
}
