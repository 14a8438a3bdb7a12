//! The facts that end at one position, and the saturation that finds them.
//!
//! A finished fact without a gap says that `A[]` derives a stretch. One with a gap says that
//! `A[..p]` derives the stretch but for a part of it, which `E[..]` is left to derive once `p` is
//! popped. The push of `p` fills that gap with any finished fact of `E`.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};

use super::trail::{Mark, Trail};
use super::{Dot, DotId, Oracle};
use crate::lig::exits::Exit;
use crate::lig::{Effect, Index, Nonterminal};
use crate::{DenseId, Terminal};

/// The position that any word after the prefix leads to. What lies wholly there is the same for
/// every prefix, and is read off the grammar's exits.
const BEYOND: u32 = u32::MAX;
const BYTES_PER_FACT: usize = 96;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Gap {
    popped: Index,
    filler: Nonterminal,
    from: u32,
    to: u32,
}

impl Gap {
    fn beyond(exit: Exit) -> Option<Self> {
        exit.map(|(popped, filler)| Self { popped, filler, from: BEYOND, to: BEYOND })
    }
}

/// A production done up to `step`, from `origin` to the column that holds the fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Fact {
    step: DotId,
    origin: u32,
    gap: Option<Gap>,
}

type Marked<T> = (T, Option<Mark>);
/// A nonterminal and where it starts.
type Call = (Nonterminal, u32);
/// The fact that a push makes, but for its gap, and its parts so far.
type Unfilled = (Fact, [Option<Mark>; 2]);

/// The word that leads to a column.
#[derive(Clone, Copy)]
pub(super) enum Word<'a> {
    /// Nothing: this is the first column.
    Start,
    OneOf(&'a [Terminal]),
    /// Likewise, or nothing for the first column; and every nonterminal may start after it.
    AmongPhrases(&'a [Terminal]),
    Any,
    /// Any word, and any number after it.
    AnyAndMore,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    /// Each nonterminal called here, with the facts that wait for it.
    waiting: FxHashMap<Nonterminal, SmallVec<[Marked<Fact>; 1]>>,
    finished: FxHashMap<Call, SmallVec<[Marked<Option<Gap>>; 1]>>,
    /// What this column and those before it hold.
    bytes: usize,
}

impl Column {
    /// The column after `earlier`.
    pub(super) fn after(
        oracle: &Oracle,
        earlier: &[Column],
        word: Word<'_>,
        trail: Option<&mut Trail>,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let here = if matches!(word, Word::AnyAndMore) { BEYOND } else { earlier.len() as u32 };
        let held = earlier.last().map_or(0, |last| last.bytes);
        let mut work = Work { oracle, earlier, here, agenda: Agenda::new(trail) };
        let mut column = Self::default();
        work.read(word, &mut column);
        let keeps_all = matches!(word, Word::AmongPhrases(_));
        for nonterminal in (0..if keeps_all { oracle.entries.len() } else { 0 }).map(DenseId::new) {
            column.waiting.entry(nonterminal).or_insert_with(|| {
                work.predict(nonterminal);
                SmallVec::new()
            });
        }
        while let Some(fact) = work.agenda.queue.pop() {
            budget.check_memory(held + work.agenda.bytes())?;
            work.process(fact, &mut column);
            budget.spend(std::mem::take(&mut work.agenda.additions));
        }
        column.finished.retain(|&(nonterminal, origin), _| {
            keeps_all
                || oracle.entries[nonterminal.index()].follows_a_pop
                || (nonterminal, origin) == (oracle.start, 0)
        });
        column.finished.shrink_to_fit();
        let kept = column.waiting.values().map(|facts| facts.len()).sum::<usize>()
            + column.finished.values().map(|gaps| gaps.len()).sum::<usize>();
        column.bytes = held + kept * BYTES_PER_FACT;
        Ok(column)
    }

    /// The fact that a sentence ends here, if one does.
    pub(super) fn goal(&self, oracle: &Oracle) -> Option<Option<Mark>> {
        self.gaps_of((oracle.start, 0)).iter().find(|(gap, _)| gap.is_none()).map(|goal| goal.1)
    }

    /// The nonterminals that end here with an empty stack, each with its start.
    pub(super) fn phrases(&self) -> impl Iterator<Item = Call> {
        let whole = self.finished.iter().filter(|(_, gaps)| gaps.iter().any(|gap| gap.0.is_none()));
        whole.map(|(&call, _)| call)
    }

    /// Whether no word can be read from here, whatever the stacks hold.
    pub(super) fn is_dead_end(&self) -> bool {
        self.waiting.is_empty()
    }

    fn gaps_of(&self, call: Call) -> &[Marked<Option<Gap>>] {
        self.finished.get(&call).map_or(&[], |gaps| gaps)
    }
}

struct Agenda<'a> {
    queue: Vec<Marked<Fact>>,
    seen: FxHashMap<Fact, Option<Mark>>,
    /// Pushes whose gap ends here, so that more fillers may yet turn up.
    unfilled: FxHashMap<Call, Vec<Unfilled>>,
    /// How many those and the predictions are, which `seen` leaves out.
    unseen_count: usize,
    /// The facts offered since the budget was last told.
    additions: usize,
    trail: Option<&'a mut Trail>,
}

