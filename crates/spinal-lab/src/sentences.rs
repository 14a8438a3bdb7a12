//! Sentences from a file, a pipe or a list, one at a time.

use std::io::Read;
use std::path::Path;

use rustc_hash::FxHashSet;
use spinal_formats::{Diagnostic, Diagnostics, Loaded, Sentence, SentenceReader};

use crate::{Error, Grammar, Options};

pub(crate) type Lines = dyn Iterator<Item = Result<Loaded<Sentence>, Diagnostics>> + Send;
type Listener = dyn FnMut(&Diagnostics) + Send;

/// Sentences as they are read. One that comes from a pipe does not wait for the next.
///
/// A file or pipe with no sentence gives an error.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// let stream = grammar.sentences_from("typed", "a b\na a b b\nb\n".as_bytes(), &Options::new());
/// let odd: Vec<_> = stream.shard(0, 2).collect::<Result<_, _>>()?;
/// assert_eq!((odd.len(), odd[1].line()), (2, Some(3)));
/// # Ok::<(), spinal::Error>(())
/// ```
pub struct SentenceStream {
    lines: Box<Lines>,
    /// The name of the source, until it has given something.
    silent: Option<String>,
    /// How many sentences the source has, if that is known, and how many it has given.
    count: Option<usize>,
    read: usize,
    shard: (usize, usize),
    listener: Box<Listener>,
    /// Whether an error stands in the place of a sentence, and so belongs to one shard.
    faults_have_places: bool,
    /// Who is told of errors, if they are not to be given.
    told: Option<Box<dyn FnMut(Error) + Send>>,
}

impl SentenceStream {
    fn new(name: Option<&str>, lines: Box<Lines>, count: Option<usize>) -> Self {
        Self {
            lines,
            silent: name.map(str::to_owned),
            count,
            read: 0,
            shard: (0, 1),
            listener: Box::new(|_| {}),
            faults_have_places: false,
            told: None,
        }
    }

    pub(crate) fn of_lattices(lattices: Box<Lines>) -> Self {
        let count = lattices.size_hint().1;
        Self { faults_have_places: true, ..Self::new(None, lattices, count) }
    }

    /// Has `listener` told of each line or lattice that cannot be read, and goes on with the next.
    #[must_use]
    pub fn on_fault(self, listener: impl FnMut(Error) + Send + 'static) -> Self {
        Self { told: Some(Box::new(listener)), ..self }
    }

    /// Only every `of`th sentence, starting with the one at place `part`, from 0.
    #[must_use]
    pub fn shard(self, part: usize, of: usize) -> Self {
        Self { shard: (part, of.max(1)), ..self }
    }

    /// Has `listener` told of what is odd in a line, when that is read.
    #[must_use]
    pub fn on_warning(self, listener: impl FnMut(&Diagnostics) + Send + 'static) -> Self {
        Self { listener: Box::new(listener), ..self }
    }

    /// Also warns, once for each, of the tags that say nothing to the lexicon of `grammar`.
    #[must_use]
    pub fn checking_tags(self, grammar: &Grammar) -> Self {
        let (grammar, mut seen) = (grammar.clone(), FxHashSet::default());
        let checked = self.lines.map(move |line| {
            let mut line = line?;
            for (word, tag) in grammar.ignored_tags(&line.value) {
                if seen.insert(tag.to_owned()) {
                    let place = line.value.line().map(|line| format!("line {line}: "));
                    line.warnings.push(Diagnostic::warning(format!(
                        "{}the grammar has no part of speech `{tag}`, so `{word}` and any other \
                         word with that tag are read as untagged",
                        place.unwrap_or_default()
                    )));
                }
            }
            Ok(line)
        });
        Self { lines: Box::new(checked), ..self }
    }
}

impl From<Vec<Sentence>> for SentenceStream {
    fn from(sentences: Vec<Sentence>) -> Self {
        let count = sentences.len();
        Self::new(
            None,
            Box::new(sentences.into_iter().map(|one| Diagnostics::new().finish(one))),
            Some(count),
        )
    }
}

fn no_sentence(name: &str) -> Error {
    Diagnostic::error(format!("{name} holds no sentence"))
        .with_help("the empty sentence is ε in a file")
        .into()
}

impl Iterator for SentenceStream {
    type Item = Result<Sentence, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (line, silent) = (self.lines.next(), self.silent.take());
            let Some(line) = line else { return silent.map(|name| Err(no_sentence(&name))) };
            if let Some(line) = line.as_ref().ok().filter(|line| !line.warnings.is_empty()) {
                (self.listener)(&line.warnings);
            }
            if line.is_ok() || self.faults_have_places {
                self.read += 1;
                if (self.read - 1) % self.shard.1 != self.shard.0 {
                    continue;
                }
            }
            match (line, &mut self.told) {
                (Err(faults), Some(listener)) => listener(faults.into()),
                (line, _) => return Some(line.map(|line| line.value).map_err(Error::from)),
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let within = |count: usize| count.saturating_sub(self.shard.0).div_ceil(self.shard.1);
        (0, self.count.map(|count| within(count).saturating_sub(within(self.read))))
    }
}

impl Grammar {
    /// The words whose tags say nothing to the lexicon, with those tags.
    pub(crate) fn ignored_tags<'s>(&self, sentence: &'s Sentence) -> Vec<(&'s str, &'s str)> {
        let tagged = sentence.words().iter().zip(sentence.tags().unwrap_or_default());
        let ignored = tagged.filter(|(_, tag)| !tag.is_empty() && self.front().ignores_tag(tag));
        ignored.map(|(word, tag)| (&word[..], &tag[..])).collect()
    }

    fn reader_for(&self, options: &Options) -> SentenceReader {
        self.reader().tagged(options.tagged).expectations(options.expectations)
    }

    /// One sentence, split into words as suits this grammar.
    pub fn sentence(&self, text: &str, options: &Options) -> Result<Sentence, Error> {
        Ok(self.reader_for(options).read_argument(text)?)
    }

    /// The sentences of a file, one a line. An ordinary file is checked to its end first, so that
    /// a fault in it comes before any work.
    pub fn sentences(
        &self,
        path: impl AsRef<Path>,
        options: &Options,
    ) -> Result<SentenceStream, Error> {
        let (path, reader, mut count) = (path.as_ref(), self.reader_for(options), None);
        let name = path.display().to_string();
        if path.is_file() {
            let mut faults = Diagnostics::new();
            let sound = reader
                .open(path)?
                .filter_map(|line| line.map_err(|fault| faults.append(fault)).ok())
                .count();
            count = Some(faults.finish(sound)?.value).filter(|&count| count > 0);
            count.ok_or_else(|| no_sentence(&name))?;
        }
        Ok(SentenceStream::new(Some(&name), Box::new(reader.open(path)?), count))
    }

    /// The sentences of a stream, one a line. Messages call it `name`.
    pub fn sentences_from(
        &self,
        name: &str,
        input: impl Read + Send + 'static,
        options: &Options,
    ) -> SentenceStream {
        SentenceStream::new(
            Some(name),
            Box::new(self.reader_for(options).stream(name, input)),
            None,
        )
    }
}
