//! The least solution of polynomial equations `x = f(x)` in a semiring.
//!
//! Plain iteration gains only 1/k in k steps on a critical grammar, so this is Newton's method,
//! which gains at least a bit a step in the end and solves a linear system in one. What `f(x)`
//! exceeds `x` by after a step is just the terms of `f` that are of second order in that step.
//! So nothing is subtracted, no digits cancel, and any commutative semiring will do.

use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};

use crate::components::{Component, for_each_component};
use crate::{ClosedSemiring, Edge, Hypergraph, linear};

/// A step this much smaller than the solution changes nothing.
const NEGLIGIBLE: f64 = 1e-16;
/// Equations that hold this closely may be critical ones that rounding has made diverge.
const NEARLY_SOLVED: f64 = 1e-12;
/// Near a solution each step is at most about half the last.
const SLOWEST_SHRINKING: f64 = 0.51;

/// A coefficient, as the label, times some unknowns.
type Term<S> = Edge<u32, S>;

/// For each unknown, the terms that it is the sum of.
pub(crate) struct Equations<S>(Vec<Vec<Term<S>>>);

impl<S: ClosedSemiring> Equations<S> {
    pub(crate) fn new(unknowns: usize) -> Self {
        Self(vec![Vec::new(); unknowns])
    }

    /// The equations of a component. `known` gives the value of a node outside it.
    pub(crate) fn of<'a, L>(
        component: &Component<L>,
        weight: impl Fn(&L) -> S,
        known: impl Fn(u32) -> &'a S,
    ) -> Self
    where
        S: 'a,
    {
        let mut equations = Self::new(component.members.len());
        for (head, edge) in component.edges() {
            let (mut coefficient, mut unknowns) = (weight(&edge.label), SmallVec::new());
            for &part in &edge.parts {
                match component.place(part) {
                    Some(place) => unknowns.push(place as u32),
                    None => coefficient = coefficient.times(known(part)),
                }
            }
            equations.add(head, coefficient, unknowns);
        }
        equations
    }

    pub(crate) fn add(&mut self, head: usize, coefficient: S, unknowns: SmallVec<[u32; 3]>) {
        if coefficient != S::zero() {
            self.0[head].push(Term { label: coefficient, parts: unknowns });
        }
    }

    /// The solution, unless it diverges and the semiring has no value for that.
    ///
    /// Zeros may cut cycles, and only what truly needs a divergent sum diverges. So the equations
    /// are split into components again.
    pub(crate) fn solve(mut self, budget: &Budget) -> Result<Option<Vec<S>>, LimitReached> {
        self.drop_terms_that_stay_zero();
        let count = self.0.len();
        // With a last unknown that needs all others in turn, they are numbered from 1.
        self.0.push(vec![Term { label: S::zero(), parts: SmallVec::new() }]);
        let all = (0..count as u32)
            .map(|unknown| Term { label: S::zero(), parts: [unknown].into_iter().collect() });
        self.0[count].extend(all);
        let (mut values, mut is_solved) = (vec![S::zero(); count + 1], true);
        for_each_component(&self, count as u32, 2 * size_of::<S>(), budget, |component| {
            let inner = Self::of(&component, S::clone, |known| &values[known as usize]);
            let solution = inner.newton(budget)?;
            let solution = solution.or_else(|| Some(vec![S::infinite()?; inner.0.len()]));
            is_solved &= solution.is_some();
            for (member, value) in component.members.iter().zip(solution.into_iter().flatten()) {
                values[member.node as usize] = value;
            }
            Ok(())
        })?;
        Ok(is_solved.then(|| values.split_off(1)))
    }

    fn drop_terms_that_stay_zero(&mut self) {
        let (mut users, mut missing) = (vec![Vec::new(); self.0.len()], Vec::new());
        let (mut is_positive, mut agenda) = (vec![false; self.0.len()], Vec::new());
        for (head, terms) in self.0.iter().enumerate() {
            for term in terms {
                term.parts
                    .iter()
                    .for_each(|&part| users[part as usize].push((head, missing.len())));
                missing.push(term.parts.len());
                agenda.extend(term.parts.is_empty().then_some(head));
            }
        }
        while let Some(unknown) = agenda.pop() {
            is_positive[unknown] = true;
            for (head, term) in std::mem::take(&mut users[unknown]) {
                missing[term] -= 1;
                agenda.extend((missing[term] == 0).then_some(head));
            }
        }
        for terms in &mut self.0 {
            terms.retain(|term| term.parts.iter().all(|&part| is_positive[part as usize]));
        }
    }

    /// The solution of equations that all need each other, unless it diverges.
    fn newton(&self, budget: &Budget) -> Result<Option<Vec<S>>, LimitReached> {
        let constant =
            |term: &Term<S>| if term.parts.is_empty() { term.label.clone() } else { S::zero() };
        let mut excess = self.sums(constant);
        if self.0.iter().flatten().all(|term| term.parts.is_empty()) {
            return Ok(Some(excess));
        }
        let largest_share = |parts: &[S], wholes: &[S]| {
            parts.iter().zip(wholes).map(|(part, whole)| part.share_of(whole)).fold(0.0, f64::max)
        };
        let (mut values, mut last_step) = (vec![S::zero(); self.0.len()], f64::INFINITY);
        loop {
            budget.spend(self.0.iter().map(Vec::len).sum());
            let is_near = largest_share(&excess, &values) < NEARLY_SOLVED;
            let Some(steps) = linear::solve(&self.derivatives(&values), &excess, budget)? else {
                return Ok(is_near.then_some(values));
            };
            let step = largest_share(&steps, &values);
            if step < NEGLIGIBLE || (is_near && step > SLOWEST_SHRINKING * last_step) {
                return Ok(Some(values));
            }
            excess = self.sums(|term| second_order(term, &values, &steps));
            values = values.iter().zip(&steps).map(|(value, step)| value.plus(step)).collect();
            if excess.iter().all(|excess| *excess == S::zero()) {
                return Ok(Some(values));
            }
            last_step = step;
        }
    }

    fn sums(&self, value: impl Fn(&Term<S>) -> S) -> Vec<S> {
        let sum = |terms: &Vec<_>| terms.iter().fold(S::zero(), |sum, term| sum.plus(&value(term)));
        self.0.iter().map(sum).collect()
    }

    fn derivatives(&self, values: &[S]) -> Vec<linear::Row<S>> {
        let row = |terms: &Vec<Term<S>>| {
            let mut row = Vec::new();
            for Term { label, parts } in terms {
                for_each_cofactor(label.clone(), parts, values, |part, cofactor| {
                    row.extend((cofactor != S::zero()).then_some((part as usize, cofactor)));
                });
            }
            row
        };
        self.0.iter().map(row).collect()
    }
}

