//! The counts within one strongly connected component of items.
//!
//! Items may depend on each other in a ring though their facts do not, so inside a component each
//! fact is finished when its last inference arrives (Kahn's order). What is never finished lies on
//! or after a true cycle.

use spinal_deduce::{Budget, LimitReached, Lists, join};

use super::tally::{Run, Tally};
use super::{Gives, Plan, RowGraph, RowStep};
use crate::Semiring;

/// In `awaited`: the fact's count is final and has been handed on.
const FINISHED: u32 = u32::MAX;

/// A [`RowStep`] with the plan's numbers for items.
struct NumberedStep<S> {
    target: usize,
    fixed: [Option<(usize, u32)>; 2],
    /// The item whose members it hands on, or else the one member that it gives.
    carrier: Result<usize, Run>,
    /// How many of `fixed` are not finished; at 0, `factor` takes in their product.
    missing: u8,
    factor: S,
}

impl<S: Semiring> NumberedStep<S> {
    /// The members that it gives, with their places in its carrier.
    #[inline]
    fn runs<'t>(&'t self, tallies: &'t [Tally<S>]) -> &'t [Run] {
        match &self.carrier {
            Ok(carrier) => &tallies[*carrier].runs,
            Err(only) => std::slice::from_ref(only),
        }
    }

    fn take_in_fixed(&mut self, tallies: &[Tally<S>], budget: &Budget) -> Result<(), LimitReached> {
        for (item, member) in self.fixed.into_iter().flatten() {
            self.factor = self.factor.times(tallies[item].count(member), budget)?;
        }
        Ok(())
    }

    /// Applies it to `some` of its runs, or else to all, and tells `added` each run of the target
    /// that gained. Nearly all time is spent here.
    #[inline]
    fn apply(
        &self,
        some: Option<&[Run]>,
        tallies: &mut [Tally<S>],
        budget: &Budget,
        mut added: impl FnMut(Run),
    ) -> Result<(), LimitReached> {
        let mut counts = std::mem::take(&mut tallies[self.target].counts);
        let (target, one, factor) = (&tallies[self.target], [S::one()], self.factor.clone());
        let carried = self.carrier.map_or(&one[..], |carrier| &tallies[carrier].counts);
        for &run in some.unwrap_or_else(|| self.runs(tallies)) {
            let to = target.own(run);
            for (sum, count) in counts[to.places()].iter_mut().zip(&carried[run.places()]) {
                sum.try_add_product(&factor, count, budget)?;
            }
            added(to);
        }
        tallies[self.target].counts = counts;
        Ok(())
    }
}

pub(super) struct Solver<'a, G, S> {
    graph: &'a G,
    plan: &'a Plan,
    weight: &'a dyn Fn(u32) -> S,
    budget: &'a Budget,
    given: Vec<RowStep>,
    /// For each item of the present component, where its facts start in `awaited`.
    starts: Vec<Option<usize>>,
    /// For each fact, how many deferred inferences its count still lacks. Until all steps are
    /// known, that less the same for the fact before it, so that a run changes only its two ends.
    awaited: Vec<u32>,
    deferred: Vec<NumberedStep<S>>,
    /// Deferred steps by a fixed fact's place in `awaited`, and by their carrier's start there.
    by_fixed: Lists<usize>,
    by_carrier: Lists<usize>,
    /// Facts whose counts are final, after their item.
    ready: Vec<(usize, Run)>,
}

