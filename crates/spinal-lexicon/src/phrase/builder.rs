//! From productions, one at a time, to a feature grammar.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spinal_deduce::LimitReached;
use spinal_grammar::DenseId;
use spinal_grammar::lig::{Lig, Nonterminal, Object, Part, Production, ProductionId, Vocabulary};

use super::grammar::{FeatureGrammar, Line, Rule, RuleId, Statement, Written};
use super::lookahead::Corners;
use super::signature::Paths;
use super::terms::{Fixed, Term, Terms};

/// The most categories in the rules that stand for left sides named by a variable.
const MOST_EXPANDED: usize = 2_000_000;

/// A feature structure with the name that it has in the backbone.
#[derive(Clone, Copy, Debug)]
pub struct Category {
    /// From [`FeatureGrammarBuilder::nonterminal`].
    pub name: Nonterminal,
    /// Its features, the name among them.
    pub term: Term,
}

/// A member of a right side.
#[derive(Clone, Copy, Debug)]
pub enum Member<'a> {
    /// A word.
    Word(&'a str),
    /// A child.
    Category(Category),
}

/// Makes a [`FeatureGrammar`].
#[derive(Debug, Default)]
pub struct FeatureGrammarBuilder {
    /// The values of the next production.
    pub terms: Terms,
    vocabulary: Vocabulary,
    productions: IndexSet<Production, FxBuildHasher>,
    rules: Vec<Rule>,
    statements: Vec<Statement>,
    distinct: IndexSet<(ProductionId, Arc<Written>), FxBuildHasher>,
}

fn object(nonterminal: Nonterminal) -> Object {
    Object { nonterminal, inherits: false, indices: Vec::new() }
}

impl FeatureGrammarBuilder {
    /// The nonterminal for the categories of this name. A variable's starts with `?`.
    pub fn nonterminal(&mut self, name: &str) -> Nonterminal {
        self.vocabulary.nonterminals.intern(name)
    }

    /// How many different productions were added.
    pub fn production_count(&self) -> usize {
        self.statements.len()
    }

    /// Adds a production. If there is an equal one already, it gives that one's number and statement instead.
    pub fn add(
        &mut self,
        head: Category,
        body: &[Member],
        statement: Statement,
    ) -> Result<Option<(usize, &Statement)>, LimitReached> {
        let mut categories = vec![head.term];
        let body = body.iter().map(|member| match member {
            Member::Word(word) => Part::Terminal(self.vocabulary.terminals.intern(word)),
            Member::Category(child) => {
                categories.push(child.term);
                Part::Object(object(child.name))
            }
        });
        let production = Production { head: object(head.name), body: body.collect() };
        let production = ProductionId::new(self.productions.insert_full(production).0);
        let rule = self.rule(&categories, statement.line.clone())?;
        if let (first, false) = self.distinct.insert_full((production, rule.written.clone())) {
            return Ok(Some((first, &self.statements[first])));
        }
        self.statements.push(statement);
        let is_variable = self.vocabulary.nonterminals.name(head.name).starts_with('?');
        let variable_name = is_variable.then_some(head.name);
        self.rules.push(Rule { production: Some(production), variable_name, ..rule });
        Ok(None)
    }

    fn rule(&mut self, categories: &[Term], line: Line) -> Result<Rule, LimitReached> {
        let Terms { variables, in_logic, sequences, unifier, .. } = &mut self.terms;
        let mut variables = Vec::from_iter(variables.drain());
        variables.sort_unstable_by_key(|&(name, _)| name);
        let values = variables.iter().map(|&(_, value)| value);
        let roots: Vec<_> = categories.iter().map(|term| term.0).chain(values).collect();
        let written = Arc::new(Written {
            structure: sequences.evaluate(unifier, &roots)?,
            variables: variables.iter().map(|(name, _)| (*name, in_logic.contains(name))).collect(),
        });
        self.terms.clear();
        let (production, variable_name, signatures, twins) = Default::default();
        let statement = self.statements.len();
        Ok(Rule { written, production, variable_name, statement, line, signatures, twins })
    }

