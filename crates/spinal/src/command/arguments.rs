//! The groups of arguments that several commands take: a grammar, sentences and strategies.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;
use spinal::{
    Combinator, Example, Grammar, GrammarFormat, LoadOptions, Options, Parser, Sentence,
    SentenceStream, Strategy,
};

use crate::failure::{Result, usage};
use crate::guard;
use crate::output::{protect, protect_standard_input};
use crate::shared::{Shared, with};

/// Fails with the way to fetch `path` if it is missing and built in, as it is for someone who
/// copies a command from the manual.
pub(crate) fn offer_if_missing(path: &Path) -> Result<()> {
    match Example::all().find(|example| path == example.name && !path.exists()) {
        Some(Example { name, .. }) => usage(format!(
            "there is no file {name} here; `spinal examples {name} -o {name}` writes the built-in one"
        )),
        None => Ok(()),
    }
}

#[derive(Args, Clone)]
pub(crate) struct GrammarArgs {
    /// A .lig, .cfg, .fcfg, .tag, .ccg or .hg file, an XTAG folder, an XMG XML file or a tulipac file
    pub(crate) grammar: PathBuf,
    /// The format, if it is not to be told from the file: lig, fcfg, tag, ccg, hg, xtag, xmg or tulipac
    #[arg(long, help_heading = "Grammar", value_name = "FORMAT")]
    from: Option<GrammarFormat>,
    /// The start symbol, in place of the file's
    #[arg(long, help_heading = "Grammar", value_name = "SYMBOL")]
    start: Option<String>,
    /// The lemma file of an XMG grammar
    #[arg(long, help_heading = "Grammar", value_name = "FILE")]
    lemmas: Option<PathBuf>,
    /// The morph file of an XMG grammar
    #[arg(long, help_heading = "Grammar", value_name = "FILE")]
    morphs: Option<PathBuf>,
    /// The features demanded of the root, such as "mode=ind, wh=-"
    #[arg(long, help_heading = "Grammar", value_name = "FEATURES")]
    root_features: Option<String>,
    /// A CCG's combinators, from application,composition,crossed,substitution,raising [default: all]
    #[arg(long, help_heading = "Grammar", value_name = "NAMES", value_delimiter = ',')]
    combinators: Option<Vec<Combinator>>,
    /// The highest degree of a CCG's composition [default: 1]
    #[arg(long, help_heading = "Grammar", value_name = "N")]
    degree: Option<usize>,
    /// Keep only a CCG's derivations in Eisner's normal form
    #[arg(long, help_heading = "Grammar")]
    eisner: bool,
}

impl GrammarArgs {
    pub(crate) fn options(&self) -> LoadOptions {
        let options = with(LoadOptions::new(), self.from, LoadOptions::format);
        let options = with(options, self.start.as_deref(), LoadOptions::start);
        let options = with(options, self.lemmas.as_ref(), LoadOptions::xmg_lemmas);
        let options = with(options, self.morphs.as_ref(), LoadOptions::xmg_morphs);
        let options = with(options, self.combinators.clone(), LoadOptions::combinators);
        let options = with(options, self.degree, LoadOptions::degree).eisner(self.eisner);
        with(options, self.root_features.as_deref(), LoadOptions::root_features)
    }

    pub(crate) fn load(&self, shared: &Shared) -> Result<Grammar> {
        load(&self.grammar, &self.options(), shared)
    }

    pub(crate) fn files(&self) -> Vec<&Path> {
        [Some(&self.grammar), self.lemmas.as_ref(), self.morphs.as_ref()]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
            .collect()
    }
}

pub(crate) fn load(path: &Path, options: &LoadOptions, shared: &Shared) -> Result<Grammar> {
    offer_if_missing(path)?;
    let grammar = guard::loading(path, shared.timeout, || Grammar::load_with(path, options))?;
    protect(shared.output.as_deref(), grammar.files())?;
    let all = grammar.diagnostics();
    let shown = if shared.verbose { all.clone() } else { all.without_routine() };
    shared.warn(&shown);
    match all.len() - shown.len() {
        0 => {}
        1 => {
            shared.tell(&format!("{}: 1 routine warning (`spinal check` shows it)", path.display()))
        }
        count => shared.tell(&format!(
            "{}: {count} routine warnings (`spinal check` lists them)",
            path.display()
        )),
    }
    Ok(grammar)
}

