//! A sentence as a parser sees it.

use smallvec::SmallVec;

use crate::{Names, Terminal};

/// For each word, the terminals that it matches: none for an unknown word, and several where a
/// lexicon ties anchors to positions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Input {
    positions: Vec<SmallVec<[Terminal; 2]>>,
}

impl Input {
    /// Each word matches the terminal of its own spelling, if there is one.
    pub fn from_words(terminals: &Names<Terminal>, words: &[impl AsRef<str>]) -> Self {
        let mut input = Self::default();
        for word in words {
            input.push(terminals.get(word.as_ref()));
        }
        input
    }

    /// Appends a word that matches these distinct terminals.
    pub fn push(&mut self, terminals: impl IntoIterator<Item = Terminal>) {
        self.positions.push(terminals.into_iter().collect());
    }

    /// The terminals that match the word between `position` and `position + 1`; none past the end.
    pub fn at(&self, position: usize) -> &[Terminal] {
        self.positions.get(position).map_or(&[], |terminals| terminals)
    }

    /// The number of words.
    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// Whether this is the empty sentence.
    pub fn is_empty(&self) -> bool {
        self.positions.is_empty()
    }
}

impl FromIterator<Terminal> for Input {
    fn from_iter<I: IntoIterator<Item = Terminal>>(terminals: I) -> Self {
        Self { positions: terminals.into_iter().map(|one| smallvec::smallvec![one]).collect() }
    }
}
