//! What a parser reads: a finite automaton over terminals, of which a sentence is the simplest.
//!
//! A parser sees *positions* and the *moves* between them. No move is silent, and no two have the
//! same ends and terminal. What a lattice has beyond that is in its [`Paths`], which are a forest of
//! their own: a move, or an end of the input, has a [`Hop`] there as one more part.

mod build;
mod paths;

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::{Names, Terminal};
pub use paths::{Hop, InputArc, Paths};

/// A sentence or a lattice. A word may match no terminal, or several where a lexicon ties anchors to it.
///
/// Position 0 is the start. A move leads to a later position, unless both are on a cycle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Input {
    /// The distinct terminals that can be read at each position. A sentence's end is left out.
    positions: Vec<SmallVec<[Terminal; 2]>>,
    paths: Option<Arc<Paths>>,
}

/// Where reading a terminal leads, or where the input may end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    /// The position.
    pub to: u32,
    /// In a lattice, the arcs that this stands for.
    pub hop: Option<Hop>,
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

    /// Appends to a sentence a word that matches these distinct terminals.
    pub fn push(&mut self, terminals: impl IntoIterator<Item = Terminal>) {
        self.positions.push(terminals.into_iter().collect());
    }

    /// The terminals that can be read at `position`; none past the end.
    pub fn at(&self, position: usize) -> &[Terminal] {
        self.positions.get(position).map_or(&[], |terminals| terminals)
    }

    /// The terminals of all positions, with repeats.
    pub fn terminals(&self) -> impl Iterator<Item = Terminal> {
        self.positions.iter().flatten().copied()
    }

    /// Each way to read `terminal` at `position`.
    #[inline]
    pub fn moves(&self, position: u32, terminal: Terminal) -> impl Iterator<Item = Move> {
        let (next, hops) = match &self.paths {
            None => (self.at(position as usize).contains(&terminal), &[][..]),
            Some(paths) => (false, paths.moves(position, terminal)),
        };
        let hops = hops.iter().map(|&(_, to, hop)| Move { to, hop: Some(hop) });
        next.then_some(Move { to: position + 1, hop: None }).into_iter().chain(hops)
    }

    /// The positions at which it may end, rising.
    pub fn ends(&self) -> impl Iterator<Item = Move> {
        let last = self.paths.is_none().then(|| Move { to: self.len() as u32, hop: None });
        let exits = self.paths.iter().flat_map(|paths| &paths.exits);
        last.into_iter().chain(exits.map(|&(to, hop)| Move { to, hop: Some(hop) }))
    }

    /// How it may end at `position`, if it may.
    pub fn end_at(&self, position: u32) -> Option<Move> {
        let Some(paths) = &self.paths else { return self.ends().find(|end| end.to == position) };
        let place = paths.exits.binary_search_by_key(&position, |&(at, _)| at).ok()?;
        Some(Move { to: position, hop: Some(paths.exits[place].1) })
    }

    /// The positions that can be reached from `position` and can reach it, which are neighbours.
    pub fn component(&self, position: u32) -> Range<u32> {
        let alone = position..position + 1;
        self.paths.as_ref().map_or(alone, |paths| paths.components[position as usize].clone())
    }

    /// What a lattice has beyond its moves. A sentence has none.
    pub fn paths(&self) -> Option<&Arc<Paths>> {
        self.paths.as_ref()
    }

    /// Whether each move leads to a later position.
    pub fn is_acyclic(&self) -> bool {
        self.paths.as_ref().is_none_or(|paths| paths.is_acyclic)
    }

    /// The last position: for a sentence, the number of words.
    pub fn len(&self) -> usize {
        self.positions.len() - usize::from(self.paths.is_some())
    }

    /// Whether it has one position only.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl FromIterator<Terminal> for Input {
    fn from_iter<I: IntoIterator<Item = Terminal>>(terminals: I) -> Self {
        let positions = terminals.into_iter().map(|one| smallvec::smallvec![one]).collect();
        Self { positions, paths: None }
    }
}
