//! Exact facts about a written grammar: what is reached, what derives strings, and dead stacks.
//!
//! Both the stacks that reach a nonterminal and those from which it derives a string are regular
//! sets, read from the bottom up. A dead stack lies in the first and not in the second, so the
//! search determinises the second as it goes. That is exponential at worst, as it must be for
//! inclusion of automata, and all else here is polynomial.

use std::collections::VecDeque;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use spinal_deduce::{Budget, LimitReached};

use super::exits::{Exits, SideChildren};
use super::marked::{Question, bottom_of, marked};
use super::{Effect, Index, Lig, Nonterminal, NormalBody, NormalLig};
use crate::DenseId;

/// A nonterminal with a stack that the start symbol reaches, and that derives no string.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeadStack {
    /// The nonterminal.
    pub nonterminal: Nonterminal,
    /// Its stack, with the top last.
    pub stack: Vec<Index>,
}

/// What [`Lig::analyze`] finds, in the grammar's own nonterminals and indices.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The number of nonterminals in the written grammar; helpers come after them.
    written: usize,
    start: Nonterminal,
    bottom: Index,
    /// Who derives a string from the empty stack.
    finishers: Vec<Nonterminal>,
    /// For each index, sorted: a nonterminal, and one that can pop the index into it.
    pops: Vec<Vec<(Nonterminal, Nonterminal)>>,
    /// Where each nonterminal's spine can go: with the same stack, or with one more index.
    moves: Moves,
    /// The reachable nonterminals that start a spine.
    roots: Vec<Nonterminal>,
    reached: Vec<bool>,
}

impl Lig {
    /// Works out, in polynomial time, which stacks reach each nonterminal and which it can use up.
    /// Its memory stays [held](Budget::hold).
    pub fn analyze(&self, budget: &Budget) -> Result<Analysis, LimitReached> {
        let (written, bottom) = (self.vocabulary.nonterminals.len(), bottom_of(self));
        let (mut finishers, mut pops) = (Vec::new(), vec![Vec::new(); bottom.index() + 1]);
        let start = budget.briefly(|| {
            let grammar = marked(self, Question::Derives, budget)?;
            let exits = Exits::new(&grammar, SideChildren::MustDeriveStrings, budget)?;
            for (nonterminal, _) in grammar.vocabulary.nonterminals.iter() {
                for exit in exits.of(nonterminal) {
                    match *exit {
                        None => finishers.push(nonterminal),
                        Some((top, after)) => pops[top.index()].push((after, nonterminal)),
                    }
                }
            }
            Ok::<_, LimitReached>(grammar.start)
        })?;
        pops.iter_mut().for_each(|pops| pops.sort_unstable());
        budget.hold(bytes_of(&pops));
        let (moves, (roots, reached)) = budget.briefly(|| {
            let grammar = marked(self, Question::Reaches, budget)?;
            let moves = spine_moves(&grammar, budget)?;
            let reach = reach(&grammar, &moves);
            Ok::<_, LimitReached>((moves, reach))
        })?;
        budget.hold(bytes_of(&moves));
        Ok(Analysis { written, start, bottom, finishers, pops, moves, roots, reached })
    }
}

fn bytes_of<T>(lists: &[Vec<T>]) -> usize {
    size_of_val(lists) + lists.iter().map(|list| list.capacity() * size_of::<T>()).sum::<usize>()
}

type Moves = Vec<Vec<(Option<Index>, Nonterminal)>>;

/// A pop is no move of its own: it ends a balanced stretch, which leaves the stack as it was.
fn spine_moves(grammar: &NormalLig, budget: &Budget) -> Result<Moves, LimitReached> {
    let exits = Exits::new(grammar, SideChildren::Ignored, budget)?;
    let (mut moves, mut count) = (vec![Vec::new(); grammar.vocabulary.nonterminals.len()], 0);
    for production in &grammar.productions {
        let NormalBody::Children { children, spine, effect } = &production.body else { continue };
        let (child, moves) = (children[*spine], &mut moves[production.head.index()]);
        let before = moves.len();
        match *effect {
            Effect::Keep => moves.push((None, child)),
            Effect::Push(top) => {
                moves.push((Some(top), child));
                moves.extend(exits.after(child, top).map(|after| (None, after)));
            }
            Effect::Pop(_) => {}
        }
        count += moves.len() - before;
        budget.spend(moves.len() - before);
        budget.check_memory(2 * count * size_of::<(Option<Index>, Nonterminal)>())?;
    }
    Ok(moves)
}

