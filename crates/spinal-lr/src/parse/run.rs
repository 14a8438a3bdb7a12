//! One run of the recogniser of Nederhof's Section 4.
//!
//! Every step pushes one letter and one state, so a run is a list of [`Frame`]s that point back
//! at each other. It holds every stack and every list of nodes that it has passed through, and
//! backtracking is truncation.

use spinal_forest::{Edge, StoredGraph};
use spinal_grammar::tag::{Event, NodeId, TreeId};

use super::cross_section::CrossSections;
use super::input::{Letter, LrInput};
use super::visited::{Met, Visited};
use crate::table::Scope;

/// The frame that a step pushed, which is its place in the run. `None` is the initial state.
pub(crate) type Top = Option<usize>;

/// A list of nodes: the frame whose "reduce subtree" pushed its head, or `None` if it is empty.
pub(crate) type List = Option<usize>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub(crate) letter: Letter,
    pub(crate) list: List,
    pub(crate) state: Met,
    pub(crate) below: Top,
    /// The words read so far.
    pub(crate) position: usize,
    /// None for a shift.
    pub(crate) reduction: Option<Reduction>,
}

/// A cross-section found on top of the stack.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reduction {
    pub(crate) scope: Scope,
    /// What it leaves of the stack.
    pub(crate) rest: Top,
    /// Its lowest frame, unless it is empty.
    lowest: Option<usize>,
    /// The list of the one letter in it that has a list.
    list: List,
}

/// Why steps that read nothing can repeat for ever.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Loop {
    StackGrows,
    ListGrows,
    StackRecurs,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Run {
    pub(crate) frames: Vec<Frame>,
}

impl Run {
    pub(crate) fn top(&self) -> Top {
        self.frames.len().checked_sub(1)
    }

    pub(crate) fn state(&self, top: Top) -> Met {
        top.map_or(Visited::initial(), |top| self.frames[top].state)
    }

    pub(crate) fn position(&self, top: Top) -> usize {
        top.map_or(0, |top| self.frames[top].position)
    }

    /// The frames of a stack, from the top down.
    pub(crate) fn stack(&self, top: Top) -> impl Iterator<Item = usize> {
        std::iter::successors(top, |&frame| self.frames[frame].below)
    }

    /// The head and tail of a list.
    pub(crate) fn split(&self, list: List) -> Option<(NodeId, List)> {
        match self.frames[list?].reduction? {
            Reduction { scope: Scope::Subtree(node), list, .. } => Some((node, list)),
            Reduction { scope: Scope::Tree(_), .. } => None,
        }
    }

    /// The cross-sections of `scope` on top of the stack. Only ε leaves allow more than one.
    pub(crate) fn cross_sections(&self, input: &LrInput, scope: Scope) -> Vec<Reduction> {
        let automaton = CrossSections::new(input, scope);
        let mut so_far = Reduction { scope, rest: self.top(), lowest: None, list: None };
        let (mut point, mut found) = (automaton.end(), Vec::new());
        loop {
            found.extend(automaton.is_final(point).then_some(so_far));
            let Some(frame) = so_far.rest.map(|top| self.frames[top]) else { return found };
            let Some(read) = automaton.read(point, frame.letter) else { return found };
            let list = so_far.list.or(frame.list);
            so_far = Reduction { scope, rest: frame.below, lowest: so_far.rest, list };
            point = read.to;
        }
    }

    /// The letter and list that `reduction` pushes as the run's next step.
    pub(crate) fn result(&self, input: &LrInput, reduction: Reduction) -> Option<(Letter, List)> {
        match reduction.scope {
            Scope::Subtree(site) => Some((input.bottom_letter(site)?, Some(self.frames.len()))),
            Scope::Tree(tree) if input.tag.tree(tree).foot.is_none() => {
                Some((input.initial_letter(tree), None))
            }
            Scope::Tree(tree) => {
                let (site, tail) = self.split(reduction.list)?;
                let admitted = input.tag.adjoinable(site).binary_search(&tree).is_ok();
                admitted.then_some((Letter::Site(site), tail))
            }
        }
    }

