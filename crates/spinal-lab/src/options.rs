//! The choices of loading and of parsing.

use std::path::PathBuf;
use std::time::Duration;

use spinal_chart::RuleSystem;
use spinal_deduce::{Budget, Limits, Monitor};
use spinal_formats::{Files, Format};

use crate::{Combinator, host};

/// What is said about a grammar beyond its file.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, LoadOptions, Options};
/// let options = LoadOptions::new().start("B").files(spinal::Files::refused());
/// let grammar = Grammar::from_text_with("typed.cfg", "A -> 'a' B\nB -> 'b'", &options)?;
/// assert_eq!(grammar.summary(&Options::new())?.start, "B");
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    pub(crate) reading: spinal_formats::LoadOptions,
}

impl LoadOptions {
    /// Nothing beyond the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// The format, if it is not to be told from the file.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.reading.from = Some(format);
        self
    }

    /// The start symbol, in place of the file's.
    #[must_use]
    pub fn start(mut self, symbol: &str) -> Self {
        self.reading.start = Some(symbol.into());
        self
    }

    /// The lemma and morph files of an XMG grammar.
    #[must_use]
    pub fn xmg_lexicon(self, lemmas: impl Into<PathBuf>, morphs: impl Into<PathBuf>) -> Self {
        self.xmg_lemmas(lemmas).xmg_morphs(morphs)
    }

    /// The lemma file alone.
    #[must_use]
    pub fn xmg_lemmas(mut self, lemmas: impl Into<PathBuf>) -> Self {
        self.reading.lemmas = Some(lemmas.into());
        self
    }

    /// The morph file alone.
    #[must_use]
    pub fn xmg_morphs(mut self, morphs: impl Into<PathBuf>) -> Self {
        self.reading.morphs = Some(morphs.into());
        self
    }

    /// The features demanded of a sentence's root, such as `mode=ind`.
    #[must_use]
    pub fn root_features(mut self, features: &str) -> Self {
        self.reading.root_features = Some(features.into());
        self
    }

    /// The combinators of a CCG, in place of the file's or of all.
    ///
    /// ```
    /// # use spinal_lab as spinal;
    /// use spinal::{Combinator, Grammar, LoadOptions, Options, Parser, Strategy};
    ///
    /// let count = |options: LoadOptions| {
    ///     let grammar = Grammar::from_text_with("a.ccg", ":- S\nvery => S/S\nwell => S", &options)?;
    ///     let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
    ///     parser.parse("very very very well").map(|parse| parse.derivations().to_string())
    /// };
    /// assert_eq!(count(LoadOptions::new())?, "5");
    /// assert_eq!(count(LoadOptions::new().combinators([Combinator::Application]))?, "1");
    /// assert_eq!(count(LoadOptions::new().degree(2).eisner(true))?, "1");
    /// # Ok::<(), spinal::Error>(())
    /// ```
    #[must_use]
    pub fn combinators(mut self, combinators: impl IntoIterator<Item = Combinator>) -> Self {
        self.reading.rules.combinators = Some(combinators.into_iter().collect());
        self
    }

    /// The highest degree of a CCG's composition, in place of the file's or of 1.
    #[must_use]
    pub fn degree(mut self, degree: usize) -> Self {
        self.reading.rules.degree = Some(degree);
        self
    }

    /// Whether a CCG keeps only the derivations in Eisner's normal form.
    #[must_use]
    pub fn eisner(mut self, eisner: bool) -> Self {
        self.reading.rules.eisner = eisner;
        self
    }

    /// Where included files come from: the disk, which is the default, the caller, or nowhere.
    #[must_use]
    pub fn files(mut self, files: Files) -> Self {
        self.reading.files = files;
        self
    }
}

/// The choices of a [`Parser`](crate::Parser), and the limits of any call that takes them.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> S S | 'a'")?;
/// let options = Options::new().trees(2).max_items(1_000);
/// let parser = Parser::new(&grammar, &Strategy::default(), &options)?;
/// assert_eq!(parser.parse("a a a a")?.trees().len(), 2);
/// assert!(parser.parse(&"a ".repeat(50)).unwrap_err().is_limit());
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) trees: Option<usize>,
    pub(crate) tagged: bool,
    pub(crate) expectations: bool,
    pub(crate) reduce: bool,
    pub(crate) restrict: bool,
    pub(crate) no_features: bool,
    pub(crate) rules: RuleSystem,
    pub(crate) recognize: bool,
    pub(crate) best: bool,
    pub(crate) no_count: bool,
    pub(crate) matches: Option<usize>,
    pub(crate) expected_counts: bool,
    pub(crate) next_words: usize,
    pub(crate) explain: bool,
    pub(crate) count_useful: bool,
    pub(crate) only_useful: bool,
    pub(crate) keep_parse: bool,
    pub(crate) limits: Limits,
    threads: Option<usize>,
    pub(crate) monitor: Monitor,
}

impl Default for Options {
    fn default() -> Self {
        let mut limits = Limits::default();
        limits.max_memory = Some(host::default_memory());
        Self {
            trees: None,
            tagged: false,
            expectations: false,
            reduce: false,
            restrict: false,
            no_features: false,
            rules: RuleSystem::Packed,
            recognize: false,
            best: false,
            no_count: false,
            matches: None,
            expected_counts: false,
            next_words: 0,
            explain: false,
            count_useful: false,
            only_useful: false,
            keep_parse: false,
            limits,
            threads: None,
            monitor: Monitor::default(),
        }
    }
}

