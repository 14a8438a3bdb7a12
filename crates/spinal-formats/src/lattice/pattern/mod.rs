//! Regular expressions over words. Each becomes a deterministic lattice, so a sentence counts once.

mod syntax;

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Lattice, Reads};
use crate::{Diagnostics, Source};
use syntax::Pattern;

/// The most states of the lattice, and the most steps to make it.
const MOST_STATES: usize = 20_000;
const MOST_STEPS: usize = 5_000_000;

/// A state of Thompson's automaton.
enum Node<'a> {
    End,
    /// It reads this word, or any.
    Reads(Option<&'a str>, usize),
    Forks(Vec<usize>),
}

struct Compiler<'a> {
    nodes: Vec<Node<'a>>,
    steps: usize,
}

impl<'a> Compiler<'a> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps += steps;
        (self.steps <= MOST_STEPS).then_some(())
    }

    fn add(&mut self, node: Node<'a>) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The node from which `pattern` leads to `next`.
    fn before(&mut self, pattern: &'a Pattern, next: usize) -> Option<usize> {
        self.spend(10)?;
        Some(match pattern {
            Pattern::Word(word) => self.add(Node::Reads(Some(word), next)),
            Pattern::Any => self.add(Node::Reads(None, next)),
            Pattern::Sequence(parts) => {
                parts.iter().try_rfold(next, |next, part| self.before(part, next))?
            }
            Pattern::Choice(choices) => {
                let starts = choices
                    .iter()
                    .map(|choice| self.before(choice, next))
                    .collect::<Option<_>>()?;
                self.add(Node::Forks(starts))
            }
            &Pattern::Repeated(ref part, least, most) => {
                let optional = match most {
                    Some(most) => (least..most).try_fold(next, |rest, _| {
                        let again = self.before(part, rest)?;
                        Some(self.add(Node::Forks(vec![again, next])))
                    })?,
                    None => {
                        let fork = self.add(Node::End);
                        self.nodes[fork] = Node::Forks(vec![self.before(part, fork)?, next]);
                        fork
                    }
                };
                (0..least).try_fold(optional, |rest, _| self.before(part, rest))?
            }
        })
    }

    /// The nodes that read or end, among those that forks lead to from `unvisited`.
    fn closure(&mut self, mut unvisited: Vec<usize>) -> Option<BTreeSet<usize>> {
        let (mut forks, mut found) = (FxHashSet::default(), BTreeSet::new());
        while let Some(node) = unvisited.pop() {
            self.spend(1)?;
            match &self.nodes[node] {
                Node::Forks(next) => {
                    unvisited.extend(forks.insert(node).then_some(next).into_iter().flatten())
                }
                _ => _ = found.insert(node),
            }
        }
        Some(found)
    }

    fn lattice(mut self, pattern: &'a Pattern, name: &str) -> Option<Lattice> {
        let (first, mut lattice) = (self.before(pattern, 0)?, Lattice::new(name, 0));
        let mut states = IndexSet::<_, FxBuildHasher>::from_iter([self.closure(vec![first])?]);
        let mut from = 0;
        while let Some(nodes) = states.get_index(from as usize) {
            let mut next = BTreeMap::<_, Vec<_>>::new();
            for &node in nodes {
                match self.nodes[node] {
                    Node::Reads(word, to) => next.entry(word).or_default().push(to),
                    _ => _ = lattice.set_final(from, None),
                }
            }
            for (&word, own) in &next {
                let all = own.iter().chain(next.get(&None).into_iter().flatten()).copied();
                let (to, _) = states.insert_full(self.closure(all.collect())?);
                let open = if next.len() == 1 { Reads::AnyWord } else { Reads::OtherWord };
                lattice.add_arc(from, to as u32, word.map_or(open, Reads::from), None);
            }
            from = Some(from + 1).filter(|_| states.len() <= MOST_STATES)?;
        }
        Some(lattice)
    }
}

impl Lattice {
    /// The lattice of a regular expression over words, with one path for each of its sentences.
    ///
    /// `_` is any word of the grammar. There are `( )`, `|`, `*`, `+`, `?` and counts such as
    /// `{1,3}`, and a word with such a mark in it stands in quotes.
    ///
    /// ```
    /// # use spinal_formats as spinal;
    /// let lattice = spinal::Lattice::from_pattern("the (old | very)* _ sleeps")?;
    /// assert!(lattice.is_cyclic() && lattice.name().starts_with("the ("));
    /// # Ok::<(), spinal::Diagnostics>(())
    /// ```
    pub fn from_pattern(pattern: &str) -> Result<Self, Diagnostics> {
        let source = Source::from_text("the pattern", pattern);
        let name = source.text().split_whitespace().collect::<Vec<_>>().join(" ");
        let tree = syntax::read(&source)?;
        let lattice = Compiler { nodes: vec![Node::End], steps: 0 }.lattice(&tree, &name);
        let too_large = format!(
            "the pattern is too large: it may have {MOST_STATES} states at most, and fewer if they are intricate"
        );
        Ok(lattice.ok_or_else(|| source.error(0..source.text().len(), too_large))?)
    }
}
