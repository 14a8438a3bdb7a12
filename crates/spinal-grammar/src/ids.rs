//! Dense 32-bit ids, and the names behind them.

use std::marker::PhantomData;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// An id that numbers things of one kind from 0 without holes.
pub trait DenseId: Copy {
    /// The id at `index`.
    fn new(index: usize) -> Self;
    /// Its place in a vector.
    fn index(self) -> usize;
}

impl DenseId for u32 {
    #[inline]
    fn new(index: usize) -> Self {
        index as Self
    }

    #[inline]
    fn index(self) -> usize {
        self as usize
    }
}

/// Declares a type that implements [`DenseId`].
#[macro_export]
macro_rules! dense_id {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $crate::DenseId for $name {
            #[inline]
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

dense_id! {
    /// A symbol that a word of the input can match.
    pub Terminal
}

/// Distinct names, numbered in order of first mention.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Names<Id> {
    names: IndexSet<Box<str>, FxBuildHasher>,
    letters: usize,
    id: PhantomData<Id>,
}

impl<Id> Default for Names<Id> {
    fn default() -> Self {
        Self { names: IndexSet::default(), letters: 0, id: PhantomData }
    }
}

impl<Id: DenseId> Names<Id> {
    /// The id of `name`, which is added if it is new.
    pub fn intern(&mut self, name: &str) -> Id {
        self.get(name).unwrap_or_else(|| {
            self.letters += name.len();
            Id::new(self.names.insert_full(name.into()).0)
        })
    }

    /// A new id, named `name` with as many primes as make it distinct.
    pub fn fresh(&mut self, name: &str) -> Id {
        let mut name = name.to_owned();
        while self.get(&name).is_some() {
            name.push('\'');
        }
        self.intern(&name)
    }

    /// The id of `name`, if it has one.
    pub fn get(&self, name: &str) -> Option<Id> {
        self.names.get_index_of(name).map(Id::new)
    }

    /// The name of `id`.
    pub fn name(&self, id: Id) -> &str {
        &self.names[id.index()]
    }

    /// How many names there are.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// About how much memory they take.
    pub(crate) fn bytes(&self) -> usize {
        self.letters + self.len() * 64
    }

    /// Every id, by the code points of its name.
    pub fn alphabetical(&self) -> Vec<Id> {
        let mut ids: Vec<Id> = (0..self.len()).map(Id::new).collect();
        ids.sort_by_key(|&id| self.name(id));
        ids
    }

    /// Every id with its name, in order.
    pub fn iter(&self) -> impl Iterator<Item = (Id, &str)> {
        self.names.iter().enumerate().map(|(index, name)| (Id::new(index), &**name))
    }
}
