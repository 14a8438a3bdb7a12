//! A sentence as it was read, and what is expected of it.

use std::fmt;
use std::sync::Arc;

use crate::Lattice;

/// What a line of a test file says of its sentence.
///
/// It is displayed as `accepted`, `rejected`, `infinite` or the number.
///
/// ```
/// use spinal_formats::Expectation;
///
/// let none = Expectation::Derivations("0".to_owned());
/// assert!(!none.is_acceptance() && none.to_string() == "0");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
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

impl fmt::Display for Expectation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Accepted => "accepted",
            Self::Rejected => "rejected",
            Self::Infinite => "infinite",
            Self::Derivations(digits) => digits,
        })
    }
}

/// A sentence split into words, or a [`Lattice`] that stands for many.
///
/// It is displayed [as typed](Self::as_typed), with a space between words, each as `word/POS` if
/// it is tagged. A lattice is displayed as its name.
///
/// ```
/// use spinal_formats::Sentence;
///
/// let sentence = Sentence::from_tagged([("dogs", "N"), ("bark", "V")]);
/// assert_eq!(sentence.words(), ["dogs", "bark"]);
/// assert_eq!(sentence.to_string(), "dogs/N bark/V");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sentence {
    pub(super) words: Vec<String>,
    pub(super) tags: Option<Vec<String>>,
    pub(super) line: Option<usize>,
    pub(super) expectation: Expectation,
    /// Only if its words are other ones.
    pub(super) typed: Option<Box<Sentence>>,
    pub(super) lattice: Option<Arc<Lattice>>,
}

impl From<Lattice> for Sentence {
    fn from(lattice: Lattice) -> Self {
        Self { lattice: Some(Arc::new(lattice)), ..Self::from_words([""; 0]) }
    }
}

impl Sentence {
    /// These words as they are, with no tags and no line.
    pub fn from_words(words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let words = words.into_iter().map(Into::into).collect();
        let expectation = Expectation::Accepted;
        Self { words, tags: None, line: None, expectation, typed: None, lattice: None }
    }

    /// These words as they are, each with its part of speech, which may be empty.
    pub fn from_tagged(
        words: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        let (words, tags): (Vec<String>, _) =
            words.into_iter().map(|(word, tag)| (word.into(), tag.into())).unzip();
        Self { tags: Some(tags), ..Self::from_words(words) }
    }

    /// The same sentence on this line, from 1.
    pub fn with_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// The lattice that it is, if it is one.
    pub fn lattice(&self) -> Option<&Lattice> {
        self.lattice.as_deref()
    }

    /// Its words, normalised as grammars are. A lexicon may split them further. A lattice has none.
    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// Each word's part of speech, if the sentence is tagged. It is empty where none is written.
    pub fn tags(&self) -> Option<&[String]> {
        self.tags.as_deref()
    }

    /// Its line, from 1, if it came from a file.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What it should give; always acceptance unless expectations were asked for.
    pub fn expectation(&self) -> &Expectation {
        &self.expectation
    }

    /// The words and tags before punctuation was set apart and a first capital lowered.
    pub fn as_typed(&self) -> &Self {
        self.typed.as_deref().unwrap_or(self)
    }
}

impl fmt::Display for Sentence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(lattice) = &self.lattice {
            return out.write_str(lattice.name());
        }
        let Self { words, tags, .. } = self.as_typed();
        for (place, word) in words.iter().enumerate() {
            write!(out, "{}{word}", if place > 0 { " " } else { "" })?;
            tags.iter().try_for_each(|tags| write!(out, "/{}", tags[place]))?;
        }
        Ok(())
    }
}
