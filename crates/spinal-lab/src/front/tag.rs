//! Tree-adjoining grammars: plain ones, and those with a lexicon or features.

use std::sync::Arc;

use spinal_deduce::Budget;
use spinal_forest::{Forest, NodeKey, Proof};
use spinal_formats::{Lattice, Sentence};
use spinal_grammar::lig::ProductionId;
use spinal_grammar::tag::{Completion, Offence, Tag, TagWeights, Translation, TreeId, Wrapping};
use spinal_grammar::{DenseId, Input, Terminal, Totals};
use spinal_lexicon::{Selection, Survey, TagGrammar, WholeLexiconError, Word};

use super::{
    Action, Derivations, Extract, FrontEnd, Label, Lowered, Misread, Pieces, Preference, ReadBack,
    Selected, Selecting, Task, tag_order, tag_trees,
};
use crate::summary::{AuxiliarySummary, Summary, TagSummary};
use crate::{Cause, Error, Grammar};

/// A TAG with no lexicon and no features.
#[derive(Clone)]
pub(crate) struct Plain(pub(crate) Arc<Tag>);

impl FrontEnd for Plain {
    fn formalism(&self) -> &'static str {
        "a TAG"
    }

    fn words(&self) -> Vec<&str> {
        self.0.terminals().iter().map(|(_, word)| word).collect()
    }

    fn select(&self, sentence: &Sentence, _: Selecting, _: &Budget) -> Result<Task, Error> {
        let input = Input::from_words(self.0.terminals(), sentence.words());
        Ok(Task::plain(Arc::new(self.clone()), input, sentence))
    }

    fn lower(&self, budget: &Budget) -> Result<Option<Lowered>, Error> {
        lower(&self.0, budget).map(Some)
    }

    fn summary(&self, budget: &Budget) -> Result<Summary, Error> {
        summary(&self.0, None, budget)
    }

    fn is_weighted(&self) -> bool {
        self.0.weights.are_stated()
    }

    fn totals(&self, budget: &Budget) -> Result<Option<Totals>, Error> {
        Ok(Some(self.0.totals(budget)?))
    }

    fn lower_with_weights(&self, budget: &Budget) -> Result<Option<Lowered>, Error> {
        Ok(Some(lowered(self.0.to_lig_with_choices(budget)?)))
    }

    fn templates(&self) -> Option<&Tag> {
        Some(&self.0)
    }
}

impl Selected for Plain {
    fn lower(&self, budget: &Budget) -> Result<Lowered, Error> {
        lower(&self.0, budget)
    }

    fn word_of(&self, terminal: Terminal) -> &str {
        self.0.terminals().name(terminal)
    }

    fn read_back(
        &self,
        proof: &Proof<NodeKey, Label>,
        words: &[String],
        _: &Budget,
    ) -> Result<ReadBack, Misread> {
        tag_trees::read_back(&self.0, None, proof, words, |_| Ok(Vec::new()))
    }

    fn tag(&self) -> Option<&Arc<Tag>> {
        Some(&self.0)
    }

    fn pieces(&self, _: &Grammar, input: &Input, budget: &Budget) -> Result<Pieces<'_>, Error> {
        Ok(pieces(&self.0, Survey::new(&self.0, input, None, budget)?))
    }
}

fn pieces(tag: &Tag, Survey { phrases, stranded, .. }: Survey) -> Pieces<'_> {
    let phrases = phrases.into_iter().map(|(label, words)| (tag.labels().name(label), words));
    Pieces { start: tag.labels().name(tag.start()), phrases: phrases.collect(), stranded }
}

