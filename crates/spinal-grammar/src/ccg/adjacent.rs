//! The instances of the rules that join neighbours in one sentence.
//!
//! Under a large lexicon they are far fewer than those that its categories could use in any order.
//! Finding them takes each span's categories one by one. Above degree 1 those may be exponentially
//! many, so the search has a fixed allowance.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use spinal_deduce::Budget;

use super::derivable::{Derivable, INSTANCE_BYTES, Instance, Raising};
use super::stacks::Stacked;
use super::{Argument, Category, Ranges, Rules, Untranslated};

const MOST_STEPS: usize = 200_000_000;
const MOST_JOINS: usize = 2_000_000;
const JOIN_BYTES: usize = 96;

/// The categories of a span, by number.
#[derive(Default)]
struct Span {
    categories: IndexSet<u32, FxBuildHasher>,
    /// For an argument, those that fill it but for further arguments.
    fillers: FxHashMap<u32, Rc<[u32]>>,
}

struct Search<'a> {
    rules: &'a Rules,
    ranges: &'a Ranges,
    found: Derivable,
    categories: IndexSet<Stacked, FxBuildHasher>,
    /// What a functor gives with a second category, when so many of its arguments are popped.
    joins: FxHashMap<(u32, u32, u8), Option<u32>>,
    instances: FxHashSet<Instance>,
    /// For a target, what it is raised to.
    raised: FxHashMap<u32, Vec<u32>>,
    /// The instances of the categories that were given, with their places.
    lexical: FxHashSet<(usize, u32)>,
    steps: usize,
    /// The numbers that the spans hold.
    stored: usize,
}

impl Derivable {
    /// `words` has for each word the places in `categories` of its own.
    pub(super) fn adjacent(
        categories: &[usize],
        words: &[Vec<usize>],
        rules: &Rules,
        ranges: &Ranges,
        budget: &Budget,
    ) -> Result<Self, Untranslated> {
        let found = Self { lexical: vec![Vec::new(); categories.len()], ..Self::default() };
        let (numbered, joins, instances, raised, lexical, steps, stored) = Default::default();
        let mut search = Search {
            rules,
            ranges,
            found,
            categories: numbered,
            joins,
            instances,
            raised,
            lexical,
            steps,
            stored,
        };
        // By start, and then by length.
        let mut spans: Vec<Vec<Span>> = Vec::new();
        let mut conjunctions = vec![Vec::new(); words.len()];
        for (places, conjunctions) in words.iter().zip(&mut conjunctions) {
            let mut span = Span::default();
            for &place in places {
                for variant in &ranges.variants[categories[place]] {
                    if ranges.is_conjunction(variant) {
                        conjunctions.push((place, variant));
                    } else {
                        span.categories
                            .extend(ranges.instances(variant).map(|one| search.entry(place, &one)));
                    }
                }
            }
            search.finish(&mut span, budget)?;
            spans.push(vec![span]);
        }
        for length in 1..=words.len() {
            for start in 0..=words.len() - length {
                if length > 1 {
                    let mut span = Span::default();
                    for split in 1..length {
                        let (before, after) = spans.split_at_mut(start + split);
                        let (left, right) =
                            (&mut before[start][split - 1], &mut after[0][length - split - 1]);
                        search.join(left, true, right, &mut span);
                        search.join(right, false, left, &mut span);
                    }
                    search.finish(&mut span, budget)?;
                    spans[start].push(span);
                }
                // A conjunction gets its values from its neighbours, and only they can use them.
                for (word, is_forward) in [(start.wrapping_sub(1), true), (start + length, false)] {
                    let faces = |(_, one): &&(usize, &Category)| {
                        one.arguments.last().is_some_and(|top| top.slash.is_forward == is_forward)
                    };
                    for &(place, conjunction) in
                        conjunctions.get(word).into_iter().flatten().filter(faces)
                    {
                        let own = spans[start][length - 1].categories.iter();
                        let values: Vec<_> = own.filter_map(|&one| search.value(one)).collect();
                        let instances =
                            values.into_iter().map(|value| ranges.instance(conjunction, value));
                        spans[word][0]
                            .categories
                            .extend(instances.map(|one| search.entry(place, &one)));
                    }
                }
            }
        }
        search.found.instances.extend(search.instances);
        search.found.instances.sort_unstable();
        Ok(search.found)
    }
}

impl<'a> Search<'a> {
    fn number(&mut self, category: Stacked) -> u32 {
        self.categories.insert_full(category).0 as u32
    }