/// The reachable nonterminals that start a spine, and for each nonterminal whether it is reached.
fn reach(grammar: &NormalLig, moves: &Moves) -> (Vec<Nonterminal>, Vec<bool>) {
    let mut sides = vec![Vec::new(); moves.len()];
    for production in &grammar.productions {
        sides[production.head.index()].extend(production.side_children());
    }
    let mut roots = vec![grammar.start];
    let mut reached = vec![false; moves.len()];
    let mut agenda = roots.clone();
    while let Some(next) = agenda.pop().map(Nonterminal::index) {
        if !std::mem::replace(&mut reached[next], true) {
            roots.extend(&sides[next]);
            agenda.extend(&sides[next]);
            agenda.extend(moves[next].iter().map(|&(_, to)| to));
        }
    }
    (roots, reached)
}

/// A nonterminal, and the number of the set of those that derive a string from its stack.
type Visit = (Nonterminal, usize);
/// The number of the visit before, and the index pushed since.
type Arrival = Option<(usize, Option<Index>)>;
const BYTES_PER_VISIT: usize = 96;

impl Analysis {
    /// Whether the grammar has no sentence.
    pub fn is_language_empty(&self) -> bool {
        self.finishers.binary_search(&self.start).is_err()
    }

    /// The nonterminals that occur in nothing that the start symbol derives.
    pub fn unreachable(&self) -> Vec<Nonterminal> {
        (0..self.written).filter(|&one| !self.reached[one]).map(Nonterminal::new).collect()
    }

    /// The nonterminals that derive no string, whatever their stack.
    pub fn unproductive(&self) -> Vec<Nonterminal> {
        let mut poppers: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for &(after, popper) in self.pops[..self.bottom.index()].iter().flatten() {
            poppers.entry(after).or_default().push(popper);
        }
        let mut productive = FxHashSet::default();
        let mut agenda = self.after_push(&self.finishers, self.bottom);
        while let Some(next) = agenda.pop() {
            if productive.insert(next) {
                agenda.extend(poppers.remove(&next).unwrap_or_default());
            }
        }
        (0..self.written).map(Nonterminal::new).filter(|one| !productive.contains(one)).collect()
    }

    /// A dead stack with as few indices as any, if the grammar has one.
    pub fn dead_stack(&self, budget: &Budget) -> Result<Option<DeadStack>, LimitReached> {
        let mut sets = IndexSet::<_, FxBuildHasher>::from_iter([self.finishers.clone()]);
        let mut set_bytes = 0;
        let mut successors = FxHashMap::default();
        let mut visits: IndexMap<Visit, Arrival, FxBuildHasher> = IndexMap::default();
        // Moves that push nothing go to the front, so that stacks are met in order of height.
        let mut queue: VecDeque<(Visit, Arrival)> =
            self.roots.iter().map(|&root| ((root, 0), None)).collect();
        while let Some((visit @ (nonterminal, set), arrival)) = queue.pop_front() {
            let entries = visits.len() + queue.len() + successors.len() + sets.len();
            budget.check_memory(entries * BYTES_PER_VISIT + set_bytes)?;
            if visits.contains_key(&visit) {
                continue;
            }
            if nonterminal.index() < self.written && sets[set].binary_search(&nonterminal).is_err()
            {
                let back = std::iter::successors(arrival, |&(before, _)| visits[before]);
                let pushed = back.filter_map(|(_, pushed)| pushed.filter(|&it| it != self.bottom));
                let mut stack: Vec<Index> = pushed.collect();
                stack.reverse();
                return Ok(Some(DeadStack { nonterminal, stack }));
            }
            let (number, _) = visits.insert_full(visit, arrival);
            for &(pushed, to) in &self.moves[nonterminal.index()] {
                let Some(top) = pushed else {
                    queue.push_front(((to, set), Some((number, None))));
                    continue;
                };
                let above = *successors.entry((set, top)).or_insert_with(|| {
                    let above = self.after_push(&sets[set], top);
                    budget.spend(sets[set].len().min(self.pops[top.index()].len()) + above.len());
                    let (bytes, (number, is_new)) =
                        (size_of_val(&above[..]), sets.insert_full(above));
                    set_bytes += if is_new { 2 * bytes } else { 0 };
                    number
                });
                budget.check_memory(entries * BYTES_PER_VISIT + set_bytes)?;
                queue.push_back(((to, above), Some((number, pushed))));
            }
        }
        Ok(None)
    }

    /// Who derives a string once `top` is pushed onto a stack from which just `below` do; sorted.
    fn after_push(&self, below: &[Nonterminal], top: Index) -> Vec<Nonterminal> {
        // Either side may be as large as the grammar, so the shorter is walked.
        let pops = &self.pops[top.index()];
        let mut above: Vec<_> = if pops.len() <= below.len() {
            pops.iter().filter(|pop| below.binary_search(&pop.0).is_ok()).map(|pop| pop.1).collect()
        } else {
            let into = |&after: &Nonterminal| {
                let from = &pops[pops.partition_point(|pop| pop.0 < after)..];
                from.iter().take_while(move |pop| pop.0 == after).map(|pop| pop.1)
            };
            below.iter().flat_map(into).collect()
        };
        above.sort_unstable();
        above.dedup();
        above
    }
}
