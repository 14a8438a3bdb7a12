//! A record of the inferences made, for systems that can afford to keep them all.

use rustc_hash::FxHashSet;

use crate::{ItemId, Lists};

/// One application of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inference<L> {
    /// What the system wants to remember of it: the rule, say.
    pub label: L,
    antecedents: [Option<ItemId>; MOST_ANTECEDENTS],
    part_count: u8,
}

const MOST_ANTECEDENTS: usize = 4;

impl<L> Inference<L> {
    /// The derivations of `parts` become parts of the consequent's. `conditions` need only hold,
    /// so neither their number nor their own derivations multiply the count.
    ///
    /// # Panics
    /// If there are more than four antecedents in all.
    #[inline]
    pub fn new(label: L, parts: &[ItemId], conditions: &[ItemId]) -> Self {
        assert!(parts.len() + conditions.len() <= MOST_ANTECEDENTS, "too many antecedents");
        let mut given = parts.iter().chain(conditions).copied();
        Self {
            label,
            antecedents: std::array::from_fn(|_| given.next()),
            part_count: parts.len() as u8,
        }
    }

    /// The antecedents that are parts.
    pub fn parts(&self) -> impl Iterator<Item = ItemId> + use<L> {
        self.antecedents.into_iter().take(self.part_count.into()).flatten()
    }

    /// The antecedents that are conditions.
    pub fn conditions(&self) -> impl Iterator<Item = ItemId> + use<L> {
        self.antecedents.into_iter().skip(self.part_count.into()).flatten()
    }
}

/// Inferences by consequent.
#[derive(Clone, Debug)]
pub struct Ledger<L> {
    inferences: Lists<Inference<L>>,
}

impl<L> Default for Ledger<L> {
    fn default() -> Self {
        Self { inferences: Lists::default() }
    }
}

impl<L: Copy> Ledger<L> {
    /// Notes that `inference` gives `consequent`.
    pub fn record(&mut self, consequent: ItemId, inference: Inference<L>) {
        self.inferences.insert(consequent.index(), inference);
    }

    /// The inferences that give `consequent`, in the order made. The first rests on earlier items only.
    pub fn inferences(&self, consequent: ItemId) -> Vec<Inference<L>> {
        let mut inferences: Vec<_> = self.inferences.get(consequent.index()).collect();
        inferences.reverse();
        inferences
    }

    /// The items that `goal` reaches through parts alone, itself included.
    pub fn useful(&self, goal: ItemId) -> FxHashSet<ItemId> {
        let (mut useful, mut unvisited) = (FxHashSet::from_iter([goal]), vec![goal]);
        while let Some(id) = unvisited.pop() {
            let parts = self.inferences.get(id.index()).flat_map(|inference| inference.parts());
            unvisited.extend(parts.filter(|&part| useful.insert(part)));
        }
        useful
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.inferences.bytes()
    }
}
