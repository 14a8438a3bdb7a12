//! All that is known of prefixes before any word is: the constants, and the steps between items.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Edge, Hypergraph, Inside, Weight};
use spinal_grammar::lig::NormalLig;
use spinal_grammar::{DenseId, Grouped};

use super::NONE;
use super::drafts::{Draft, fold_multiples, trim};
use super::join::Join;
use super::kinds::{Kind, Way};
use super::skeleton::{Rule, Shape, Skeleton};
use super::sums::{Closure, Weighed};

/// A grammar, ready to weigh prefixes.
///
/// A *category* is a symbol of the skeleton with a kind that is not constant. Only those that can
/// be made and can be of use have a number.
pub struct Plan {
    total: Weight,
    pub(super) categories: Vec<Category>,
    /// The forward category of the root.
    pub(super) root: u32,
    /// By terminal and last for the end, its category when it is read.
    pub(super) words: Vec<u32>,
    pub(super) joins: Vec<Join>,
    /// Each join with a category that is the later part in it, in rising order.
    pub(super) wants: Vec<(u32, u32)>,
    /// By earlier part.
    pub(super) steps: Grouped<Step>,
    pub(super) closure: Closure,
    /// By category, those that are not forward and whose first word can be its first.
    pub(super) begins: Grouped<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Category {
    /// Its [guard](Kind::guard).
    pub(super) guard: u32,
    pub(super) is_guard: bool,
    /// If it is the forward category of a word, a place in [`Plan::words`].
    pub(super) foretells: u32,
    /// A bit for each join in which it is the later part.
    pub(super) joins: u64,
}

/// A step with two parts.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// A place in [`Plan::wants`].
    pub(super) place: u32,
    /// The later part if it must begin with the next word, or else the number of categories.
    pub(super) next: u32,
    pub(super) made: Weighed,
}

fn category(symbol: u32, kind: Kind) -> u32 {
    symbol * Kind::COUNT as u32 + kind.0
}

/// The rules with all the ways in which they can lie. As a hypergraph it has the constants.
struct Ways {
    skeleton: Skeleton,
    by_shape: [Vec<Way>; Shape::ALL.len()],
}

impl Ways {
    fn of(&self, rule: &Rule) -> &[Way] {
        &self.by_shape[rule.shape as usize]
    }

    /// The parts whose weights are constant, when a rule lies in this way.
    fn constants(rule: &Rule, way: &Way) -> impl Iterator<Item = u32> {
        let parts = rule.symbols.iter().zip(&way.kinds).skip(1);
        parts.filter(|(_, kind)| kind.is_constant()).map(|(&symbol, &kind)| category(symbol, kind))
    }

    fn drafts(
        &self,
        constant: impl Fn(u32) -> Weight,
        budget: &Budget,
    ) -> Result<(Vec<Draft>, Vec<Join>), LimitReached> {
        let (mut drafts, mut joins) = (Vec::new(), IndexSet::<_, FxBuildHasher>::default());
        for rule in self.skeleton.rules.values() {
            // A rule with a part that derives nothing lies in no way.
            let parts = rule.symbols[1..].iter().filter(|&&part| part != NONE);
            if parts.map(|&part| constant(category(part, Kind::ANY))).any(Weight::is_zero) {
                continue;
            }
            for way in self.of(rule) {
                let weight =
                    Self::constants(rule, way).fold(rule.weight, |all, one| all * constant(one));
                let Some(step) = way.step.as_ref().filter(|_| !weight.is_zero()) else { continue };
                let at = |place: usize| category(rule.symbols[place], way.kinds[place]);
                let (earlier, join) =
                    step.earlier.as_ref().map_or((NONE, NONE), |(place, join)| {
                        (at(*place), joins.insert_full(join).0 as u32)
                    });
                let (makes, later) = (at(step.makes), at(step.later));
                let first = if way.kinds[0].is_forward() { NONE } else { at(step.first) };
                drafts.push(Draft { makes, later, earlier, join, first, weight });
            }
            budget.spend(self.of(rule).len());
            budget.check_memory(4 * size_of_val(&drafts[..]))?;
        }
        Ok((drafts, joins.into_iter().cloned().collect()))
    }
}

impl Hypergraph for Ways {
    /// A constant category, or [`NONE`], which needs them all.
    type Node = u32;
    type Label = Weight;

