//! A system of inference rules.

use std::hash::Hash;

use crate::{ItemId, Semilattice, Table};

/// The key of an entry in the table.
///
/// Items fire by rising stage, then rising rank, then in order of arrival. A rule never derives an
/// item of a stage before its trigger's, so a system may rely on earlier stages being final.
pub trait Item: Copy + Eq + Hash {
    /// A small number. Each stage has its own hash table, which keeps the busy one in the cache.
    fn stage(&self) -> u32 {
        0
    }

    /// The order within a stage. It changes only speed: best is to finish a value before its use.
    fn rank(&self) -> u32 {
        0
    }
}

/// The rules of a system, as declared by [`rules!`](crate::rules).
pub trait Rule: Copy + 'static {
    /// Their names.
    const NAMES: &'static [&'static str];

    /// This rule's place in [`Self::NAMES`].
    fn index(self) -> usize;

    /// This rule's name.
    fn name(self) -> &'static str {
        Self::NAMES[self.index()]
    }
}

/// Declares an enum that implements [`Rule`]: `rules! { enum Rule { Scan = "scan" } }`.
#[macro_export]
macro_rules! rules {
    ($(#[$doc:meta])* $visibility:vis enum $rules:ident { $($rule:ident = $name:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility enum $rules { $(#[doc = $name] $rule),+ }

        impl $crate::Rule for $rules {
            const NAMES: &'static [&'static str] = &[$($name),+];

            #[inline]
            fn index(self) -> usize {
                self as usize
            }
        }
    };
}

/// An item whose value has just grown in the table.
pub struct Trigger<S: System> {
    /// Its id.
    pub id: ItemId,
    /// The item.
    pub item: S::Item,
    /// What its value gained.
    pub news: S::Value,
    /// Whether it has just entered the table, so that `news` is its whole value.
    pub first: bool,
}

/// Inference rules, with the indexes that they join through.
pub trait System: Sized {
    /// What is derived.
    type Item: Item;
    /// What an item carries: `bool` if it merely holds.
    type Value: Semilattice;
    /// The names under which work is counted.
    type Rule: Rule;

    /// Derives the items that need no antecedent.
    fn axioms(&mut self, table: &mut Table<Self>);

    /// Applies every rule that has the trigger's news as one antecedent.
    fn fire(&mut self, trigger: Trigger<Self>, table: &mut Table<Self>);

    /// About how much memory the system's indexes and records take, in constant time.
    fn bytes(&self) -> usize {
        0
    }
}
