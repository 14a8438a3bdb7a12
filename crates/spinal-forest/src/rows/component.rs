//! The counts within one strongly connected component of items.
//!
//! Items may depend on each other in a ring though their facts do not, so inside a component each
//! fact is finished when its last inference arrives (Kahn's order). What is never finished lies on
//! or after a true cycle.

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, IdSet, ItemId, LimitReached, Lists, join};

use super::tally::Tally;
use super::{Gives, RowGraph, RowStep};
use crate::Semiring;

/// In `awaited`: the fact's count is final and has been handed on.
const FINISHED: u32 = u32::MAX;

/// A [`RowStep`] with the plan's numbers for items.
struct NumberedStep<S> {
    target: usize,
    fixed: [Option<(usize, u32)>; 2],
    /// The item whose members it hands on, or else the one member that it gives.
    carrier: Result<usize, u32>,
    /// How many of `fixed` are not finished; at 0, `factor` takes in their product.
    missing: u8,
    factor: S,
}

pub(super) struct Solver<'a, G, S> {
    graph: &'a G,
    numbers: &'a FxHashMap<ItemId, NodeIndex>,
    weight: &'a dyn Fn(u32) -> S,
    budget: &'a Budget,
    /// By member, its place in the tally of the item whose steps are being taken.
    places: Vec<u32>,
    given: Vec<RowStep>,
    /// For each item of the present component, where its facts start in `awaited`.
    starts: Vec<Option<usize>>,
    /// For each fact, how many deferred inferences its count still lacks.
    awaited: Vec<u32>,
    deferred: Vec<NumberedStep<S>>,
    /// Deferred steps by a fixed fact's place in `awaited`, and by their carrier's start there.
    by_fixed: Lists<usize>,
    by_carrier: Lists<usize>,
    /// Facts whose counts are final, as item, place and member.
    ready: Vec<(usize, usize, u32)>,
}

impl<'a, G: RowGraph, S: Semiring> Solver<'a, G, S> {
    pub(super) fn new(
        graph: &'a G,
        numbers: &'a FxHashMap<ItemId, NodeIndex>,
        weight: &'a dyn Fn(u32) -> S,
        budget: &'a Budget,
    ) -> Self {
        Self {
            graph,
            numbers,
            weight,
            budget,
            places: Vec::new(),
            given: Vec::new(),
            starts: vec![None; numbers.len()],
            awaited: Vec::new(),
            deferred: Vec::new(),
            by_fixed: Lists::default(),
            by_carrier: Lists::default(),
            ready: Vec::new(),
        }
    }

    /// Fills the tallies of `items`, all of whose other parts are counted and take `bytes`.
    pub(super) fn solve(
        &mut self,
        items: impl Iterator<Item = (usize, ItemId)> + Clone,
        tallies: &mut [Tally<S>],
        bytes: usize,
    ) -> Result<(), LimitReached> {
        self.awaited.clear();
        for (number, item) in items.clone() {
            tallies[number] = Tally::zeros(self.graph.members(item));
            self.starts[number] = Some(self.awaited.len());
            self.awaited.resize(self.awaited.len() + tallies[number].counts.len(), 0);
            self.budget.check_memory(bytes + self.bytes())?;
        }
        for (number, item) in items.clone() {
            let mut given = std::mem::take(&mut self.given);
            self.graph.steps(item, &mut given);
            tallies[number].listed.iter().zip(0..).for_each(|(&member, place)| {
                if self.places.len() <= member as usize {
                    self.places.resize(member as usize + 1, 0);
                }
                self.places[member as usize] = place;
            });
            for step in given.drain(..) {
                self.budget.check_memory(bytes + self.bytes())?;
                self.apply_or_defer(number, step, tallies)?;
            }
            self.given = given;
        }
        if !self.deferred.is_empty() {
            self.settle(items.clone().map(|(number, _)| number), tallies, bytes)?;
        }
        items.for_each(|(number, _)| self.starts[number] = None);
        Ok(())
    }

    /// The memory of the present component, but for what its counts own.
    #[inline]
    fn bytes(&self) -> usize {
        self.awaited.len() * (size_of::<S>() + 12)
            + self.deferred.len() * (size_of::<NumberedStep<S>>() + 32)
    }

    fn apply_or_defer(
        &mut self,
        target: usize,
        step: RowStep,
        tallies: &mut [Tally<S>],
    ) -> Result<(), LimitReached> {
        let number = |item| self.numbers[&item].index();
        let fixed = step.fixed.map(|fact| fact.map(|fact| (number(fact.item), fact.member)));
        let carrier = match step.gives {
            Gives::MembersOf(item) => Ok(number(item)),
            Gives::Member(member) => Err(member),
        };
        let factor = step.label.map_or_else(S::one, self.weight);
        let mut step = NumberedStep { target, fixed, carrier, missing: 0, factor };
        for (item, member) in fixed.into_iter().flatten() {
            if let Some(start) = self.starts[item] {
                self.by_fixed
                    .insert(start + tallies[item].members.place(member), self.deferred.len());
                step.missing += 1;
            }
        }
        if step.missing == 0 {
            step.factor = product(&step, tallies, self.budget)?;
        }
        let carrier_start = carrier.ok().and_then(|item| self.starts[item]);
        if step.missing == 0 && carrier_start.is_none() {
            return self.add_final(&step, tallies);
        }
        if let Some(start) = carrier_start {
            self.by_carrier.insert(start, self.deferred.len());
        }
        let awaited = &mut self.awaited[self.starts[target].unwrap_or_default()..];
        tallies[target]
            .members
            .for_each_place(&members(&step, tallies), |_, to, _| awaited[to] += 1);
        self.deferred.push(step);
        Ok(())
    }

