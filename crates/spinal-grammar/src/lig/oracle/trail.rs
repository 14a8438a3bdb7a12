//! Which facts were built from which, for those that cover the word after a prefix.
//!
//! Going back from the goal then finds every word that can stand there, after one saturation.

use std::num::NonZeroU32;

use crate::lig::Nonterminal;

/// A recorded fact.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark(NonZeroU32);

impl Mark {
    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Debug, Default)]
pub(super) struct Trail {
    /// Facts that start after this position do not cover the word.
    position: u32,
    parts: Vec<Vec<Mark>>,
    edges: usize,
    /// The facts that read the word itself.
    readers: Vec<(Mark, Nonterminal)>,
}

impl Trail {
    pub(super) fn new(position: usize) -> Self {
        Self { position: position as u32, ..Self::default() }
    }

    /// Marks a new fact that starts at `origin`, if it covers the word.
    pub(super) fn mark(&mut self, origin: u32) -> Option<Mark> {
        (origin <= self.position).then(|| {
            self.parts.push(Vec::new());
            Mark(NonZeroU32::MIN.saturating_add(self.parts.len() as u32 - 1))
        })
    }

    pub(super) fn add_parts(&mut self, whole: Mark, parts: &[Option<Mark>]) {
        self.parts[whole.index()].extend(parts.iter().flatten());
        self.edges += parts.len();
    }

    pub(super) fn add_reader(&mut self, fact: Mark, preterminal: Nonterminal) {
        self.readers.push((fact, preterminal));
    }

    pub(super) fn bytes(&self) -> usize {
        self.parts.len() * size_of::<Vec<Mark>>() + self.edges * size_of::<Mark>()
    }

    /// The nonterminals that read the word in some derivation of `goal`.
    pub(super) fn readers_under(self, goal: Option<Mark>) -> impl Iterator<Item = Nonterminal> {
        let mut used = vec![false; self.parts.len()];
        let mut agenda = Vec::from_iter(goal);
        while let Some(fact) = agenda.pop() {
            if !std::mem::replace(&mut used[fact.index()], true) {
                agenda.extend(&self.parts[fact.index()]);
            }
        }
        self.readers.into_iter().filter_map(move |(fact, who)| used[fact.index()].then_some(who))
    }
}