impl<'a> Agenda<'a> {
    fn new(trail: Option<&'a mut Trail>) -> Self {
        let (seen, unfilled) = Default::default();
        Self { queue: Vec::new(), seen, unfilled, unseen_count: 0, additions: 0, trail }
    }

    fn add(&mut self, fact: Fact, parts: &[Option<Mark>]) -> Option<Mark> {
        self.additions += 1;
        let mark = match self.seen.entry(fact) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let mark = self.trail.as_mut().and_then(|trail| trail.mark(fact.origin));
                self.queue.push((fact, mark));
                *new.insert(mark)
            }
        };
        if let (Some(trail), Some(whole)) = (&mut self.trail, mark) {
            trail.add_parts(whole, parts);
        }
        mark
    }

    fn bytes(&self) -> usize {
        (self.seen.len() + self.unseen_count) * BYTES_PER_FACT
            + self.trail.as_ref().map_or(0, |trail| trail.bytes())
    }
}

struct Work<'a, 'trail> {
    oracle: &'a Oracle,
    earlier: &'a [Column],
    here: u32,
    agenda: Agenda<'trail>,
}

impl Work<'_, '_> {
    fn read(&mut self, word: Word<'_>, column: &mut Column) {
        let oracle = self.oracle;
        let Some(last) = self.earlier.last() else {
            column.waiting.entry(oracle.start).or_default();
            return self.predict(oracle.start);
        };
        let readers: Vec<&Nonterminal> = match word {
            Word::OneOf(terminals) | Word::AmongPhrases(terminals) => terminals
                .iter()
                .flat_map(|terminal| {
                    oracle.preterminals.get(terminal.index()).into_iter().flatten()
                })
                .filter(|reader| last.waiting.contains_key(reader))
                .collect(),
            _ => {
                let called = last.waiting.keys();
                called.filter(|one| !oracle.entries[one.index()].words.is_empty()).collect()
            }
        };
        let origin = self.earlier.len() as u32 - 1;
        for &reader in readers {
            let fact = Fact { step: DotId::new(reader.index()), origin, gap: None };
            if let (Some(mark), Some(trail)) = (self.agenda.add(fact, &[]), &mut self.agenda.trail)
            {
                trail.add_reader(mark, reader);
            }
        }
    }