/// The `part`th of every `of` sentences.
#[derive(Clone, Copy)]
struct Shard {
    part: usize,
    of: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let numbers =
            text.split_once('/').and_then(|(part, of)| part.parse().ok().zip(of.parse().ok()));
        let valid = numbers.filter(|&(part, of)| (1..=of).contains(&part));
        valid.map(|(part, of)| Self { part, of }).ok_or("a shard is K/N, with K from 1 to N")
    }
}

/// How a list of sentences is read.
#[derive(Args)]
pub(crate) struct ReadingArgs {
    /// Words are written word/POS
    #[arg(long)]
    pub(crate) tagged: bool,
    /// Take only every Nth sentence, starting with the Kth
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
}

impl ReadingArgs {
    /// Which shard is taken, from 0, and of how many.
    pub(crate) fn shard(&self) -> Option<(usize, usize)> {
        self.shard.map(|Shard { part, of }| (part - 1, of))
    }

    /// The sentences of a file, where `-` is standard input.
    pub(crate) fn read_file(
        &self,
        path: &Path,
        grammar: &Grammar,
        options: &Options,
        shared: &Shared,
    ) -> Result<SentenceStream> {
        let options = options.clone().tagged(self.tagged);
        let sentences = if path == "-" {
            protect_standard_input(shared.output.as_deref())?;
            grammar.sentences_from("standard input", std::io::stdin(), &options)
        } else {
            offer_if_missing(path)?;
            grammar.sentences(path, &options)?
        };
        Ok(self.watched(sentences, grammar, shared))
    }

    /// This shard of `sentences`, whose warnings are printed as they are read.
    pub(crate) fn watched(
        &self,
        sentences: SentenceStream,
        grammar: &Grammar,
        shared: &Shared,
    ) -> SentenceStream {
        let listener = shared.clone();
        let sentences =
            sentences.checking_tags(grammar).on_warning(move |warnings| listener.warn(warnings));
        with(sentences, self.shard(), |all, (part, of)| all.shard(part, of))
    }
}

#[derive(Args)]
pub(crate) struct SentenceArgs {
    /// The sentences, each in quotes
    #[arg(value_name = "SENTENCE")]
    pub(crate) sentences: Vec<String>,
    /// Read sentences from this file, one a line; - is standard input
    #[arg(short, long, value_name = "FILE")]
    pub(crate) input: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) reading: ReadingArgs,
}

impl SentenceArgs {
    pub(crate) fn are_given(&self) -> bool {
        !self.sentences.is_empty() || self.input.is_some()
    }

    pub(crate) fn read(&self, grammar: &Grammar, shared: &Shared) -> Result<SentenceStream> {
        self.read_after(0, grammar, shared)
    }

    /// The sentences, where the first `skipped` arguments are none. Arguments take their places as line numbers.
    pub(crate) fn read_after(
        &self,
        skipped: usize,
        grammar: &Grammar,
        shared: &Shared,
    ) -> Result<SentenceStream> {
        match (&self.sentences[skipped..], &self.input) {
            ([], Some(path)) => self.reading.read_file(path, grammar, &Options::new(), shared),
            ([], None) if std::io::stdin().is_terminal() => {
                usage("give a sentence, or --input FILE, or pipe sentences in")
            }
            ([], None) => self.reading.read_file(Path::new("-"), grammar, &Options::new(), shared),
            (_, Some(_)) => usage("give sentences as arguments or with --input, not both"),
            (texts, None) => {
                let numbered = (1..)
                    .zip(texts)
                    .map(|(line, text)| Ok(self.one(text, grammar)?.with_line(line)));
                Ok(self.reading.watched(
                    numbered.collect::<Result<Vec<_>>>()?.into(),
                    grammar,
                    shared,
                ))
            }
        }
    }

    pub(crate) fn one(&self, text: &str, grammar: &Grammar) -> Result<Sentence> {
        Ok(grammar.sentence(text, &Options::new().tagged(self.reading.tagged))?)
    }

