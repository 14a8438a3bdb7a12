//! Strategies that a schema file defines: lower the grammar, compile it, tabulate the automaton.

use std::sync::{Arc, OnceLock};

use spinal_automata::{CompileError, Mark, Schema, SchemaError, Symbol};
use spinal_chart::{PaperItem, RuleSystem, TableReader, WordReader};
use spinal_deduce::Budget;
use spinal_formats::Source;
use spinal_grammar::lig::ProductionId;
use spinal_grammar::{DenseId, Input};

use super::automaton::{self, AutomatonSource, Naming};
use super::{Method, Tabulation};
use crate::front::{Action, Lowered, Task};
use crate::{Automaton, Error, Grammar, Options, Transition};

/// A schema with the file that it came from, for placing faults that only compiling finds.
#[derive(Clone)]
pub(crate) struct SchemaFile {
    pub(crate) schema: Arc<Schema>,
    pub(crate) source: Arc<Source>,
}

fn placed(source: &Source, SchemaError { offset, message }: SchemaError) -> Error {
    source.error(offset..offset, message).into()
}

impl SchemaFile {
    /// Each schema that a file defines.
    pub(crate) fn read(source: Source) -> Result<Vec<Self>, Error> {
        let schemata = Schema::parse(source.text()).map_err(|fault| placed(&source, fault))?;
        let source = Arc::new(source);
        Ok(schemata
            .into_iter()
            .map(|schema| Self { schema: Arc::new(schema), source: source.clone() })
            .collect())
    }

    pub(crate) fn prepare(
        &self,
        grammar: &Grammar,
        options: &Options,
        budget: &Budget,
    ) -> Result<Box<dyn Method>, Error> {
        let (file, grammar, reduce, rules) =
            (self.clone(), grammar.clone(), options.reduce, options.rules);
        let mut method = Compiler { file, grammar, reduce, rules, fixed: None };
        method.fixed = method
            .grammar
            .front()
            .lower(budget)?
            .map(|lig| method.compile(lig, budget))
            .transpose()?;
        Ok(Box::new(method))
    }
}

#[derive(Clone)]
struct Compiler {
    file: SchemaFile,
    grammar: Grammar,
    reduce: bool,
    rules: RuleSystem,
    /// The automaton for every sentence, unless each selects its own grammar.
    fixed: Option<Arc<Compiled>>,
}

impl Compiler {
    fn compile(&self, grammar: Lowered, budget: &Budget) -> Result<Arc<Compiled>, Error> {
        let normal = Arc::new(grammar.normal(self.reduce, budget)?);
        let automaton = self.file.schema.compile(&normal, budget).map_err(|error| match error {
            CompileError::Invalid(fault) => placed(&self.file.source, fault),
            CompileError::Limit(limit) => limit.into(),
        })?;
        Ok(Arc::new(Compiled {
            grammar,
            automaton: Arc::new(automaton),
            names: Default::default(),
        }))
    }

    fn compiled(&self, task: Option<&Task>, budget: &Budget) -> Result<Arc<Compiled>, Error> {
        match (&self.fixed, task) {
            (Some(fixed), _) => Ok(fixed.clone()),
            (None, Some(task)) => self.compile(task.grammar.lower(budget)?, budget),
            (None, None) => self.compile(self.grammar.lower(budget)?, budget),
        }
    }
}

impl Method for Compiler {
    fn tabulate(
        &self,
        task: &Arc<Task>,
        keep: bool,
        budget: &Budget,
    ) -> Result<Arc<dyn Tabulation>, Error> {
        automaton::tabulate(self.compiled(Some(task), budget)?, task, self.rules, keep, budget)
    }

    fn takes_lattice(&self, _: &Input) -> bool {
        true
    }

    fn reader(
        &self,
        _: &Input,
        budget: &Budget,
    ) -> Result<Option<Box<dyn WordReader<Error>>>, Error> {
        Ok(Some(Box::new(TableReader::new(
            self.compiled(None, budget)?.automaton.clone(),
            budget,
        )?)))
    }

    fn automaton(&self, task: Option<&Task>, budget: &Budget) -> Result<Option<Automaton>, Error> {
        let automaton = &self.compiled(task, budget)?.automaton;
        let grammar = automaton.grammar();
        let productions: Vec<_> =
            (0..grammar.productions.len()).map(|place| grammar.show_production(place)).collect();
        let (mut transitions, mut bytes) = (Vec::new(), 0);
        for row in automaton.listing() {
            let production = row.production.map(|place| productions[place].clone());
            bytes += 256 + row.text.len() + production.as_ref().map_or(0, String::len);
            budget.check_memory(bytes)?;
            transitions.push(Transition {
                name: row.name,
                rule: row.rule,
                transition: row.text,
                production,
            });
        }
        let (strategy, symbols) = (self.file.schema.name().into(), automaton.symbol_count());
        Ok(Some(Automaton { strategy, productions, transitions, symbols }))
    }
}

/// A grammar with the automaton that a schema made of it.
struct Compiled {
    grammar: Lowered,
    automaton: Arc<spinal_automata::Automaton>,
    /// By [`Naming`] and symbol. Large tables have few symbols, so each is named once.
    names: [OnceLock<Vec<OnceLock<SymbolNames>>>; 2],
}

#[derive(Clone)]
struct SymbolNames {
    apart: Box<str>,
    /// In an item of its own production, which need not be written again.
    within: Box<str>,
    dotted: Option<Arc<str>>,
}

impl Compiled {
    fn names(&self, symbol: Symbol, naming: Naming) -> &SymbolNames {
        let automaton = &self.automaton;
        let all = self.names[naming as usize]
            .get_or_init(|| vec![OnceLock::new(); automaton.symbol_count()]);
        all[symbol.index()].get_or_init(|| {
            let (grammar, own) = (automaton.grammar(), automaton.dotted(symbol));
            let name = |within: Option<usize>| {
                automaton.symbol_name_with(symbol, &|place| match naming {
                    Naming::Numbered => (place + 1).to_string(),
                    Naming::ByContent if within == Some(place) => String::new(),
                    Naming::ByContent => format!("{{{}}}", grammar.show_production(place)),
                })
            };
            SymbolNames {
                apart: name(None).into(),
                within: name(own.map(|(place, _)| place)).into(),
                dotted: own.map(|(place, done)| grammar.show_dotted(place, done).into()),
            }
        })
    }
}

impl AutomatonSource for Arc<Compiled> {
    type Automaton = Arc<spinal_automata::Automaton>;
    const NAMES_AS_MET: bool = false;

    fn automaton(&self) -> Self::Automaton {
        self.automaton.clone()
    }

    fn action(&self, _: &Self::Automaton, mark: Mark) -> Option<Action> {
        self.grammar.action(ProductionId::new(mark.index()))
    }

    fn write(
        &self,
        automaton: &Self::Automaton,
        item: &PaperItem,
        naming: Naming,
    ) -> (String, Option<Arc<str>>) {
        let production = |symbol| automaton.dotted(symbol).map(|(place, _)| place);
        let own = production(item.cell.top);
        let name = |symbol| {
            let SymbolNames { apart, within, .. } = self.names(symbol, naming);
            if production(symbol) == own { within } else { apart }
        };
        (item.text(automaton, name), self.names(item.cell.top, naming).dotted.clone())
    }

    fn is_dotted(&self) -> bool {
        (0..self.automaton.symbol_count())
            .any(|symbol| self.automaton.dotted(Symbol::new(symbol)).is_some())
    }
}
