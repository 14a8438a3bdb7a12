//! The schema language. `docs/schemata.md` describes it for users.

mod error;
mod file;
mod instantiate;
mod relation;
mod rule;
mod syntax;

use std::sync::Arc;

use spinal_deduce::Budget;
use spinal_grammar::lig::NormalLig;

use crate::validate::Validator;
use crate::written::Written;
use crate::{Automaton, Kind};
pub use error::{CompileError, SchemaError};

/// The name and text of each file in `schemata/`, in order of name.
pub const BUILT_IN_SCHEMATA: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/schemata.rs"));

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
    /// Its memory stays [held](Budget::hold).
    pub fn compile(
        &self,
        grammar: &Arc<NormalLig>,
        budget: &Budget,
    ) -> Result<Automaton, CompileError> {
        let (naming, transitions) =
            instantiate::instantiate(&self.rules, &self.alphabet, grammar, budget)?;
        let rules: Vec<_> = self.rules.iter().map(|rule| rule.name.clone()).collect();
        let transitions = Written::distinct(transitions, budget)?;
        let validator = Validator {
            kind: self.kind,
            naming: &naming,
            rules: &rules,
            transitions: &transitions,
        };
        let forms = validator.run().map_err(|fault| SchemaError {
            offset: self.rules[fault.rule].offset,
            message: fault.message,
        })?;
        Ok(Automaton::new(self.kind, naming, rules, transitions, forms, budget)?)
    }
}
