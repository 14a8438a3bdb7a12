//! From a line of text to a sentence.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use spinal_lexicon::split_token;

use super::lines::{self, Lines};
use super::sentence::{Expectation, Sentence};
use crate::source::{self, unreadable};
use crate::{Diagnostic, Diagnostics, Loaded, Source, lex, normalize};

/// The most words in a sentence.
pub const MAX_WORDS: usize = 60_000;

/// Splits sentences into words as suits one grammar. It is cheap to clone.
///
/// ```
/// use spinal_formats::SentenceReader;
///
/// assert_eq!(SentenceReader::new(["a", "b"]).read_argument("aab")?.words(), ["a", "a", "b"]);
/// # Ok::<(), spinal_formats::Diagnostics>(())
/// ```
#[derive(Clone, Debug)]
pub struct SentenceReader {
    terminals: Arc<FxHashSet<Box<str>>>,
    all_one_character: bool,
    has_lexicon: bool,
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
        Self {
            terminals,
            all_one_character,
            has_lexicon: false,
            tagged: false,
            expectations: false,
        }
    }

    /// Whether the grammar has a lexicon. Punctuation and capitals are then left for that to deal
    /// with, since it knows more words than it lists.
    pub fn lexicalised(self, has_lexicon: bool) -> Self {
        Self { has_lexicon, ..self }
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
        let mut sentences = Vec::new();
        let mut diagnostics = source.encoding_warnings();
        for (_, line) in source.lines() {
            match self.line(source, line) {
                Ok(sentence) => sentences.extend(sentence),
                Err(error) => diagnostics.push(error),
            }
        }
        diagnostics.finish(sentences)
    }

    /// The sentences of a stream, each as soon as its line has arrived. Messages call it `name`.
    ///
    /// ```
    /// use spinal_formats::SentenceReader;
    ///
    /// let mut sentences = SentenceReader::new(["go"]).stream("input", &b"# note\ngo go\n"[..]);
    /// assert_eq!(sentences.next().unwrap()?.value.line(), Some(2));
    /// # Ok::<(), spinal_formats::Diagnostics>(())
    /// ```
    pub fn stream<R: Read>(&self, name: impl Into<String>, input: R) -> Sentences<R> {
        self.sentences(Lines::new(name.into(), input, None))
    }

    /// The sentences of a file or a named pipe, as a stream.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Sentences<File>, Diagnostics> {
        let (name, mut file) = source::open(path.as_ref())?;
        let is_plain = file.metadata().is_ok_and(|metadata| metadata.is_file());
        let tally = is_plain.then(|| {
            let start = file.stream_position()?;
            let tally = lines::tally(&file)?;
            file.seek(std::io::SeekFrom::Start(start)).map(|_| tally)
        });
        let tally = tally.transpose().map_err(|error| unreadable(&name, &error))?;
        Ok(self.sentences(Lines::new(name, file, tally)))
    }

    fn sentences<R>(&self, lines: Lines<R>) -> Sentences<R> {
        Sentences { reader: self.clone(), lines, has_warned: false }
    }

    /// The sentence on a line of `source`, unless that is blank or a comment.
    fn line(&self, source: &Source, line: &str) -> Result<Option<Sentence>, Diagnostic> {
        let line = line.trim();
        if line.is_empty() || (line.starts_with('#') && !self.terminals.contains("#")) {
            return Ok(None);
        }
        let expected = self.expectations.then(|| self.expectation(line)).flatten();
        let (expectation, text) = expected.unwrap_or((Expectation::Accepted, line));
        let placed = |(culprit, message)| source.error(source.span_of(culprit), message);
        let sentence = Sentence { expectation, ..self.sentence(text).map_err(placed)? };
        Ok(Some(sentence.with_line(source.line_number(source.span_of(line).start))))
    }

    /// Warns of a line of a test file whose count would be read as words that the grammar lacks.
    fn count_as_words(&self, source: &Source) -> Option<Diagnostic> {
        let line = source.text().trim();
        let (_, rest) = self.expectation(line).filter(|_| !self.expectations)?;
        let count = line[..line.len() - rest.len()].trim_end();
        let is_known = count.split_whitespace().all(|word| self.terminals.contains(word));
        (count.ends_with(':') && !is_known).then(|| {
            let message = format!("`{count}` is read as words; only a test takes it for a count");
            source.warning(source.span_of(count), message)
        })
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
        // Linguists write no space after the star.
        if let Some(starred) = line.strip_prefix(['*', '∗'])
            && ![first, &line[..line.len() - starred.len()]]
                .iter()
                .any(|&word| self.terminals.contains(word))
        {
            return Some((Expectation::Rejected, starred));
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
        let tokens = self.tokens(text.trim());
        let too_long =
            |extra| (extra, format!("the sentence is over the limit of {MAX_WORDS} words"));
        if let Some(&extra) = tokens.get(MAX_WORDS) {
            return Err(too_long(extra));
        }
        // Real corpora leave out a tag now and then; a line with none is a mistake.
        let has_tags = self.tagged && tokens.iter().any(|token| split_tag(token).is_ok());
        let is_bare = |token: &str| !self.tagged || (has_tags && !token.contains('/'));
        let tokens = tokens
            .into_iter()
            .map(|token| if is_bare(token) { Ok((token, "")) } else { split_tag(token) });
        self.split(&tokens.collect::<Result<Vec<_>, _>>()?).map_err(too_long)
    }

    /// `sentence` as this reader would have split what was typed.
    pub fn resplit(&self, sentence: &Sentence) -> Sentence {
        if sentence.lattice.is_some() {
            return sentence.clone();
        }
        let (typed, reader) = (sentence.as_typed(), self.clone().tagged(sentence.tags.is_some()));
        let tag = |place: usize| typed.tags().map_or("", |tags| &tags[place]);
        let tokens: Vec<_> =
            typed.words.iter().enumerate().map(|(place, word)| (&word[..], tag(place))).collect();
        reader.split(&tokens).unwrap_or_else(|_| sentence.clone())
    }

    /// The words of these tokens with their tags, or the token at which they become too many.
    fn split<'text>(&self, tokens: &[(&'text str, &'text str)]) -> Result<Sentence, &'text str> {
        let spelled = |word, is_first| self.spelling(word, is_first).unwrap_or(word);
        let typed = self.assemble(tokens.iter().map(|&(word, tag)| (spelled(word, false), tag)));
        if self.has_lexicon || typed.words.iter().all(|word| self.terminals.contains(&word[..])) {
            return Ok(typed);
        }
        // Where words are single letters, a capital is another letter.
        let first = spinal_lexicon::first_word(tokens.iter().map(|token| token.0))
            .filter(|_| !self.all_one_character);
        let mut words = Vec::new();
        for (place, &(token, tag)) in tokens.iter().enumerate() {
            let is_first = first == Some(place);
            let is_known = |word: &str| self.spelling(word, is_first).is_some();
            for piece in split_token(token, place + 1 == tokens.len(), is_known) {
                words.push((spelled(piece.text, is_first), if piece.is_mark { "" } else { tag }));
            }
            if words.len() > MAX_WORDS {
                return Err(token);
            }
        }
        let read = self.assemble(words.into_iter());
        Ok(if read == typed { read } else { Sentence { typed: Some(Box::new(typed)), ..read } })
    }

    fn assemble<'a>(&self, words: impl Iterator<Item = (&'a str, &'a str)>) -> Sentence {
        if self.tagged {
            Sentence::from_tagged(words)
        } else {
            Sentence::from_words(words.map(|(word, _)| word))
        }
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

    /// How the grammar spells `word`, if it has it: so, or with straight quotes, or in lower case
    /// if it starts the sentence.
    fn spelling(&self, word: &str, is_first: bool) -> Option<&str> {
        let straight = || word.chars().map(lex::straighten).collect::<String>();
        let find = |spelling: &str| self.terminals.get(spelling).map(|own| &**own);
        find(word)
            .or_else(|| find(&straight()))
            .or_else(|| is_first.then(|| find(&straight().to_lowercase()))?)
    }
}

/// The sentences of a stream, each with its warnings, in memory that does not grow with their number.
///
/// More may follow an error about one line's words. An error about the stream itself is the last.
pub struct Sentences<R> {
    reader: SentenceReader,
    lines: Lines<R>,
    has_warned: bool,
}

impl<R: Read> Sentences<R> {
    /// What messages call the stream.
    pub fn name(&self) -> &str {
        self.lines.name()
    }
}

impl<R: Read> Iterator for Sentences<R> {
    type Item = Result<Loaded<Sentence>, Diagnostics>;

    fn next(&mut self) -> Option<Self::Item> {
        self.lines.find_map(|line| {
            let source = match line {
                Ok(source) => source,
                Err(error) => return Some(Err(error.into())),
            };
            let sentence = self.reader.line(&source, source.text()).transpose()?;
            let mut diagnostics =
                if self.has_warned { Diagnostics::new() } else { source.encoding_warnings() };
            diagnostics.extend(self.reader.count_as_words(&source).filter(|_| !self.has_warned));
            self.has_warned |= !diagnostics.is_empty();
            Some(match sentence {
                Ok(sentence) => diagnostics.finish(sentence),
                Err(error) => {
                    diagnostics.push(error);
                    Err(diagnostics)
                }
            })
        })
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
