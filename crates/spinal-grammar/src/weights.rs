//! The weights of a grammar's productions or trees.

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
