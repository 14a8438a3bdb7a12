//! Sentences, from a file with one on each line or from an argument.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::{Diagnostic, Diagnostics, Loaded, Source, lex, normalize};

/// The most words in a sentence.
pub const MAX_WORDS: usize = 60_000;

/// What a line of a test file says of its sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expectation {
    /// Nothing, so it should be accepted.
    Accepted,
    /// `* `
    Rejected,
    /// `12 : `, in decimal without leading zeros. `"0"` means that it should be rejected.
    Derivations(String),
    /// `infinite : `
    Infinite,
}

impl Expectation {
    /// Whether the sentence should have a derivation.
    pub fn is_acceptance(&self) -> bool {
        match self {
            Self::Accepted | Self::Infinite => true,
            Self::Rejected => false,
            Self::Derivations(digits) => digits.contains(|digit| digit != '0'),
        }
    }
}

/// A sentence split into words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sentence {
    /// Its words, normalised as grammars are.
    pub words: Vec<String>,
    /// Each word's part of speech, if the sentence is tagged. It is empty where none is written.
    pub tags: Option<Vec<String>>,
    /// Its line, from 1, if it came from a file.
    pub line: Option<usize>,
    /// What it should give; always acceptance unless expectations were asked for.
    pub expectation: Expectation,
}

impl Sentence {
    /// These words, with no tags and no line.
    pub fn from_words(words: Vec<String>) -> Self {
        Self { words, tags: None, line: None, expectation: Expectation::Accepted }
    }
}

/// The words with a space between them, each as `word/POS` if tagged.
impl std::fmt::Display for Sentence {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (place, word) in self.words.iter().enumerate() {
            write!(formatter, "{}{word}", if place > 0 { " " } else { "" })?;
            self.tags.iter().try_for_each(|tags| write!(formatter, "/{}", tags[place]))?;
        }
        Ok(())
    }
}

/// Splits sentences into words as suits one grammar. It is cheap to clone.
///
/// ```
/// use spinal_formats::SentenceReader;
///
/// assert_eq!(SentenceReader::new(["a", "b"]).read_argument("aab")?.words, ["a", "a", "b"]);
/// # Ok::<(), spinal_formats::Diagnostics>(())
/// ```
#[derive(Clone, Debug)]
pub struct SentenceReader {
    terminals: Arc<FxHashSet<Box<str>>>,
    all_one_character: bool,
    tagged: bool,
    expectations: bool,
}

/// What is wrong, after the part of the line that is.
type Fault<'text> = (&'text str, String);

impl SentenceReader {
    /// A reader for a grammar with these terminals, or with these words in its lexicon.
    pub fn new<'a>(terminals: impl IntoIterator<Item = &'a str>) -> Self {
        let terminals: Arc<FxHashSet<Box<str>>> =
            Arc::new(terminals.into_iter().map(Box::from).collect());
        let all_one_character =
            !terminals.is_empty() && terminals.iter().all(|word| word.chars().count() == 1);
        Self { terminals, all_one_character, tagged: false, expectations: false }
    }

    /// Whether words are written `word/POS`.
    pub fn tagged(self, tagged: bool) -> Self {
        Self { tagged, ..self }
    }

    /// Whether a line of a file may start with an [`Expectation`].
    pub fn expectations(self, expectations: bool) -> Self {
        Self { expectations, ..self }
    }

    /// The sentences of a file, in order. There may be none.
    pub fn read_file(&self, source: &Source) -> Result<Loaded<Vec<Sentence>>, Diagnostics> {
        let has_comments = !self.terminals.contains("#");
        let mut sentences = Vec::new();
        let mut diagnostics = source.encoding_warnings();
        for (number, (_, line)) in source.lines().enumerate() {
            let line = line.trim();
            if line.is_empty() || (has_comments && line.starts_with('#')) {
                continue;
            }
            let expected = self.expectations.then(|| self.expectation(line)).flatten();
            let (expectation, text) = expected.unwrap_or((Expectation::Accepted, line));
            match self.sentence(text) {
                Ok(read) => {
                    sentences.push(Sentence { line: Some(number + 1), expectation, ..read })
                }
                Err((culprit, message)) => {
                    diagnostics.push(source.error(source.span_of(culprit), message));
                }
            }
        }
        diagnostics.finish(sentences)
    }

    /// A sentence given on its own, which is never a comment and has no expectation.
    pub fn read_argument(&self, text: &str) -> Result<Sentence, Diagnostics> {
        self.sentence(&normalize(text)).map_err(|(_, message)| Diagnostic::error(message).into())
    }

    fn expectation<'text>(&self, line: &'text str) -> Option<(Expectation, &'text str)> {
        let (first, rest) = first_word(line);
        if first == "*" && !(rest.is_empty() && self.terminals.contains(first)) {
            return Some((Expectation::Rejected, rest));
        }
        let (count, rest) = match (first.strip_suffix(':'), first_word(rest)) {
            (None, (":", rest)) => (first, rest),
            (Some(count), _) if !self.terminals.contains(first) => (count, rest),
            _ => return None,
        };
        if count == "infinite" {
            return Some((Expectation::Infinite, rest));
        }
        if count.is_empty() || !count.bytes().all(|digit| digit.is_ascii_digit()) {
            return None;
        }
        let digits = Some(count.trim_start_matches('0')).filter(|digits| !digits.is_empty());
        Some((Expectation::Derivations(digits.unwrap_or("0").to_owned()), rest))
    }

    fn sentence<'text>(&self, text: &'text str) -> Result<Sentence, Fault<'text>> {
        let mut tokens = self.tokens(text.trim());
        if let Some(extra) = tokens.get(MAX_WORDS) {
            return Err((extra, format!("the sentence is over the limit of {MAX_WORDS} words")));
        }
        let mut tags = self.tagged.then(Vec::new);
        if let Some(tags) = &mut tags {
            // Real corpora leave out a tag now and then; a line with none is a mistake.
            let has_tags = tokens.iter().any(|token| split_tag(token).is_ok());
            for token in &mut tokens {
                let (word, tag) =
                    if has_tags && !token.contains('/') { (*token, "") } else { split_tag(token)? };
                tags.push(tag.to_owned());
                *token = word;
            }
        }
        let words = tokens.into_iter().map(|word| self.spelling(word)).collect();
        Ok(Sentence { words, tags, line: None, expectation: Expectation::Accepted })
    }

    /// At most one more than [`MAX_WORDS`].
    fn tokens<'text>(&self, text: &'text str) -> Vec<&'text str> {
        if lex::is_epsilon(text) && !self.terminals.contains(text) {
            Vec::new()
        } else if self.all_one_character && !self.tagged && !text.contains(char::is_whitespace) {
            text.split_inclusive(|_| true).take(MAX_WORDS + 1).collect()
        } else {
            text.split_whitespace().take(MAX_WORDS + 1).collect()
        }
    }

    /// `word`, with straight quotes for curly ones if only then the grammar knows it.
    fn spelling(&self, word: &str) -> String {
        if !word.is_ascii() && !self.terminals.contains(word) {
            let straight: String = word.chars().map(lex::straighten).collect();
            if self.terminals.contains(&*straight) {
                return straight;
            }
        }
        word.to_owned()
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let (first, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
    (first, rest.trim_start())
}

fn split_tag(token: &str) -> Result<(&str, &str), Fault<'_>> {
    let parts = token.rsplit_once('/').filter(|(word, tag)| !word.is_empty() && !tag.is_empty());
    parts.ok_or_else(|| (token, format!("`{token}` is not written word/POS, as tagged words are")))
}
