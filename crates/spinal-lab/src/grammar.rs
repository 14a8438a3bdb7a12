//! A loaded grammar of any formalism, cheap to clone and to share between threads.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use spinal_deduce::Budget;
use spinal_formats::{
    self as formats, Diagnostics, GrammarText, Loaded, Sentence, SentenceReader, Source,
};
use spinal_grammar::tag::Tag;

use crate::front::categorial::Categorial;
use crate::front::head::Heads;
use crate::front::lig::Productions;
use crate::front::phrase::Phrases;
use crate::front::tag::Plain;
use crate::front::{FrontEnd, Lowered};
use crate::oracle::WordOracle;
use crate::{Cause, Error, LabelledTree, LoadOptions, Options, Summary, WeightSummary};

/// A LIG, a context-free or feature grammar, a TAG, a CCG or a head grammar. It is cheap to clone, and threads may share it.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// assert_eq!((grammar.words(), grammar.warnings().len()), (vec!["a", "b"], 0));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone)]
pub struct Grammar(Arc<Inner>);

struct Inner {
    name: String,
    front: Arc<dyn FrontEnd>,
    origin: Origin,
    reader: OnceLock<SentenceReader>,
    whole: OnceLock<Result<Option<Grammar>, Error>>,
    rule_names: OnceLock<Arc<[String]>>,
    oracle: OnceLock<Arc<WordOracle>>,
}

/// How a grammar was loaded.
#[derive(Default)]
pub(crate) struct Origin {
    pub(crate) options: LoadOptions,
    warnings: Diagnostics,
    files: Vec<PathBuf>,
    pub(crate) start_is_guessed: bool,
    pub(crate) text: Option<Arc<GrammarText>>,
}

/// The one list of front ends.
fn front_end(
    name: &str,
    grammar: formats::Grammar,
    options: &LoadOptions,
) -> Result<Arc<dyn FrontEnd>, Error> {
    Ok(match (grammar, &options.reading.root_features) {
        (
            formats::Grammar::Lig(_) | formats::Grammar::Ccg(_) | formats::Grammar::Head(_),
            Some(_),
        ) => {
            return Err(Cause::NoFeatures { grammar: name.into() }.into());
        }
        (formats::Grammar::Lig(lig), None) => Arc::new(Productions(lig.into())),
        (formats::Grammar::Ccg(ccg), None) => Arc::new(Categorial::new(ccg.into())),
        (formats::Grammar::Head(grammar), None) => Arc::new(Heads::new(grammar.into())),
        (formats::Grammar::Features(grammar), _) => Arc::new(Phrases::new(grammar.into())),
        (formats::Grammar::Tag(mut tag), Some(text)) => {
            tag.set_root_features(&formats::read_root_features("the root's features", text)?);
            Arc::new(*tag)
        }
        (formats::Grammar::Tag(tag), None) if tag.is_lexicalised() || tag.has_features() => {
            Arc::new(*tag)
        }
        (formats::Grammar::Tag(tag), None) => Arc::new(Plain(Arc::new(tag.templates().clone()))),
    })
}

