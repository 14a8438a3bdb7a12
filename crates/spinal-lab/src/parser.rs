//! A grammar joined to a strategy, with all that can be prepared before a sentence is known.

use std::sync::{Arc, OnceLock};

use spinal_automata::Automaton;
use spinal_chart::RuleSystem;
use spinal_deduce::{Budget, Limits};
use spinal_grammar::tag::{Tag, Wrapping};
use spinal_lr::LrTable;

use crate::lowered::Lowered;
use crate::rejection::WordOracle;
use crate::strategy::{Method, SchemaFile};
use crate::{Error, Grammar, Strategy};

/// How a [`Parser`] works.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// Whether the grammar is reduced before a schema compiles it.
    pub reduce: bool,
    /// The rules by which an automaton is tabulated.
    pub rules: RuleSystem,
    /// Whether `single-wrap` takes a grammar outside its class, and finds only some derivations.
    pub restrict: bool,
    /// Whether features are left aside.
    pub no_features: bool,
    /// The limits on preparing, and on each sentence.
    pub limits: Limits,
}

/// A grammar with the automaton that a schema made of it.
pub(crate) struct Compiled {
    pub(crate) grammar: Lowered,
    pub(crate) automaton: Automaton,
}

impl Compiled {
    pub(crate) fn new(
        schema: &SchemaFile,
        grammar: Lowered,
        budget: &Budget,
    ) -> Result<Arc<Self>, Error> {
        Ok(Arc::new(Self { automaton: schema.compile(&grammar, budget)?, grammar }))
    }
}

pub(crate) enum Prepared {
    Compiled(Arc<Compiled>),
    /// With a lexicon, each sentence has its own automaton.
    PerSentence(SchemaFile),
    Lr(LrTable),
    LrBacktrack(LrTable),
    SingleWrap {
        restricted: bool,
    },
}

/// One strategy on one grammar. Threads may share it.
pub struct Parser {
    pub(crate) grammar: Grammar,
    pub(crate) strategy: Strategy,
    pub(crate) settings: Settings,
    pub(crate) prepared: Prepared,
    /// For explaining rejections, made on the first.
    pub(crate) oracle: OnceLock<Arc<WordOracle>>,
}

impl Parser {
    /// Prepares what does not depend on the sentence.
    pub fn new(grammar: &Grammar, strategy: &Strategy, settings: Settings) -> Result<Self, Error> {
        let budget = &Budget::new(settings.limits);
        let trees = || trees_for(grammar, strategy, settings);
        let prepared = match &strategy.0 {
            Method::Schema(schema) if grammar.is_lexicalised() => {
                Prepared::PerSentence(schema.clone())
            }
            Method::Schema(schema) => {
                let lowered = match grammar.templates() {
                    Some(tag) => Lowered::of_tag(tag, settings.reduce, budget)?,
                    None => Lowered::new(grammar, settings.reduce, budget)?,
                };
                Prepared::Compiled(Compiled::new(schema, lowered, budget)?)
            }
            Method::Lr => Prepared::Lr(LrTable::new(trees()?.clone(), budget)?),
            Method::LrBacktrack => Prepared::LrBacktrack(LrTable::new(trees()?.clone(), budget)?),
            Method::SingleWrap => {
                let wrapping = Wrapping::new(trees()?, budget)?;
                if !wrapping.in_class() && !settings.restrict {
                    return Err(refusal(grammar, &wrapping));
                }
                Prepared::SingleWrap { restricted: !wrapping.in_class() }
            }
        };
        Ok(Self {
            grammar: grammar.clone(),
            strategy: strategy.clone(),
            settings,
            prepared,
            oracle: OnceLock::new(),
        })
    }

    /// Its grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Its strategy.
    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }

    /// Its settings.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Whether it finds only the derivations with at most one wrapping adjunction on each spine.
    pub fn is_restricted(&self) -> bool {
        matches!(self.prepared, Prepared::SingleWrap { restricted: true })
    }

    pub(crate) fn unifies(&self) -> bool {
        self.grammar.has_features() && !self.settings.no_features
    }
}

/// The trees for a strategy that works on a TAG itself.
pub(crate) fn trees_for<'a>(
    grammar: &'a Grammar,
    strategy: &Strategy,
    settings: Settings,
) -> Result<&'a Tag, Error> {
    let (strategy, name) = (strategy.name(), grammar.name());
    if settings.reduce {
        return Err(Error::Usage(format!(
            "{strategy} does not go through a LIG, so there is nothing to reduce"
        )));
    }
    grammar
        .templates()
        .ok_or_else(|| Error::Usage(format!("{strategy} needs a TAG, and {name} is a LIG")))
}

fn refusal(grammar: &Grammar, wrapping: &Wrapping) -> Error {
    const SHOWN: usize = 10;
    let mut lines =
        vec![format!("{} is outside the class that single-wrap parses:", grammar.name())];
    lines.extend(wrapping.offences().iter().take(SHOWN).map(|offence| format!("  {offence}")));
    if wrapping.offences().len() > SHOWN {
        lines.push(format!(
            "  and {} more, which `spinal check --verbose` lists",
            wrapping.offences().len() - SHOWN
        ));
    }
    lines.push(
        "--restrict parses the derivations in which at most one adjunction wraps on each spine"
            .into(),
    );
    Error::Usage(lines.join("\n"))
}
