//! Lattices as input to any front end and any method.
//!
//! A front end selects a grammar for the lattice's words, as if they were a sentence in no order.
//! A method follows the [moves](Input::moves) of the input, and names their hops as parts in its
//! forest. The rest is here: the arcs beneath each hop, and the path that a derivation takes.

mod files;
mod matches;

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use spinal_deduce::Budget;
use spinal_forest::{Count, Edge, Forest, Hypergraph, NodeKey, Proof, Weight};
use spinal_formats::{Lattice, Reads, Sentence};
use spinal_grammar::{Hop, Input, InputArc, Paths};

use crate::front::lig::in_order;
use crate::front::{Action, Derivations, FrontEnd, Label, Selecting, Task};
use crate::{Cause, Error, Parse, Parser};
pub use files::Damaged;
pub use matches::Match;

/// An arc in a derivation. It has its weight with it, so that only the grammar is needed to weigh a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ArcTaken {
    /// As in [`Paths::arc`].
    pub(crate) number: u32,
    /// The bytes of the logarithm, which unlike an `f64` make a label no larger.
    log_weight: [u8; 8],
}

impl ArcTaken {
    pub(crate) fn weight(self) -> Weight {
        Weight::from_ln(f64::from_ne_bytes(self.log_weight))
    }
}

/// The task for a lattice. Its words are the lattice's, each once, as the arcs number them.
pub(crate) fn task(
    front: &dyn FrontEnd,
    lattice: &Lattice,
    how: Selecting,
    budget: &Budget,
) -> Result<Task, Error> {
    let mut words = IndexSet::<&str, FxBuildHasher>::default();
    let mut named = FxHashSet::default();
    for arc in lattice.arcs() {
        if let Reads::Word(word) = &arc.reads {
            named.insert((arc.from, words.insert_full(word).0 as u32));
        }
    }
    let (written, mut known) = (words.len(), None);
    let mut arcs = Vec::new();
    for arc in lattice.arcs() {
        let reading =
            |word| InputArc { from: arc.from, to: Some(arc.to), word, log_weight: arc.weight.ln() };
        match &arc.reads {
            Reads::Word(word) => {
                arcs.push(reading(words.get_index_of(&word[..]).map(|at| at as u32)))
            }
            Reads::Nothing => arcs.push(reading(None)),
            open => {
                let known: &Vec<u32> = known.get_or_insert_with(|| {
                    let mut all = front.words();
                    all.sort_unstable();
                    all.dedup();
                    all.into_iter().map(|word| words.insert_full(word).0 as u32).collect()
                });
                let is_read =
                    |&word: &u32| *open == Reads::AnyWord || !named.contains(&(arc.from, word));
                arcs.extend(known.iter().copied().filter(is_read).map(Some).map(reading));
            }
        }
        budget.check_memory(2 * size_of_val(&arcs[..]))?;
    }
    let end = |(from, weight): (u32, Weight)| InputArc {
        from,
        to: None,
        word: None,
        log_weight: weight.ln(),
    };
    arcs.extend(lattice.finals().map(end));
    let mut task = front.select_words(&Sentence::from_words(words), lattice, how, budget)?;
    task.input = Input::of_lattice(lattice.start(), arcs, &task.input, budget)?;
    task.unknown.retain(|&word| word < written);
    Ok(task)
}

/// `forest` with the arcs of `input` beneath each part that is the [key](Hop::key) of a hop.
pub(crate) fn with_arcs(forest: Derivations, input: &Input) -> Derivations {
    let Some(paths) = input.paths().cloned() else { return forest };
    Forest::new(forest.root(), move |node| {
        let Some(hop) = Hop::of_key(node) else { return forest.edges(node) };
        let labelled = |Edge { label: number, parts }| {
            let log_weight = paths.arc(number).log_weight.to_ne_bytes();
            let action = Some(Action::Arc(ArcTaken { number, log_weight }));
            Edge { label: Label { action, gap: None }, parts }.map_parts(Hop::key)
        };
        paths.edges(hop).into_iter().map(labelled).collect()
    })
}

/// Refuses a lattice, for what is `wanted` of a sentence alone.
pub(crate) fn refuse(sentence: &Sentence, wanted: &'static str) -> Result<(), Error> {
    let refusal =
        |lattice: &Lattice| Cause::NeedsSentence { wanted, lattice: lattice.name().into() };
    sentence.lattice().map_or(Ok(()), |lattice| Err(refusal(lattice).into()))
}

/// The number of derivations, for a method whose own count knows nothing of arcs.
pub(crate) fn count(forest: Option<Derivations>, budget: &Budget) -> Result<Count, Error> {
    let count = |forest: Derivations| spinal_forest::count(&forest, forest.root(), budget);
    Ok(forest.map_or(Ok(Count::ZERO), count)?)
}

/// The way of one derivation through a lattice.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Path {
    pub(crate) words: Vec<String>,
    pub(crate) states: Vec<u32>,
}

impl Path {
    /// The path of a proof over `task`, if that is a lattice's.
    pub(crate) fn of(proof: &Proof<NodeKey, Label>, task: &Task) -> Option<Self> {
        let paths: &Arc<Paths> = task.input.paths()?;
        let arc = |action| {
            if let Action::Arc(taken) = action { Some(paths.arc(taken.number)) } else { None }
        };
        // Parts come first, so a hop has its last arc first and then its silent ones, backwards.
        let arcs: Vec<_> = in_order(proof, arc);
        let is_silent = |arc: &InputArc| arc.to.is_some() && arc.word.is_none();
        let mut hops: Vec<_> = arcs.chunk_by(|_, next| is_silent(next)).collect();
        // A method that does not read from left to right takes no cycles.
        if task.input.is_acyclic() {
            let position: FxHashMap<_, _> = paths.states().iter().copied().zip(0..).collect();
            hops.sort_by_key(|hop| hop[0].to.map_or(u32::MAX, |to| position[&to]));
        }
        let arcs = || hops.iter().flat_map(|hop| hop.iter().rev());
        Some(Self {
            words: arcs().filter_map(|arc| Some(task.words[arc.word? as usize].clone())).collect(),
            states: arcs().map(|arc| arc.from).collect(),
        })
    }
}

impl Parse {
    /// For a lattice, the states between which items lie: the start and those that a word leads to.
    /// Each comes before those that it leads to, cycles aside.
    pub fn states(&self) -> Option<&[u32]> {
        Some(self.made.task.input.paths()?.states())
    }
}

impl Parser {
    /// Parses all the sentences of a lattice at once.
    ///
    /// ```
    /// # use spinal_lab as spinal;
    /// use spinal::{Grammar, Lattice, Options, Parser, Reads, Strategy};
    ///
    /// let grammar = Grammar::from_text("S -> S S [0.5] | 'a' [0.5]")?;
    /// let parser = Parser::new(&grammar, &Strategy::default(), &Options::new().trees(1))?;
    /// let mut prefix = Lattice::of_words(["a", "a", "a"]);
    /// prefix.add_arc(3, 3, Reads::AnyWord, None);
    /// let parse = parser.parse_lattice(&prefix)?;
    /// assert_eq!(parse.weight().expect("it has weights").to_string(), "0.375");
    /// assert_eq!(parse.trees()[0].words().expect("it has a path"), ["a", "a", "a"]);
    /// # Ok::<(), spinal::Error>(())
    /// ```
    pub fn parse_lattice(&self, lattice: &Lattice) -> Result<Parse, Error> {
        self.parse_sentence(&lattice.clone().into())
    }
}