    /// Whether the last step closes a series that reads nothing and can be taken again. Every
    /// endless run comes to such a step.
    pub(crate) fn loops(&self) -> Option<Loop> {
        let last = self.frames.last()?;
        let no_word_since = |&frame: &usize| self.frames[frame].position == last.position;
        let mut under = self.stack(last.below).take_while(no_word_since);
        if under.any(|frame| self.frames[frame].state == last.state) {
            return Some(Loop::StackGrows);
        }
        // The frames that held this place on the stack before.
        let earlier = |frame: &Frame| frame.reduction?.lowest;
        let earlier = std::iter::successors(earlier(last), |&frame| earlier(&self.frames[frame]));
        let mut earlier = earlier.take_while(no_word_since).map(|frame| &self.frames[frame]);
        earlier.find_map(|frame| {
            (frame.letter == last.letter).then(|| self.list_recurs(frame.list, last.list))?
        })
    }

    /// Whether `new` has the head of `old`, and the steps between never looked under that head.
    fn list_recurs(&self, old: List, new: List) -> Option<Loop> {
        let (Some((old_head, old_tail)), Some((new_head, new_tail))) =
            (self.split(old), self.split(new))
        else {
            return Some(Loop::StackRecurs);
        };
        let mut tails = std::iter::successors(Some(new_tail), |&list| Some(self.split(list)?.1));
        let kept = old_head == new_head && tails.find(|&tail| tail <= old_tail) == Some(old_tail);
        kept.then_some(if new_tail == old_tail { Loop::StackRecurs } else { Loop::ListGrows })
    }

    /// Adds the derivation of this run, which accepts with `tree`, as one edge of `root`.
    pub(crate) fn record(&self, input: &LrInput, tree: TreeId, forest: &mut Forest, root: u32) {
        // For each frame: a finished tree, a subtree's decisions, or an adjunction's.
        let mut nodes: Vec<Option<u32>> = Vec::with_capacity(self.frames.len());
        for (place, frame) in self.frames.iter().enumerate() {
            let node = frame.reduction.map(|Reduction { scope, rest, list, .. }| {
                let popped = self.stack(place.checked_sub(1)).take_while(|&it| Some(it) != rest);
                let parts = self.decisions(input, scope, popped, &nodes, forest);
                let Scope::Tree(tree) = scope else { return add(forest, None, &parts) };
                let finished = add(forest, Some(Event::Finish(tree)), &parts);
                let Letter::Site(site) = frame.letter else { return finished };
                let mut parts = vec![finished];
                parts.extend(list.and_then(|subtree| nodes[subtree]));
                add(forest, Some(Event::Attach(site)), &parts)
            });
            nodes.push(node);
        }
        let parts =
            self.decisions(input, Scope::Tree(tree), self.stack(self.top()), &nodes, forest);
        forest.add_edge(root, Edge { label: Some(Event::Finish(tree)), parts: parts.into() });
    }

    /// The attachments that the frames of a cross-section stand for.
    fn decisions(
        &self,
        input: &LrInput,
        scope: Scope,
        popped: impl Iterator<Item = usize>,
        nodes: &[Option<u32>],
        forest: &mut Forest,
    ) -> Vec<u32> {
        let automaton = CrossSections::new(input, scope);
        let (mut point, mut parts) = (automaton.end(), Vec::new());
        for frame in popped {
            let letter = self.frames[frame].letter;
            let read = automaton.read(point, letter).expect("the reduction has read it before");
            match (letter, read.substituted, nodes[frame]) {
                (_, Some(site), Some(tree)) => {
                    parts.push(add(forest, Some(Event::Attach(site)), &[tree]));
                }
                (Letter::Site(_), _, Some(adjunction)) => parts.push(adjunction),
                _ => {}
            }
            point = read.to;
        }
        parts
    }
}

pub(crate) type Forest = StoredGraph<Option<Event>>;

fn add(forest: &mut Forest, label: Option<Event>, parts: &[u32]) -> u32 {
    let node = forest.add_node();
    forest.add_edge(node, Edge { label, parts: parts.into() });
    node
}