impl FrontEnd for TagGrammar {
    fn formalism(&self) -> &'static str {
        "a TAG"
    }

    fn words(&self) -> Vec<&str> {
        self.known_words().collect()
    }

    fn select(&self, sentence: &Sentence, how: Selecting, budget: &Budget) -> Result<Task, Error> {
        let select = if how.prune { Self::select } else { Self::select_unpruned };
        Ok(task(self, select(self, &words_of(sentence), budget)?, how))
    }

    fn select_words(
        &self,
        words: &Sentence,
        lattice: &Lattice,
        how: Selecting,
        budget: &Budget,
    ) -> Result<Task, Error> {
        let selection = self.select_words(&words_of(words), lattice.is_cyclic(), budget);
        Ok(task(self, selection.map_err(too_large)?, how))
    }

    fn lower(&self, budget: &Budget) -> Result<Option<Lowered>, Error> {
        (!self.is_lexicalised()).then(|| lower(self.templates(), budget)).transpose()
    }

    fn summary(&self, budget: &Budget) -> Result<Summary, Error> {
        summary(self.templates(), Some(self), budget)
    }

    fn is_lexicalised(&self) -> bool {
        self.is_lexicalised()
    }

    fn ignores_tag(&self, tag: &str) -> bool {
        self.is_lexicalised() && !self.knows_tag(tag)
    }

    fn is_weighted(&self) -> bool {
        self.is_weighted()
    }

    fn has_features(&self) -> bool {
        self.has_features()
    }

    fn templates(&self) -> Option<&Tag> {
        Some(self.templates())
    }

    fn anchored_weights(&self, budget: &Budget) -> Result<Vec<f64>, Error> {
        let mut bare = self.clone();
        bare.set_weights(TagWeights::default());
        let all = match self.is_lexicalised().then(|| bare.select_all(budget)) {
            None | Some(Err(WholeLexiconError::TooLarge { .. })) => return Ok(Vec::new()),
            Some(all) => all.map_err(too_large)?,
        };
        let mut sums = vec![0.0; self.templates().trees().len()];
        for (copy, _) in all.tag().trees() {
            sums[all.template_of(copy).index()] += all.tag().weights.trees.get(copy.index());
        }
        Ok(sums)
    }

    fn extract(
        &self,
        sentence: Option<&Sentence>,
        budget: &Budget,
    ) -> Result<Option<Extract>, Error> {
        let (tag, words) = match sentence {
            Some(sentence) => {
                let (tag, words) = self.select(&words_of(sentence), budget)?.untied(budget)?;
                (Arc::new(tag), words)
            }
            None => (self.select_all(budget).map_err(too_large)?.shared_tag().clone(), Vec::new()),
        };
        Ok(Some((Arc::new(Plain(tag)), words)))
    }
}

fn task(grammar: &TagGrammar, selection: Selection, how: Selecting) -> Task {
    Task {
        input: selection.input().clone(),
        words: selection.words().map(str::to_owned).collect(),
        unknown: selection.unknown_words().collect(),
        guessed: selection.guessed_words().collect(),
        grammar: Arc::new(Anchored {
            selection: Arc::new(selection),
            unifies: how.unify && grammar.has_features(),
        }),
        strategy: String::new(),
    }
}

fn too_large(refusal: WholeLexiconError) -> Error {
    match refusal {
        WholeLexiconError::Limit(limit) => limit.into(),
        WholeLexiconError::TooLarge { words, most } => {
            Cause::LexiconTooLarge { words, most, things: "trees" }.into()
        }
    }
}

fn words_of(sentence: &Sentence) -> Vec<Word<'_>> {
    let tag = |place: usize| sentence.tags().map(|tags| tags[place].as_str());
    sentence
        .words()
        .iter()
        .enumerate()
        .map(|(place, text)| Word { text, tag: tag(place) })
        .collect()
}

/// The trees that a sentence selects.
struct Anchored {
    selection: Arc<Selection>,
    unifies: bool,
}

impl Selected for Anchored {
    fn lower(&self, budget: &Budget) -> Result<Lowered, Error> {
        lower(self.selection.tag(), budget)
    }

    fn word_of(&self, terminal: Terminal) -> &str {
        self.selection.word_of(terminal)
    }

    fn read_back(
        &self,
        proof: &Proof<NodeKey, Label>,
        words: &[String],
        budget: &Budget,
    ) -> Result<ReadBack, Misread> {
        let lexicon = self.selection.is_lexicalised().then_some(&*self.selection);
        tag_trees::read_back(self.selection.tag(), lexicon, proof, words, |derivation| {
            match self.unifies {
                true => Ok(self.selection.features_of(derivation, budget)?),
                false => Ok(Vec::new()),
            }
        })
    }

    fn tag(&self) -> Option<&Arc<Tag>> {
        Some(self.selection.shared_tag())
    }

    fn selection(&self) -> Option<&Arc<Selection>> {
        Some(&self.selection)
    }

    fn template_of(&self, tree: TreeId) -> TreeId {
        self.selection.template_of(tree)
    }

