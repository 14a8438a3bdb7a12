//! A loaded grammar of any kind, cheap to clone and to share between threads.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use spinal_deduce::Budget;
use spinal_formats::{
    self as formats, Diagnostics, LoadOptions, Loaded, Sentence, SentenceReader, Source,
};
use spinal_grammar::lig::Lig;
use spinal_grammar::tag::Tag;
use spinal_lexicon::{Selection, TagGrammar, WholeLexiconError, Word};

use crate::Error;

/// What is said about a grammar beyond its file.
#[derive(Clone, Debug, Default)]
pub struct GrammarOptions {
    /// Its format, start symbol and further files.
    pub load: LoadOptions,
    /// The features demanded of a sentence's root, in place of the grammar's own.
    pub root_features: Option<String>,
}

pub(crate) enum Content {
    Lig(Arc<Lig>),
    /// A TAG with no lexicon and no features.
    Plain(Arc<Tag>),
    /// A TAG with either, whose trees are selected for each sentence.
    Rich(Box<TagGrammar>),
}

struct Inner {
    name: String,
    content: Content,
    warnings: Diagnostics,
    files: Vec<PathBuf>,
    whole: OnceLock<Result<Grammar, String>>,
    reader: OnceLock<SentenceReader>,
}

/// A LIG or a TAG, perhaps with a lexicon and features.
#[derive(Clone)]
pub struct Grammar(Arc<Inner>);

impl Grammar {
    /// Loads a file, or an XTAG folder.
    pub fn load(path: &Path, options: &GrammarOptions) -> Result<Self, Error> {
        Self::finish(path.display().to_string(), formats::load(path, &options.load)?, options)
    }

    /// Reads a text.
    pub fn read(source: &Source, options: &GrammarOptions) -> Result<Self, Error> {
        Self::finish(
            source.name().to_owned(),
            formats::load_source(source, &options.load)?,
            options,
        )
    }

    fn finish(
        name: String,
        loaded: Loaded<formats::Grammar>,
        options: &GrammarOptions,
    ) -> Result<Self, Error> {
        let content = match (loaded.value, &options.root_features) {
            (formats::Grammar::Lig(_), Some(_)) => {
                return Err(Error::Usage(format!(
                    "{name} is a LIG, so its root has no features to set"
                )));
            }
            (formats::Grammar::Lig(lig), None) => Content::Lig(lig.into()),
            (formats::Grammar::Tag(mut tag), Some(text)) => {
                tag.set_root_features(&formats::read_root_features("the root's features", text)?);
                Content::Rich(tag)
            }
            (formats::Grammar::Tag(tag), None) if tag.is_lexicalised() || tag.has_features() => {
                Content::Rich(tag)
            }
            (formats::Grammar::Tag(tag), None) => Content::Plain(Arc::new(tag.templates().clone())),
        };
        Ok(Self(Arc::new(Inner {
            name,
            content,
            warnings: loaded.warnings,
            files: loaded.files,
            whole: OnceLock::new(),
            reader: OnceLock::new(),
        })))
    }

    pub(crate) fn derived(&self, tag: Tag) -> Self {
        let (name, content) = (self.0.name.clone(), Content::Plain(Arc::new(tag)));
        Self(Arc::new(Inner {
            name,
            content,
            warnings: Diagnostics::new(),
            files: Vec::new(),
            whole: OnceLock::new(),
            reader: OnceLock::new(),
        }))
    }

    /// The name of its file.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What its reader found odd.
    pub fn warnings(&self) -> &Diagnostics {
        &self.0.warnings
    }

    /// The files that its reader found for itself: includes, or those of a folder.
    pub fn files(&self) -> &[PathBuf] {
        &self.0.files
    }

    pub(crate) fn content(&self) -> &Content {
        &self.0.content
    }

    pub(crate) fn rich(&self) -> Option<&TagGrammar> {
        match self.content() {
            Content::Rich(grammar) => Some(grammar),
            Content::Lig(_) | Content::Plain(_) => None,
        }
    }

    /// Its trees, unanchored, if it is a TAG.
    pub fn templates(&self) -> Option<&Tag> {
        match self.content() {
            Content::Lig(_) => None,
            Content::Plain(tag) => Some(tag),
            Content::Rich(grammar) => Some(grammar.templates()),
        }
    }

    /// Whether its trees are anchored anew for each sentence.
    pub fn is_lexicalised(&self) -> bool {
        self.rich().is_some_and(TagGrammar::is_lexicalised)
    }

    /// Whether it has features to unify.
    pub fn has_features(&self) -> bool {
        self.rich().is_some_and(TagGrammar::has_features)
    }

    /// Every word that it knows.
    pub fn words(&self) -> Vec<&str> {
        match self.content() {
            Content::Lig(lig) => lig.vocabulary.terminals.iter().map(|(_, word)| word).collect(),
            Content::Plain(tag) => tag.terminals().iter().map(|(_, word)| word).collect(),
            Content::Rich(grammar) => grammar.known_words().collect(),
        }
    }

    /// Splits sentences into words as suits this grammar.
    pub fn sentence_reader(&self) -> SentenceReader {
        self.0
            .reader
            .get_or_init(|| SentenceReader::new(self.words()).lexicalised(self.is_lexicalised()))
            .clone()
    }

    /// The same sentences and featureless derivations without a lexicon, if the lexicon is small.
    pub fn whole(&self, budget: &Budget) -> Result<Self, Error> {
        let Some(grammar) = self.rich() else { return Ok(self.clone()) };
        if self.0.whole.get().is_none() {
            let whole = match grammar.select_all(budget) {
                Ok(selection) => Ok(self.derived(selection.tag().clone())),
                Err(WholeLexiconError::Limit(limit)) => return Err(limit.into()),
                Err(refusal) => Err(refusal.to_string()),
            };
            self.0.whole.get_or_init(|| whole);
        }
        self.0.whole.wait().clone().map_err(Error::Usage)
    }

    /// The trees that `sentence` selects as a grammar of their own, and the sentence in its words.
    pub fn selected(
        &self,
        sentence: &Sentence,
        budget: &Budget,
    ) -> Result<(Self, Vec<String>), Error> {
        match self.select(sentence, budget)? {
            Some(selection) => {
                Ok(selection.untied(budget).map(|(tag, words)| (self.derived(tag), words))?)
            }
            None => Ok((self.clone(), sentence.words.clone())),
        }
    }

    pub(crate) fn select(
        &self,
        sentence: &Sentence,
        budget: &Budget,
    ) -> Result<Option<Selection>, Error> {
        Ok(self.rich().map(|grammar| grammar.select(&words_of(sentence), budget)).transpose()?)
    }
}

pub(crate) fn words_of(sentence: &Sentence) -> Vec<Word<'_>> {
    let tag = |place: usize| sentence.tags.as_ref().map(|tags| tags[place].as_str());
    sentence.words.iter().enumerate().map(|(place, text)| Word { text, tag: tag(place) }).collect()
}
