use std::path::Path;
use std::sync::Arc;

use spinal_automata::{Automaton, BUILT_IN_SCHEMATA, Schema};
use spinal_deduce::Budget;
use spinal_formats::{Source, read_lig};
use spinal_grammar::lig::Lig;

pub(crate) fn schemata() -> Vec<Schema> {
    BUILT_IN_SCHEMATA.iter().flat_map(|(_, text)| Schema::parse(text).unwrap()).collect()
}

pub(crate) fn lig(path: impl AsRef<Path>) -> Lig {
    read_lig(&Source::read(path).unwrap(), None).unwrap().value
}

pub(crate) fn compile(schema: &Schema, grammar: &Lig) -> Automaton {
    schema
        .compile(&Arc::new(grammar.normal_form(&Budget::default()).unwrap()), &Budget::default())
        .unwrap()
}
