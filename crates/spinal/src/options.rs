//! How to parse: the strategy, and all other choices.

use std::fmt;
use std::time::Duration;

use spinal_lab::{DEFAULT_STRATEGY, RuleSystem, Settings, Source};

use crate::Error;

/// A way to parse. The default is `u-earley-earley`.
#[derive(Clone)]
pub struct Strategy(pub(crate) spinal_lab::Strategy);

impl Strategy {
    /// The built-in strategies for names separated by commas, such as `r-earley-bu,lr`. `nine`
    /// stands for the U-LIA ones of the paper, and `all` for its fifteen.
    pub fn named(names: &str) -> Result<Vec<Self>, Error> {
        Self::wrap(spinal_lab::Strategy::select(names, &[]))
    }

    /// The strategies that the text of a schema file defines.
    pub fn from_schema(text: &str) -> Result<Vec<Self>, Error> {
        Self::wrap(spinal_lab::Strategy::from_schema(Source::from_text("the schema", text)))
    }

    fn wrap(
        strategies: Result<Vec<spinal_lab::Strategy>, spinal_lab::Error>,
    ) -> Result<Vec<Self>, Error> {
        Ok(strategies.map_err(Error::new)?.into_iter().map(Self).collect())
    }

    /// Its name.
    pub fn name(&self) -> &str {
        self.0.name()
    }
}

impl Default for Strategy {
    fn default() -> Self {
        Self::named(DEFAULT_STRATEGY).expect("the default strategy is built in").remove(0)
    }
}

impl fmt::Debug for Strategy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Strategy").field(&self.name()).finish()
    }
}

/// The choices of a [`Parser`](crate::Parser). Each method is the command's flag of that name.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) settings: Settings,
    pub(crate) trees: usize,
    pub(crate) tagged: bool,
}

impl Options {
    /// Features on, no trees listed, and 4 GiB of memory for a sentence.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lists the first `most` derivations. The others are never built.
    #[must_use]
    pub fn trees(self, most: usize) -> Self {
        Self { trees: most, ..self }
    }

    /// Whether words are written `word/POS`.
    #[must_use]
    pub fn tagged(self, tagged: bool) -> Self {
        Self { tagged, ..self }
    }

    /// Whether the grammar is reduced first, so that it has no dead stack.
    #[must_use]
    pub fn reduce(self, reduce: bool) -> Self {
        Self { settings: Settings { reduce, ..self.settings }, ..self }
    }

    /// Whether `single-wrap` takes a grammar outside its class, and finds only some derivations.
    #[must_use]
    pub fn restrict(self, restrict: bool) -> Self {
        Self { settings: Settings { restrict, ..self.settings }, ..self }
    }

    /// Whether features are left aside.
    #[must_use]
    pub fn no_features(self, no_features: bool) -> Self {
        Self { settings: Settings { no_features, ..self.settings }, ..self }
    }

    /// Whether to tabulate by the paper's rules as printed. The results are the same, only slower.
    #[must_use]
    pub fn paper_rules(mut self, paper: bool) -> Self {
        self.settings.rules = if paper { RuleSystem::Paper } else { RuleSystem::Packed };
        self
    }

    /// The most items stored for a sentence.
    #[must_use]
    pub fn max_items(mut self, items: u64) -> Self {
        self.settings.limits.max_items = Some(items);
        self
    }

    /// The most bytes that a sentence's tables may take.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.settings.limits.max_memory = Some(bytes);
        self
    }

    /// The longest that a sentence may take.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.settings.limits.timeout = Some(timeout);
        self
    }
}
