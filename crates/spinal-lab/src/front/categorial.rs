//! Combinatory categorial grammars. Each sentence has the LIG of its own words' entries.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use spinal_deduce::Budget;
use spinal_forest::{Hypergraph, NodeKey, Proof};
use spinal_formats::{Lattice, Sentence};
use spinal_grammar::ccg::{Ccg, Step, Translation, Untranslated};
use spinal_grammar::lig::{LigChild, LigTree};
use spinal_grammar::{DenseId, Input, Terminal, Totals};

use super::lig::{Productions, STACK_SHOWN, in_order, tree_of};
use super::{
    Action, Derivations, Extract, FrontEnd, Label, Lowered, Misread, Pieces, Preference, ReadBack,
    Selected, Selecting, Task,
};
use crate::labelled::attach;
use crate::oracle::WordOracle;
use crate::summary::{CcgSummary, Summary};
use crate::{Cause, Error, Factor, Grammar, LabelledTree, Node, NodeRole, Weight};

/// The most productions that the rules may take in the LIG of a whole lexicon.
const MOST_FOR_WHOLE: usize = 200_000;

/// The most that they take for a sentence before its order is used to leave some out.
const MOST_IN_ANY_ORDER: usize = 2_000;

#[derive(Clone, Copy)]
enum Words<'a> {
    All,
    InAnyOrder(&'a [String]),
    InOrder(&'a [String]),
}

pub(crate) struct Categorial {
    ccg: Arc<Ccg>,
    /// What every sentence is parsed with, unless each selects its own entries.
    fixed: Option<Arc<Entries>>,
}

/// Some entries, with the instances of the rules that they can use.
struct Entries {
    ccg: Arc<Ccg>,
    translation: Arc<Translation>,
    /// The names of its first nonterminals.
    atoms: Vec<String>,
    start: String,
    fits_order: bool,
}

impl Categorial {
    pub(crate) fn new(ccg: Arc<Ccg>) -> Self {
        Self { ccg, fixed: None }
    }

    /// The entries of these words, or else all.
    fn entries(&self, words: Words, budget: &Budget) -> Result<Arc<Entries>, Error> {
        if let Some(fixed) = &self.fixed {
            return Ok(fixed.clone());
        }
        let (ccg, mut fits_order) = (self.ccg.clone(), false);
        let is_too_large = |result: &Result<_, _>| matches!(result, Err(Untranslated::TooLarge));
        let translation = match words {
            Words::All => ccg.to_lig(None, MOST_FOR_WHOLE, budget),
            Words::InAnyOrder(words) => ccg.to_lig(Some(words), usize::MAX, budget),
            Words::InOrder(words) => {
                let mut translation = ccg.to_lig(Some(words), MOST_IN_ANY_ORDER, budget);
                if is_too_large(&translation) {
                    translation = ccg.to_lig_in_order(words, budget);
                    fits_order = translation.is_ok();
                }
                if is_too_large(&translation) {
                    ccg.to_lig(Some(words), usize::MAX, budget)
                } else {
                    translation
                }
            }
        };
        let translation = translation.map_err(|refusal| match refusal {
            Untranslated::Limit(limit) => Cause::Limit(limit),
            Untranslated::TooLarge => Cause::LexiconTooLarge {
                words: ccg.words.len(),
                most: MOST_FOR_WHOLE,
                things: "productions",
            },
        })?;
        let (atoms, start) = (translation.atoms(), ccg.start.to_string());
        Ok(Arc::new(Entries { ccg, translation: translation.into(), atoms, start, fits_order }))
    }

    fn task(&self, words: Words, sentence: &Sentence, budget: &Budget) -> Result<Task, Error> {
        let entries = self.entries(words, budget)?;
        let input =
            Input::from_words(&entries.translation.lig.vocabulary.terminals, sentence.words());
        Ok(Task::plain(entries, input, sentence))
    }
}

impl FrontEnd for Categorial {
    fn formalism(&self) -> &'static str {
        "a CCG"
    }

    fn words(&self) -> Vec<&str> {
        let fixed = self.fixed.as_ref().map(|fixed| &fixed.translation.lig.vocabulary.terminals);
        fixed.unwrap_or(&self.ccg.words).iter().map(|(_, word)| word).collect()
    }

    fn select(&self, sentence: &Sentence, _: Selecting, budget: &Budget) -> Result<Task, Error> {
        self.task(Words::InOrder(sentence.words()), sentence, budget)
    }

    fn select_words(
        &self,
        words: &Sentence,
        _: &Lattice,
        _: Selecting,
        budget: &Budget,
    ) -> Result<Task, Error> {
        self.task(Words::InAnyOrder(words.words()), words, budget)
    }

    fn lower(&self, budget: &Budget) -> Result<Option<Lowered>, Error> {
        self.fixed.as_ref().map(|fixed| fixed.lower(budget)).transpose()
    }

    fn summary(&self, budget: &Budget) -> Result<Summary, Error> {
        let (ccg, ranges) = (&self.ccg, self.ccg.ranges(budget)?);
        let whole = match self.entries(Words::All, budget) {
            Err(error) if matches!(error.details(), Cause::LexiconTooLarge { .. }) => None,
            whole => Some(whole?.productions().summary(budget)?),
        };
        let mut whole = whole.unwrap_or_default();
        let ccg_summary = CcgSummary {
            entries: ccg.entries.len(),
            categories: ccg.categories.len(),
            combinators: ccg.rules.combinators.clone(),
            degree: ccg.rules.degree,
            eisner: ccg.rules.eisner,
            raised: ranges.raised.iter().map(ToString::to_string).collect(),
            var_values: ranges.values().map(ToString::to_string).collect(),
            productions: whole.lig.take().map(|lig| lig.productions),
        };
        Ok(Summary { start: ccg.start.to_string(), ccg: Some(ccg_summary), ..whole })
    }

    fn is_lexicalised(&self) -> bool {
        self.fixed.is_none()
    }

    fn is_weighted(&self) -> bool {
        self.ccg.weights.are_stated()
    }

    /// The alternatives of a category are the words that have it.
    fn alternatives(&self) -> Option<Vec<(usize, f64)>> {
        let entries = self.ccg.entries.iter().enumerate();
        Some(entries.map(|(place, entry)| (entry.category, self.ccg.weights.get(place))).collect())
    }

    fn totals(&self, budget: &Budget) -> Result<Option<Totals>, Error> {
        let mut totals = self.entries(Words::All, budget)?.translation.lig.totals(budget)?;
        let mut by_category = vec![Vec::new(); self.ccg.categories.len()];
        for (category, weight) in self.alternatives().into_iter().flatten() {
            by_category[category].push(Weight::new(weight));
        }
        totals.unnormalised.clear();
        for (category, weights) in self.ccg.categories.iter().zip(by_category) {
            totals.note(weights, || category.to_string());
        }
        Ok(Some(totals))
    }

    fn rule_names(&self) -> Vec<String> {
        (0..self.ccg.entries.len()).map(|place| self.ccg.show_entry(place)).collect()
    }

    fn extract(
        &self,
        sentence: Option<&Sentence>,
        budget: &Budget,
    ) -> Result<Option<Extract>, Error> {
        if self.fixed.is_some() {
            return Ok(None);
        }
        let words = sentence.map(Sentence::words);
        let fixed = Some(self.entries(words.map_or(Words::All, Words::InOrder), budget)?);
        Ok(Some((
            Arc::new(Self { ccg: self.ccg.clone(), fixed }),
            words.unwrap_or_default().to_vec(),
        )))
    }
}

