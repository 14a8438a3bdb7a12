//! The definition of derivation, read literally on the written grammar with whole stacks.
//!
//! A goal asks whether `A[stack]` derives a stretch of the input. There may be infinitely many, so
//! those past a bound are left open. An answer is given only if it is the same whether all the
//! open goals fail or all succeed.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_grammar::lig::{Index, Lig, Nonterminal, Part, ProductionId};
use spinal_grammar::{DenseId, Input};

/// Stacks may be this much higher than the input is long.
const SPARE_HEIGHT: usize = 5;
const MOST_GOALS: usize = 1000;

/// A number of derivations, displayed as the conformance cases write it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derivations {
    /// So many.
    Finite(u128),
    /// Infinitely many.
    Infinite,
}

impl fmt::Display for Derivations {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(count) => write!(out, "{count}"),
            Self::Infinite => out.write_str("infinite"),
        }
    }
}

type Stretch = (Nonterminal, usize, usize);
type Goal = (Stretch, Vec<Index>);
/// A production, with the numbers of its children's goals.
type Way = (ProductionId, Vec<usize>);

/// The derivations of one input. Each answer is `None` where the bounds leave it open.
#[derive(Debug)]
pub struct BruteForce {
    /// The ways to each goal that was explored. The first goal is the root; open goals come last
    /// or are too high, and have `None`.
    ways: Vec<Option<Vec<Way>>>,
    surely: Vec<bool>,
    possibly: Vec<bool>,
}

/// Explores the derivations of `input`, which should have no more than about eight words.
pub fn brute_force(grammar: &Lig, input: &Input) -> BruteForce {
    let backbone = backbone(grammar, input);
    let mut goals: Vec<Goal> = vec![((grammar.start, 0, input.len()), Vec::new())];
    let mut numbers = FxHashMap::from_iter([(goals[0].clone(), 0)]);
    let mut ways = Vec::new();
    let mut known_splits = FxHashMap::default();
    while let Some(((head, from, to), stack)) = goals.get(ways.len()).cloned() {
        if stack.len() > input.len() + SPARE_HEIGHT || ways.len() >= MOST_GOALS {
            ways.push(None);
            continue;
        }
        let mut found = Vec::new();
        let productions = grammar.productions.iter().enumerate();
        for (id, production) in productions.filter(|(_, one)| one.head.nonterminal == head) {
            let rest = stack.strip_suffix(&production.head.indices[..]);
            let Some(rest) = rest.filter(|rest| production.head.inherits || rest.is_empty()) else {
                continue;
            };
            let splits = known_splits
                .entry((id, from, to))
                .or_insert_with(|| splits(&production.body, from, to, input, &backbone));
            for split in &*splits {
                let children = production.children().zip(split).map(|(child, &stretch)| {
                    let below = if child.inherits { rest } else { &[] };
                    let goal = (stretch, [below, &child.indices].concat());
                    *numbers.entry(goal).or_insert_with_key(|goal| {
                        goals.push(goal.clone());
                        goals.len() - 1
                    })
                });
                found.push((ProductionId::new(id), children.collect()));
            }
        }
        ways.push(Some(found));
    }
    BruteForce { surely: successes(&ways, false), possibly: successes(&ways, true), ways }
}

/// What each nonterminal derives if stacks are ignored. No other goal can succeed.
fn backbone(grammar: &Lig, input: &Input) -> FxHashSet<Stretch> {
    let mut known = FxHashSet::default();
    for length in 0..=input.len() {
        for from in 0..=input.len() - length {
            let to = from + length;
            while let Some(production) = grammar.productions.iter().find(|production| {
                !known.contains(&(production.head.nonterminal, from, to))
                    && !splits(&production.body, from, to, input, &known).is_empty()
            }) {
                known.insert((production.head.nonterminal, from, to));
            }
        }
    }
    known
}

