//! The recogniser of Nederhof's Section 4, with every choice tried depth first.
//!
//! It takes exponential time at worst, and on many grammars some run never ends. Such a run is
//! recognised the first time that it comes round, and the search then fails as a whole, since the
//! derivations found so far may not be all.

use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Hypergraph, StoredGraph};
use spinal_grammar::tag::{Derivation, Event, TreeId};

use super::input::LrInput;
use super::run::{Forest, Frame, Loop, Run};
use super::trace::{Ending, TraceRow, rows};
use super::visited::{Met, Visited};
use crate::StateGraph;
use crate::names::scope_name;
use crate::table::{Reach, Scope};

/// The steps after which [`backtrack`] gives up: a few seconds' worth.
pub const MOST_STEPS: u64 = 20_000_000;

const ADVICE: &str = "the strategy `lr` tabulates the same automaton in polynomial time";

/// Why backtracking gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BacktrackError {
    /// Some run goes on for ever.
    #[error(
        "backtracking cannot end: at position {position}, reducing {reduction} {cause} without \
         reading a word; {ADVICE}"
    )]
    Endless {
        /// The words read before the loop.
        position: usize,
        /// A tree or subtree that the loop reduces.
        reduction: String,
        /// What the loop does, and what in a grammar causes that.
        cause: &'static str,
    },
    /// There were too many runs.
    #[error("backtracking was stopped after {0} steps; {ADVICE}")]
    Steps(u64),
    /// The budget was spent. Each step counts as an item.
    #[error("{0}; {ADVICE}")]
    Limit(#[from] LimitReached),
}

/// What backtracking found.
#[derive(Debug)]
pub struct Backtracked<'a> {
    input: LrInput<'a>,
    visited: Visited,
    forest: Forest,
    count: u64,
    read: usize,
    steps: u64,
    /// The first run that accepted, or else the longest of those that read furthest.
    shown: Run,
    accepted_with: Option<TreeId>,
}

/// Tries every run on `input`, for at most [`MOST_STEPS`] steps.
pub fn backtrack<'a>(
    input: LrInput<'a>,
    budget: &Budget,
) -> Result<Backtracked<'a>, BacktrackError> {
    backtrack_within(input, MOST_STEPS, budget)
}

/// Tries every run on `input`, for at most `most_steps` steps.
pub fn backtrack_within<'a>(
    input: LrInput<'a>,
    most_steps: u64,
    budget: &Budget,
) -> Result<Backtracked<'a>, BacktrackError> {
    let mut found = Backtracked {
        visited: Visited::new(&input, Reach::Closure),
        input,
        forest: Forest::default(),
        count: 0,
        read: 0,
        steps: 0,
        shown: Run::default(),
        accepted_with: None,
    };
    found.forest.add_node();
    // Each untried step, with the length of the run that it continues.
    let (mut run, mut untried) = (Run::default(), Vec::new());
    // How many frames the run still shares with the one shown.
    let mut shared = 0;
    loop {
        let first = untried.len();
        let accepting = found.steps_from(&run, |frame| untried.push((run.frames.len(), frame)));
        untried[first..].reverse();
        found.note(&run, &accepting, &mut shared);
        let Some((length, frame)) = untried.pop() else { return Ok(found) };
        if found.steps >= most_steps {
            return Err(BacktrackError::Steps(most_steps));
        }
        let frames = run.frames.len() + untried.len() + found.shown.frames.len();
        let bytes = found.forest.bytes() + found.visited.bytes() + frames * size_of::<Frame>();
        budget.check(found.steps as usize, bytes)?;
        shared = shared.min(length);
        run.frames.truncate(length);
        run.frames.push(frame);
        if let (Some(kind), Some(reduction)) = (run.loops(), frame.reduction) {
            return Err(BacktrackError::Endless {
                position: frame.position,
                reduction: scope_name(&found.input.tag, reduction.scope),
                cause: match kind {
                    Loop::StackGrows => "grows the stack for ever (hidden left recursion)",
                    Loop::ListGrows => {
                        "grows a list of nodes for ever (adjunction at or above a foot)"
                    }
                    Loop::StackRecurs => "comes round for ever (a tree that adds no word)",
                },
            });
        }
    }
}

