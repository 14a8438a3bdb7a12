//! The schema language. `docs/schemata.md` describes it for users.

mod file;
mod instantiate;
mod relation;
mod rule;
mod syntax;

use std::sync::Arc;

use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::lig::NormalLig;

use crate::{Automaton, Kind};
pub(crate) use relation::{ABSENT, Sort};
pub(crate) use rule::{Constructor, MOST_ARGUMENTS};

/// The name and text of each file in `schemata/`, in order of name.
pub const BUILT_IN_SCHEMATA: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/schemata.rs"));

/// A fault in a schema.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SchemaError {
    /// Where it is, in bytes from the start of the schema's text.
    pub offset: usize,
    /// What is wrong.
    pub message: String,
}

/// Why a grammar could not be compiled.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CompileError {
    /// The schema made something that is no automaton of its kind.
    #[error(transparent)]
    Invalid(#[from] SchemaError),
    /// The automaton is too large.
    #[error(transparent)]
    Limit(#[from] LimitReached),
}

/// A compilation schema with its parameters chosen: one strategy.
#[derive(Clone, Debug)]
pub struct Schema {
    name: String,
    kind: Kind,
    groups: Vec<String>,
    claims_correct_prefix: Option<bool>,
    rules: Vec<rule::Rule>,
    alphabet: rule::Alphabet,
}

impl Schema {
    /// The strategies that a schema file defines, in the order of its parameters.
    pub fn parse(text: &str) -> Result<Vec<Self>, SchemaError> {
        file::parse(text)
    }

    /// The strategy's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The kind of automaton that it makes.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The names of the sets of strategies that it is in.
    pub fn groups(&self) -> &[String] {
        &self.groups
    }

    /// Whether its authors say that it has the correct-prefix property, if they say.
    pub fn claims_correct_prefix(&self) -> Option<bool> {
        self.claims_correct_prefix
    }

    /// The automaton for `grammar`. A mark is the number of the written production completed.
    pub fn compile(
        &self,
        grammar: &Arc<NormalLig>,
        budget: &Budget,
    ) -> Result<Automaton, CompileError> {
        let (naming, transitions) = instantiate::instantiate(self, grammar, budget)?;
        let rules: Vec<_> = self.rules.iter().map(|rule| rule.name.clone()).collect();
        Automaton::new(self.kind, naming, rules, transitions).map_err(|fault| {
            CompileError::Invalid(SchemaError {
                offset: self.rules[fault.rule].offset,
                message: fault.message,
            })
        })
    }
}
