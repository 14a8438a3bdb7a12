//! The items of Nederhof's Section 3, numbered once for each [`Shape`].
//!
//! Within one tree, closure is a chain: an item leads to at most one other, by going down into a
//! node (clause 2), over an ε leaf, or up (clause 5). What it predicts in other trees (clauses 3
//! and 4, and substitution) is a [`Call`]. A tree has one item for each dot of each subtree that
//! takes adjunction, so about nodes × depth in all.

use std::ops::Range;

use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::{DenseId, dense_id};

use super::shape::{Category, Class, Form, Shape, Word};

dense_id! {
    /// An item. Those of one tree are consecutive, and moving the dot adds one.
    pub(crate) ItemId
}
dense_id! {
    /// A tree that is or was in the grammar.
    pub(crate) Slot
}
dense_id! {
    /// A node of such a tree.
    pub(crate) Site
}

/// What a goto moves the dot over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Over {
    Word(Word),
    Substitution(Category),
    Foot(Class),
    Site(Site),
}

/// An [`Over`] in 32 bits, since keys are half of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key(u32);

impl Key {
    pub(crate) const FIRST: Self = Self(0);
    const KIND_SHIFT: u32 = 30;

    pub(crate) fn new(over: Over) -> Self {
        let (kind, index) = match over {
            Over::Word(word) => (0, word.index()),
            Over::Substitution(category) => (1, category.index()),
            Over::Foot(class) => (2, class.index()),
            Over::Site(site) => (3, site.index()),
        };
        Self(kind << Self::KIND_SHIFT | index as u32)
    }

    pub(crate) fn over(self) -> Over {
        let index = (self.0 & ((1 << Self::KIND_SHIFT) - 1)) as usize;
        match self.0 >> Self::KIND_SHIFT {
            0 => Over::Word(Word::new(index)),
            1 => Over::Substitution(Category::new(index)),
            2 => Over::Foot(Class::new(index)),
            _ => Over::Site(Site::new(index)),
        }
    }
}

/// A set of trees or subtrees that closure predicts together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Call {
    /// The initial trees of a label.
    Substitute(Category),
    /// The auxiliary trees of a class.
    Adjoin(Class),
    /// The subtrees below the sites that admit a class.
    Below(Class),
}

/// What stands after an item's dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ahead {
    /// Nothing that a goto can pass.
    Nothing,
    /// The end of the tree or subtree: the item is completed.
    End,
    Word(Word),
    Substitution(Category),
    Site(Site, Class),
    /// ⊥.
    Bottom,
}

/// `[τ, N → α • β]`, with nodes as places in the tree's preorder.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub(crate) slot: Slot,
    /// The root of τ if that is a subtree.
    pub(crate) subtree: Option<u32>,
    /// `N`, or none for ⊤.
    pub(crate) parent: Option<u32>,
    pub(crate) dot: u32,
    pub(crate) ahead: Ahead,
    /// The item of the same tree that closure adds for this one.
    pub(crate) then: Option<ItemId>,
}

/// A tree's share of the items.
#[derive(Clone, Debug)]
pub(crate) struct TreeItems {
    /// The site of its root; the others follow in preorder.
    pub(crate) root: Site,
    pub(crate) items: Range<ItemId>,
    /// The items that each call adds.
    pub(crate) starts: Vec<(Call, ItemId)>,
    classes: Box<[Class]>,
}

/// The items of every tree that the table has ever held.
#[derive(Clone, Debug, Default)]
pub(crate) struct Items {
    items: Vec<Item>,
    trees: Vec<TreeItems>,
    sites: usize,
}

impl Items {
    pub(crate) fn item(&self, id: ItemId) -> &Item {
        &self.items[id.index()]
    }

    pub(crate) fn tree(&self, slot: Slot) -> &TreeItems {
        &self.trees[slot.index()]
    }

    /// The tree that holds `site`, and the site's place in it.
    pub(crate) fn locate(&self, site: Site) -> (Slot, usize) {
        let slot = self.trees.partition_point(|tree| tree.root <= site) - 1;
        (Slot::new(slot), site.index() - self.trees[slot].root.index())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.items.len() * size_of::<Item>() + self.trees.len() * size_of::<TreeItems>()
    }

    /// `start` and what closure adds for it in the same tree.
    pub(crate) fn chain(&self, start: ItemId) -> impl Iterator<Item = ItemId> {
        std::iter::successors(Some(start), |&id| self.item(id).then)
    }

    /// The completed items among the chains of `starts`, sorted.
    pub(crate) fn completed(&self, starts: &[ItemId]) -> Vec<ItemId> {
        let ends = starts.iter().filter_map(|&start| self.chain(start).last());
        let mut completed: Vec<_> = ends.filter(|&id| self.item(id).ahead == Ahead::End).collect();
        completed.sort_unstable();
        completed.dedup();
        completed
    }