    fn predict(&mut self, nonterminal: Nonterminal) {
        for &step in &self.oracle.entries[nonterminal.index()].first_steps {
            let fact = Fact { step, origin: self.here, gap: None };
            match self.oracle.steps[step.index()] {
                Dot::Finished(_) => drop(self.agenda.add(fact, &[])),
                // Nothing else leads to a first step, so it cannot have been seen.
                Dot::Child { .. } => {
                    self.agenda.queue.push((fact, None));
                    self.agenda.unseen_count += 1;
                }
            }
        }
    }

    fn process(&mut self, (fact, mark): Marked<Fact>, column: &mut Column) {
        match self.oracle.steps[fact.step.index()] {
            Dot::Finished(nonterminal) => self.finish(nonterminal, (fact, mark), column),
            Dot::Child { child, effect, .. } if self.here == BEYOND => {
                // Productions whose side children derive nothing were left out.
                let exits = if effect.is_some() { self.oracle.exits.of(child) } else { &[None] };
                for &exit in exits {
                    self.advance((fact, mark), BEYOND, (Gap::beyond(exit), None), column);
                }
            }
            Dot::Child { child, .. } => {
                let waiting = column.waiting.entry(child);
                if matches!(waiting, Entry::Vacant(_)) {
                    self.predict(child);
                }
                waiting.or_default().push((fact, mark));
                for &gap in column.gaps_of((child, self.here)) {
                    self.advance((fact, mark), self.here, gap, column);
                }
            }
        }
    }

    fn finish(&mut self, nonterminal: Nonterminal, done: Marked<Fact>, column: &mut Column) {
        let (Fact { origin, gap, .. }, mark) = done;
        let call = (nonterminal, origin);
        column.finished.entry(call).or_default().push((gap, mark));
        for (push, [left, right]) in self.agenda.unfilled.get(&call).cloned().unwrap_or_default() {
            self.agenda.add(Fact { gap, ..push }, &[left, right, mark]);
        }
        let start = self.earlier.get(origin as usize).unwrap_or(column);
        for &caller in start.waiting.get(&nonterminal).into_iter().flatten() {
            self.advance(caller, origin, (gap, mark), column);
        }
    }

    /// Moves `caller` over its next child, which runs from `from` to here with this `gap`.
    fn advance(
        &mut self,
        (caller, caller_mark): Marked<Fact>,
        from: u32,
        (gap, child_mark): Marked<Option<Gap>>,
        column: &Column,
    ) {
        let Dot::Child { child, effect, next } = self.oracle.steps[caller.step.index()] else {
            return;
        };
        let moved = Fact { step: next, ..caller };
        let parts = [caller_mark, child_mark];
        match (effect, gap) {
            (None, None) => drop(self.agenda.add(moved, &parts)),
            (Some(Effect::Keep), _) => drop(self.agenda.add(Fact { gap, ..moved }, &parts)),
            (Some(Effect::Pop(popped)), _) => {
                // The child only shows that the gap is worth having; the push chooses its filler.
                let gap = Some(Gap { popped, filler: child, from, to: self.here });
                self.agenda.add(Fact { gap, ..moved }, &[caller_mark]);
            }
            (Some(Effect::Push(pushed)), Some(gap)) if gap.popped == pushed => {
                self.fill(moved, parts, gap, column);
            }
            _ => {}
        }
    }

    fn fill(&mut self, push: Fact, parts: [Option<Mark>; 2], gap: Gap, column: &Column) {
        if gap.from == BEYOND {
            for &exit in self.oracle.exits.of(gap.filler) {
                self.agenda.add(Fact { gap: Gap::beyond(exit), ..push }, &parts);
            }
            return;
        }
        let call = (gap.filler, gap.from);
        if gap.to == self.here {
            self.agenda.unfilled.entry(call).or_default().push((push, parts));
            self.agenda.unseen_count += 1;
        }
        for &(gap, filler) in self.earlier.get(gap.to as usize).unwrap_or(column).gaps_of(call) {
            self.agenda.add(Fact { gap, ..push }, &[parts[0], parts[1], filler]);
        }
    }
}
