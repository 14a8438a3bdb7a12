//! The exact algorithm for viable prefixes, with the spellings of its terminals.

use spinal_deduce::Budget;
use spinal_grammar::lig::Oracle;
use spinal_grammar::{Names, Terminal};

use crate::Error;
use crate::front::Lowered;

pub(crate) struct WordOracle {
    pub(crate) oracle: Oracle,
    pub(crate) terminals: Names<Terminal>,
}

impl WordOracle {
    pub(crate) fn new(grammar: &Lowered, budget: &Budget) -> Result<Self, Error> {
        let normal = grammar.normal(false, budget)?;
        Ok(Self { oracle: Oracle::new(&normal, budget)?, terminals: normal.vocabulary.terminals })
    }

    pub(crate) fn words(&self, terminals: &[Terminal]) -> Vec<String> {
        terminals.iter().map(|&terminal| self.terminals.name(terminal).to_owned()).collect()
    }
}
