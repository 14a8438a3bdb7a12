//! The stack symbols and indices of a compiled automaton: what each is made of, and how it reads.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use spinal_grammar::DenseId;
use spinal_grammar::Terminal;
use spinal_grammar::lig::{Index, Nonterminal, NormalLig};

use crate::Symbol;
use crate::constructor::{ABSENT, Constructor, MOST_ARGUMENTS, Sort};

pub(crate) struct Naming {
    pub(crate) grammar: Arc<NormalLig>,
    constructors: Vec<Constructor>,
    /// The schema's own indices, numbered after the grammar's.
    own_indices: Vec<String>,
    symbols: IndexSet<(u32, [u32; MOST_ARGUMENTS]), FxBuildHasher>,
}

impl Naming {
    /// The first two constructors, `I` and `J`, become symbols 0 and 1.
    pub(crate) fn new(
        grammar: Arc<NormalLig>,
        constructors: Vec<Constructor>,
        own_indices: Vec<String>,
    ) -> Self {
        let mut symbols =
            IndexSet::with_capacity_and_hasher(4 * grammar.productions.len(), FxBuildHasher);
        symbols.extend([0, 1].map(|constructor| (constructor, [0; MOST_ARGUMENTS])));
        Self { grammar, constructors, own_indices, symbols }
    }

    pub(crate) fn symbol(
        &mut self,
        constructor: usize,
        arguments: [u32; MOST_ARGUMENTS],
    ) -> Symbol {
        Symbol::new(self.symbols.insert_full((constructor as u32, arguments)).0)
    }

    pub(crate) fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    pub(crate) fn own_index(&self, number: usize) -> Index {
        Index::new(self.grammar.vocabulary.indices.len() + number)
    }

    /// The production and position of a symbol whose first arguments are those.
    pub(crate) fn dotted(&self, symbol: Symbol) -> Option<(usize, usize)> {
        let (constructor, [production, position, ..]) = self.symbols[symbol.index()];
        let sorts = &self.constructors[constructor as usize].sorts;
        sorts
            .starts_with(&[Sort::Production, Sort::Number])
            .then_some((production as usize, position as usize))
    }

    pub(crate) fn index_name(&self, index: Index) -> &str {
        let indices = &self.grammar.vocabulary.indices;
        index
            .index()
            .checked_sub(indices.len())
            .map_or_else(|| indices.name(index), |own| &self.own_indices[own])
    }

    pub(crate) fn word_name(&self, word: Option<Terminal>) -> &str {
        word.map_or("ε", |word| self.grammar.vocabulary.terminals.name(word))
    }

    /// `∇1.2`, `↓A`, `A` or `name(…)`, with productions written by `production`.
    pub(crate) fn symbol_name(
        &self,
        symbol: Symbol,
        production: &dyn Fn(usize) -> String,
    ) -> String {
        let (constructor, values) = self.symbols[symbol.index()];
        let Constructor { name, sorts } = &self.constructors[constructor as usize];
        let arguments =
            sorts.iter().zip(values).map(|(sort, value)| match (sort, value as usize) {
                (Sort::Index | Sort::Word, _) if value == ABSENT => "ε".to_owned(),
                (Sort::Production, number) => production(number),
                (Sort::Number, number) => number.to_string(),
                (Sort::Nonterminal, id) => {
                    self.grammar.vocabulary.nonterminals.name(Nonterminal::new(id)).to_owned()
                }
                (Sort::Index, id) => self.index_name(Index::new(id)).to_owned(),
                (Sort::Word, id) => self.word_name(Some(Terminal::new(id))).to_owned(),
            });
        let arguments = arguments.collect::<Vec<_>>().join(".");
        let is_taken = |text: &str| {
            self.constructors.iter().any(|other| other.sorts.is_empty() && other.name == text)
        };
        match name.chars().next() {
            None if is_taken(&arguments) => format!("({arguments})"),
            Some(letter) if letter.is_alphanumeric() && !sorts.is_empty() => {
                format!("{name}({arguments})")
            }
            _ => format!("{name}{arguments}"),
        }
    }

    /// [`Self::symbol_name`] with productions numbered from 1.
    pub(crate) fn numbered_name(&self, symbol: Symbol) -> String {
        self.symbol_name(symbol, &|production| (production + 1).to_string())
    }
}
