//! What a parser found.

use std::fmt;

use spinal_lab::{Analysis, Outcome};

/// An exact number of derivations. It is displayed as decimal digits, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(spinal_lab::Count);

impl Count {
    /// The number, if it is finite and fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.to_u64()
    }

    /// Whether there are infinitely many.
    pub fn is_infinite(&self) -> bool {
        self.0.is_infinite()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// One derivation, in brackets that NLTK reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    derived: String,
    derivation: Option<String>,
}

impl Tree {
    /// The tree over the words, with stacks or features.
    pub fn derived(&self) -> &str {
        &self.derived
    }

    /// For a TAG, the derivation tree: `beta@2` is adjoined at address 2, and `alpha↓1` substituted at 1.
    pub fn derivation(&self) -> Option<&str> {
        self.derivation.as_deref()
    }
}

/// The result for one sentence.
#[derive(Clone, Debug)]
pub struct Parse {
    outcome: Outcome,
    derivations: Count,
    trees: Vec<Tree>,
}

impl Parse {
    pub(crate) fn new(mut outcome: Outcome) -> Self {
        let tree = |analysis: Analysis| Tree {
            derived: analysis.derived.brackets(),
            derivation: analysis.derivation.map(|tree| tree.brackets()),
        };
        let trees = outcome.analyses.drain(..).map(tree).collect();
        Self {
            derivations: Count(outcome.derivations.take().unwrap_or(spinal_lab::Count::ZERO)),
            trees,
            outcome,
        }
    }

    /// Whether the sentence has a derivation.
    pub fn accepted(&self) -> bool {
        self.outcome.accepted
    }

    /// How many it has.
    pub fn derivations(&self) -> &Count {
        &self.derivations
    }

    /// The first of them, as many as [`Options::trees`](crate::Options::trees) asked for.
    pub fn trees(&self) -> &[Tree] {
        &self.trees
    }

    /// How many words the strategy read.
    pub fn read(&self) -> usize {
        self.outcome.read
    }

    /// The call items in the paper's table. `lr-backtrack` has no table.
    pub fn call_items(&self) -> Option<u64> {
        self.outcome.size.map(|size| size.call_items)
    }

    /// The return items, likewise.
    pub fn return_items(&self) -> Option<u64> {
        self.outcome.size.map(|size| size.return_items)
    }
}
