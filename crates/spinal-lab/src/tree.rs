//! Derivations in the user's own terms, read off a forest one at a time.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;
use spinal_deduce::Budget;

use crate::front::{ReadBack, Task};
use crate::lattice::Path;
use crate::order::Ordered;
use crate::weights::Ranked;
use crate::{Dependency, Error, LabelledTree, Weight};

/// One derivation of a sentence.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new().trees(1))?;
/// let parse = parser.parse("a b")?;
/// let tree = &parse.trees()[0];
/// assert_eq!((tree.derived(), tree.derivation()), ("(S a (S) b)", None));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Tree {
    #[serde(skip_serializing_if = "Option::is_none")]
    words: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    states: Option<Vec<u32>>,
    derived: String,
    derivation: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    heads: Option<Vec<usize>>,
    same_tree_as: Option<usize>,
    #[serde(rename = "log_weight", skip_serializing_if = "Option::is_none")]
    weight: Option<Weight>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unordered: bool,
    #[serde(skip)]
    trees: Arc<ReadBack>,
}

impl Tree {
    fn new(trees: ReadBack, same_tree_as: Option<usize>) -> Self {
        Self {
            words: None,
            states: None,
            derived: trees.derived.brackets(),
            derivation: trees.derivation.as_ref().map(LabelledTree::brackets),
            heads: trees
                .dependencies
                .as_ref()
                .map(|all| all.iter().map(|word| word.head).collect()),
            same_tree_as,
            weight: None,
            unordered: false,
            trees: Arc::new(trees),
        }
    }

    /// In a lattice, the words of its path.
    pub fn words(&self) -> Option<&[String]> {
        self.words.as_deref()
    }

    /// In a lattice, the states of its path, from the start to a final one.
    pub fn states(&self) -> Option<&[u32]> {
        self.states.as_deref()
    }

    /// The tree over the words, with stacks or features, in brackets that NLTK reads.
    pub fn derived(&self) -> &str {
        &self.derived
    }

    /// For a TAG, the derivation tree: `beta@2` is adjoined at address 2, and `alpha↓1` substituted at 1.
    /// For a CCG it has the combinators, and for a head grammar the rules as they are written.
    pub fn derivation(&self) -> Option<&str> {
        self.derivation.as_deref()
    }

    /// [`Self::derived`] as nodes.
    pub fn derived_tree(&self) -> &LabelledTree {
        &self.trees.derived
    }

    /// [`Self::derivation`] as nodes.
    pub fn derivation_tree(&self) -> Option<&LabelledTree> {
        self.trees.derivation.as_ref()
    }

    /// With a lexicon: for each word, the position, from 1, of the word that its elementary tree
    /// attaches to, and 0 for the root.
    pub fn heads(&self) -> Option<&[usize]> {
        self.heads.as_deref()
    }

    /// [`Self::heads`], with each word and how it is attached.
    pub fn dependencies(&self) -> Option<&[Dependency]> {
        self.trees.dependencies.as_deref()
    }

    /// The number, from 1, of an earlier derivation with the same derived tree, features aside.
    pub fn same_tree_as(&self) -> Option<usize> {
        self.same_tree_as
    }

    /// Its weight, if the grammar or the lattice has weights.
    pub fn weight(&self) -> Option<Weight> {
        self.weight
    }

    /// Whether its grammar has a lexicon, but the forest was too large to put the likeliest first.
    pub fn is_unordered(&self) -> bool {
        self.unordered
    }

    /// The same derivation, with only the features whose paths `is_shown` admits.
    #[must_use]
    pub fn showing(&self, is_shown: impl Fn(&str) -> bool) -> Self {
        let mut trees = ReadBack::clone(&self.trees);
        for node in &mut trees.derived.nodes {
            node.features.retain(|(path, _)| is_shown(path));
        }
        Self {
            words: self.words.clone(),
            states: self.states.clone(),
            weight: self.weight,
            unordered: self.unordered,
            ..Self::new(trees, self.same_tree_as)
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        let derivation = self.derivation_tree().map_or(0, LabelledTree::bytes);
        let words = self.heads().map_or(0, <[_]>::len) * 3 * size_of::<Dependency>();
        let path = 64 * self.states().map_or(0, <[_]>::len);
        self.derived.len() + self.derived_tree().bytes() + derivation + words + path
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        (&self.derived, &self.derivation, &self.states)
            == (&other.derived, &other.derivation, &other.states)
    }
}

impl Eq for Tree {}

/// The derivations of a sentence, each built when it is asked for. After an error it ends.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> S S | 'a'")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// // Over 10^20 derivations, of which three are built.
/// let parse = parser.parse(&"a ".repeat(40))?;
/// assert_eq!(parse.all_trees().take(3).collect::<Result<Vec<_>, _>>()?.len(), 3);
/// # Ok::<(), spinal::Error>(())
/// ```
pub struct Trees {
    proofs: Option<Ordered>,
    /// In their place, if the grammar has weights.
    ranked: Option<Ranked>,
    task: Arc<Task>,
    budget: Budget,
    listed: usize,
    first_with_shape: FxHashMap<[u64; 2], usize>,
}

impl Trees {
    pub(crate) fn new(task: &Arc<Task>, proofs: Option<Ordered>, budget: Budget) -> Self {
        Self {
            proofs,
            ranked: None,
            task: task.clone(),
            budget,
            listed: 0,
            first_with_shape: FxHashMap::default(),
        }
    }

    pub(crate) fn ranked(task: &Arc<Task>, ranked: Ranked, budget: Budget) -> Self {
        Self { ranked: Some(ranked), ..Self::new(task, None, budget) }
    }

    fn try_next(&mut self) -> Result<Option<Tree>, Error> {
        let ((trees, path), weight) = if let Some(ranked) = &mut self.ranked {
            let Some((trees, weight)) = ranked.next(&self.task, &self.budget)? else {
                return Ok(None);
            };
            (trees, Some(weight))
        } else {
            let Some(proofs) = &mut self.proofs else { return Ok(None) };
            let Some(proof) = proofs.next(&self.task, &self.budget)? else { return Ok(None) };
            (self.task.read_back(&proof, &self.budget)?, None)
        };
        self.listed += 1;
        let first = *self.first_with_shape.entry(shape(&trees.derived)).or_insert(self.listed);
        // The proofs are checked against the same limit, so this takes its share twice over.
        self.budget.check_memory(128 * self.first_with_shape.capacity())?;
        let unordered = self.proofs.as_ref().is_some_and(Ordered::is_unordered);
        let tree = Tree::new(trees, (first != self.listed).then_some(first));
        let (words, states) = path.map(|Path { words, states }| (words, states)).unzip();
        Ok(Some(Tree { words, states, weight, unordered, ..tree }))
    }
}

impl Iterator for Trees {
    type Item = Result<Tree, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.try_next().inspect_err(|_| (self.proofs, self.ranked) = (None, None)).transpose()
    }
}

/// 128 bits that stand for a tree without its features, so that no listed tree need be kept.
fn shape(tree: &LabelledTree) -> [u64; 2] {
    [0u8, 1].map(|salt| {
        let mut hasher = DefaultHasher::new();
        for node in tree.nodes() {
            (salt, node.role, &node.label, &node.stack, node.children.len()).hash(&mut hasher);
        }
        hasher.finish()
    })
}
