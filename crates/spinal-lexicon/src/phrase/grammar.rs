//! A feature grammar at rest.

use std::fmt;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_grammar::lig::{Lig, Nonterminal, Part, ProductionId};
use spinal_grammar::{DenseId, Names, Terminal, dense_id};

use super::lookahead::Corners;
use super::sequences::Sequences;
use super::signature::{Paths, Signature};
use crate::equation::Symbol;
use crate::unify::Structure;

dense_id! {
    /// A production with its features.
    pub RuleId
}

/// Where a production was written. It is displayed as `line 3` or `line 3 of nouns.fcfg`.
#[derive(Clone, Debug, Default)]
pub struct Line {
    /// From 1.
    pub number: usize,
    /// The file, if it is an included one.
    pub file: Option<Arc<str>>,
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}", self.number)?;
        self.file.iter().try_for_each(|file| write!(out, " of {file}"))
    }
}

/// What a file says of a production besides its categories.
#[derive(Clone, Debug, Default)]
pub struct Statement {
    /// Where it is.
    pub line: Line,
    /// Its text, without the weight.
    pub text: String,
    /// Its weight, if it has one.
    pub weight: Option<f64>,
}

/// The categories of a production as it was written.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Written {
    /// Its roots are the left side, the children and then the variables.
    pub(super) structure: Structure,
    /// The name of each variable, and whether it stands inside logic.
    pub(super) variables: Vec<(Symbol, bool)>,
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) written: Arc<Written>,
    /// None for the rule that demands the start category.
    pub(super) production: Option<ProductionId>,
    /// The name of the left side as written, if that is a variable. There is then a rule for each
    /// name that it may get.
    pub(super) variable_name: Option<Nonterminal>,
    /// Its place in [`FeatureGrammar::statements`].
    pub(super) statement: usize,
    pub(super) line: Line,
    /// Of the left side and of each child.
    pub(super) signatures: Vec<Signature>,
    /// The rules that may come out equal to it and then stand for both, once they were looked for.
    pub(super) twins: OnceLock<Vec<RuleId>>,
}

impl Rule {
    pub(super) fn children(&self) -> usize {
        self.written.structure.roots.len() - self.written.variables.len() - 1
    }
}

/// A context-free grammar whose categories are feature structures.
#[derive(Clone, Debug)]
pub struct FeatureGrammar {
    pub(super) backbone: Arc<Lig>,
    pub(super) symbols: Names<Symbol>,
    pub(super) sequences: Sequences,
    pub(super) signed: FxHashSet<Symbol>,
    /// The last demands the start category of its one child.
    pub(super) rules: Vec<Rule>,
    pub(super) start: [Part; 1],
    pub(super) statements: Vec<Statement>,
    pub(super) by_production: Vec<Vec<RuleId>>,
    /// By the name of the left side, and the word that the right side starts with.
    pub(super) by_head: FxHashMap<(Nonterminal, Option<Terminal>), Vec<RuleId>>,
    pub(super) paths: Paths,
    pub(super) corners: Corners,
}

impl FeatureGrammar {
    /// The grammar of the categories' names, in which productions that differ only in their
    /// features are one, with the sum of their weights.
    pub fn backbone(&self) -> &Arc<Lig> {
        &self.backbone
    }

    /// How many different productions were written.
    pub fn production_count(&self) -> usize {
        self.statements.len()
    }

    /// The different productions that were written, in their order.
    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    /// The place in [`Self::statements`] of the one that `rule` is from.
    pub fn statement_of(&self, rule: RuleId) -> usize {
        self.rule(rule).statement
    }

    /// The weight of a rule.
    pub fn weight(&self, rule: RuleId) -> f64 {
        self.statements[self.statement_of(rule)].weight.unwrap_or(1.0)
    }

    /// The rules that give features to a production of the backbone. There is at least one.
    pub fn rules_of(&self, production: ProductionId) -> &[RuleId] {
        &self.by_production[production.index()]
    }

    /// The production of the backbone that `rule` gives features to.
    pub fn production(&self, rule: RuleId) -> ProductionId {
        self.rule(rule).production.expect("no forest names the rule for the start")
    }

    pub(super) fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }

    pub(super) fn start_rule(&self) -> RuleId {
        RuleId::new(self.rules.len() - 1)
    }

    pub(super) fn head(&self, rule: RuleId) -> Option<Nonterminal> {
        Some(self.backbone.productions[self.rule(rule).production?.index()].head.nonterminal)
    }

    pub(super) fn body(&self, rule: RuleId) -> &[Part] {
        let production = self.rule(rule).production;
        production.map_or(&self.start, |own| &self.backbone.productions[own.index()].body)
    }

    pub(super) fn name(&self, nonterminal: Nonterminal) -> &str {
        self.backbone.vocabulary.nonterminals.name(nonterminal)
    }
}