    /// Reports each way to move a dot along the chain of `start`: the key, the item after the
    /// move, and what must be predicted for the move to come about.
    pub(crate) fn moves(&self, start: ItemId, mut report: impl FnMut(Key, ItemId, Option<Call>)) {
        for id in self.chain(start) {
            let mut over = |over, call| report(Key::new(over), ItemId::new(id.index() + 1), call);
            let item = self.item(id);
            match item.ahead {
                Ahead::Nothing | Ahead::End => {}
                Ahead::Word(word) => over(Over::Word(word), None),
                Ahead::Substitution(label) => {
                    over(Over::Substitution(label), Some(Call::Substitute(label)));
                }
                Ahead::Site(site, class) => over(Over::Site(site), Some(Call::Adjoin(class))),
                Ahead::Bottom => {
                    for &class in &self.tree(item.slot).classes {
                        over(Over::Foot(class), Some(Call::Below(class)));
                    }
                }
            }
        }
    }

    /// Numbers the items of a new tree.
    pub(crate) fn add(&mut self, shape: &Shape, budget: &Budget) -> Result<Slot, LimitReached> {
        let (slot, root) = (Slot::new(self.trees.len()), Site::new(self.sites));
        let layout = Layout::new(shape, slot, root);
        budget.check_memory(self.bytes() + layout.most_items() * size_of::<Item>())?;
        let whole = layout.add_scope(None, &mut self.items);
        let mut starts = Vec::new();
        starts.extend(shape.initial.map(|label| (Call::Substitute(label), whole)));
        starts.extend(shape.classes.iter().map(|&class| (Call::Adjoin(class), whole)));
        for (place, node) in shape.nodes.iter().enumerate() {
            if let Some(class) = node.class {
                starts.push((Call::Below(class), layout.add_scope(Some(place), &mut self.items)));
            }
        }
        self.sites += shape.nodes.len();
        let items = whole..ItemId::new(self.items.len());
        self.trees.push(TreeItems { root, items, starts, classes: shape.classes.clone() });
        Ok(slot)
    }
}

/// A shape with its links spelt out.
struct Layout<'a> {
    shape: &'a Shape,
    slot: Slot,
    root: Site,
    /// For each node, the place after its last descendant.
    ends: Vec<usize>,
}

impl<'a> Layout<'a> {
    fn new(shape: &'a Shape, slot: Slot, root: Site) -> Self {
        let mut ends = vec![0; shape.nodes.len()];
        for (place, node) in shape.nodes.iter().enumerate().rev() {
            ends[place] = (0..node.arity).fold(place + 1, |child, _| ends[child]);
        }
        Self { shape, slot, root, ends }
    }

    /// A node gives at most two items to each tree or subtree that holds it, and a foot three.
    fn most_items(&self) -> usize {
        let sites = self.shape.nodes.iter().enumerate().filter(|(_, node)| node.class.is_some());
        let sizes = sites.map(|(place, _)| self.ends[place] - place).chain([self.ends.len()]);
        sizes.map(|nodes| 2 * nodes + 2).sum()
    }

    /// Adds the items of the whole tree or of one subtree, and returns the first.
    fn add_scope(&self, subtree: Option<usize>, items: &mut Vec<Item>) -> ItemId {
        let first = ItemId::new(items.len());
        // Nodes whose items are still to come, each with the item whose dot is before it.
        let mut pending = vec![(subtree, None::<usize>)];
        while let Some((parent, before)) = pending.pop() {
            if let Some(before) = before {
                items[before].then = Some(ItemId::new(items.len()));
            }
            let item = |dot, ahead, then: Option<usize>| Item {
                slot: self.slot,
                subtree: subtree.map(|place| place as u32),
                parent: parent.map(|place| place as u32),
                dot,
                ahead,
                then: then.map(ItemId::new),
            };
            let (mut child, arity) = parent.map_or((0, 1), |place| (place + 1, self.arity(place)));
            for dot in 0..arity {
                if parent.is_some_and(|place| self.shape.nodes[place].form == Form::Foot) {
                    items.push(item(dot, Ahead::Bottom, None));
                    continue;
                }
                let node = self.shape.nodes[child];
                if node.optional && self.arity(child) > 0 {
                    pending.push((Some(child), Some(items.len())));
                }
                let then = (node.form == Form::Empty).then_some(items.len() + 1);
                items.push(item(dot, self.ahead(child), then));
                child = self.ends[child];
            }
            items.push(match before {
                Some(before) => item(arity, Ahead::Nothing, Some(before + 1)),
                None => item(arity, Ahead::End, None),
            });
        }
        first
    }

    /// The number of children, where ⊥ is the child of a foot.
    fn arity(&self, place: usize) -> u32 {
        let node = self.shape.nodes[place];
        if node.form == Form::Foot { 1 } else { node.arity }
    }

    fn ahead(&self, place: usize) -> Ahead {
        let node = self.shape.nodes[place];
        match (node.form, node.class) {
            (Form::Word(word), _) => Ahead::Word(word),
            (Form::Substitution(label), _) => Ahead::Substitution(label),
            (_, Some(class)) => Ahead::Site(Site::new(self.root.index() + place), class),
            (_, None) => Ahead::Nothing,
        }
    }
}
