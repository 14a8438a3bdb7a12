//! The least solution of `x = A·x + b`, by sparse Gaussian elimination with no subtraction.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use spinal_deduce::{Budget, LimitReached};

use crate::ClosedSemiring;

/// The entries of one row of `A`, by column. A column may repeat.
pub(crate) type Row<S> = Vec<(usize, S)>;

/// The solution, unless some cycle has no [`star`](ClosedSemiring::star).
pub(crate) fn solve<S: ClosedSemiring>(
    rows: &[Row<S>],
    constants: &[S],
    budget: &Budget,
) -> Result<Option<Vec<S>>, LimitReached> {
    let (order, ranks) = sparsest_first(rows);
    // By rank: each unknown in terms of later ones alone.
    let (mut later, mut values): (Vec<Row<S>>, Vec<S>) = (Vec::new(), Vec::new());
    let (mut row, mut entries) = (Scattered::new(rows.len()), 0);
    for (rank, &unknown) in order.iter().enumerate() {
        rows[unknown].iter().for_each(|(column, entry)| row.add(ranks[*column], entry.clone()));
        let (mut constant, mut scale, mut rest) =
            (constants[unknown].clone(), S::one(), Vec::new());
        while let Some((column, entry)) = row.pop_first() {
            if column < rank {
                later[column].iter().for_each(|(next, factor)| row.add(*next, entry.times(factor)));
                constant = constant.plus(&entry.times(&values[column]));
                budget.spend(later[column].len() / 4);
            } else if column == rank {
                let Some(star) = entry.star() else { return Ok(None) };
                scale = star;
            } else {
                rest.push((column, scale.times(&entry)));
            }
        }
        entries += rest.len();
        budget.check_memory(2 * entries * size_of::<(usize, S)>())?;
        later.push(rest);
        values.push(scale.times(&constant));
    }
    for (rank, rest) in later.iter().enumerate().rev() {
        let add = |sum: S, (column, entry): &(usize, S)| sum.plus(&entry.times(&values[*column]));
        values[rank] = rest.iter().fold(values[rank].clone(), add);
    }
    Ok(Some(ranks.iter().map(|&rank| values[rank].clone()).collect()))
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