    fn entry(&mut self, place: usize, category: &Category) -> u32 {
        let stacked = self.found.symbols.stacked(category);
        let number = self.number(stacked.clone());
        self.found.lexical[place].extend(self.lexical.insert((place, number)).then_some(stacked));
        self.steps += 64;
        number
    }

    /// The value of `var` that a category is, if any.
    fn value(&mut self, category: u32) -> Option<&'a Category> {
        let ((target, stack), symbols) = (&self.categories[category as usize], &self.found.symbols);
        let arguments = stack.iter().map(|&one| symbols.arguments[one as usize].clone()).collect();
        self.steps += 64;
        self.ranges
            .values
            .get(&Category { target: symbols.targets[*target as usize].clone(), arguments }.plain())
    }

    /// Raises the atoms of a span, and checks the limits.
    fn finish(&mut self, span: &mut Span, budget: &Budget) -> Result<(), Untranslated> {
        let own = span.categories.iter().map(|&one| &self.categories[one as usize]);
        let atoms: Vec<_> =
            own.filter(|(_, stack)| stack.is_empty()).map(|&(atom, _)| atom).collect();
        for atom in atoms {
            if !self.raised.contains_key(&atom) {
                let raisings = Raising::of(atom, self.ranges, &mut self.found.symbols);
                let numbers = raisings.iter().map(|one| self.number(one.raised.clone())).collect();
                self.raised.insert(atom, numbers);
                self.found.raisings.extend(raisings);
            }
            span.categories.extend(&self.raised[&atom]);
        }
        self.stored += 8 + 4 * span.categories.len();
        let kept = self.instances.len() + self.lexical.len();
        budget.spend(span.categories.len());
        budget.check_time()?;
        budget.check_memory(
            8 * self.stored + self.joins.len() * JOIN_BYTES + kept * INSTANCE_BYTES,
        )?;
        if self.is_spent() { Err(Untranslated::TooLarge) } else { Ok(()) }
    }

    fn is_spent(&self) -> bool {
        self.steps > MOST_STEPS || self.joins.len() > MOST_JOINS
    }

    fn fillers(&mut self, argument: u32, span: &mut Span) -> Rc<[u32]> {
        let symbols = &self.found.symbols;
        let Argument { category: wanted, .. } = &symbols.arguments[argument as usize];
        let fills = |&one: &u32| {
            let (target, stack) = &self.categories[one as usize];
            stack
                .len()
                .checked_sub(wanted.arguments.len())
                .is_some_and(|more| more <= self.rules.degree)
                && symbols.targets[*target as usize].fills(&wanted.target)
                && stack
                    .iter()
                    .zip(&wanted.arguments)
                    .all(|(&own, other)| symbols.arguments[own as usize].fills(other))
        };
        let fillers = span.fillers.entry(argument).or_insert_with(|| {
            let fillers: Rc<[u32]> = span.categories.iter().copied().filter(fills).collect();
            (self.steps, self.stored) =
                (self.steps + span.categories.len(), self.stored + 8 + fillers.len());
            fillers
        });
        fillers.clone()
    }

    /// Adds to `whole` what the `functors` that look this way make of the `seconds`.
    fn join(&mut self, functors: &Span, is_forward: bool, seconds: &mut Span, whole: &mut Span) {
        self.steps += 1 + functors.categories.len();
        for (&functor, popped) in functors.categories.iter().flat_map(|one| [(one, 1), (one, 2)]) {
            let stack = &self.categories[functor as usize].1;
            let filled = stack.len().checked_sub(popped.into()).map(|place| stack[place]);
            let filled =
                filled.filter(|&one| self.found.symbols.slash(one).is_forward == is_forward);
            let Some(filled) = filled.filter(|_| !self.is_spent()) else { continue };
            for &second in self.fillers(filled, seconds).iter() {
                let key = (functor, second, popped);
                let result = self.joins.get(&key).copied().unwrap_or_else(|| {
                    let result = self.result(functor, second, popped.into());
                    *self.joins.entry(key).or_insert(result)
                });
                self.steps += 1;
                whole.categories.extend(result);
            }
        }
    }

    fn result(&mut self, functor: u32, second: u32, popped: usize) -> Option<u32> {
        let (target, stack) = &self.categories[functor as usize];
        let (kept, popped) = stack.split_at(stack.len() - popped);
        let second = &self.categories[second as usize];
        let instance = Instance::new(*target, popped, second, &self.found.symbols, self.rules)?;
        let result = (*target, kept.iter().chain(&instance.pushed).copied().collect());
        self.instances.insert(instance);
        Some(self.number(result))
    }
}
