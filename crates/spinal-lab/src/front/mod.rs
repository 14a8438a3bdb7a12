//! The seam between a formalism and everything else.
//!
//! A [`FrontEnd`] turns a sentence into a [`Task`]: an input, and the grammar [`Selected`] for it.
//! That can be lowered to a LIG, and it reads a derivation back in its own terms. Methods only
//! hand its [`Action`]s on, as the labels of a forest.

pub(crate) mod categorial;
mod choices;
mod elementary;
pub(crate) mod head;
pub(crate) mod lig;
pub(crate) mod phrase;
pub(crate) mod tag;
mod tag_heads;
mod tag_order;
mod tag_trees;

use std::ops::Range;
use std::sync::Arc;

use spinal_chart::GapRole;
use spinal_deduce::Budget;
use spinal_forest::{Forest, NodeKey, Proof};
use spinal_formats::{Lattice, Sentence};
use spinal_grammar::lig::{Lig, NormalLig, ProductionId};
use spinal_grammar::tag::{Choice, Event, Site, Tag, TreeId};
use spinal_grammar::{DenseId, Input, Terminal, Totals};
use spinal_lexicon::{FeatureGrammar, RuleId, Selection};

use crate::lattice::{ArcTaken, Path};
use crate::summary::Summary;
use crate::{Cause, Dependency, Error, Factor, Grammar, LabelledTree};

/// What a step of a derivation means to the front end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    /// A production is complete.
    Production(ProductionId),
    /// A production with features is. Only a unified forest says this.
    Rule(RuleId),
    /// A step of a TAG derivation.
    Event(Event),
    /// What was chosen at a weighted site of a TAG. Only [`Selected::split`] says this.
    Choice(Site, Choice),
    /// An arc of a lattice is taken. A front end passes over it, and keeps it in any forest that it makes.
    Arc(ArcTaken),
}

impl Action {
    fn production(self) -> Option<ProductionId> {
        if let Self::Production(production) = self { Some(production) } else { None }
    }

    fn rule(self) -> Option<RuleId> {
        if let Self::Rule(rule) = self { Some(rule) } else { None }
    }
}

/// What an edge of any method's forest carries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub(crate) action: Option<Action>,
    pub(crate) gap: Option<GapRole>,
}

impl Label {
    pub(crate) fn of_event(event: Option<Event>) -> Self {
        Self { action: event.map(Action::Event), gap: None }
    }

    fn event(self) -> Option<Event> {
        match self.action? {
            Action::Event(event) => Some(event),
            Action::Production(_) | Action::Rule(_) | Action::Choice(..) | Action::Arc(_) => None,
        }
    }
}

impl From<Label> for Option<Event> {
    fn from(label: Label) -> Self {
        label.event()
    }
}

impl From<Label> for Option<ProductionId> {
    fn from(label: Label) -> Self {
        label.action?.production()
    }
}

/// The forest of one sentence.
pub(crate) type Derivations = Forest<Label>;

/// The same with a cost on each edge.
pub(crate) type Costed = Forest<(Label, f64)>;

/// Which derivations a grammar puts first where no weights say.
pub(crate) enum Preference {
    None,
    /// The cheapest of these.
    Cheapest(Costed),
    /// It has one, but the forest is too large to apply it.
    TooLarge,
}

impl Preference {
    /// Counting need not visit each edge, so ordering more could take far longer than the parse.
    const MOST_EDGES: usize = 3_000_000;
}

/// A grammar as a LIG with the same derivations, features aside.
pub(crate) struct Lowered {
    pub(crate) lig: Arc<Lig>,
    /// What completing each production means.
    actions: Vec<Option<Action>>,
}

impl Lowered {
    pub(crate) fn action(&self, production: ProductionId) -> Option<Action> {
        self.actions[production.index()]
    }

    /// The same derivations in a context-free grammar, if its stacks stay low.
    pub(crate) fn unfold(&self, budget: &Budget) -> Result<Option<Self>, Error> {
        Ok(self.lig.unfold(budget)?.map(|(lig, origins)| Self {
            lig: lig.into(),
            actions: origins.into_iter().map(|origin| self.action(origin)).collect(),
        }))
    }

    pub(crate) fn normal(&self, reduce: bool, budget: &Budget) -> Result<NormalLig, Error> {
        let normal = self.lig.normal_form(budget)?;
        Ok(if reduce { normal.reduce(budget)? } else { normal })
    }
}

/// How a sentence's grammar is selected.
#[derive(Clone, Copy)]
pub(crate) struct Selecting {
    /// Whether features, if there are any, are to be unified.
    pub(crate) unify: bool,
    /// Whether what cannot fit the sentence is dropped.
    pub(crate) prune: bool,
}

/// A grammar with no lexicon, and a sentence in its words.
pub(crate) type Extract = (Arc<dyn FrontEnd>, Vec<String>);

/// A grammar of one formalism.
pub(crate) trait FrontEnd: Send + Sync {
    /// `a LIG`, say.
    fn formalism(&self) -> &'static str;