impl Backtracked<'_> {
    /// The root of [`forest`](Self::forest).
    const ROOT: u32 = 0;

    /// Offers each step that continues `run`, and returns the trees with which it accepts.
    fn steps_from(&mut self, run: &Run, mut offer: impl FnMut(Frame)) -> Vec<TreeId> {
        let (input, top) = (&self.input, run.top());
        let (state, position) = (run.state(top), run.position(top));
        for letter in input.readings(input.words.at(position)) {
            if let Some(state) = self.visited.goto(input, state, letter) {
                let position = position + 1;
                offer(Frame { letter, list: None, state, below: top, position, reduction: None });
            }
        }
        let mut accepting = Vec::new();
        for &scope in self.visited.reductions(input, state).iter() {
            // A reduction that fails is work too.
            self.steps += 1;
            for reduction in run.cross_sections(input, scope) {
                let below = reduction.rest;
                if let Scope::Tree(tree) = scope
                    && (below, position) == (None, input.words.len())
                    && input.is_start(tree)
                {
                    accepting.push(tree);
                }
                if let Some((letter, list)) = run.result(input, reduction)
                    && let Some(state) = self.visited.goto(input, run.state(below), letter)
                {
                    offer(Frame {
                        letter,
                        list,
                        state,
                        below,
                        position,
                        reduction: Some(reduction),
                    });
                }
            }
        }
        self.steps += 1;
        accepting
    }

    /// Records the derivations of `run`, and keeps it if it is the best to show.
    fn note(&mut self, run: &Run, accepting: &[TreeId], shared: &mut usize) {
        let progress = |run: &Run| (run.position(run.top()), run.frames.len());
        self.read = self.read.max(progress(run).0);
        if self.count == 0 && (!accepting.is_empty() || progress(run) > progress(&self.shown)) {
            self.shown.frames.truncate(*shared);
            self.shown.frames.extend_from_slice(&run.frames[*shared..]);
            (*shared, self.accepted_with) = (run.frames.len(), accepting.first().copied());
        }
        for &tree in accepting {
            run.record(&self.input, tree, &mut self.forest, Self::ROOT);
            self.count += 1;
            self.steps += run.frames.len() as u64;
        }
    }

    /// Whether the input is a sentence.
    pub fn accepted(&self) -> bool {
        self.count > 0
    }

    /// The most words that a run read.
    pub fn read(&self) -> usize {
        self.read
    }

    /// The number of derivations, which is the number of accepting runs.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The configurations visited, the reductions tried in them, and the steps recorded.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The derivations as a forest of [`Event`]s, and its root, if the input is a sentence.
    pub fn forest(&self) -> Option<(&StoredGraph<Option<Event>>, u32)> {
        self.accepted().then_some((&self.forest, Self::ROOT))
    }

    /// The derivations, in the order found.
    pub fn derivations(&self) -> impl Iterator<Item = Derivation> {
        self.forest.edges(Self::ROOT).into_iter().map(|edge| {
            let (mut pending, mut events) = (vec![edge], Vec::new());
            while let Some(edge) = pending.pop() {
                events.push((edge.label, edge.parts.len()));
                pending.extend(edge.parts.iter().flat_map(|&part| self.forest.edges(part)));
            }
            Derivation::from_events(&self.input.tag, events.into_iter().rev())
                .expect("an accepting run is a derivation")
        })
    }

    /// The first accepting run, or else the longest of the runs that read furthest, as in
    /// Nederhof's Section 5. States are numbered as in `graph` if it has them all, and otherwise as
    /// they appear.
    pub fn trace<'t>(
        &'t self,
        graph: Option<&'t StateGraph>,
    ) -> impl Iterator<Item = TraceRow> + 't {
        let mut appearing = indexmap::IndexSet::from([Visited::initial()]);
        appearing.extend(self.shown.frames.iter().map(|frame| frame.state));
        let in_graph = |&state: &Met| graph?.number(self.visited.id(state)?);
        let numbers = appearing.iter().map(in_graph).collect::<Option<Vec<_>>>();
        let numbers = numbers.unwrap_or_else(|| (0..appearing.len()).collect());
        let numbers: FxHashMap<_, _> = appearing.into_iter().zip(numbers).collect();
        let number = move |state| numbers[&state];
        let ending = self.accepted_with.map_or(Ending::Stuck, Ending::Accept);
        rows(&self.input, &self.shown, ending, number)
    }
}