    fn unifies(&self) -> bool {
        self.unifies
    }

    fn unify(&self, forest: &Derivations, budget: &Budget) -> Result<Option<Derivations>, Error> {
        let unified = self.selection.unify(forest, forest.root(), budget)?;
        Ok(unified.map(|unified| {
            let root = unified.root();
            Forest::of_numbered(unified, root)
        }))
    }

    fn preference(&self, forest: &Derivations, budget: &Budget) -> Result<Preference, Error> {
        if !self.selection.is_lexicalised() {
            return Ok(Preference::None);
        }
        // Unification has visited every edge.
        let most = if self.unifies { usize::MAX } else { Preference::MOST_EDGES };
        let costed = tag_order::with_costs(forest, &self.selection, most, budget)?;
        Ok(costed.map_or(Preference::TooLarge, Preference::Cheapest))
    }

    fn featureless(&self, _: &Input, budget: &Budget) -> Result<Option<Derivations>, Error> {
        let chart = self.selection.parse(false, budget)?.chart;
        Ok(chart.map(|chart| Arc::new(chart).forest().map(Label::of_event)))
    }

    fn pieces(&self, _: &Grammar, input: &Input, budget: &Budget) -> Result<Pieces<'_>, Error> {
        let (tag, features) =
            (self.selection.shared_tag(), self.unifies.then_some(&self.selection));
        Ok(pieces(tag, Survey::new(tag, input, features.map(Arc::as_ref), budget)?))
    }

    fn clashes(&self, forest: &Derivations, budget: &Budget) -> Result<Vec<String>, Error> {
        let clashes = self.selection.clashes(&forest.map(Label::event), forest.root(), budget)?;
        Ok(clashes.iter().map(ToString::to_string).collect())
    }
}

fn lower(tag: &Tag, budget: &Budget) -> Result<Lowered, Error> {
    Ok(lowered(tag.to_lig(budget)?))
}

fn lowered(translation: Translation) -> Lowered {
    let action = |number| translation.event(ProductionId::new(number)).map(Action::Event);
    let actions = (0..translation.lig.productions.len()).map(action).collect();
    Lowered { lig: Arc::new(translation.lig), actions }
}

fn summary(tag: &Tag, rich: Option<&TagGrammar>, budget: &Budget) -> Result<Summary, Error> {
    let (wrapping, sizes) = (Wrapping::new(tag, budget)?, rich.map(TagGrammar::sizes));
    // A lexicon may add variants of a tree after those that the files state.
    let trees = sizes.as_ref().map_or(tag.trees().len(), |sizes| sizes.trees);
    let describe = |(id, tree): (_, &spinal_grammar::tag::Tree)| {
        let kind = wrapping.kind(id)?.to_string();
        let wrapping_nodes =
            wrapping.wrapping_nodes(id).iter().map(|&node| tag.gorn(node)).collect();
        Some(AuxiliarySummary { name: tree.name.clone(), kind, wrapping_nodes })
    };
    let auxiliary_trees: Vec<_> = tag.trees().take(trees).filter_map(describe).collect();
    let texts = |offences: &[Offence]| offences.iter().map(Offence::to_string).collect();
    let Completion { is_language_empty, dead_site } = tag.completion();
    Ok(Summary {
        start: tag.labels().name(tag.start()).to_owned(),
        empty_language: is_language_empty,
        dead_stack: dead_site.map(|site| tag.node_name(site)),
        tag: Some(TagSummary {
            trees,
            initial: trees - auxiliary_trees.len(),
            auxiliary: auxiliary_trees.len(),
            nodes: sizes.as_ref().map_or(tag.nodes().len(), |sizes| sizes.nodes),
            families: sizes.as_ref().map_or(0, |sizes| sizes.families),
            entries: sizes.as_ref().map_or(0, |sizes| sizes.entries),
            lexicalised: rich.is_some_and(TagGrammar::is_lexicalised),
            features: rich.is_some_and(TagGrammar::has_features),
            auxiliary_trees,
            in_class: wrapping.in_class(),
            offences: texts(wrapping.offences()),
            meets_paper_conditions: wrapping.meets_paper_conditions(),
            paper_offences: texts(wrapping.paper_offences()),
        }),
        ..Summary::default()
    })
}