    /// Applies a step of the present item whose parts are all final. Nearly all time is spent here.
    #[inline]
    fn add_final(
        &self,
        step: &NumberedStep<S>,
        tallies: &mut [Tally<S>],
    ) -> Result<(), LimitReached> {
        let mut counts = std::mem::take(&mut tallies[step.target].counts);
        let (places, factor, mut outcome) = (&self.places[..], step.factor.clone(), Ok(()));
        let mut add = |member: u32, count: &S| {
            let sum = &mut counts[places[member as usize] as usize];
            if let Err(limit) = sum.try_add_product(&factor, count, self.budget) {
                outcome = Err(limit);
            }
        };
        match step.carrier.map(|carrier| &tallies[carrier]) {
            Ok(from) => {
                from.listed.iter().zip(&from.counts).for_each(|(&member, count)| add(member, count))
            }
            Err(member) => add(member, &S::one()),
        }
        tallies[step.target].counts = counts;
        outcome
    }

    fn settle(
        &mut self,
        items: impl Iterator<Item = usize> + Clone,
        tallies: &mut [Tally<S>],
        mut bytes: usize,
    ) -> Result<(), LimitReached> {
        bytes += self.bytes();
        for item in items.clone() {
            let awaited = &self.awaited[self.starts[item].unwrap_or_default()..];
            let members = tallies[item].members.set().iter().enumerate();
            self.ready.extend(
                members
                    .filter(|&(place, _)| awaited[place] == 0)
                    .map(|(place, member)| (item, place, member)),
            );
        }
        while let Some((item, place, member)) = self.ready.pop() {
            bytes += tallies[item].counts[place].heap_bytes();
            self.budget.check_memory(bytes)?;
            let start = self.starts[item].unwrap_or_default();
            self.awaited[start + place] = FINISHED;
            join!(self.by_carrier, start, |step| {
                if self.deferred[step].missing == 0 {
                    self.add_one(step, (item, place, member), tallies)?;
                }
            });
            join!(self.by_fixed, start + place, |step| {
                self.deferred[step].missing -= 1;
                if self.deferred[step].missing == 0 {
                    self.open(step, tallies)?;
                }
            });
        }
        for item in items {
            let awaited = &self.awaited[self.starts[item].unwrap_or_default()..];
            let unfinished = tallies[item]
                .counts
                .iter_mut()
                .zip(awaited)
                .filter(|(_, awaited)| **awaited != FINISHED);
            unfinished.for_each(|(count, _)| *count = S::cyclic());
        }
        self.deferred.clear();
        self.by_fixed.clear();
        self.by_carrier.clear();
        Ok(())
    }

    /// Applies a step whose last fixed fact has just been finished, to the members finished so far.
    fn open(&mut self, number: usize, tallies: &mut [Tally<S>]) -> Result<(), LimitReached> {
        self.deferred[number].factor = product(&self.deferred[number], tallies, self.budget)?;
        let step = &self.deferred[number];
        if let Ok(carrier) = step.carrier
            && let Some(start) = self.starts[carrier]
        {
            for (place, member) in tallies[carrier].members.set().clone().iter().enumerate() {
                if self.awaited[start + place] == FINISHED {
                    self.add_one(number, (carrier, place, member), tallies)?;
                }
            }
            return Ok(());
        }
        let awaited = &mut self.awaited[self.starts[step.target].unwrap_or_default()..];
        add_all(step, tallies, self.budget, |to, member| {
            awaited[to] -= 1;
            if awaited[to] == 0 {
                self.ready.push((step.target, to, member));
            }
        })
    }

    /// Applies a step to one finished fact of its carrier.
    #[inline]
    fn add_one(
        &mut self,
        step: usize,
        (carrier, place, member): (usize, usize, u32),
        tallies: &mut [Tally<S>],
    ) -> Result<(), LimitReached> {
        let NumberedStep { target, ref factor, .. } = self.deferred[step];
        let count = tallies[carrier].counts[place].clone();
        let to = tallies[target].members.place(member);
        tallies[target].counts[to].try_add_product(factor, &count, self.budget)?;
        let awaited = &mut self.awaited[self.starts[target].unwrap_or_default() + to];
        *awaited -= 1;
        if *awaited == 0 {
            self.ready.push((target, to, member));
        }
        Ok(())
    }
}

fn product<S: Semiring>(
    step: &NumberedStep<S>,
    tallies: &[Tally<S>],
    budget: &Budget,
) -> Result<S, LimitReached> {
    let mut counts =
        step.fixed.into_iter().flatten().map(|(item, member)| tallies[item].count(member));
    counts.try_fold(step.factor.clone(), |product, count| product.times(count, budget))
}

fn members<S>(step: &NumberedStep<S>, tallies: &[Tally<S>]) -> IdSet {
    step.carrier.map_or_else(IdSet::of, |carrier| tallies[carrier].members.set().clone())
}

/// Applies a step whose carrier is final, and tells `added` each place and member that gained.
#[inline]
fn add_all<S: Semiring>(
    step: &NumberedStep<S>,
    tallies: &mut [Tally<S>],
    budget: &Budget,
    mut added: impl FnMut(usize, u32),
) -> Result<(), LimitReached> {
    let given = members(step, tallies);
    let mut counts = std::mem::take(&mut tallies[step.target].counts);
    let one = [S::one()];
    let carried = step.carrier.map_or(&one[..], |carrier| &tallies[carrier].counts);
    let mut outcome = Ok(());
    tallies[step.target].members.for_each_place(&given, |from, to, member| {
        if let Err(limit) = counts[to].try_add_product(&step.factor, &carried[from], budget) {
            outcome = Err(limit);
        }
        added(to, member);
    });
    tallies[step.target].counts = counts;
    outcome
}
