//! Strategies by name: those that the schema files define, and the three for TAGs alone.

use std::sync::{Arc, LazyLock};

use spinal_automata::{Automaton, BUILT_IN_SCHEMATA, CompileError, Schema, SchemaError};
use spinal_deduce::Budget;
use spinal_formats::Source;

use crate::Error;
use crate::lowered::Lowered;

/// The strategy that runs where only one does and none is named.
pub const DEFAULT_STRATEGY: &str = "u-earley-earley";

/// A schema with the file that it came from, for placing faults that only compiling finds.
#[derive(Clone)]
pub(crate) struct SchemaFile {
    schema: Arc<Schema>,
    source: Arc<Source>,
}

fn placed(source: &Source, SchemaError { offset, message }: SchemaError) -> Error {
    Error::Input(source.error(offset..offset, message).into())
}

impl SchemaFile {
    pub(crate) fn compile(&self, grammar: &Lowered, budget: &Budget) -> Result<Automaton, Error> {
        self.schema.compile(&grammar.normal, budget).map_err(|error| match error {
            CompileError::Invalid(fault) => placed(&self.source, fault),
            CompileError::Limit(limit) => limit.into(),
        })
    }
}

#[derive(Clone)]
pub(crate) enum Method {
    Schema(SchemaFile),
    Lr,
    LrBacktrack,
    SingleWrap,
}

/// A way to parse.
#[derive(Clone)]
pub struct Strategy(pub(crate) Method);

static BUILT_IN: LazyLock<Vec<Strategy>> = LazyLock::new(|| {
    let read = |&(name, text)| {
        Strategy::from_schema(Source::from_text(name, text))
            .expect("the built-in schemata are tested")
    };
    let for_tags = [Method::Lr, Method::LrBacktrack, Method::SingleWrap].map(Strategy);
    BUILT_IN_SCHEMATA.iter().flat_map(read).chain(for_tags).collect()
});

impl Strategy {
    /// Every built-in strategy.
    pub fn built_in() -> &'static [Self] {
        &BUILT_IN
    }

    /// The name and text of each built-in schema file.
    pub fn built_in_schemata() -> &'static [(&'static str, &'static str)] {
        BUILT_IN_SCHEMATA
    }

    /// The strategies that a schema file defines.
    pub fn from_schema(source: Source) -> Result<Vec<Self>, Error> {
        let schemata = Schema::parse(source.text()).map_err(|fault| placed(&source, fault))?;
        let source = Arc::new(source);
        Ok(schemata
            .into_iter()
            .map(|schema| {
                Self(Method::Schema(SchemaFile {
                    schema: Arc::new(schema),
                    source: source.clone(),
                }))
            })
            .collect())
    }

    /// The strategies for names and groups separated by commas, each once. Those of `own` come
    /// before built-in ones of the same name, and are in no group.
    pub fn select(names: &str, own: &[Self]) -> Result<Vec<Self>, Error> {
        let known = || own.iter().chain(Self::built_in());
        let mut selected: Vec<Self> = Vec::new();
        for name in names.split(',').map(str::trim) {
            let mut found: Vec<_> =
                known().find(|strategy| strategy.name() == name).into_iter().collect();
            if found.is_empty() {
                found.extend(
                    Self::built_in()
                        .iter()
                        .filter(|strategy| strategy.groups().iter().any(|group| group == name)),
                );
            }
            if found.is_empty() {
                let near = known()
                    .map(Self::name)
                    .min_by_key(|known| strsim::damerau_levenshtein(known, name))
                    .unwrap_or_default();
                return Err(Error::Usage(format!(
                    "there is no strategy {name:?}; the nearest is {near}, and `spinal strategies` lists them"
                )));
            }
            found.retain(|strategy| !selected.iter().any(|chosen| chosen.is_same(strategy)));
            selected.extend(found.into_iter().cloned());
        }
        Ok(selected)
    }

    /// Whether the two are one strategy, and not just alike in name.
    pub fn is_same(&self, other: &Self) -> bool {
        self.name() == other.name()
            && self.schema().map(std::ptr::from_ref) == other.schema().map(std::ptr::from_ref)
    }

    fn schema(&self) -> Option<&Schema> {
        match &self.0 {
            Method::Schema(file) => Some(&file.schema),
            Method::Lr | Method::LrBacktrack | Method::SingleWrap => None,
        }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        match &self.0 {
            Method::Schema(file) => file.schema.name(),
            Method::Lr => "lr",
            Method::LrBacktrack => "lr-backtrack",
            Method::SingleWrap => "single-wrap",
        }
    }

    /// What kind of machine it runs.
    pub fn description(&self) -> String {
        match &self.0 {
            Method::Schema(file) => format!("{} from {}", file.schema.kind(), file.source.name()),
            Method::Lr => "R-LIA from the LR table of a TAG".into(),
            Method::LrBacktrack => "backtracking on the LR table of a TAG".into(),
            Method::SingleWrap => "O(n^5) rules for single-wrapping TAGs".into(),
        }
    }

    /// Whether it can keep to the derivations with one wrapping adjunction on each spine.
    pub fn can_restrict(&self) -> bool {
        matches!(self.0, Method::SingleWrap)
    }

    /// The names of the sets that it is in.
    pub fn groups(&self) -> &[String] {
        self.schema().map_or(&[], Schema::groups)
    }

    /// Whether its authors claim the correct-prefix property for it, if they say.
    pub fn claims_correct_prefix(&self) -> Option<bool> {
        self.schema().and_then(Schema::claims_correct_prefix)
    }
}