/// Hands `visit` each of `parts`, with `factor` times the values of all the others.
pub(crate) fn for_each_cofactor<S: ClosedSemiring>(
    factor: S,
    parts: &[u32],
    values: &[S],
    mut visit: impl FnMut(u32, S),
) {
    let mut before = SmallVec::<[S; 4]>::from_iter([factor]);
    for (place, &part) in parts.iter().enumerate() {
        before.push(before[place].times(&values[part as usize]));
    }
    let mut after = S::one();
    for (place, &part) in parts.iter().enumerate().rev() {
        visit(part, before[place].times(&after));
        after = after.times(&values[part as usize]);
    }
}

/// What a term gains by taking the step, and not the old value, of two or more of its unknowns.
fn second_order<S: ClosedSemiring>(term: &Term<S>, values: &[S], steps: &[S]) -> S {
    let (mut none, mut one, mut more) = (term.label.clone(), S::zero(), S::zero());
    for &part in &term.parts {
        let (value, step) = (&values[part as usize], &steps[part as usize]);
        more = more.times(&value.plus(step)).plus(&one.times(step));
        one = one.times(value).plus(&none.times(step));
        none = none.times(value);
    }
    more
}

impl<S: Clone> Hypergraph for Equations<S> {
    type Node = u32;
    type Label = S;

    fn edges(&self, unknown: u32) -> Vec<Term<S>> {
        self.0[unknown as usize].clone()
    }
}
