//! Head grammars, and their translation to LIGs.
//!
//! A nonterminal derives strings that are split in two. Concatenation keeps the split of one of its
//! parts, and wrapping puts one string into the split of another. In the LIG the stack holds what
//! waits to be put there:
//!
//! | rule | production |
//! |---|---|
//! | `A -> B C* D` | `A[..] -> B C[..] D` |
//! | `A -> "a" ^ "b"` | `A[..] -> "a" ^[..] "b"` |
//! | `A -> wrap(B, C)` | `A[..] -> B[.. C]`, and once for each such `C`, `^[.. C] -> C[..]` |
//! | | `^[] -> ε` |
//!
//! Where nothing is ever put into a split, the productions are context-free.

use indexmap::IndexSet;

use crate::lig::{Index, Lig, Nonterminal, Object, Part, Production, Vocabulary};
use crate::{DenseId, Names, Terminal, Weights};

/// A part of a concatenation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Member {
    /// A word.
    Word(Terminal),
    /// A nonterminal, whose split is forgotten.
    Side(Nonterminal),
    /// A nonterminal, whose split is kept.
    Head(Nonterminal),
    /// The split itself.
    Split,
}

/// A right side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// At most one member is a head or the split. With none, nothing may be wrapped by the result.
    Concatenate(Vec<Member>),
    /// `u^v` and `x^y` give `ux^yv`.
    Wrap(Nonterminal, Nonterminal),
}

/// A head grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HeadGrammar {
    /// Its nonterminals.
    pub nonterminals: Names<Nonterminal>,
    /// Its words.
    pub terminals: Names<Terminal>,
    /// A sentence is one of its strings, with the split forgotten.
    pub start: Nonterminal,
    /// The rules that were written, and then one for each expression inside another, which is
    /// the only rule of its nonterminal.
    pub rules: Vec<(Nonterminal, Operation)>,
    /// The text of each rule that was written.
    pub written: Vec<String>,
    /// The weight of each rule.
    pub weights: Weights,
}

impl HeadGrammar {
    /// For each nonterminal, whether anything can be put into its split.
    pub fn wrappers(&self) -> Vec<bool> {
        let mut keeps_split_of = vec![Vec::new(); self.nonterminals.len()];
        let mut ahead = Vec::new();
        for (left, operation) in &self.rules {
            keeps_split_of[left.index()].extend(match operation {
                Operation::Wrap(outer, inner) => {
                    ahead.push(*outer);
                    Some(*inner)
                }
                Operation::Concatenate(members) => members.iter().find_map(|member| match member {
                    Member::Head(head) => Some(*head),
                    _ => None,
                }),
            });
        }
        let mut wraps = vec![false; self.nonterminals.len()];
        while let Some(wrapper) = ahead.pop() {
            wraps[wrapper.index()] = true;
            ahead.append(&mut keeps_split_of[wrapper.index()]);
        }
        wraps
    }

    /// The LIG with the same derivations. Nonterminals keep their ids, and rules their places. A
    /// rule's members keep their order, but a split that nothing is put into is left out.
    pub fn to_lig(&self) -> Lig {
        let (nonterminals, terminals) = (self.nonterminals.clone(), self.terminals.clone());
        let mut vocabulary = Vocabulary { nonterminals, terminals, ..Vocabulary::default() };
        let (wraps, mut wrapped) = (self.wrappers(), IndexSet::new());
        let split = wraps.contains(&true).then(|| vocabulary.nonterminals.fresh("^"));
        let object = |nonterminal, inherits, top: Option<usize>| Object {
            nonterminal,
            inherits,
            indices: top.map(Index::new).into_iter().collect(),
        };
        let mut productions = Vec::new();
        for (left, operation) in &self.rules {
            let inherits = wraps[left.index()];
            let part = |member: &Member| match *member {
                Member::Word(word) => Some(Part::Terminal(word)),
                Member::Side(side) => Some(Part::Object(object(side, false, None))),
                Member::Head(head) => Some(Part::Object(object(head, inherits, None))),
                Member::Split => {
                    split.filter(|_| inherits).map(|split| Part::Object(object(split, true, None)))
                }
            };
            let body = match operation {
                Operation::Concatenate(members) => members.iter().filter_map(part).collect(),
                Operation::Wrap(outer, inner) => {
                    vec![Part::Object(object(
                        *outer,
                        inherits,
                        Some(wrapped.insert_full(*inner).0),
                    ))]
                }
            };
            productions.push(Production { head: object(*left, inherits, None), body });
        }
        if let Some(split) = split {
            for (index, &inner) in wrapped.iter().enumerate() {
                vocabulary.indices.intern(self.nonterminals.name(inner));
                let body = vec![Part::Object(object(inner, true, None))];
                productions.push(Production { head: object(split, true, Some(index)), body });
            }
            productions.push(Production { head: object(split, false, None), body: Vec::new() });
        }
        Lig { vocabulary, start: self.start, productions, weights: self.weights.clone() }
    }
}