/// Every way to lay `body` over a stretch, as the stretches of its nonterminals.
fn splits(
    body: &[Part],
    from: usize,
    to: usize,
    input: &Input,
    allowed: &FxHashSet<Stretch>,
) -> Vec<Vec<Stretch>> {
    match body.split_last() {
        None if from == to => vec![Vec::new()],
        Some((Part::Terminal(word), rest)) if from < to && input.at(to - 1).contains(word) => {
            splits(rest, from, to - 1, input, allowed)
        }
        Some((Part::Object(last), rest)) => (from..=to)
            .map(|middle| (last.nonterminal, middle, to))
            .filter(|stretch| allowed.contains(stretch))
            .flat_map(|stretch| {
                let before = splits(rest, from, stretch.1, input, allowed);
                before.into_iter().map(move |before| [before, vec![stretch]].concat())
            })
            .collect(),
        _ => Vec::new(),
    }
}

fn successes(ways: &[Option<Vec<Way>>], open_goals_succeed: bool) -> Vec<bool> {
    let mut succeeds: Vec<bool> =
        ways.iter().map(|ways| ways.is_none() && open_goals_succeed).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for goal in (0..ways.len()).rev() {
            if !succeeds[goal] && working(&ways[goal], &succeeds).next().is_some() {
                (succeeds[goal], changed) = (true, true);
            }
        }
    }
    succeeds
}

fn working<'a>(ways: &'a Option<Vec<Way>>, succeeds: &[bool]) -> impl Iterator<Item = &'a Way> {
    ways.iter().flatten().filter(|(_, children)| children.iter().all(|&child| succeeds[child]))
}

impl BruteForce {
    /// Whether the input is a sentence.
    pub fn accepted(&self) -> Option<bool> {
        (self.surely[0] == self.possibly[0]).then_some(self.surely[0])
    }

    /// How many derivations it has. Also `None` past `u128`.
    pub fn count(&self) -> Option<Derivations> {
        let Some(order) = self.children_first() else { return Some(Derivations::Infinite) };
        if self.used(&self.possibly).iter().any(|&goal| self.ways[goal].is_none()) {
            return None;
        }
        let mut counts = vec![0u128; self.ways.len()];
        for goal in order {
            for (_, children) in working(&self.ways[goal], &self.surely) {
                let product =
                    children.iter().try_fold(1, |all, &one| counts[one].checked_mul(all))?;
                counts[goal] = counts[goal].checked_add(product)?;
            }
        }
        Some(Derivations::Finite(counts[0]))
    }

    /// The derivations as productions in postorder, sorted; `None` if there are over `most`.
    pub fn derivations(&self, most: usize) -> Option<Vec<Vec<ProductionId>>> {
        if !matches!(self.count()?, Derivations::Finite(count) if count <= most as u128) {
            return None;
        }
        let mut lists: Vec<Vec<Vec<ProductionId>>> = vec![Vec::new(); self.ways.len()];
        for goal in self.children_first()? {
            for (production, children) in working(&self.ways[goal], &self.surely) {
                let stems = children.iter().fold(vec![Vec::new()], |stems, &child| {
                    let pairs = stems.iter().flat_map(|s| lists[child].iter().map(move |l| (s, l)));
                    pairs.map(|(stem, list)| [&stem[..], list].concat()).collect()
                });
                lists[goal].extend(stems.into_iter().map(|s| [s, vec![*production]].concat()));
            }
        }
        lists[0].sort();
        Some(lists.swap_remove(0))
    }

    /// The goals in some derivation of the root, if exactly these goals succeed.
    fn used(&self, succeeds: &[bool]) -> FxHashSet<usize> {
        let mut used = FxHashSet::default();
        let mut agenda = vec![0];
        while let Some(goal) = agenda.pop() {
            if used.insert(goal) {
                agenda.extend(working(&self.ways[goal], succeeds).flat_map(|way| &way.1));
            }
        }
        used
    }

    /// The goals of the sure derivations, each after its children; `None` if they form a cycle.
    fn children_first(&self) -> Option<Vec<usize>> {
        let mut left: Vec<usize> = self.used(&self.surely).into_iter().collect();
        left.sort_unstable_by(|a, b| b.cmp(a));
        let mut placed = vec![false; self.ways.len()];
        let mut order = Vec::new();
        while !left.is_empty() {
            let before = order.len();
            left.retain(|&goal| {
                let mut children = working(&self.ways[goal], &self.surely).flat_map(|way| &way.1);
                placed[goal] = children.all(|&child| placed[child]);
                order.extend(placed[goal].then_some(goal));
                !placed[goal]
            });
            if order.len() == before {
                return None;
            }
        }
        Some(order)
    }
}
