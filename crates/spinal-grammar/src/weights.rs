//! The weights of a grammar's productions or trees, and what they add up to.

use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Hypergraph, Inside, Weight};

/// A weight for each of some numbered things. Each is finite and not negative, and 1 unless it was set.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Weights(Vec<f64>);

// No weight is NaN.
impl Eq for Weights {}

impl Weights {
    /// Whether any weight was set, even to 1.
    pub fn are_stated(&self) -> bool {
        !self.0.is_empty()
    }

    /// The weight of the thing with this number.
    pub fn get(&self, number: usize) -> f64 {
        self.0.get(number).copied().unwrap_or(1.0)
    }

    /// Sets it.
    pub fn set(&mut self, number: usize, weight: f64) {
        if self.0.len() <= number {
            self.0.resize(number + 1, 1.0);
        }
        self.0[number] = weight;
    }
}

/// If one weight is stated, all are.
impl FromIterator<Option<f64>> for Weights {
    fn from_iter<I: IntoIterator<Item = Option<f64>>>(weights: I) -> Self {
        let mut are_stated = false;
        let stated = weights.into_iter().inspect(|weight| are_stated |= weight.is_some());
        let all = stated.map(|weight| weight.unwrap_or(1.0)).collect();
        Self(if are_stated { all } else { Vec::new() })
    }
}

/// What a grammar's weights add up to.
#[derive(Clone, Debug)]
pub struct Totals {
    /// The sum over the derivations of all sentences.
    pub total: Weight,
    /// The nonterminals or sites whose alternatives do not add up to 1, with what they add up to.
    pub unnormalised: Vec<(String, Weight)>,
}

impl Totals {
    /// How far from 1 a sum of weights that were rounded for writing may be.
    const TOLERANCE: f64 = 1e-6;

    pub(crate) fn of<G: Hypergraph<Label = f64>>(
        derivations: &G,
        root: G::Node,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let sums = Inside::new(derivations, root, |&weight| Weight::new(weight), budget)?;
        Ok(Self {
            total: sums.map_or(Weight::INFINITE, |sums| *sums.total()),
            unnormalised: Vec::new(),
        })
    }

    /// Notes the `name` of some alternatives if they do not add up to 1.
    pub fn note(
        &mut self,
        alternatives: impl IntoIterator<Item = Weight>,
        name: impl FnOnce() -> String,
    ) {
        let sum = alternatives.into_iter().fold(Weight::ZERO, |sum, weight| sum + weight);
        self.unnormalised
            .extend(((sum.to_f64() - 1.0).abs() > Self::TOLERANCE).then(|| (name(), sum)));
    }
}