impl Entries {
    fn productions(&self) -> Productions {
        Productions(self.translation.lig.clone())
    }

    /// The proof, whose categories have the name of their bar.
    fn proof(&self, tree: &LigTree) -> LabelledTree {
        let mut nodes: Vec<Node> = Vec::new();
        let mut unvisited = vec![(LigChild::Node(tree.root()), None::<usize>)];
        while let Some((child, mut parent)) = unvisited.pop() {
            let shown = match child {
                LigChild::Word { terminal, .. } => {
                    Some(Node::new(NodeRole::Word, self.word_of(terminal)))
                }
                LigChild::Node(node) => self.translation.step(tree.production(node)).map(|step| {
                    let category = self.translation.show_category(tree, node, STACK_SHOWN);
                    let (combinator, production) = match step {
                        Step::Entry(entry) => {
                            (Node::ENTRY.into(), Some(self.ccg.show_entry(entry)))
                        }
                        Step::Rule(rule) => (rule.to_string(), None),
                    };
                    Node {
                        combinator: Some(combinator),
                        production,
                        ..Node::new(NodeRole::Category, &category)
                    }
                }),
            };
            if let Some(shown) = shown {
                parent = Some(attach(&mut nodes, parent, shown));
            }
            if let LigChild::Node(node) = child {
                unvisited.extend(tree.children(node).iter().rev().map(|&child| (child, parent)));
            }
        }
        LabelledTree::over_words(nodes)
    }
}

