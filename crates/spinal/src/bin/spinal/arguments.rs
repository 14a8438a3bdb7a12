//! The groups of arguments that several commands take: a grammar, sentences and strategies.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;
use spinal_lab::{Format, Grammar, GrammarOptions, Parser, Sentence, Source, Strategy, batch};

use crate::failure::{Result, usage};
use crate::gallery::offer_if_missing;
use crate::shared::{Shared, protect};

#[derive(Args, Clone)]
pub(crate) struct GrammarArgs {
    /// A .lig, .cfg or .tag file, an XTAG folder, an XMG XML file or a tulipac file
    pub(crate) grammar: PathBuf,
    /// The format, if it is not to be told from the file: lig, tag, xtag, xmg or tulipac
    #[arg(long, help_heading = "Grammar", value_name = "FORMAT")]
    from: Option<Format>,
    /// The start symbol, in place of the file's
    #[arg(long, help_heading = "Grammar", value_name = "SYMBOL")]
    pub(crate) start: Option<String>,
    /// The lemma file of an XMG grammar
    #[arg(long, help_heading = "Grammar", value_name = "FILE")]
    lemmas: Option<PathBuf>,
    /// The morph file of an XMG grammar
    #[arg(long, help_heading = "Grammar", value_name = "FILE")]
    morphs: Option<PathBuf>,
    /// The features demanded of the root, such as "mode=ind, wh=-"
    #[arg(long, help_heading = "Grammar", value_name = "FEATURES")]
    pub(crate) root_features: Option<String>,
}

impl GrammarArgs {
    pub(crate) fn load(&self, shared: &Shared) -> Result<Grammar> {
        self.load_from(&self.grammar, shared)
    }

    /// Loads another file with the same options.
    pub(crate) fn load_from(&self, path: &Path, shared: &Shared) -> Result<Grammar> {
        let mut options = GrammarOptions {
            root_features: self.root_features.clone(),
            ..GrammarOptions::default()
        };
        (options.load.from, options.load.start) = (self.from, self.start.clone());
        (options.load.lemmas, options.load.morphs) = (self.lemmas.clone(), self.morphs.clone());
        offer_if_missing(path)?;
        let grammar = Grammar::load(path, &options)?;
        protect(shared.output.as_deref(), grammar.files())?;
        shared.warn(grammar.warnings());
        Ok(grammar)
    }

    pub(crate) fn files(&self) -> Vec<&Path> {
        [Some(&self.grammar), self.lemmas.as_ref(), self.morphs.as_ref()]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
            .collect()
    }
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
    /// The sentences of a file, where `-` is standard input.
    pub(crate) fn read_file(
        &self,
        path: &Path,
        grammar: &Grammar,
        expectations: bool,
        shared: &Shared,
    ) -> Result<Vec<Sentence>> {
        let source = if path == "-" {
            Source::from_reader("standard input", std::io::stdin().lock())?
        } else {
            offer_if_missing(path)?;
            Source::read(path)?
        };
        let loaded = grammar
            .sentence_reader()
            .tagged(self.tagged)
            .expectations(expectations)
            .read_file(&source)?;
        shared.warn(&loaded.warnings);
        if loaded.value.is_empty() {
            return usage(format!(
                "{} holds no sentence; the empty sentence is ε in a file, and \"\" as an argument",
                source.name()
            ));
        }
        Ok(loaded.value)
    }

    pub(crate) fn shard(&self, sentences: Vec<Sentence>) -> Vec<Sentence> {
        let Shard { part, of } = self.shard.unwrap_or(Shard { part: 1, of: 1 });
        sentences.into_iter().skip(part - 1).step_by(of).collect()
    }
}

#[derive(Args)]
pub(crate) struct SentenceArgs {
    /// The sentences, each in quotes
    #[arg(value_name = "SENTENCE")]
    pub(crate) sentences: Vec<String>,
    /// Read sentences from this file, one a line; - is standard input
    #[arg(short, long, value_name = "FILE", conflicts_with = "sentences")]
    input: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) reading: ReadingArgs,
}