impl Options {
    /// Features on, no trees listed, and 4 GiB of memory, or less where the process has little.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lists the first `most` derivations. The others are built only on demand.
    #[must_use]
    pub fn trees(self, most: usize) -> Self {
        Self { trees: Some(most), ..self }
    }

    /// Whether words are written `word/POS`.
    #[must_use]
    pub fn tagged(self, tagged: bool) -> Self {
        Self { tagged, ..self }
    }

    /// Whether a line of a file may start with what is [expected](crate::Expectation) of it.
    #[must_use]
    pub fn expectations(self, expectations: bool) -> Self {
        Self { expectations, ..self }
    }

    /// Whether the grammar is reduced first, so that it has no dead stack.
    #[must_use]
    pub fn reduce(self, reduce: bool) -> Self {
        Self { reduce, ..self }
    }

    /// Whether `single-wrap` takes a grammar outside its class, and finds only some derivations.
    #[must_use]
    pub fn restrict(self, restrict: bool) -> Self {
        Self { restrict, ..self }
    }

    /// Whether features are left aside.
    #[must_use]
    pub fn no_features(self, no_features: bool) -> Self {
        Self { no_features, ..self }
    }

    /// Whether to tabulate by the paper's rules as printed. The results are the same, only slower.
    #[must_use]
    pub fn paper_rules(self, paper: bool) -> Self {
        Self { rules: if paper { RuleSystem::Paper } else { RuleSystem::Packed }, ..self }
    }

    /// Whether a [`Run`](crate::Run) has the verdict alone, with no count, size or tree.
    #[must_use]
    pub fn recognize(self, recognize: bool) -> Self {
        Self { recognize, ..self }
    }

    /// Whether a [`Run`](crate::Run) has the verdict and the trees alone, with no count, sum or size.
    #[must_use]
    pub fn best(self, best: bool) -> Self {
        Self { best, ..self }
    }

    /// Whether a [`Run`](crate::Run) has no count or size. They take longer than a sum of weights.
    #[must_use]
    pub fn no_count(self, no_count: bool) -> Self {
        Self { no_count, ..self }
    }

    /// How many [distinct sentences](crate::Parser::matches) of a lattice a [`Run`](crate::Run) lists.
    #[must_use]
    pub fn matches(self, most: usize) -> Self {
        Self { matches: Some(most), ..self }
    }

    /// Whether a [`Run`](crate::Run) has the mean uses of each production or tree.
    #[must_use]
    pub fn expected_counts(self, expected_counts: bool) -> Self {
        Self { expected_counts, ..self }
    }

    /// Has a [`Surprisal`](crate::Surprisal) list the `most` likeliest words after each prefix.
    #[must_use]
    pub fn next_words(self, most: usize) -> Self {
        Self { next_words: most, ..self }
    }

    /// Whether a [`Run`](crate::Run) says why a sentence is rejected, unless that was expected.
    #[must_use]
    pub fn explain(self, explain: bool) -> Self {
        Self { explain, ..self }
    }

    /// Whether a [`Run`](crate::Run) counts the items that are part of a derivation.
    #[must_use]
    pub fn count_useful(self, count_useful: bool) -> Self {
        Self { count_useful, ..self }
    }

    /// Whether tables, snapshots and differences hold only the items that are part of a derivation.
    #[must_use]
    pub fn only_useful(self, only_useful: bool) -> Self {
        Self { only_useful, ..self }
    }

    /// Whether a [`Run`](crate::Run) keeps its [`Parse`](crate::Parse), and so the table's memory.
    #[must_use]
    pub fn keep_parse(self, keep_parse: bool) -> Self {
        Self { keep_parse, ..self }
    }

    /// The most items stored for a sentence.
    #[must_use]
    pub fn max_items(mut self, items: u64) -> Self {
        self.limits.max_items = Some(items);
        self
    }

    /// The most bytes that a sentence's tables may take. The runs of a batch share them.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.limits.max_memory = Some(bytes);
        self
    }

    /// The longest that a sentence may take.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.limits.timeout = Some(timeout);
        self
    }

    /// The most threads of a batch, in place of one for each core. It changes no result.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The handle by which another thread follows and cancels the calls made with these options.
    #[must_use]
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    /// What [`Self::max_memory`] set, or its default.
    pub fn memory_limit(&self) -> u64 {
        self.limits.max_memory.unwrap_or(u64::MAX)
    }

    /// Whether its [monitor](Self::monitor) was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.monitor.is_cancelled()
    }

    /// Whether a strategy prepares a grammar in the same way under both.
    pub(crate) fn prepare_alike(&self, other: &Self) -> bool {
        let choices = |own: &Self| (own.reduce, own.restrict, own.no_features, own.rules);
        choices(self) == choices(other)
    }

    pub(crate) fn thread_count(&self) -> usize {
        host::threads(self.threads)
    }

    pub(crate) fn budget(&self) -> Budget {
        Budget::watched(self.limits, &self.monitor)
    }

    /// A budget with one `parts`th of the memory.
    pub(crate) fn budget_for_part(&self, parts: usize) -> Budget {
        let mut limits = self.limits;
        limits.max_memory = limits.max_memory.map(|bytes| bytes / parts as u64);
        Budget::watched(limits, &self.monitor)
    }
}