    /// The nonterminals whose names are values somewhere, so that a variable may get them.
    fn names_as_values(&self) -> IndexSet<Nonterminal, FxBuildHasher> {
        let mut names = IndexSet::default();
        for rule in &self.rules {
            let structure = &rule.written.structure;
            let references = structure.references();
            for (cell, &references) in references.iter().enumerate() {
                // The categories are the first cells.
                let is_category = cell <= rule.children() && references == 1;
                let arcs = structure.arcs_of(cell).iter();
                let values = arcs.filter(|arc| !is_category || arc.0 != Fixed::Name.symbol());
                let atoms = values.filter_map(|arc| arc.1.atom());
                let named = atoms.filter(|atom| atom.index() < self.terms.symbols.len());
                names.extend(named.filter_map(|atom| {
                    self.vocabulary
                        .nonterminals
                        .get(self.terms.symbols.name(atom).trim_matches('\''))
                }));
            }
        }
        names
    }

    /// Gives each rule whose left side is named by a variable a copy for each name it may get.
    fn expand_variable_names(&mut self) -> Result<(), LimitReached> {
        let open: Vec<_> =
            self.rules.iter().filter(|rule| rule.variable_name.is_some()).cloned().collect();
        let names = if open.is_empty() { IndexSet::default() } else { self.names_as_values() };
        let mut size = 0;
        for rule in open {
            let Some(own) = rule.production else { continue };
            let body = self.productions[own.index()].body.clone();
            size += names.len() * (1 + body.len());
            if size > MOST_EXPANDED {
                let what = "symbols in productions that a variable names";
                return Err(LimitReached::Fixed { most: MOST_EXPANDED as u64, what });
            }
            for &name in names.iter().filter(|&&name| Some(name) != rule.variable_name) {
                let production = Production { head: object(name), body: body.clone() };
                let production = ProductionId::new(self.productions.insert_full(production).0);
                self.rules.push(Rule { production: Some(production), ..rule.clone() });
            }
        }
        Ok(())
    }

    /// The grammar whose sentences are of the category `start`.
    pub fn finish(mut self, start: Category) -> Result<FeatureGrammar, LimitReached> {
        let nothing = self.terms.stand_in();
        let start_rule = self.rule(&[nothing, start.term], Line::default())?;
        self.expand_variable_names()?;
        let Self { terms, vocabulary, productions, mut rules, statements, .. } = self;
        let Terms { symbols, sequences, signed, .. } = terms;
        rules.push(start_rule);
        let structures = rules.iter().map(|rule| (&rule.written.structure, rule.children()));
        let paths = Paths::choose(structures, &sequences);
        let mut by_production = vec![Vec::new(); productions.len()];
        let mut by_head = FxHashMap::<_, Vec<_>>::default();
        for (id, rule) in rules.iter_mut().enumerate() {
            let signature = |root| paths.signature(&rule.written.structure, root, &sequences);
            rule.signatures = (0..=rule.children()).map(signature).collect();
            let Some(production) = rule.production else { continue };
            let Production { head, body } = &productions[production.index()];
            let word =
                if let Some(&Part::Terminal(word)) = body.first() { Some(word) } else { None };
            by_production[production.index()].push(RuleId::new(id));
            by_head.entry((head.nonterminal, word)).or_default().push(RuleId::new(id));
        }
        let productions = productions.into_iter().collect();
        let is_weighted = statements.iter().any(|statement| statement.weight.is_some());
        let weight = |id: &RuleId| statements[rules[id.index()].statement].weight.unwrap_or(1.0);
        let sum = |own: &Vec<_>| own.iter().map(weight).sum::<f64>().min(f64::MAX);
        let weights = by_production.iter().map(|own| is_weighted.then(|| sum(own))).collect();
        let backbone = Lig { vocabulary, start: start.name, productions, weights };
        Ok(FeatureGrammar {
            corners: Corners::new(&backbone),
            backbone: Arc::new(backbone),
            symbols,
            sequences,
            signed,
            rules,
            start: [Part::Object(object(start.name))],
            statements,
            by_production,
            by_head,
            paths,
        })
    }
}