impl SentenceArgs {
    pub(crate) fn are_given(&self) -> bool {
        !self.sentences.is_empty() || self.input.is_some()
    }

    /// The sentences. Those given as arguments take their places as line numbers.
    pub(crate) fn read(&self, grammar: &Grammar, shared: &Shared) -> Result<Vec<Sentence>> {
        if !self.are_given() && std::io::stdin().is_terminal() {
            return usage("give a sentence, or --input FILE, or pipe sentences in");
        }
        if self.sentences.is_empty() {
            let path = self.input.as_deref().unwrap_or(Path::new("-"));
            return Ok(self.reading.shard(self.reading.read_file(path, grammar, false, shared)?));
        }
        let reader = grammar.sentence_reader().tagged(self.reading.tagged);
        let mut sentences = Vec::new();
        for (line, text) in (1..).zip(&self.sentences) {
            sentences.push(reader.read_argument(text)?);
            sentences[line - 1].line = Some(line);
        }
        Ok(self.reading.shard(sentences))
    }

    pub(crate) fn read_one(&self, grammar: &Grammar, shared: &Shared) -> Result<Sentence> {
        let sentences = <[Sentence; 1]>::try_from(self.read(grammar, shared)?);
        sentences.map(|[one]| one).or_else(|all| {
            usage(format!(
                "this command takes one sentence, not {}; put its words in quotes",
                all.len()
            ))
        })
    }
}

#[derive(Args)]
pub(crate) struct StrategyArgs {
    /// Strategies separated by commas, or nine, or all; `spinal strategies` lists them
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
            own.extend(Strategy::from_schema(Source::read(path)?)?);
        }
        Ok(own)
    }

    /// Those named, or else those of `default`, and then the user's own unless some of them were
    /// named. A user's schema stands in for a default of one strategy, and beside a default group.
    pub(crate) fn select(&self, default: &str) -> Result<Vec<Strategy>> {
        let own = self.own()?;
        let mut selected = if self.strategy.is_empty() {
            Strategy::select(default, &[])?
        } else {
            Strategy::select(&self.strategy.join(","), &own)?
        };
        if self.strategy.is_empty() && selected.len() == 1 && !own.is_empty() {
            selected.clear();
        }
        if !selected.iter().any(|chosen| own.iter().any(|own| own.is_same(chosen))) {
            selected.extend(own);
        }
        Ok(selected)
    }

    /// The strategies to run, with a note if `--restrict` is given and none of them heeds it.
    pub(crate) fn to_run(&self, default: &str, shared: &Shared) -> Result<Vec<Strategy>> {
        let selected = self.select(default)?;
        if shared.settings().restrict && !selected.iter().any(Strategy::can_restrict) {
            shared
                .tell(&"note: --restrict changes nothing here, since only -s single-wrap heeds it");
        }
        Ok(selected)
    }

    /// A parser for each strategy, prepared side by side.
    pub(crate) fn parsers(
        &self,
        default: &str,
        grammar: &Grammar,
        shared: &Shared,
    ) -> Result<Vec<Parser>> {
        let settings = shared.settings();
        let parsers = batch::collect(&self.to_run(default, shared)?, |strategy| {
            Parser::new(grammar, strategy, settings)
        })?;
        if parsers.iter().any(Parser::is_restricted) {
            shared.tell(&"note: single-wrap finds only the derivations in which at most one adjunction wraps on each spine");
        }
        Ok(parsers)
    }

    pub(crate) fn parser(&self, grammar: &Grammar, shared: &Shared) -> Result<Parser> {
        let parsers =
            <[Parser; 1]>::try_from(self.parsers(spinal_lab::DEFAULT_STRATEGY, grammar, shared)?);
        parsers.map(|[one]| one).or_else(|all| {
            usage(format!("this command takes one strategy, not {}; name it with -s", all.len()))
        })
    }
}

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
