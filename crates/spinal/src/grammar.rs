//! Loading grammars.

use std::fmt;
use std::path::{Path, PathBuf};

use spinal_lab::{GrammarOptions, Source};

use crate::Error;

/// What is said about a grammar beyond its file.
#[derive(Clone, Debug, Default)]
pub struct LoadOptions(GrammarOptions);

impl LoadOptions {
    /// Nothing beyond the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// The start symbol, in place of the file's.
    #[must_use]
    pub fn start(mut self, symbol: &str) -> Self {
        self.0.load.start = Some(symbol.into());
        self
    }

    /// The lemma and morph files of an XMG grammar.
    #[must_use]
    pub fn xmg_lexicon(mut self, lemmas: impl Into<PathBuf>, morphs: impl Into<PathBuf>) -> Self {
        (self.0.load.lemmas, self.0.load.morphs) = (Some(lemmas.into()), Some(morphs.into()));
        self
    }

    /// The features demanded of a sentence's root, such as `mode=ind`.
    #[must_use]
    pub fn root_features(mut self, features: &str) -> Self {
        self.0.root_features = Some(features.into());
        self
    }
}

/// A LIG, a context-free grammar or a TAG. It is cheap to clone, and threads may share it.
#[derive(Clone)]
pub struct Grammar(pub(crate) spinal_lab::Grammar);

impl Grammar {
    /// Loads a file in any format that spinal reads, or an XTAG folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, &LoadOptions::new())
    }

    /// [`Self::load`] with options.
    pub fn load_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self, Error> {
        spinal_lab::Grammar::load(path.as_ref(), &options.0).map(Self).map_err(Error::new)
    }

    /// Reads a grammar whose format is told from its text.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        spinal_lab::Grammar::read(
            &Source::from_text("the grammar", text),
            &GrammarOptions::default(),
        )
        .map(Self)
        .map_err(Error::new)
    }

    /// What the reader found odd but could take, each with its place.
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Grammar").field(&self.0.name()).finish()
    }
}
