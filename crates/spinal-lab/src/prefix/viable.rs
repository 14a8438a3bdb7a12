//! The tree of viable prefixes, with one word for each class, grown as searches come to it.
//!
//! Strategies share the tree, so the oracle answers each question once. Each is charged for every
//! answer that it uses all the same, so that no result depends on which asked first.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::lig::{NormalLig, Oracle, Prefix};
use spinal_grammar::{Names, Terminal};

pub(super) struct ViablePrefixes {
    oracle: Oracle,
    words: Names<Terminal>,
    /// The first word of each class, in alphabetical order.
    pub(super) representatives: Vec<Terminal>,
    is_representative: FxHashSet<Terminal>,
    /// The number of productions in normal form.
    pub(super) grammar_size: usize,
    tree: Mutex<Tree>,
}

/// A viable prefix in the tree, or the empty one. Its number may differ from run to run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NodeId(u32);

/// The prefix before a prefix's last word, and that word; none for the empty prefix.
pub(super) type Branch = Option<(NodeId, Terminal)>;

#[derive(Clone)]
pub(super) struct Node {
    pub(super) id: NodeId,
    branch: Branch,
    /// The representatives that can come next, in alphabetical order.
    pub(super) next: Arc<[Terminal]>,
    /// The work that the oracle takes to find those.
    pub(super) steps: u64,
}

#[derive(Default)]
struct Tree {
    nodes: Vec<Node>,
    ids: FxHashMap<Branch, NodeId>,
    /// Many prefixes have the same next words.
    distinct: FxHashSet<Arc<[Terminal]>>,
}

impl ViablePrefixes {
    pub(super) fn new(
        grammar: &NormalLig,
        representatives: Vec<Terminal>,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        Ok(Self {
            oracle: Oracle::new(grammar, budget)?,
            words: grammar.vocabulary.terminals.clone(),
            is_representative: representatives.iter().copied().collect(),
            representatives,
            grammar_size: grammar.productions.len(),
            tree: Mutex::default(),
        })
    }

    pub(super) fn words(&self) -> &Names<Terminal> {
        &self.words
    }

    pub(super) fn node(&self, id: NodeId) -> Node {
        self.tree().nodes[id.0 as usize].clone()
    }

    /// The words of the prefix that ends in `branch`.
    pub(super) fn path(&self, branch: Branch) -> Vec<Terminal> {
        let tree = self.tree();
        let back =
            std::iter::successors(branch, |(parent, _)| tree.nodes[parent.0 as usize].branch);
        let mut path: Vec<_> = back.map(|(_, word)| word).collect();
        path.reverse();
        path
    }

    fn tree(&self) -> MutexGuard<'_, Tree> {
        self.tree.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One search's way into the tree, with the oracle where it was last needed.
pub(super) struct Explorer<'a> {
    viable: &'a ViablePrefixes,
    prefix: Prefix<'a>,
    path: Vec<Terminal>,
    entered: FxHashSet<NodeId>,
    /// The lists of next words met, by address.
    met: FxHashSet<usize>,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(viable: &'a ViablePrefixes, budget: &Budget) -> Result<Self, LimitReached> {
        let prefix = viable.oracle.prefix(budget)?;
        let (path, entered, met) = Default::default();
        Ok(Self { viable, prefix, path, entered, met })
    }

    /// The node at the end of `branch`, whose words are `path`, and whether it is new to this search.
    pub(super) fn enter(
        &mut self,
        branch: Branch,
        path: &[Terminal],
        budget: &Budget,
    ) -> Result<(Node, bool), LimitReached> {
        /// A node, with its places in the hash table and in a search's lists.
        const BYTES_PER_NODE: usize = 112;
        let known = self.viable.tree().ids.get(&branch).copied();
        let node = match known {
            Some(id) => self.viable.node(id),
            None => self.grow(branch, path, budget)?,
        };
        let is_new = self.entered.insert(node.id);
        let has_new_list = self.met.insert(Arc::as_ptr(&node.next).addr());
        budget.hold(usize::from(is_new) * BYTES_PER_NODE);
        budget.hold(usize::from(has_new_list) * size_of_val(&node.next[..]));
        budget.check_memory(0)?;
        Ok((node, is_new))
    }

    fn grow(
        &mut self,
        branch: Branch,
        path: &[Terminal],
        budget: &Budget,
    ) -> Result<Node, LimitReached> {
        for _ in shared_length(&self.path, path)..self.path.len() {
            self.path.pop();
            self.prefix.pop();
        }
        for &word in &path[self.path.len()..] {
            self.prefix.push(&[word], budget)?;
            self.path.push(word);
        }
        let before = budget.steps();
        let mut next = self.prefix.next_words(budget)?;
        let steps = budget.steps() - before;
        next.retain(|word| self.viable.is_representative.contains(word));

        let Tree { nodes, ids, distinct } = &mut *self.viable.tree();
        let id = *ids.entry(branch).or_insert_with(|| {
            let next = distinct.get(&next[..]).cloned().unwrap_or_else(|| next.into());
            distinct.insert(next.clone());
            let id = NodeId(nodes.len() as u32);
            nodes.push(Node { id, branch, next, steps });
            id
        });
        Ok(nodes[id.0 as usize].clone())
    }
}

/// How many words two inputs start with alike.
pub(super) fn shared_length(one: &[Terminal], other: &[Terminal]) -> usize {
    one.iter().zip(other).take_while(|(one, other)| one == other).count()
}