    /// Every word that it knows.
    fn words(&self) -> Vec<&str>;

    /// The grammar and the input for one sentence.
    fn select(&self, sentence: &Sentence, how: Selecting, budget: &Budget) -> Result<Task, Error>;

    /// The grammar for every path through a lattice, whose distinct `words` are the input, in no
    /// order and each perhaps many times. Only a front end that goes by order need define this.
    fn select_words(
        &self,
        words: &Sentence,
        _: &Lattice,
        how: Selecting,
        budget: &Budget,
    ) -> Result<Task, Error> {
        self.select(words, Selecting { prune: false, ..how }, budget)
    }

    /// The LIG for every sentence, unless each sentence selects its own.
    fn lower(&self, budget: &Budget) -> Result<Option<Lowered>, Error>;

    /// Its sizes and classes.
    fn summary(&self, budget: &Budget) -> Result<Summary, Error>;

    /// Whether each sentence selects its own grammar.
    fn is_lexicalised(&self) -> bool {
        false
    }

    /// Whether it has a lexicon to which this part of speech says nothing.
    fn ignores_tag(&self, _: &str) -> bool {
        false
    }

    fn has_features(&self) -> bool {
        false
    }

    /// Whether any weight is stated.
    fn is_weighted(&self) -> bool {
        false
    }

    /// What its weights add up to, if it has no lexicon or features.
    fn totals(&self, budget: &Budget) -> Result<Option<Totals>, Error> {
        Ok(self.lower(budget)?.map(|lowered| lowered.lig.totals(budget)).transpose()?)
    }

    /// [`Self::lower`], with every weight on a production of the LIG.
    fn lower_with_weights(&self, budget: &Budget) -> Result<Option<Lowered>, Error> {
        self.lower(budget)
    }

    /// Its productions or trees, as [`Factor::rule`] numbers them.
    fn rule_names(&self) -> Vec<String> {
        self.templates()
            .into_iter()
            .flat_map(Tag::trees)
            .map(|(_, tree)| tree.name.clone())
            .collect()
    }

    /// For each of [`Self::rule_names`], the number of the group whose weights are to add up to 1,
    /// and its weight. There are none if the rules are its LIG's productions, or trees.
    fn alternatives(&self) -> Option<Vec<(usize, f64)>> {
        None
    }

    /// Its trees, unanchored, for the methods that work on a TAG itself.
    fn templates(&self) -> Option<&Tag> {
        None
    }

    /// For each of those trees, what the lexicon's weights add up to over its anchored copies. It
    /// is empty if there is no lexicon, or one too large to anchor as a whole.
    fn anchored_weights(&self, _: &Budget) -> Result<Vec<f64>, Error> {
        Ok(Vec::new())
    }

    /// Its productions with their features, for the method that unifies while it parses them.
    fn feature_grammar(&self) -> Option<&Arc<FeatureGrammar>> {
        None
    }

    /// Its elementary structures as pictures, with their names.
    fn pictures(&self) -> Box<dyn ExactSizeIterator<Item = (&str, LabelledTree)> + '_> {
        match self.templates() {
            Some(tag) => Box::new(elementary::trees(tag)),
            None => Box::new(std::iter::empty()),
        }
    }

    /// If it has a lexicon or features, the same grammar without them: for all sentences, or for one.
    fn extract(&self, _: Option<&Sentence>, _: &Budget) -> Result<Option<Extract>, Error> {
        Ok(None)
    }
}

/// One derivation as its formalism draws it.
#[derive(Clone, Debug)]
pub(crate) struct ReadBack {
    pub(crate) derived: LabelledTree,
    pub(crate) derivation: Option<LabelledTree>,
    pub(crate) dependencies: Option<Vec<Dependency>>,
}

/// What can be made of the parts of a sentence.
#[derive(Default)]
pub(crate) struct Pieces<'a> {
    /// The category of a sentence.
    pub(crate) start: &'a str,
    /// Each category with words that it derives. Of those over the same words, the first tells most.
    pub(crate) phrases: Vec<(&'a str, Range<usize>)>,
    /// The positions of the words none of whose own trees can be finished.
    pub(crate) stranded: Vec<usize>,
}

/// Why a proof was not read back.
pub(crate) enum Misread {
    NoDerivation(String),
    Stopped(Error),
}

/// The grammar that one sentence is parsed with.
pub(crate) trait Selected: Send + Sync {
    fn lower(&self, budget: &Budget) -> Result<Lowered, Error>;

    /// The word that a terminal stands for.
    fn word_of(&self, terminal: Terminal) -> &str;

    fn read_back(
        &self,
        proof: &Proof<NodeKey, Label>,
        words: &[String],
        budget: &Budget,
    ) -> Result<ReadBack, Misread>;

    /// What an action multiplies a derivation's weight by, if anything.
    fn factor(&self, action: Action) -> Option<Factor> {
        let weights = self.tag().map(|tag| &tag.weights);
        let (rule, weight) = match action {
            Action::Production(production) => (Some(production.index()), 1.0),
            Action::Event(Event::Finish(tree)) => {
                (Some(self.template_of(tree).index()), weights?.trees.get(tree.index()))
            }
            Action::Event(_) | Action::Rule(_) | Action::Arc(_) => return None,
            Action::Choice(site, choice) => (None, weights?.of_choice(site, choice)),
        };
        Some(Factor { rule, weight })
    }