impl Selected for Entries {
    fn lower(&self, budget: &Budget) -> Result<Lowered, Error> {
        Selected::lower(&self.productions(), budget)
    }

    fn word_of(&self, terminal: Terminal) -> &str {
        self.translation.lig.vocabulary.terminals.name(terminal)
    }

    fn factor(&self, action: Action) -> Option<Factor> {
        let Action::Production(production) = action else { return None };
        let Step::Entry(entry) = self.translation.step(production)? else { return None };
        Some(Factor { rule: Some(entry), weight: self.ccg.weights.get(entry) })
    }

    fn fits_order(&self) -> bool {
        self.fits_order
    }

    fn preference(&self, forest: &Derivations, budget: &Budget) -> Result<Preference, Error> {
        let (mut seen, mut unvisited, mut edges) = (FxHashSet::default(), vec![forest.root()], 0);
        while let Some(node) = unvisited.pop() {
            let own = forest.edges(node);
            edges += own.len();
            if edges > Preference::MOST_EDGES {
                return Ok(Preference::TooLarge);
            }
            unvisited
                .extend(own.iter().flat_map(|edge| &edge.parts).filter(|&&part| seen.insert(part)));
            budget.check_memory(64 * seen.len())?;
        }
        let translation = self.translation.clone();
        Ok(Preference::Cheapest(forest.map(move |label| {
            let step =
                label.action.and_then(Action::production).and_then(|one| translation.step(one));
            (label, if let Some(Step::Rule(rule)) = step { rule.oddity() as f64 } else { 0.0 })
        })))
    }

    fn pieces(&self, _: &Grammar, input: &Input, budget: &Budget) -> Result<Pieces<'_>, Error> {
        let phrases =
            WordOracle::new(&self.lower(budget)?, budget)?.oracle.phrases(input, budget)?;
        let named = phrases
            .into_iter()
            .filter_map(|(atom, words)| Some((&**self.atoms.get(atom.index())?, words)));
        Ok(Pieces { start: &self.start, phrases: named.collect(), stranded: Vec::new() })
    }

    fn read_back(
        &self,
        proof: &Proof<NodeKey, Label>,
        _: &[String],
        budget: &Budget,
    ) -> Result<ReadBack, Misread> {
        let derived = self.proof(&tree_of(
            &self.translation.lig,
            &in_order(proof, Action::production),
            budget,
        )?);
        // The same tree, with the rules in place of their categories.
        let mut derivation = derived.clone();
        for node in &mut derivation.nodes {
            if let Some(rule) = node.combinator.take().filter(|name| name != Node::ENTRY) {
                node.label = rule;
            }
        }
        Ok(ReadBack { derived, derivation: Some(derivation), dependencies: None })
    }
}
