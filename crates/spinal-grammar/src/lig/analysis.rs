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
use super::{Effect, Index, Lig, Nonterminal, NormalBody, NormalLig, Object, Part, Production};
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
    /// Who can pop an index into a nonterminal.
    poppers: FxHashMap<Nonterminal, Vec<(Index, Nonterminal)>>,
    /// Where each nonterminal's spine can go: with the same stack, or with one more index.
    moves: Moves,
    /// The reachable nonterminals that start a spine.
    roots: Vec<Nonterminal>,
    reached: Vec<bool>,
}

impl Lig {
    /// Works out, in polynomial time, which stacks reach each nonterminal and which it can use up.
    pub fn analyze(&self, budget: &Budget) -> Result<Analysis, LimitReached> {
        let (marked, bottom) = with_tests_first(self);
        let grammar = marked.normal_form();
        let exits = Exits::new(&grammar, SideChildren::MustDeriveStrings, budget)?;
        let mut finishers = Vec::new();
        let mut poppers: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (nonterminal, _) in grammar.vocabulary.nonterminals.iter() {
            for exit in exits.of(nonterminal) {
                match *exit {
                    None => finishers.push(nonterminal),
                    Some((top, after)) => {
                        poppers.entry(after).or_default().push((top, nonterminal))
                    }
                }
            }
        }
        let moves = spine_moves(&grammar, budget)?;
        let (roots, reached) = reach(&grammar, &moves);
        let (written, start) = (self.vocabulary.nonterminals.len(), grammar.start);
        Ok(Analysis { written, start, bottom, finishers, poppers, moves, roots, reached })
    }
}

/// The same grammar with a new index at the bottom of every stack, and with each left side matched
/// in a step of its own. Normal form alone would reach the children of a production before it found
/// that the production does not apply.
fn with_tests_first(grammar: &Lig) -> (Lig, Index) {
    let mut vocabulary = grammar.vocabulary.clone();
    let bottom = vocabulary.indices.fresh("⊥");
    let marked = |object: &Object| {
        let mut object = object.clone();
        if !object.inherits {
            object.indices.insert(0, bottom);
        }
        object
    };
    let plain = |nonterminal, inherits| Object { nonterminal, inherits, indices: Vec::new() };
    let start = vocabulary.nonterminals.fresh("<start>");
    let body = vec![Part::Object(marked(&plain(grammar.start, false)))];
    let mut productions = vec![Production { head: plain(start, false), body }];
    let mut matched = FxHashMap::default();
    for Production { head, body } in &grammar.productions {
        let helper = *matched.entry(head).or_insert_with(|| {
            let helper = vocabulary.nonterminals.fresh(&format!("<{}>", productions.len()));
            let head = Object { inherits: true, ..marked(head) };
            productions.push(Production { head, body: vec![Part::Object(plain(helper, true))] });
            helper
        });
        let body = body.iter().map(|part| match part {
            Part::Object(child) => Part::Object(marked(child)),
            word => word.clone(),
        });
        productions.push(Production { head: plain(helper, head.inherits), body: body.collect() });
    }
    (Lig { vocabulary, start, productions }, bottom)
}

type Moves = Vec<Vec<(Option<Index>, Nonterminal)>>;

/// A pop is no move of its own: it ends a balanced stretch, which leaves the stack as it was.
fn spine_moves(grammar: &NormalLig, budget: &Budget) -> Result<Moves, LimitReached> {
    let exits = Exits::new(grammar, SideChildren::Ignored, budget)?;
    let mut moves = vec![Vec::new(); grammar.vocabulary.nonterminals.len()];
    for production in &grammar.productions {
        let NormalBody::Children { children, spine, effect } = &production.body else { continue };
        let (child, moves) = (children[*spine], &mut moves[production.head.index()]);
        match *effect {
            Effect::Keep => moves.push((None, child)),
            Effect::Push(top) => {
                moves.push((Some(top), child));
                moves.extend(exits.after(child, top).map(|after| (None, after)));
            }
            Effect::Pop(_) => {}
        }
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
        let mut productive = FxHashSet::default();
        let mut agenda = self.after_push(&self.finishers, self.bottom);
        while let Some(next) = agenda.pop() {
            if productive.insert(next) {
                let above = self.poppers_into(next).filter(|&(top, _)| top != self.bottom);
                agenda.extend(above.map(|(_, popper)| popper));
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
            budget.check_memory((visits.len() + queue.len()) * BYTES_PER_VISIT + set_bytes)?;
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
                    set_bytes += size_of_val(&above[..]);
                    sets.insert_full(above).0
                });
                queue.push_back(((to, above), Some((number, pushed))));
            }
        }
        Ok(None)
    }

    fn poppers_into(&self, after: Nonterminal) -> impl Iterator<Item = (Index, Nonterminal)> {
        self.poppers.get(&after).into_iter().flatten().copied()
    }

    /// Who derives a string once `top` is pushed onto a stack from which just `below` do; sorted.
    fn after_push(&self, below: &[Nonterminal], top: Index) -> Vec<Nonterminal> {
        let pops = below.iter().flat_map(|&after| self.poppers_into(after));
        let mut above: Vec<_> = pops.filter(|pop| pop.0 == top).map(|pop| pop.1).collect();
        above.sort_unstable();
        above.dedup();
        above
    }
}
