//! The least solution of `x = A·x + b`, by sparse Gaussian elimination with no subtraction.
//!
//! Elimination fills a large system in, so one whose series falls quickly is summed instead.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use spinal_deduce::{Budget, LimitReached};

use crate::ClosedSemiring;

/// The entries of one row of `A`, by column. A column may repeat.
pub(crate) type Row<S> = Vec<(usize, S)>;

const MOST_ELIMINATED_AT_ONCE: usize = 100;

/// The solution, unless some cycle has no [`star`](ClosedSemiring::star).
pub(crate) fn solve<S: ClosedSemiring>(
    rows: &[Row<S>],
    constants: &[S],
    budget: &Budget,
) -> Result<Option<Vec<S>>, LimitReached> {
    if rows.len() > MOST_ELIMINATED_AT_ONCE
        && S::infinite().is_some()
        && let Some(sum) = series(rows, constants, budget)?
    {
        return Ok(Some(sum));
    }
    Ok(Elimination::new(rows, budget)?.map(|factors| factors.solve(constants)))
}

/// `A`, factored once for any number of `b`.
pub struct Elimination<S> {
    /// Each unknown's turn to be eliminated.
    ranks: Vec<usize>,
    /// By rank, as are their columns.
    pivots: Vec<Pivot<S>>,
}

/// An unknown is `scale` times its constant and the constants of `earlier` ones, plus `later` ones.
struct Pivot<S> {
    unknown: usize,
    earlier: Row<S>,
    scale: S,
    later: Row<S>,
}

impl<S: ClosedSemiring> Elimination<S> {
    /// The factors, unless some cycle has no [`star`](ClosedSemiring::star). Each row has its
    /// entries with their columns, which may repeat.
    pub fn new(rows: &[Row<S>], budget: &Budget) -> Result<Option<Self>, LimitReached> {
        let (order, ranks) = sparsest_first(rows);
        let mut pivots = Vec::<Pivot<S>>::with_capacity(rows.len());
        let (mut row, mut entries) = (Scattered::new(rows.len()), 0);
        for (rank, &unknown) in order.iter().enumerate() {
            rows[unknown].iter().for_each(|(column, entry)| row.add(ranks[*column], entry.clone()));
            let (mut earlier, mut scale, mut later) = (Vec::new(), S::one(), Vec::new());
            while let Some((column, entry)) = row.pop_first() {
                if column < rank {
                    let through = &pivots[column].later;
                    through.iter().for_each(|(next, factor)| row.add(*next, entry.times(factor)));
                    budget.spend(through.len() / 4);
                    earlier.push((column, entry));
                } else if column == rank {
                    let Some(star) = entry.star() else { return Ok(None) };
                    scale = star;
                } else {
                    later.push((column, scale.times(&entry)));
                }
            }
            entries += earlier.len() + later.len();
            budget.check_memory(2 * entries * size_of::<(usize, S)>())?;
            pivots.push(Pivot { unknown, earlier, scale, later });
        }
        Ok(Some(Self { ranks, pivots }))
    }

    /// The solution for these constants.
    pub fn solve(&self, constants: &[S]) -> Vec<S> {
        let add = |sum: S, row: &Row<S>, values: &[S]| {
            row.iter().fold(sum, |sum, (column, entry)| sum.plus(&entry.times(&values[*column])))
        };
        let mut values = Vec::with_capacity(constants.len());
        for Pivot { unknown, earlier, scale, .. } in &self.pivots {
            values.push(scale.times(&add(constants[*unknown].clone(), earlier, &values)));
        }
        for (rank, pivot) in self.pivots.iter().enumerate().rev() {
            values[rank] = add(values[rank].clone(), &pivot.later, &values);
        }
        self.ranks.iter().map(|&rank| values[rank].clone()).collect()
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        let entries = self.pivots.iter().map(|one| one.earlier.capacity() + one.later.capacity());
        size_of_val(&self.pivots[..]) + entries.sum::<usize>() * size_of::<(usize, S)>()
    }
}

/// The sum of Gauss and Seidel's increments, unless they fail to halve every few sweeps.
///
/// If the increment after `k` sweeps is at most `ε` times the sum everywhere, then `k` more sweeps
/// of the whole sum leave at most `k·ε` of it. So no slow cycle can hide, and the error is as small.
fn series<S: ClosedSemiring>(
    rows: &[Row<S>],
    constants: &[S],
    budget: &Budget,
) -> Result<Option<Vec<S>>, LimitReached> {
    const NEGLIGIBLE: f64 = 1e-18;
    const FREE_SWEEPS: f64 = 24.0;
    const SWEEPS_TO_HALVE: f64 = 8.0;
    let (mut sums, mut steps) = (vec![S::zero(); rows.len()], vec![S::zero(); rows.len()]);
    let (entries, mut sweep) = (rows.iter().map(Vec::len).sum::<usize>(), 0.0);
    loop {
        let mut largest = 0.0;
        for (unknown, row) in rows.iter().enumerate().rev() {
            let first = if sweep == 0.0 { constants[unknown].clone() } else { S::zero() };
            let step = row
                .iter()
                .fold(first, |sum, (column, entry)| sum.plus(&entry.times(&steps[*column])));
            sums[unknown] = sums[unknown].plus(&step);
            largest = step.share_of(&sums[unknown]).max(largest);
            steps[unknown] = step;
        }
        budget.spend(entries / 4);
        budget.check_time()?;
        if largest < NEGLIGIBLE {
            return Ok(Some(sums));
        } else if largest > ((FREE_SWEEPS - sweep) / SWEEPS_TO_HALVE).exp2() {
            return Ok(None);
        }
        sweep += 1.0;
    }
}

/// The unknowns by how many entries their elimination would add at first, and the rank of each.
fn sparsest_first<S>(rows: &[Row<S>]) -> (Vec<usize>, Vec<usize>) {
    let mut uses = vec![0; rows.len()];
    rows.iter().flatten().for_each(|(column, _)| uses[*column] += 1);
    let mut order: Vec<_> = (0..rows.len()).collect();
    order.sort_by_key(|&unknown| uses[unknown] * rows[unknown].len());
    order.iter().enumerate().for_each(|(rank, &unknown)| uses[unknown] = rank);
    (order, uses)
}

/// A row that is being added to, and is read from left to right.
struct Scattered<S> {
    entries: Vec<Option<S>>,
    columns: BinaryHeap<Reverse<usize>>,
}

impl<S: ClosedSemiring> Scattered<S> {
    fn new(width: usize) -> Self {
        Self { entries: vec![None; width], columns: BinaryHeap::new() }
    }

    #[inline]
    fn add(&mut self, column: usize, more: S) {
        match &mut self.entries[column] {
            Some(entry) => *entry = entry.plus(&more),
            empty => {
                *empty = Some(more);
                self.columns.push(Reverse(column));
            }
        }
    }

    fn pop_first(&mut self) -> Option<(usize, S)> {
        let Reverse(column) = self.columns.pop()?;
        Some((column, self.entries[column].take()?))
    }
}