    /// If some weights belong to no one action of `forest`, the same derivations with more actions.
    fn split(
        &self,
        forest: &Derivations,
        budget: &Budget,
    ) -> Result<Option<choices::Split>, Error> {
        let tag = self.tag().filter(|tag| !tag.weights.sites.is_empty());
        Ok(tag.map(|tag| choices::split(tag, forest, budget)).transpose()?)
    }

    /// Its trees, for the methods that work on a TAG itself.
    fn tag(&self) -> Option<&Arc<Tag>> {
        None
    }

    /// Its trees with their readings, if it has a lexicon or features.
    fn selection(&self) -> Option<&Arc<Selection>> {
        None
    }

    /// Whether it lacks what other sentences of the same words need, even unpruned. It then cannot
    /// tell how far a sentence is right.
    fn fits_order(&self) -> bool {
        false
    }

    /// The template that a tree was anchored from.
    fn template_of(&self, tree: TreeId) -> TreeId {
        tree
    }

    /// Whether features may rule derivations out.
    fn unifies(&self) -> bool {
        false
    }

    /// The derivations whose features unify, if there are any.
    fn unify(&self, forest: &Derivations, _: &Budget) -> Result<Option<Derivations>, Error> {
        Ok(Some(forest.clone()))
    }

    /// How the derivations that features leave are ordered, weights aside.
    fn preference(&self, _: &Derivations, _: &Budget) -> Result<Preference, Error> {
        Ok(Preference::None)
    }

    /// What clashes in a sentence that only features reject, if it can tell with no forest.
    fn clashes_by_parsing(&self, _: &Budget) -> Result<Option<Vec<String>>, Error> {
        Ok(None)
    }

    /// What clashes in a forest of which no derivation unifies.
    fn clashes(&self, _: &Derivations, _: &Budget) -> Result<Vec<String>, Error> {
        Ok(Vec::new())
    }

    /// The derivations of `input` with features aside, for a method whose table has none such.
    fn featureless(&self, _input: &Input, _: &Budget) -> Result<Option<Derivations>, Error> {
        Ok(None)
    }

    /// What can be made of the parts of `input`. This is selected from `whole`.
    fn pieces(&self, _whole: &Grammar, _input: &Input, _: &Budget) -> Result<Pieces<'_>, Error> {
        Ok(Pieces::default())
    }

    /// The categories that derive nothing, where `input` needs them to.
    fn barren(&self, _input: &Input, _: &Budget) -> Result<Vec<String>, Error> {
        Ok(Vec::new())
    }
}

/// One sentence, ready for a method.
pub(crate) struct Task {
    pub(crate) grammar: Arc<dyn Selected>,
    pub(crate) input: Input,
    /// The word at each position. A lexicon may have split a word of the sentence in two. For a
    /// lattice these are its distinct words, and the next two fields have places among them.
    pub(crate) words: Vec<String>,
    /// The positions of the words that the grammar has no use for.
    pub(crate) unknown: Vec<usize>,
    /// The positions of the words that took a lexicon's defaults.
    pub(crate) guessed: Vec<usize>,
    /// The strategy, for messages.
    pub(crate) strategy: String,
}

impl Task {
    /// The task in which each word is the terminal of its own spelling.
    fn plain(grammar: Arc<dyn Selected>, input: Input, sentence: &Sentence) -> Self {
        let unknown = (0..input.len()).filter(|&position| input.at(position).is_empty()).collect();
        let words = sentence.words().to_vec();
        Self { grammar, input, words, unknown, guessed: Vec::new(), strategy: String::new() }
    }

    /// The words of a sentence. A lattice has none in order.
    pub(crate) fn sentence(&self) -> &[String] {
        if self.input.paths().is_some() { &[] } else { &self.words }
    }

    pub(crate) fn words_at(&self, positions: &[usize]) -> Vec<String> {
        positions.iter().map(|&position| self.words[position].clone()).collect()
    }

    pub(crate) fn read_back(
        &self,
        proof: &Proof<NodeKey, Label>,
        budget: &Budget,
    ) -> Result<(ReadBack, Option<Path>), Error> {
        let path = Path::of(proof, self);
        let words = path.as_ref().map_or(&self.words, |path| &path.words);
        let trees = self.grammar.read_back(proof, words, budget).map_err(|misread| match misread {
            Misread::Stopped(error) => error,
            Misread::NoDerivation(fault) => self.blame(format!(
                "gave a run that is no derivation: {fault}; check which production each rule `completes`"
            )),
        })?;
        Ok((trees, path))
    }

    /// The error of a strategy that is wrong.
    pub(crate) fn blame(&self, fault: String) -> Error {
        Cause::OwnStrategy { strategy: self.strategy.clone(), fault }.into()
    }
}
