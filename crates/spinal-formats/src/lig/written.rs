//! A file's rules as they are written, over names that are not yet known to be terminals or not.

use std::ops::Range;

use spinal_grammar::lig::Index;
use spinal_grammar::{DenseId, Names, Terminal, dense_id};

use crate::Diagnostics;

dense_id! {
    /// A name outside brackets and quotes: a nonterminal, or a terminal as papers write it.
    pub(super) Symbol
}

/// One occurrence of a symbol.
#[derive(Clone)]
pub(super) struct Mention {
    pub(super) symbol: Symbol,
    pub(super) has_brackets: bool,
    pub(super) inherits: bool,
    pub(super) indices: Vec<Index>,
    pub(super) span: Range<usize>,
}

impl Mention {
    pub(super) fn bare(symbol: Symbol, span: Range<usize>) -> Self {
        Self { symbol, has_brackets: false, inherits: false, indices: Vec::new(), span }
    }
}

pub(super) enum Member {
    Quoted(Terminal, Range<usize>),
    Named(Mention),
    Empty(Range<usize>),
}

impl Member {
    pub(super) fn mention(&self) -> Option<&Mention> {
        if let Self::Named(mention) = self { Some(mention) } else { None }
    }

    pub(super) fn span(&self) -> &Range<usize> {
        let (Self::Quoted(_, span) | Self::Named(Mention { span, .. }) | Self::Empty(span)) = self;
        span
    }
}

/// A left side with one of its alternatives.
pub(super) struct Rule {
    pub(super) head: Mention,
    pub(super) body: Vec<Member>,
    /// With the place of its brackets.
    pub(super) weight: Option<(f64, Range<usize>)>,
    pub(super) span: Range<usize>,
}

impl Rule {
    pub(super) fn weight(&self) -> Option<f64> {
        self.weight.as_ref().map(|(weight, _)| *weight)
    }

    pub(super) fn children(&self) -> impl Iterator<Item = &Mention> {
        self.body.iter().filter_map(Member::mention)
    }
}

#[derive(Default)]
pub(super) struct File {
    pub(super) symbols: Names<Symbol>,
    pub(super) terminals: Names<Terminal>,
    pub(super) indices: Names<Index>,
    pub(super) start: Option<Mention>,
    pub(super) rules: Vec<Rule>,
    /// Blank alternatives before a line that starts with `|`, which may be meant as mere layout.
    pub(super) doubtful_blanks: Vec<Range<usize>>,
    /// The comments that follow a production on its line.
    pub(super) comments: Vec<Range<usize>>,
    /// Stacks that were read as indices and may be meant as `..`, each spelling once.
    pub(super) possible_marks: Vec<Range<usize>>,
    /// What there is to say of its notation.
    pub(super) warnings: Diagnostics,
}

impl File {
    pub(super) fn members(&self) -> impl Iterator<Item = &Member> {
        self.rules.iter().flat_map(|rule| &rule.body)
    }

    /// The left sides and their children, in order.
    pub(super) fn mentions(&self) -> impl Iterator<Item = &Mention> {
        self.rules.iter().flat_map(|rule| [&rule.head].into_iter().chain(rule.children()))
    }

    /// Whether any production hands on its stack.
    pub(super) fn inherits(&self) -> bool {
        self.rules.iter().any(|rule| rule.head.inherits)
    }

    /// For each symbol, whether it has a production.
    pub(super) fn defined(&self) -> Vec<bool> {
        let mut defined = vec![false; self.symbols.len()];
        self.rules.iter().for_each(|rule| defined[rule.head.symbol.index()] = true);
        defined
    }
}
