//! Feature grammars. They are lowered to their backbone, and features are unified on its forest.
//!
//! Where features are left aside, such a grammar is just its backbone. Where they are not, the
//! productions that a unified forest completes are the grammar's own, features and all.

use std::sync::Arc;

use spinal_deduce::Budget;
use spinal_forest::{Forest, NodeKey, Proof};
use spinal_formats::Sentence;
use spinal_grammar::{Input, Terminal};
use spinal_lexicon::{FeatureGrammar, RuleId};

use super::lig::{Productions, in_order, read_postorder};
use super::{
    Action, Derivations, Extract, FrontEnd, Label, Lowered, Misread, Pieces, ReadBack, Selected,
    Selecting, Task,
};
use crate::summary::Summary;
use crate::{Error, Factor, Grammar, NodeRole};

#[derive(Clone)]
pub(crate) struct Phrases {
    grammar: Arc<FeatureGrammar>,
    backbone: Productions,
}

impl Phrases {
    pub(crate) fn new(grammar: Arc<FeatureGrammar>) -> Self {
        Self { backbone: Productions(grammar.backbone().clone()), grammar }
    }
}

impl Label {
    /// The label in a unified forest of an edge that may complete a rule.
    pub(crate) fn of_rule(rule: Option<RuleId>) -> Self {
        Self { action: rule.map(Action::Rule), ..Self::default() }
    }
}

impl FrontEnd for Phrases {
    fn formalism(&self) -> &'static str {
        "a feature grammar"
    }

    fn words(&self) -> Vec<&str> {
        self.backbone.words()
    }

    fn select(&self, sentence: &Sentence, how: Selecting, budget: &Budget) -> Result<Task, Error> {
        let mut task = self.backbone.select(sentence, how, budget)?;
        task.grammar = if how.unify {
            let (input, words) = (task.input.clone(), task.words.clone());
            Arc::new(Unifying { phrases: self.clone(), input, words })
        } else {
            Arc::new(self.clone())
        };
        Ok(task)
    }

    fn lower(&self, budget: &Budget) -> Result<Option<Lowered>, Error> {
        FrontEnd::lower(&self.backbone, budget)
    }

    fn summary(&self, budget: &Budget) -> Result<Summary, Error> {
        let mut summary = self.backbone.summary(budget)?;
        if let Some(lig) = &mut summary.lig {
            lig.feature_productions = Some(self.grammar.production_count());
        }
        Ok(summary)
    }

    fn has_features(&self) -> bool {
        true
    }

    fn is_weighted(&self) -> bool {
        self.backbone.is_weighted()
    }

    fn rule_names(&self) -> Vec<String> {
        self.grammar.statements().iter().map(|statement| statement.text.clone()).collect()
    }

    fn feature_grammar(&self) -> Option<&Arc<FeatureGrammar>> {
        Some(&self.grammar)
    }

    fn extract(&self, sentence: Option<&Sentence>, _: &Budget) -> Result<Option<Extract>, Error> {
        let words = sentence.map_or_else(Vec::new, |sentence| sentence.words().to_vec());
        Ok(Some((Arc::new(self.backbone.clone()), words)))
    }
}

/// The backbone, whose productions count as the first of those that they stand for.
impl Selected for Phrases {
    fn lower(&self, budget: &Budget) -> Result<Lowered, Error> {
        Selected::lower(&self.backbone, budget)
    }

    fn word_of(&self, terminal: Terminal) -> &str {
        self.backbone.word_of(terminal)
    }

    fn read_back(
        &self,
        proof: &Proof<NodeKey, Label>,
        words: &[String],
        budget: &Budget,
    ) -> Result<ReadBack, Misread> {
        self.backbone.read_back(proof, words, budget)
    }

    fn factor(&self, action: Action) -> Option<Factor> {
        let (rule, weight) = match action.rule() {
            Some(rule) => (rule, self.grammar.weight(rule)),
            None => (
                self.grammar.rules_of(action.production()?)[0],
                self.backbone.factor(action)?.weight,
            ),
        };
        Some(Factor { rule: Some(self.grammar.statement_of(rule)), weight })
    }

    fn pieces(&self, whole: &Grammar, input: &Input, budget: &Budget) -> Result<Pieces<'_>, Error> {
        self.backbone.pieces(whole, input, budget)
    }

    fn barren(&self, input: &Input, budget: &Budget) -> Result<Vec<String>, Error> {
        self.backbone.barren(input, budget)
    }
}

/// The grammar for one sentence whose features are unified.
struct Unifying {
    phrases: Phrases,
    input: Input,
    words: Vec<String>,
}

impl Selected for Unifying {
    fn lower(&self, budget: &Budget) -> Result<Lowered, Error> {
        Selected::lower(&self.phrases.backbone, budget)
    }

    fn word_of(&self, terminal: Terminal) -> &str {
        self.phrases.backbone.word_of(terminal)
    }

    fn read_back(
        &self,
        proof: &Proof<NodeKey, Label>,
        _: &[String],
        budget: &Budget,
    ) -> Result<ReadBack, Misread> {
        let grammar = &self.phrases.grammar;
        let rules = in_order(proof, Action::rule);
        let productions: Vec<_> = rules.iter().map(|&rule| grammar.production(rule)).collect();
        let mut trees = read_postorder(grammar.backbone(), &productions, budget)?;
        let categories = grammar.categories(&rules, budget);
        let mut categories = categories.map_err(|limit| Misread::Stopped(limit.into()))?;
        // Parents first and from right to left, which is postorder backwards.
        let mut unvisited = vec![0];
        while let Some(place) = unvisited.pop() {
            let node = &mut trees.derived.nodes[place];
            if let Some(shown) = categories.pop_if(|_| node.role == NodeRole::Category) {
                node.label.extend(shown.slash.iter().flat_map(|name| ["/", name]));
                node.features = shown.features;
            }
            unvisited.extend(&node.children);
        }
        Ok(trees)
    }

    fn factor(&self, action: Action) -> Option<Factor> {
        self.phrases.factor(action)
    }

    fn unifies(&self) -> bool {
        true
    }

    fn unify(&self, forest: &Derivations, budget: &Budget) -> Result<Option<Derivations>, Error> {
        let sifted = self.phrases.grammar.sift(forest, forest.root(), budget)?;
        let relabel =
            |(old, rule): (Label, Option<RuleId>)| rule.map_or(old, |_| Label::of_rule(rule));
        Ok(sifted.map(|(graph, root)| Forest::of_numbered(graph, root).map(relabel)))
    }

    fn pieces(&self, _: &Grammar, input: &Input, budget: &Budget) -> Result<Pieces<'_>, Error> {
        let grammar = &self.phrases.grammar;
        let name = |one| grammar.backbone().vocabulary.nonterminals.name(one);
        let phrases = grammar.phrases(input, budget)?.into_iter();
        let phrases = phrases.map(|(category, words)| (name(category), words)).collect();
        Ok(Pieces { start: name(grammar.backbone().start), phrases, stranded: Vec::new() })
    }

    fn clashes_by_parsing(&self, budget: &Budget) -> Result<Option<Vec<String>>, Error> {
        Ok(Some(self.phrases.grammar.clashes(&self.input, &self.words, budget)?))
    }

    fn clashes(&self, _: &Derivations, budget: &Budget) -> Result<Vec<String>, Error> {
        Ok(self.clashes_by_parsing(budget)?.unwrap_or_default())
    }
}
