//! Why a sentence was rejected. The answer comes from the grammar, not from the strategy that ran.

mod explain;
mod fragments;
mod spelling;

use serde::{Serialize, Serializer};

pub(crate) use explain::Rejected;

/// The cause of a rejection. Positions count from 0, and are serialised counting from 1.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Reason, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let rejection = parser.parse("a b b")?.rejection()?.expect("rejected");
/// assert!(matches!(rejection.reason, Reason::WrongWord { position: 2, .. }));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// The grammar has no use for a word.
    #[non_exhaustive]
    UnknownWord {
        /// Where it is.
        #[serde(serialize_with = "from_one")]
        position: usize,
        /// The word.
        word: String,
        /// Known words that are spelled nearly alike.
        near: Vec<String>,
    },
    /// The grammar knows a word, but has no tree for it, or none under its tag.
    #[non_exhaustive]
    UnusableWord {
        /// Where it is.
        #[serde(serialize_with = "from_one")]
        position: usize,
        /// The word.
        word: String,
    },
    /// Some sentence starts with all the words.
    Unfinished,
    /// No sentence has this word after the ones before it.
    #[non_exhaustive]
    WrongWord {
        /// Where it is.
        #[serde(serialize_with = "from_one")]
        position: usize,
        /// The word.
        word: String,
    },
    /// The grammar has no sentence.
    EmptyLanguage,
    /// There are derivations, but none whose features unify.
    #[non_exhaustive]
    Features {
        /// What clashes. It is empty where that would take much longer to find than the verdict.
        clashes: Vec<String>,
    },
    /// There are derivations, but none with at most one wrapping adjunction on each spine.
    Restricted,
    /// Nothing more is known, since finding where it goes wrong would take much longer than parsing.
    NoDerivation,
}

fn from_one<S: Serializer>(position: &usize, serializer: S) -> Result<S::Ok, S::Error> {
    (position + 1).serialize(serializer)
}

/// Neighbouring words of a rejected sentence that parse, or one word that does not.
///
/// ```
/// # use spinal_lab as spinal;
/// let grammar = spinal::Grammar::from_text("S -> NP 'hum'\nNP -> 'the' 'bees'")?;
/// let strategy = &spinal::Strategy::named("auto")?[0];
/// let parser = spinal::Parser::new(&grammar, strategy, &spinal::Options::new())?;
/// let fragments = parser.parse("hum the bees")?.rejection()?.unwrap().fragments;
/// assert_eq!(fragments[0].category, None);
/// assert_eq!((fragments[1].category.as_deref(), fragments[1].position), (Some("NP"), 1));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fragment {
    /// Where its first word is.
    #[serde(serialize_with = "from_one")]
    pub position: usize,
    /// Its words.
    pub words: Vec<String>,
    /// What they parse as, if anything.
    pub category: Option<String>,
}

/// A rejection explained. Each part is looked for with bounded effort, and left out past that.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let rejection = parser.parse("a b b")?.rejection()?.expect("rejected");
/// assert_eq!((rejection.viable_prefix, rejection.could_end), (2, true));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rejection {
    /// Its cause.
    #[serde(flatten)]
    pub reason: Reason,
    /// The length of the longest prefix that some sentence starts with, features aside.
    pub viable_prefix: usize,
    /// Exactly the words that can follow that prefix, in alphabetical order. They are not looked
    /// for where only features reject.
    pub next_words: Vec<String>,
    /// Whether that prefix is itself a sentence.
    pub could_end: bool,
    /// Whether all this is relative to the trees that the sentence selects from a large lexicon.
    pub relative_to_selection: bool,
    /// Whether the search for that prefix was given up, so that it is 0 and has no next words.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub prefix_unknown: bool,
    /// The fewest fragments that cover the sentence, with features unified in each.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fragments: Vec<Fragment>,
    /// The words that select trees from a lexicon, of which none can be finished in this sentence.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stranded_words: Vec<Fragment>,
    /// The start symbol, if the grammar does not state it and the sentence parses as something else.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guessed_start: Option<String>,
    /// What it then parses as.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub other_starts: Vec<String>,
    /// The nonterminals that derive nothing, where the sentence needs them to.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub barren: Vec<String>,
    /// Whether there are features, which may rule out some of the next words.
    #[serde(skip)]
    pub features_aside: bool,
}