    pub(crate) fn read_one(&self, grammar: &Grammar, shared: &Shared) -> Result<Sentence> {
        let mut sentences = self.read(grammar, shared)?;
        match (sentences.next().transpose()?, sentences.count()) {
            (Some(one), 0) => Ok(one),
            (first, more) => usage(format!(
                "this command takes one sentence, not {}; put its words in quotes",
                more + usize::from(first.is_some())
            )),
        }
    }
}

#[derive(Args)]
pub(crate) struct StrategyArgs {
    /// Strategies separated by commas, or nine, or all, or auto; `spinal strategies` lists them
    #[arg(short, long, value_name = "NAMES")]
    strategy: Vec<String>,
    /// Add the strategies of this schema file
    #[arg(long, value_name = "FILE.ron")]
    schema: Vec<PathBuf>,
}

impl StrategyArgs {
    pub(crate) fn are_given(&self) -> bool {
        !self.strategy.is_empty() || !self.schema.is_empty()
    }

    pub(crate) fn are_named(&self) -> bool {
        !self.strategy.is_empty()
    }

    pub(crate) fn files(&self) -> Vec<&Path> {
        self.schema.iter().map(PathBuf::as_path).collect()
    }

    /// The strategies that the user's own schema files define.
    pub(crate) fn own(&self) -> Result<Vec<Strategy>> {
        let mut own = Vec::new();
        for path in &self.schema {
            offer_if_missing(path)?;
            own.extend(Strategy::load(path)?);
        }
        Ok(own)
    }

    /// Those named, or else those of `default`, and then the user's own unless some of them were
    /// named. A user's schema stands in for a default of one strategy, and beside a default group.
    pub(crate) fn select(&self, default: &str) -> Result<Vec<Strategy>> {
        let own = self.own()?;
        let mut selected = if self.strategy.is_empty() {
            Strategy::named(default)?
        } else {
            Strategy::named_among(&self.strategy.join(","), &own)?
        };
        if self.strategy.is_empty() && selected.len() == 1 && !own.is_empty() {
            selected.clear();
        }
        if !selected.iter().any(|chosen| own.contains(chosen)) {
            selected.extend(own);
        }
        Ok(selected)
    }

    /// The strategies to run, with a note if `--restrict` is given and none of them heeds it.
    pub(crate) fn to_run(&self, default: &str, shared: &Shared) -> Result<Vec<Strategy>> {
        let selected = self.select(default)?;
        if shared.restrict && !selected.iter().any(Strategy::can_restrict) {
            shared
                .tell(&"note: --restrict changes nothing here, since only -s single-wrap heeds it");
        }
        Ok(selected)
    }

    /// A parser for each strategy.
    pub(crate) fn parsers(
        &self,
        default: &str,
        grammar: &Grammar,
        options: &Options,
        shared: &Shared,
    ) -> Result<Vec<Parser>> {
        let parsers: Vec<_> = Parser::each(grammar, &self.to_run(default, shared)?, options)
            .collect::<std::result::Result<_, _>>()?;
        if parsers.iter().any(Parser::is_restricted) {
            shared.tell(&"note: single-wrap finds only the derivations in which at most one adjunction wraps on each spine");
        }
        Ok(parsers)
    }

    pub(crate) fn parser(
        &self,
        grammar: &Grammar,
        options: &Options,
        shared: &Shared,
    ) -> Result<Parser> {
        let parsers = <[Parser; 1]>::try_from(self.parsers(USUAL, grammar, options, shared)?);
        parsers.map(|[one]| one).or_else(|all| {
            usage(format!("this command takes one strategy, not {}; name it with -s", all.len()))
        })
    }
}

/// The strategy that runs where one table is shown and none is named.
pub(crate) const USUAL: &str = "u-earley-earley";

/// A grammar, sentences and strategies: what most commands take.
#[derive(Args)]
pub(crate) struct RunArgs {
    #[command(flatten)]
    pub(crate) grammar: GrammarArgs,
    #[command(flatten, next_help_heading = None)]
    pub(crate) sentences: SentenceArgs,
    #[command(flatten, next_help_heading = None)]
    pub(crate) strategies: StrategyArgs,
}

impl RunArgs {
    /// Every file that is read.
    pub(crate) fn files(&self) -> Vec<&Path> {
        [
            self.grammar.files(),
            self.strategies.files(),
            self.sentences.input.as_deref().into_iter().collect(),
        ]
        .concat()
    }
}
