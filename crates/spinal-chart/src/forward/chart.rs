//! The pass over a sentence: a column for each word, and in it the spans from short to long.
//!
//! All items of a span are finished at once. As earlier parts they then leave *waits*, summed by
//! what they want and what they would make. As later parts they find the waits that fit, and leave a
//! *job* for each longer span that comes of it. No item is kept beyond its column.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::Weight;
use spinal_grammar::{DenseId, Terminal};

use super::join::{Span, guard_of};
use super::plan::Step;
use super::sums::{Sums, Weighed, sort};
use super::{NONE, Plan};

/// The weight of a prefix with each word that can follow it, by rising terminal; and last, as
/// `None`, its weight as a sentence. What weighs nothing is left out.
pub type Forecast = [(Option<Terminal>, Weight)];

impl Plan {
    /// Hands `tell` the forecast of each prefix of `words`, from the empty one on, for as long as
    /// the prefix weighs anything. `None` is a word that the grammar lacks.
    pub fn read(
        &self,
        words: &[Option<Terminal>],
        mut tell: impl FnMut(&Forecast),
        budget: &Budget,
    ) -> Result<(), LimitReached> {
        let (mut chart, mut seed) = (Chart::new(self, budget), (self.root, [0, 1, 0, 0]));
        for column in 1..=words.len() + 1 {
            if seed.0 == NONE {
                break;
            }
            let next = words.get(column - 1).copied().flatten();
            let category = next.map_or(NONE, |word| self.words[word.index()]);
            chart.column(seed, category)?;
            tell(&chart.forecast);
            let is_possible = next.is_some() && chart.forecast.iter().any(|one| one.0 == next);
            let span = [column as u32, column as u32 + 1, 0, 0];
            seed = (if is_possible { category } else { NONE }, span);
        }
        Ok(())
    }
}

/// The waits of one span in one join, as a part of [`Chart::queues`].
struct Waiter {
    span: Span,
    queues: Range<u32>,
}

/// The waits for one category.
struct Queue {
    wants: u32,
    waits: Range<u32>,
}

/// Some queues, and the items that may end their wait. Both rise by category.
struct Job {
    queues: Range<u32>,
    items: Range<u32>,
}

struct Chart<'a> {
    plan: &'a Plan,
    budget: &'a Budget,
    /// By join and the positions of its joints.
    waiters: FxHashMap<(u32, [u32; 3]), Vec<Waiter>>,
    queues: Vec<Queue>,
    waits: Vec<Weighed>,
    /// The categories of each span that are others' guards.
    guards: FxHashMap<Span, FxHashSet<u32>>,
    /// The bytes of what is in the two maps.
    mapped_bytes: usize,

    // These last for one column.
    agenda: BinaryHeap<Reverse<(u32, Span)>>,
    jobs: FxHashMap<Span, Vec<Job>>,
    job_count: usize,
    items: Vec<Weighed>,
    forecast: Vec<(Option<Terminal>, Weight)>,
    /// Whether a category can begin with the next word, and those that can. See [`Step::next`].
    may_follow: Vec<bool>,
    following: Vec<u32>,

    // These last for one span.
    sums: Sums,
    finished: Vec<Weighed>,
    /// Waits that are not yet summed, each with the one before it that wants the same.
    unsummed: Vec<(Weighed, u32)>,
    /// By place in [`Plan::wants`] the last of those; the places that have any; and room to sort them.
    last_unsummed: Vec<u32>,
    wanted: Vec<u32>,
    wanted_bits: Vec<u64>,
}

