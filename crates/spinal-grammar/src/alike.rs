//! Classes of words that a grammar treats alike.
//!
//! A *context* of a word is a production or a tree with a hole where the word stands. Two words are
//! alike if they have the same contexts. Then one occurrence of either can be exchanged for the
//! other in any derivation, whole or begun, by exchanging a production or tree for its twin. So no
//! parser that works from the grammar can tell them apart.
//!
//! Symmetry of the grammar would not be enough: `S -> "a" "a" | "b" "b"` is symmetric in its words.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_deduce::{Budget, LimitReached};

use crate::lig::{Effect, Nonterminal, NormalBody, NormalLig};
use crate::tag::{NodeKind, Tag};
use crate::{DenseId, Names, Terminal};

/// A member of a production or tree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Piece<T> {
    Word(Terminal),
    Other(T),
}

/// The contexts of each word. One is the numbers of the sequences before and after the hole, so
/// that a production takes linear time however many words it has.
struct Contexts<T> {
    /// The number of a sequence, by that of all but its last piece. The empty one is 0.
    sequences: FxHashMap<(u32, Piece<T>), u32>,
    of_word: Vec<Vec<(u32, u32)>>,
    count: usize,
}

impl<T: Copy + Eq + Hash> Contexts<T> {
    fn new(words: &Names<Terminal>) -> Self {
        Self { sequences: FxHashMap::default(), of_word: vec![Vec::new(); words.len()], count: 0 }
    }

    /// For each of `pieces`, the number of the sequence before it.
    fn before_each(&mut self, pieces: impl Iterator<Item = Piece<T>>) -> Vec<u32> {
        let mut sequence = 0;
        let step = |piece| {
            let fresh = self.sequences.len() as u32 + 1;
            let longer = *self.sequences.entry((sequence, piece)).or_insert(fresh);
            std::mem::replace(&mut sequence, longer)
        };
        pieces.map(step).collect()
    }

    fn add(&mut self, pieces: &[Piece<T>], budget: &Budget) -> Result<(), LimitReached> {
        if pieces.iter().any(|piece| matches!(piece, Piece::Word(_))) {
            let before = self.before_each(pieces.iter().copied());
            let after = self.before_each(pieces.iter().rev().copied());
            for (piece, context) in
                pieces.iter().zip(before.into_iter().zip(after.into_iter().rev()))
            {
                if let Piece::Word(word) = piece {
                    self.of_word[word.index()].push(context);
                    self.count += 1;
                }
            }
        }
        let sequences = self.sequences.capacity() * size_of::<((u32, Piece<T>), u32)>();
        budget.check_memory(sequences + self.count * size_of::<(u32, u32)>())
    }

    fn representatives(mut self, words: &Names<Terminal>) -> Vec<Terminal> {
        for contexts in &mut self.of_word {
            contexts.sort_unstable();
            contexts.dedup();
        }
        let (mut alphabet, mut seen) = (words.alphabetical(), FxHashSet::default());
        alphabet.retain(|word| seen.insert(&self.of_word[word.index()]));
        alphabet
    }
}

/// What a production holds beside words.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum InProduction {
    /// The left side of a word's production; none if it is only another name for the word.
    Lexical(Option<Nonterminal>),
    Head(Nonterminal, usize, Effect),
    Child(Nonterminal),
}

impl NormalLig {
    /// The first word of each class of words that it treats alike, in alphabetical order.
    pub fn representative_words(&self, budget: &Budget) -> Result<Vec<Terminal>, LimitReached> {
        // A nonterminal whose only production is a word stands for that word.
        let mut names_word = vec![None; self.vocabulary.nonterminals.len()];
        names_word[self.start.index()] = Some(None);
        for production in &self.productions {
            let named = &mut names_word[production.head.index()];
            *named = Some(match production.body {
                NormalBody::Word(word) if named.is_none() => word,
                _ => None,
            });
        }
        let word_of = |nonterminal: Nonterminal| names_word[nonterminal.index()].flatten();
        let mut contexts = Contexts::new(&self.vocabulary.terminals);
        for production in &self.productions {
            let head = production.head;
            let pieces: Vec<_> = match &production.body {
                NormalBody::Word(word) => {
                    let head = InProduction::Lexical(word_of(head).is_none().then_some(head));
                    [Piece::Other(head)].into_iter().chain(word.map(Piece::Word)).collect()
                }
                NormalBody::Children { children, spine, effect } => {
                    let children = children.iter().map(|&child| {
                        word_of(child).map_or(Piece::Other(InProduction::Child(child)), Piece::Word)
                    });
                    let head = Piece::Other(InProduction::Head(head, *spine, *effect));
                    [head].into_iter().chain(children).collect()
                }
            };
            contexts.add(&pieces, budget)?;
        }
        Ok(contexts.representatives(&self.vocabulary.terminals))
    }
}

impl Tag {
    /// The first word of each class of words that it treats alike, in alphabetical order.
    pub fn representative_words(&self, budget: &Budget) -> Result<Vec<Terminal>, LimitReached> {
        // Twins must also be admitted at the same sites.
        let mut sets_of_tree = vec![Vec::new(); self.trees().len()];
        for (set, trees) in self.tree_sets() {
            trees.iter().for_each(|tree| sets_of_tree[tree.index()].push(set));
        }
        let (mut contexts, mut memberships) =
            (Contexts::new(self.terminals()), FxHashMap::default());
        for (id, tree) in self.trees() {
            let fresh = memberships.len() as u32;
            let membership = *memberships.entry(&sets_of_tree[id.index()]).or_insert(fresh);
            let pieces = tree.nodes().map(|node| self.node(node)).map(|node| match node.kind {
                NodeKind::Word(word) => Piece::Word(word),
                kind => Piece::Other((kind, node.children.len(), node.adjunction, membership)),
            });
            contexts.add(&pieces.collect::<Vec<_>>(), budget)?;
        }
        Ok(contexts.representatives(self.terminals()))
    }
}
