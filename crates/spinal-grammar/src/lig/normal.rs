//! A linear indexed grammar in the form that schemata compile (Alonso et al. 2000, Section 2).

use super::{Index, Lig, Nonterminal, Object, Part, Production, ProductionId, Vocabulary};
use crate::{DenseId, Terminal, Weights};

/// What a step does to the list of indices that it hands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Effect {
    /// `[..]` to `[..]`.
    Keep,
    /// `[..]` to `[..p]`.
    Push(Index),
    /// `[..p]` to `[..]`.
    Pop(Index),
}

/// The right side of a [`NormalProduction`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NormalBody {
    /// `A[] -> z`, where `None` is ε.
    Word(Option<Terminal>),
    /// `A[..η] -> C1[] … B[..η'] … Cn[]`.
    Children {
        /// The nonterminals, at least one.
        children: Vec<Nonterminal>,
        /// The place of the child that inherits the stack.
        spine: usize,
        /// How that child's stack differs from the head's.
        effect: Effect,
    },
}

/// A production in normal form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NormalProduction {
    /// The left side.
    pub head: Nonterminal,
    /// The right side.
    pub body: NormalBody,
    /// The written production whose whole derivation this one roots; `None` for a helper.
    ///
    /// The origins of a normal derivation, in postorder, are the written derivation in postorder.
    pub origin: Option<ProductionId>,
}

/// A LIG in normal form, with derivations one to one with those of the grammar it came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NormalLig {
    /// Its names. Terminals keep the ids that they have in the written grammar.
    pub vocabulary: Vocabulary,
    /// The start symbol.
    pub start: Nonterminal,
    /// The productions; they are shown numbered from 1.
    pub productions: Vec<NormalProduction>,
    /// The weight of each [origin](NormalProduction::origin). A helper weighs 1.
    pub weights: Weights,
}

impl NormalProduction {
    /// About how much memory it takes.
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>()
            + match &self.body {
                NormalBody::Word(_) => 0,
                NormalBody::Children { children, .. } => 24 + size_of_val(&children[..]),
            }
    }

    /// The children that start with an empty stack.
    pub(super) fn side_children(&self) -> impl Iterator<Item = Nonterminal> {
        let (left, right): (&[_], &[_]) = match &self.body {
            NormalBody::Word(_) => (&[], &[]),
            NormalBody::Children { children, spine, .. } => {
                (&children[..*spine], &children[spine + 1..])
            }
        };
        left.iter().chain(right).copied()
    }

    /// The same production as it would be written.
    pub(super) fn to_written(&self) -> Production {
        let object = |nonterminal, inherits, index: Option<Index>| Object {
            nonterminal,
            inherits,
            indices: index.into_iter().collect(),
        };
        match &self.body {
            NormalBody::Word(word) => Production {
                head: object(self.head, false, None),
                body: word.map(Part::Terminal).into_iter().collect(),
            },
            NormalBody::Children { children, spine, effect } => {
                let (popped, pushed) = match *effect {
                    Effect::Keep => (None, None),
                    Effect::Push(index) => (None, Some(index)),
                    Effect::Pop(index) => (Some(index), None),
                };
                let body = children.iter().enumerate().map(|(place, &child)| {
                    let inherits = place == *spine;
                    Part::Object(object(child, inherits, pushed.filter(|_| inherits)))
                });
                Production { head: object(self.head, true, popped), body: body.collect() }
            }
        }
    }
}

impl NormalLig {
    /// The same productions, in the same order, as a written grammar. Origins are dropped.
    pub fn to_lig(&self) -> Lig {
        let productions = self.productions.iter().map(NormalProduction::to_written).collect();
        let weight = |production: &NormalProduction| {
            let origin = production.origin.filter(|_| self.weights.are_stated())?;
            Some(self.weights.get(origin.index()))
        };
        let weights = self.productions.iter().map(weight).collect();
        Lig { vocabulary: self.vocabulary.clone(), start: self.start, productions, weights }
    }
}