fn places(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl<'a> Chart<'a> {
    fn new(plan: &'a Plan, budget: &'a Budget) -> Self {
        Self {
            plan,
            budget,
            waiters: FxHashMap::default(),
            queues: Vec::new(),
            waits: Vec::new(),
            guards: FxHashMap::default(),
            mapped_bytes: 48 * plan.categories.len() + 32 * plan.wants.len(),
            agenda: BinaryHeap::new(),
            jobs: FxHashMap::default(),
            job_count: 0,
            items: Vec::new(),
            forecast: Vec::new(),
            may_follow: [vec![false; plan.categories.len()], vec![true]].concat(),
            following: Vec::new(),
            sums: Sums::new(plan.categories.len()),
            finished: Vec::new(),
            unsummed: Vec::new(),
            last_unsummed: vec![NONE; plan.wants.len()],
            wanted_bits: vec![0; plan.wants.len().div_ceil(64)],
            wanted: Vec::new(),
        }
    }

    /// Makes all that follows from one item: the last word, or at the start the root.
    fn column(&mut self, (seed, span): (u32, Span), next: u32) -> Result<(), LimitReached> {
        self.look_ahead(next);
        self.items.clear();
        self.forecast.clear();
        self.sums.add(&[(seed, Weight::ONE)], Weight::ONE);
        self.finish(span)?;
        while let Some(Reverse((_, span))) = self.agenda.pop() {
            for job in self.jobs.remove(&span).unwrap_or_default() {
                self.job_count -= 1;
                self.work(&job);
            }
            self.finish(span)?;
        }
        Ok(())
    }

    fn look_ahead(&mut self, word: u32) {
        self.following.drain(..).for_each(|one| self.may_follow[one.index()] = false);
        let (mut found, mut done) =
            (if word == NONE { &[] } else { std::slice::from_ref(&word) }, 0);
        loop {
            for &category in found {
                if !std::mem::replace(&mut self.may_follow[category.index()], true) {
                    self.following.push(category);
                }
            }
            let Some(&category) = self.following.get(done) else { return };
            (found, done) = (self.plan.begins.get(category), done + 1);
        }
    }

    #[inline]
    fn work(&mut self, job: &Job) {
        let mut items = self.items[places(&job.items)].iter().peekable();
        for Queue { wants, waits } in &self.queues[places(&job.queues)] {
            while items.next_if(|item| item.0 < *wants).is_some() {}
            let Some(&&(category, weight)) = items.peek() else { break };
            if category == *wants {
                self.sums.add(&self.waits[places(waits)], weight);
                self.budget.spend(1 + waits.len() / 8);
            }
        }
    }

    fn finish(&mut self, span: Span) -> Result<(), LimitReached> {
        let Self { plan, sums, finished, .. } = self;
        sums.close(&plan.closure);
        sums.sort();
        let guards = guard_of(span).map(|guard| &self.guards[&guard]);
        let is_of_use = |(one, _): &Weighed| {
            guards.is_none_or(|guards| guards.contains(&plan.categories[one.index()].guard))
        };
        finished.clear();
        finished.extend(sums.drain().filter(is_of_use));
        let (mut joins, mut guards) = (0, FxHashSet::default());
        for &(one, weight) in &*finished {
            let category = &plan.categories[one.index()];
            joins |= category.joins;
            if category.is_guard {
                guards.insert(one);
            }
            if category.foretells != NONE {
                let word = Some(category.foretells.index()).filter(|at| at + 1 < plan.words.len());
                self.forecast.push((word.map(Terminal::new), weight));
            }
        }
        if !guards.is_empty() {
            self.mapped_bytes += 128 + 6 * guards.capacity();
            self.guards.insert(span, guards);
        }
        while joins != 0 {
            self.leave_jobs(span, joins.trailing_zeros());
            joins &= joins - 1;
        }
        if !self.following.is_empty() {
            self.leave_waits(span);
        }
        self.budget.spend(self.finished.len());
        let lists = size_of_val(&self.waits[..]) + size_of_val(&self.queues[..]);
        let column = size_of_val(&self.items[..]) + 24 * self.job_count + 128 * self.jobs.len();
        self.budget.check(self.waits.len() + self.items.len(), self.mapped_bytes + lists + column)
    }

    fn leave_jobs(&mut self, span: Span, number: u32) {
        let (plan, join) = (self.plan, &self.plan.joins[number.index()]);
        let Some(waiters) = self.waiters.get(&(number, join.key(1, span))) else { return };
        let first = self.items.len() as u32;
        let takes_part = |item: &&Weighed| plan.categories[item.0.index()].joins >> number & 1 == 1;
        self.items.extend(self.finished.iter().filter(takes_part));
        self.budget.spend(waiters.len());
        for waiter in waiters {
            let made = join.span([waiter.span, span]);
            let jobs = match self.jobs.entry(made) {
                Entry::Occupied(jobs) => jobs.into_mut(),
                // This also rules out stretches that are in the wrong order.
                _ if guard_of(made).is_some_and(|one| !self.guards.contains_key(&one)) => continue,
                Entry::Vacant(jobs) => {
                    self.agenda.push(Reverse((made[1] - made[0] + made[3] - made[2], made)));
                    jobs.insert(Vec::new())
                }
            };
            jobs.push(Job { queues: waiter.queues.clone(), items: first..self.items.len() as u32 });
            self.job_count += 1;
        }
    }

    fn leave_waits(&mut self, span: Span) {
        let plan = self.plan;
        for &(category, inside) in &self.finished {
            for &Step { place, next, made: (makes, weight) } in plan.steps.get(category) {
                if self.may_follow[next.index()] {
                    let last = &mut self.last_unsummed[place.index()];
                    let before = std::mem::replace(last, self.unsummed.len() as u32);
                    if before == NONE {
                        self.wanted.push(place);
                    }
                    self.unsummed.push(((makes, weight * inside), before));
                }
            }
        }
        sort(&mut self.wanted, &mut self.wanted_bits);
        let join_of = |place: &u32| plan.wants[place.index()].0;
        for places in self.wanted.chunk_by(|one, other| join_of(one) == join_of(other)) {
            let (join, first) = (join_of(&places[0]), self.queues.len() as u32);
            for place in places {
                let first = self.waits.len() as u32;
                let mut last = std::mem::replace(&mut self.last_unsummed[place.index()], NONE);
                if let (only, NONE) = self.unsummed[last.index()] {
                    self.waits.push(only);
                } else {
                    while let Some(&(wait, before)) = self.unsummed.get(last.index()) {
                        self.sums.add(&[wait], Weight::ONE);
                        last = before;
                    }
                    self.waits.extend(self.sums.drain());
                }
                let wants = plan.wants[place.index()].1;
                self.queues.push(Queue { wants, waits: first..self.waits.len() as u32 });
            }
            let waiters = self.waiters.entry((join, plan.joins[join.index()].key(0, span)));
            let waiters = waiters.or_default();
            self.mapped_bytes += if waiters.is_empty() { 192 } else { 2 * size_of::<Waiter>() };
            waiters.push(Waiter { span, queues: first..self.queues.len() as u32 });
        }
        self.wanted.clear();
        self.unsummed.clear();
    }
}
