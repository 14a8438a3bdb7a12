//! Word lattices: finite automata that stand for many sentences at once.

mod fst;
mod pattern;
mod plf;
mod read;
mod slf;

use std::collections::BTreeMap;

use indexmap::IndexSet;
use petgraph::graph::DiGraph;
use rustc_hash::FxBuildHasher;
use serde::Serialize;
use spinal_forest::Weight;

pub use read::Lattices;

/// What an arc of a [`Lattice`] reads.
///
/// ```
/// # use spinal_formats as spinal;
/// use spinal::{Lattice, Reads};
///
/// // One word that is not `cat`; the other arc leads nowhere.
/// let mut lattice = Lattice::new("no cat", 0);
/// lattice.add_arc(0, 1, Reads::OtherWord, None).add_arc(0, 2, "cat", None).set_final(1, None);
/// assert_eq!(lattice.arcs()[1].reads, Reads::Word("cat".into()));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reads {
    /// This word. If the grammar lacks it, the arc is not taken.
    Word(String),
    /// Nothing: the arc is silent.
    Nothing,
    /// Any one of the grammar's words.
    AnyWord,
    /// Any of those that no arc from the same state names.
    OtherWord,
}

impl From<&str> for Reads {
    fn from(word: &str) -> Self {
        Self::Word(word.into())
    }
}

/// An arc of a [`Lattice`].
///
/// ```
/// # use spinal_formats as spinal;
/// let lattice = spinal::Lattice::of_words(["a", "b"]);
/// let last = &lattice.arcs()[1];
/// assert_eq!((last.from, last.to, last.weight.to_f64()), (1, 2, 1.0));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LatticeArc {
    /// The state that it leaves.
    pub from: u32,
    /// The state that it enters.
    pub to: u32,
    /// What it reads.
    pub reads: Reads,
    /// Its weight, which is 1 if none is stated.
    #[serde(rename = "log_weight")]
    pub weight: Weight,
}

/// A finite automaton over words, with any silent arcs, parallel arcs and cycles.
///
/// A derivation of it is a path from the start to a final state, with a derivation of the path's
/// words, and weighs the product of theirs. States are numbers, in any order. As a
/// [`Sentence`](crate::Sentence), it goes wherever one does.
///
/// ```
/// # use spinal_formats as spinal;
/// use spinal::{Lattice, Reads, Sentence};
///
/// // Every sentence that starts with `the dog`.
/// let mut prefix = Lattice::of_words(["the", "dog"]);
/// prefix.add_arc(2, 2, Reads::AnyWord, None);
/// assert!(prefix.is_cyclic() && !prefix.is_weighted());
/// assert_eq!(Sentence::from(prefix).to_string(), "the dog");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Lattice {
    name: String,
    start: u32,
    arcs: Vec<LatticeArc>,
    finals: BTreeMap<u32, Weight>,
    weighted: bool,
}

impl Lattice {
    /// A lattice with no arc and no final state yet. Results call it `name`.
    pub fn new(name: impl Into<String>, start: u32) -> Self {
        Self {
            name: name.into(),
            start,
            arcs: Vec::new(),
            finals: BTreeMap::new(),
            weighted: false,
        }
    }

    /// The lattice of one sentence, whose state `k` comes after `k` words.
    pub fn of_words(words: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut lattice = Self::new("", 0);
        for (word, from) in words.into_iter().zip(0..) {
            lattice.name.extend([if from == 0 { "" } else { " " }, word.as_ref()]);
            lattice.add_arc(from, from + 1, word.as_ref(), None);
        }
        lattice.set_final(lattice.arcs.len() as u32, None);
        lattice
    }

    /// Adds an arc, even if there is one like it.
    pub fn add_arc(
        &mut self,
        from: u32,
        to: u32,
        reads: impl Into<Reads>,
        weight: Option<Weight>,
    ) -> &mut Self {
        let (reads, weight) = (reads.into(), self.stated(weight));
        self.arcs.push(LatticeArc { from, to, reads, weight });
        self
    }

    /// Lets paths end in `state`, with one more factor.
    pub fn set_final(&mut self, state: u32, weight: Option<Weight>) -> &mut Self {
        let weight = self.stated(weight);
        self.finals.insert(state, weight);
        self
    }

    fn stated(&mut self, weight: Option<Weight>) -> Weight {
        self.weighted |= weight.is_some();
        weight.unwrap_or(Weight::ONE)
    }

    /// What results call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The state in which paths start.
    pub fn start(&self) -> u32 {
        self.start
    }

    /// Its arcs, in the order in which they were added.
    pub fn arcs(&self) -> &[LatticeArc] {
        &self.arcs
    }

    /// Its final states, rising, with their weights.
    pub fn finals(&self) -> impl ExactSizeIterator<Item = (u32, Weight)> {
        self.finals.iter().map(|(&state, &weight)| (state, weight))
    }

    /// Whether any weight is stated in it.
    pub fn is_weighted(&self) -> bool {
        self.weighted
    }

    /// Whether any arcs form a cycle.
    pub fn is_cyclic(&self) -> bool {
        let mut states = IndexSet::<u32, FxBuildHasher>::default();
        let mut number = |state| states.insert_full(state).0 as u32;
        let arcs = self.arcs.iter().map(|arc| (number(arc.from), number(arc.to)));
        petgraph::algo::toposort(&DiGraph::<(), ()>::from_edges(arcs), None).is_err()
    }
}