impl<'a, G: RowGraph, S: Semiring> Solver<'a, G, S> {
    pub(super) fn new(
        graph: &'a G,
        plan: &'a Plan,
        weight: &'a dyn Fn(u32) -> S,
        budget: &'a Budget,
    ) -> Self {
        Self {
            graph,
            plan,
            weight,
            budget,
            given: Vec::new(),
            starts: vec![None; plan.items.len()],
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
        items: impl Iterator<Item = usize> + Clone,
        tallies: &mut [Tally<S>],
        bytes: usize,
    ) -> Result<(), LimitReached> {
        let mut facts = 0;
        self.awaited.clear();
        for item in items.clone() {
            tallies[item] = Tally::zeros(self.graph.members(self.plan.items[item]));
            self.starts[item] = Some(facts);
            facts += tallies[item].counts.len();
            self.awaited.resize(facts + 1, 0);
            self.budget.check_memory(bytes + self.bytes())?;
        }
        for item in items.clone() {
            let mut given = std::mem::take(&mut self.given);
            self.graph.steps(self.plan.items[item], &mut given);
            for step in given.drain(..) {
                self.budget.check_memory(bytes + self.bytes())?;
                self.apply_or_defer(item, step, tallies)?;
            }
            self.given = given;
        }
        if !self.deferred.is_empty() {
            self.settle(items.clone(), tallies, bytes)?;
        }
        items.for_each(|item| self.starts[item] = None);
        Ok(())
    }

    /// The memory of the present component, but for what its counts own.
    #[inline]
    fn bytes(&self) -> usize {
        self.awaited.len() * (size_of::<S>() + 12)
            + self.deferred.len() * (size_of::<NumberedStep<S>>() + 32)
    }

    fn start(&self, item: usize) -> usize {
        self.starts[item].expect("it is in the present component")
    }

    fn apply_or_defer(
        &mut self,
        target: usize,
        step: RowStep,
        tallies: &mut [Tally<S>],
    ) -> Result<(), LimitReached> {
        let number = |item| self.plan.number(item);
        let fixed = step.fixed.map(|fact| fact.map(|fact| (number(fact.item), fact.member)));
        let carrier = match step.gives {
            Gives::MembersOf(item) => Ok(number(item)),
            Gives::Member(member) => Err(Run { member, place: 0, length: 1 }),
        };
        let factor = step.label.map_or_else(S::one, self.weight);
        let mut step = NumberedStep { target, fixed, carrier, missing: 0, factor };
        for (item, member) in fixed.into_iter().flatten() {
            if let Some(start) = self.starts[item] {
                self.by_fixed.insert(start + tallies[item].place(member), self.deferred.len());
                step.missing += 1;
            }
        }
        if step.missing == 0 {
            step.take_in_fixed(tallies, self.budget)?;
        }
        let carrier_start = carrier.ok().and_then(|item| self.starts[item]);
        if step.missing == 0 && carrier_start.is_none() {
            return step.apply(None, tallies, self.budget, drop);
        }
        if let Some(start) = carrier_start {
            self.by_carrier.insert(start, self.deferred.len());
        }
        let start = self.start(target);
        let changes = &mut self.awaited[start..];
        for &run in step.runs(tallies) {
            let places = tallies[target].own(run).places();
            changes[places.start] = changes[places.start].wrapping_add(1);
            changes[places.end] = changes[places.end].wrapping_sub(1);
        }
        self.deferred.push(step);
        Ok(())
    }

    fn settle(
        &mut self,
        items: impl Iterator<Item = usize> + Clone,
        tallies: &mut [Tally<S>],
        mut bytes: usize,
    ) -> Result<(), LimitReached> {
        bytes += self.bytes();
        let mut sum = 0u32;
        for change in &mut self.awaited {
            sum = sum.wrapping_add(*change);
            *change = sum;
        }
        for item in items.clone() {
            let awaited = &self.awaited[self.start(item)..];
            for run in &tallies[item].runs {
                run.parts_marked(awaited, 0, |part| self.ready.push((item, part)));
            }
        }
        while let Some((item, run)) = self.ready.pop() {
            bytes += tallies[item].counts[run.places()].iter().map(S::heap_bytes).sum::<usize>();
            self.budget.check_memory(bytes)?;
            let start = self.start(item);
            self.awaited[start..][run.places()].fill(FINISHED);
            join!(self.by_carrier, start, |step| {
                if self.deferred[step].missing == 0 {
                    self.deliver(step, Some(&[run]), tallies)?;
                }
            });
            for place in run.places() {
                join!(self.by_fixed, start + place, |step| {
                    self.deferred[step].missing -= 1;
                    if self.deferred[step].missing == 0 {
                        self.open(step, tallies)?;
                    }
                });
            }
        }
        for item in items {
            let awaited = &self.awaited[self.start(item)..];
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
        let step = &mut self.deferred[number];
        step.take_in_fixed(tallies, self.budget)?;
        let finished = step.carrier.ok().and_then(|carrier| self.starts[carrier]).map(|start| {
            let mut finished = Vec::new();
            for run in step.runs(tallies) {
                run.parts_marked(&self.awaited[start..], FINISHED, |part| finished.push(part));
            }
            finished
        });
        self.deliver(number, finished.as_deref(), tallies)
    }

    /// [Applies](NumberedStep::apply) a deferred step, and notes the facts that await no more.
    #[inline]
    fn deliver(
        &mut self,
        step: usize,
        some: Option<&[Run]>,
        tallies: &mut [Tally<S>],
    ) -> Result<(), LimitReached> {
        let step = &self.deferred[step];
        let start = self.start(step.target);
        let awaited = &mut self.awaited[start..];
        step.apply(some, tallies, self.budget, |run| {
            let mut is_any_ready = false;
            for lacking in &mut awaited[run.places()] {
                *lacking -= 1;
                is_any_ready |= *lacking == 0;
            }
            if is_any_ready {
                run.parts_marked(awaited, 0, |part| self.ready.push((step.target, part)));
            }
        })
    }
}
