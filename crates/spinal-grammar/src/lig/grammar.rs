//! A linear indexed grammar as written.

use crate::{Names, Terminal, Weights, dense_id};

dense_id! {
    /// A nonterminal of a LIG.
    pub Nonterminal
}
dense_id! {
    /// A symbol on a nonterminal's stack.
    pub Index
}
dense_id! {
    /// A place in [`Lig::productions`].
    pub ProductionId
}

/// The names that a LIG uses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Vocabulary {
    /// The nonterminals.
    pub nonterminals: Names<Nonterminal>,
    /// The terminals.
    pub terminals: Names<Terminal>,
    /// The indices.
    pub indices: Names<Index>,
}

/// A nonterminal with a pattern for its stack: `A[p q]` or `A[..p q]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Object {
    /// The nonterminal.
    pub nonterminal: Nonterminal,
    /// Whether the stack starts with `..`.
    pub inherits: bool,
    /// The indices written, with the top last.
    pub indices: Vec<Index>,
}

/// A member of a right side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// A word.
    Terminal(Terminal),
    /// A nonterminal with its stack.
    Object(Object),
}

/// `head -> body`. If the head inherits, exactly one part does; otherwise none does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Production {
    /// The left side.
    pub head: Object,
    /// The right side; empty for ε.
    pub body: Vec<Part>,
}

/// A linear indexed grammar, whose productions may pop and push any number of indices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lig {
    /// Its names.
    pub vocabulary: Vocabulary,
    /// Derivations start from this nonterminal with the empty stack.
    pub start: Nonterminal,
    /// The productions, in the order written.
    pub productions: Vec<Production>,
    /// The weight of each production.
    pub weights: Weights,
}

impl Vocabulary {
    /// About how much memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        self.nonterminals.bytes() + self.terminals.bytes() + self.indices.bytes()
    }
}

impl Production {
    /// About how much memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        let stacks = self.children().chain([&self.head]).filter(|one| !one.indices.is_empty());
        let stacks: usize = stacks.map(|one| 32 + size_of_val(&one.indices[..])).sum();
        size_of::<Self>() + 16 + size_of_val(&self.body[..]) + stacks
    }

    /// The nonterminals of the right side, with their stacks.
    pub fn children(&self) -> impl Iterator<Item = &Object> {
        self.body.iter().filter_map(|part| match part {
            Part::Object(object) => Some(object),
            Part::Terminal(_) => None,
        })
    }

    /// The place in the right side of the part that inherits the stack.
    pub fn spine(&self) -> Option<usize> {
        self.body.iter().position(|part| matches!(part, Part::Object(child) if child.inherits))
    }

    fn is_normal(&self) -> bool {
        if !self.head.inherits {
            return self.head.indices.is_empty()
                && matches!(self.body[..], [] | [Part::Terminal(_)]);
        }
        let moved = self.children().map(|child| child.indices.len()).sum::<usize>();
        self.children().count() == self.body.len()
            && self.children().all(|child| child.inherits || child.indices.is_empty())
            && self.head.indices.len() + moved <= 1
    }
}

impl Lig {
    /// Whether no production mentions an index.
    pub fn is_context_free(&self) -> bool {
        self.productions.iter().all(|production| {
            production.children().chain([&production.head]).all(|one| one.indices.is_empty())
        })
    }

    /// Whether [`normal_form`](Self::normal_form) leaves every production as it is.
    pub fn is_in_normal_form(&self) -> bool {
        self.productions.iter().all(Production::is_normal)
    }
}