impl Grammar {
    /// Loads a file in any format that spinal reads, or an XTAG folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, &LoadOptions::new())
    }

    /// [`Self::load`] with options.
    pub fn load_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::loaded(path.display().to_string(), formats::load(path, &options.reading)?, options)
    }

    /// Reads a grammar whose format is told from its text.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        Self::from_text_with("the grammar", text, &LoadOptions::new())
    }

    /// [`Self::from_text`] with options, and with a `name` for messages, whose ending may tell the format.
    pub fn from_text_with(name: &str, text: &str, options: &LoadOptions) -> Result<Self, Error> {
        let loaded = formats::load_source(&Source::from_text(name, text), &options.reading)?;
        Self::loaded(name.into(), loaded, options)
    }

    fn loaded(
        name: String,
        loaded: Loaded<formats::Grammar>,
        options: &LoadOptions,
    ) -> Result<Self, Error> {
        let Loaded { value, warnings, files, start_is_guessed, text, .. } = loaded;
        let front = front_end(&name, value, options)?;
        Ok(Self::new(
            name,
            front,
            Origin { options: options.clone(), warnings, files, start_is_guessed, text },
        ))
    }

    fn new(name: String, front: Arc<dyn FrontEnd>, origin: Origin) -> Self {
        let (reader, whole, rule_names, oracle) = Default::default();
        Self(Arc::new(Inner { name, front, origin, reader, whole, rule_names, oracle }))
    }

    pub(crate) fn derived(&self, front: Arc<dyn FrontEnd>) -> Self {
        Self::new(self.0.name.clone(), front, Origin::default())
    }

    /// The name of its file.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What the reader found odd but could take, each with its place.
    pub fn warnings(&self) -> Vec<String> {
        self.diagnostics().iter().map(ToString::to_string).collect()
    }

    /// [`Self::warnings`] as data.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.0.origin.warnings
    }

    /// The files that its reader found for itself: includes, or those of a folder.
    pub fn files(&self) -> &[PathBuf] {
        &self.0.origin.files
    }

    /// Whether each sentence selects its own part of the grammar.
    pub fn is_lexicalised(&self) -> bool {
        self.0.front.is_lexicalised()
    }

    /// Whether its words anchor trees, so that they may have tags and a derivation has dependencies.
    pub fn has_anchors(&self) -> bool {
        self.is_lexicalised() && self.0.front.templates().is_some()
    }

    /// Whether it has features to unify.
    pub fn has_features(&self) -> bool {
        self.0.front.has_features()
    }

    /// Whether any weight is stated in it.
    pub fn is_weighted(&self) -> bool {
        self.0.front.is_weighted()
    }

    /// Its productions, rules or entries as text, or the names of its trees, in the order of its file.
    pub fn rule_names(&self) -> Arc<[String]> {
        self.0.rule_names.get_or_init(|| self.0.front.rule_names().into()).clone()
    }

    /// Every word that it knows.
    pub fn words(&self) -> Vec<&str> {
        self.0.front.words()
    }

    pub(crate) fn reader(&self) -> SentenceReader {
        let new = || SentenceReader::new(self.words()).lexicalised(self.has_anchors());
        self.0.reader.get_or_init(new).clone()
    }

    /// A TAG's unanchored trees with their names, and without features. A LIG has none.
    pub fn elementary_trees(&self) -> impl ExactSizeIterator<Item = (&str, LabelledTree)> {
        self.0.front.pictures()
    }

    /// Works out its sizes and classes.
    pub fn summary(&self, options: &Options) -> Result<Summary, Error> {
        let mut terminals: Vec<_> = self.words().into_iter().map(str::to_owned).collect();
        terminals.sort();
        Ok(Summary {
            name: self.name().into(),
            terminals,
            weights: self
                .is_weighted()
                .then(|| WeightSummary::of(self, &options.budget()))
                .transpose()?,
            warnings: self.diagnostics().iter().map(|warning| warning.message().into()).collect(),
            ..self.0.front.summary(&options.budget())?
        })
    }

    /// What `sentence` selects, as a grammar with no lexicon or features, and the sentence in its words.
    pub fn selected_by(
        &self,
        sentence: &Sentence,
        options: &Options,
    ) -> Result<(Self, Sentence), Error> {
        crate::lattice::refuse(sentence, "a list of the trees selected")?;
        Ok(match self.0.front.extract(Some(sentence), &options.budget())? {
            Some((front, words)) => (self.derived(front), Sentence::from_words(words)),
            None => (self.clone(), sentence.clone()),
        })
    }

    /// The text of a LIG with the same derivations, features aside. Under [`Options::reduce`] it is
    /// reduced, and so in normal form.
    pub fn to_lig_text(&self, normal_form: bool, options: &Options) -> Result<String, Error> {
        let budget = options.budget();
        let lowered = self.whole(&budget)?.front().lower_with_weights(&budget)?;
        let lowered = lowered.expect("a grammar with no lexicon has one LIG");
        Ok(if normal_form || options.reduce {
            formats::write_lig(&lowered.normal(options.reduce, &budget)?.to_lig())
        } else {
            formats::write_lig(&lowered.lig)
        })
    }

    /// The text of a TAG with no lexicon and the same derivations, features aside.
    pub fn to_tag_text(&self, options: &Options) -> Result<String, Error> {
        Ok(formats::write_tag(self.whole(&options.budget())?.templates("a conversion to a TAG")?))
    }

    pub(crate) fn front(&self) -> &dyn FrontEnd {
        &*self.0.front
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.0.origin
    }

    /// Its trees, for what is `wanted` of a TAG alone.
    pub(crate) fn templates(&self, wanted: &str) -> Result<&Tag, Error> {
        self.0.front.templates().ok_or_else(|| {
            let (wanted, grammar) = (wanted.into(), self.name().into());
            Cause::NeedsTag { wanted, grammar, formalism: self.0.front.formalism() }.into()
        })
    }

    /// The same sentences and featureless derivations without a lexicon, if the lexicon is small.
    pub(crate) fn whole(&self, budget: &Budget) -> Result<Self, Error> {
        if self.0.whole.get().is_none() {
            let whole = match self.0.front.extract(None, budget) {
                Err(stop) if stop.is_limit() => return Err(stop),
                extract => extract.map(|extract| extract.map(|(front, _)| self.derived(front))),
            };
            self.0.whole.get_or_init(|| whole);
        }
        Ok(self.0.whole.wait().clone()?.unwrap_or_else(|| self.clone()))
    }

    /// The whole grammar as a LIG.
    pub(crate) fn lower(&self, budget: &Budget) -> Result<Lowered, Error> {
        Ok(self
            .whole(budget)?
            .front()
            .lower(budget)?
            .expect("a grammar with no lexicon has one LIG"))
    }

    /// The oracle of the whole grammar.
    pub(crate) fn oracle(&self, budget: &Budget) -> Result<Arc<WordOracle>, Error> {
        if self.0.oracle.get().is_none() {
            let oracle = Arc::new(WordOracle::new(&self.lower(budget)?, budget)?);
            self.0.oracle.get_or_init(|| oracle);
        }
        Ok(self.0.oracle.wait().clone())
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Grammar").field(&self.name()).finish()
    }
}