    fn edges(&self, node: u32) -> Vec<Edge<u32, Weight>> {
        if node == NONE {
            let symbols = 0..self.skeleton.symbols as u32;
            let all = |symbol| (0..Kind::CONSTANTS).map(move |kind| category(symbol, Kind(kind)));
            let needs = |symbol| Edge { label: Weight::ZERO, parts: all(symbol).collect() };
            return symbols.map(needs).collect();
        }
        let (symbol, kind) = (node / Kind::COUNT as u32, Kind(node % Kind::COUNT as u32));
        let mut edges = Vec::new();
        if symbol <= self.skeleton.end && kind == Kind::ANY {
            edges.push(Edge { label: Weight::ONE, parts: Default::default() });
        }
        for rule in self.skeleton.rules.get(symbol) {
            let ways = self.of(rule).iter().filter(|way| way.kinds[0] == kind);
            let edge =
                |way| Edge { label: rule.weight, parts: Self::constants(rule, way).collect() };
            edges.extend(ways.map(edge));
        }
        edges
    }
}

impl Plan {
    /// The plan, unless the grammar's total weight diverges. Its memory stays [held](Budget::hold).
    pub fn new(grammar: &NormalLig, budget: &Budget) -> Result<Option<Self>, LimitReached> {
        let before = budget.held();
        let ways =
            Ways { skeleton: Skeleton::new(grammar, budget)?, by_shape: Shape::ALL.map(Way::all) };
        let sums = Inside::new(&ways, NONE, |&weight| weight, budget)?;
        let sums = sums.expect("a weight can be infinite");
        let constant = |one| *sums.of(one).expect("all constants are needed");
        let Skeleton { symbols, end, .. } = ways.skeleton;
        let total = constant(category(ways.skeleton.root(), Kind::ANY));
        if total.is_infinite() {
            return Ok(None);
        }
        budget.hold(512 * symbols);
        let (mut drafts, joins) = ways.drafts(constant, budget)?;
        assert!(joins.len() <= 64, "the shapes have few joins");

        let root = category(ways.skeleton.root(), Kind::NEXT);
        let words = |kind| (0..=end).map(move |word| category(word, kind));
        let seeds = words(Kind::READ).take(end.index()).chain([root]).collect();
        let count = symbols * Kind::COUNT;
        let useful = trim(count, &mut drafts, seeds, words(Kind::NEXT).collect());
        let sources = fold_multiples(count, &mut drafts, |one| one < category(end + 1, Kind(0)));
        let is_kept = |&one: &u32| useful[one.index()] && sources[one.index()] == one;
        let kept: Vec<_> = (0..count as u32).filter(is_kept).collect();
        let mut numbers = vec![NONE; count];
        (0..).zip(&kept).for_each(|(number, one)| numbers[one.index()] = number);
        let number = |one: u32| numbers[sources[one.index()].index()];
        let describe = |&one: &u32| {
            let (symbol, kind) = (one / Kind::COUNT as u32, Kind(one % Kind::COUNT as u32));
            Category {
                guard: kind.guard().map_or(NONE, |guard| number(category(symbol, guard))),
                is_guard: false,
                foretells: if symbol <= end && kind == Kind::NEXT { symbol } else { NONE },
                joins: 0,
            }
        };
        let mut categories: Vec<_> = kept.iter().map(describe).collect();
        for place in 0..categories.len() {
            let guard = categories[place].guard;
            categories.get_mut(guard.index()).into_iter().for_each(|one| one.is_guard = true);
        }

        let (units, pairs): (Vec<&Draft>, Vec<_>) = drafts.iter().partition(|one| one.join == NONE);
        let want = |draft: &Draft| (draft.join, number(draft.later));
        let made = |draft: &Draft| (number(draft.makes), draft.weight);
        let mut wants: Vec<_> = pairs.iter().map(|draft| want(draft)).collect();
        wants.sort_unstable();
        wants.dedup();
        wants.iter().for_each(|&(join, later)| categories[later.index()].joins |= 1 << join);
        let step = |draft: &&Draft| {
            let place = wants.partition_point(|&other| other < want(draft)) as u32;
            let is_next = joins[draft.join.index()].goes_straight_on;
            let next = if is_next { number(draft.later) } else { kept.len() as u32 };
            (number(draft.earlier), Step { place, next, made: made(draft) })
        };
        let steps = Grouped::new(kept.len(), &pairs.iter().map(step).collect::<Vec<_>>());
        let begins = drafts.iter().filter(|draft| draft.first != NONE);
        let mut begins: Vec<_> = begins.map(|one| (number(one.first), number(one.makes))).collect();
        begins.sort_unstable();
        begins.dedup();
        let units: Vec<_> = units.iter().map(|one| (number(one.later), made(one))).collect();
        budget.release(budget.held() - before);
        budget.hold(48 * (kept.len() + pairs.len()));
        Ok(Closure::new(kept.len(), &units, budget)?.map(|closure| Self {
            total,
            categories,
            root: number(root),
            words: words(Kind::READ).map(number).collect(),
            joins,
            wants,
            steps,
            closure,
            begins: Grouped::new(kept.len(), &begins),
        }))
    }

    /// The sum over all sentences, which is the weight of the empty prefix.
    pub fn total(&self) -> Weight {
        self.total
    }
}
