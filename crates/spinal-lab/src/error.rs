//! Why a request got no answer: a kind, and the data that says more.

use std::{fmt, io};

use serde::{Serialize, Serializer};
use spinal_deduce::LimitReached;
use spinal_forest::Weight;
use spinal_formats::{Diagnostic, Diagnostics};

/// What sort of thing went wrong.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{ErrorKind, Strategy};
/// assert_eq!(Strategy::named("fastest").unwrap_err().kind(), ErrorKind::Usage);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A grammar, schema, snapshot or sentence is faulty or cannot be read.
    Input,
    /// The request does not apply to this grammar or strategy.
    Usage,
    /// A limit was reached, or the call was cancelled.
    Limit,
    /// The result could not be written.
    Output,
}

/// What a strategy may lack.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Cause, Facility, Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text(r#"alpha = (S "a")  beta = (S "b" S*)"#)?;
/// let parser = Parser::new(&grammar, &Strategy::named("lr-backtrack")?[0], &Options::new())?;
/// let error = parser.parse("b a")?.table().unwrap_err();
/// assert!(matches!(error.details(), Cause::Lacks { facility: Facility::Table, .. }));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Facility {
    /// A table of items.
    #[error("table of items")]
    Table,
    /// Transitions that can be listed.
    #[error("list of transitions, since it is not compiled from a schema")]
    Transitions,
    /// An automaton whose runs can be shown.
    #[error("automaton to trace")]
    Trace,
    /// A run for each derivation.
    #[error("trace but that of its first run")]
    LaterTraces,
    /// A LIG on its way that could be reduced.
    #[error("LIG to reduce, since it works on the TAG itself")]
    Reduction,
    /// A way to parse a lattice.
    #[error("way to parse a lattice or a pattern")]
    Lattices,
    /// A way to sum over all that may follow some words.
    #[error("way to weigh a prefix, which is a lattice with a cycle")]
    Prefixes,
}

/// What exactly went wrong. Variants and their fields may be added.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Cause, Strategy};
/// let error = Strategy::named("u-td-tb").unwrap_err();
/// assert!(matches!(error.details(), Cause::UnknownStrategy { nearest, .. } if nearest == "u-td-td"));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is explained with its variant")]
pub enum Cause {
    /// Faults in a file or sentence, each with its place.
    #[error("{0}")]
    Input(Diagnostics),
    /// A limit was reached.
    #[error("{0}")]
    Limit(LimitReached),
    /// A search cannot end, or passed a bound of its own.
    #[error("{reason}")]
    #[non_exhaustive]
    Endless { reason: String },
    /// No strategy or group has this `name`.
    #[error("there is no strategy {name:?}; the nearest is {nearest}")]
    #[non_exhaustive]
    UnknownStrategy { name: String, nearest: String },
    /// What is `wanted` applies to a TAG alone, and `grammar` is in another `formalism`.
    #[error("{wanted} needs a TAG, and {grammar} is {formalism}")]
    #[non_exhaustive]
    NeedsTag { wanted: String, grammar: String, formalism: &'static str },
    /// What is `wanted` applies to one sentence, and was asked of this `lattice`.
    #[error("{wanted} needs one sentence, and {lattice} is a lattice")]
    #[non_exhaustive]
    NeedsSentence { wanted: &'static str, lattice: String },
    /// A snapshot was made from lattices, which it names and does not hold.
    #[error("the snapshot is of lattices or patterns, which must be given again")]
    LatticesNotStored,
    /// Features were demanded of the root of a `grammar` that can have none.
    #[error("{grammar} has no features, so none can be set at its root")]
    #[non_exhaustive]
    NoFeatures { grammar: String },
    /// The `strategy` does not have this `facility`.
    #[error("{strategy} has no {facility}")]
    #[non_exhaustive]
    Lacks { strategy: String, facility: Facility },
    /// `single-wrap` would miss derivations of `grammar`, for these `offences`.
    #[error("{grammar} is outside the class that single-wrap parses:{}", first_lines(.offences))]
    #[non_exhaustive]
    OutsideClass { grammar: String, offences: Vec<String> },
    /// The request needs the whole grammar, and its `words` select over `most` `things`: trees, or productions.
    #[error(
        "the lexicon is too large to {} as a whole: its {words} words select over {most} {things}",
        if *.things == "trees" { "anchor" } else { "translate" }
    )]
    #[non_exhaustive]
    LexiconTooLarge { words: usize, most: usize, things: &'static str },
    /// The prefixes of `grammar` cannot be weighed, because of this `obstacle`.
    #[error("{grammar} gives no surprisal: {obstacle}")]
    #[non_exhaustive]
    NoSurprisal { grammar: String, obstacle: crate::Obstacle },
    /// The sentences of `grammar` have no probabilities, since its `total` weight is 0 or infinite.
    #[error("{}", no_distribution(.grammar, *.total))]
    #[non_exhaustive]
    NoDistribution { grammar: String, total: Weight },
    /// Weights cannot be written into `grammar`, for this `reason`.
    #[error("{grammar} cannot be trained: {reason}")]
    #[non_exhaustive]
    Untrainable { grammar: String, reason: &'static str },
    /// Expected counts do not fit the grammar or each other, through this `fault`.
    #[error("{fault}")]
    #[non_exhaustive]
    UnlikeCounts { fault: String },
    /// There is no item, state or derivation of this `number`, since there are only `count`.
    #[error("there is no {what} {number}: there are {count}, numbered from {first}")]
    #[non_exhaustive]
    NoSuchNumber { what: &'static str, number: usize, count: String, first: usize },
    /// There is no tree of this `name` to copy or remove.
    #[error("there is no tree named {name}")]
    #[non_exhaustive]
    NoSuchTree { name: String },
    /// A tree cannot be added under this `name`.
    #[error("there is already a tree named {name}")]
    #[non_exhaustive]
    NameTaken { name: String },
    /// Single trees cannot be added to this parser or removed from it.
    #[error(
        "single trees are added and removed under an LR strategy, in TAGs with no lexicon or \
         features; otherwise update the whole grammar"
    )]
    NotEditable,
    /// A `pattern` has this `fault`.
    #[error("in the pattern {pattern:?}, {fault}")]
    #[non_exhaustive]
    Pattern { pattern: String, fault: String },
    /// A user's own `strategy` refused the grammar or gave what is no derivation.
    #[error("{strategy} {fault}")]
    #[non_exhaustive]
    OwnStrategy { strategy: String, fault: String },
    /// A table of useful items met a whole one.
    #[error("one side holds only the useful items and the other all, so they cannot be compared")]
    UnlikeTables,
    /// A result cannot be shown in this `format`.
    #[error("this result has no format {format}")]
    #[non_exhaustive]
    NoSuchFormat { format: String },
    /// Writing failed.
    #[error("cannot write the output: {message}")]
    #[non_exhaustive]
    Output { kind: io::ErrorKind, message: String },
}

fn no_distribution(grammar: &str, total: Weight) -> String {
    match total.is_zero() {
        true => format!("{grammar} has no sentence that weighs more than 0"),
        false => format!(
            "the total weight of {grammar} diverges, so its sentences have no probabilities; \
             make the alternatives of each nonterminal or site add up to at most 1"
        ),
    }
}

fn first_lines(lines: &[String]) -> String {
    const SHOWN: usize = 10;
    let more = (lines.len() > SHOWN).then(|| format!("and {} more", lines.len() - SHOWN));
    lines.iter().take(SHOWN).chain(&more).map(|line| format!("\n  {line}")).collect()
}

/// A failure. Its text gives the cause, and for a file the line and column.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar};
/// let error = Grammar::from_text("S -> 'a").unwrap_err();
/// assert!(!error.is_limit() && error.to_string().contains("1:6"));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Cause>);

impl Error {
    /// Its sort.
    pub fn kind(&self) -> ErrorKind {
        match &*self.0 {
            Cause::Input(_) => ErrorKind::Input,
            Cause::Limit(_) | Cause::Endless { .. } => ErrorKind::Limit,
            Cause::Output { .. } => ErrorKind::Output,
            _ => ErrorKind::Usage,
        }
    }

    /// What exactly went wrong, as data.
    pub fn details(&self) -> &Cause {
        &self.0
    }

    /// Whether this is about the size of one run, so that others may still succeed.
    pub fn is_limit(&self) -> bool {
        self.kind() == ErrorKind::Limit
    }

    /// Whether a batch should go on after it.
    pub(crate) fn ends_one_run(&self) -> bool {
        self.is_limit() && !matches!(&*self.0, Cause::Limit(LimitReached::Cancelled))
    }

    pub(crate) fn is_memory_limit(&self) -> bool {
        matches!(&*self.0, Cause::Limit(LimitReached::Memory(_)))
    }

    pub(crate) fn lacks(strategy: &str, facility: Facility) -> Self {
        Cause::Lacks { strategy: strategy.into(), facility }.into()
    }

    pub(crate) fn no_such(
        what: &'static str,
        number: usize,
        count: impl ToString,
        first: usize,
    ) -> Self {
        Cause::NoSuchNumber { what, number: number + first, count: count.to_string(), first }.into()
    }

    #[doc(hidden)]
    pub fn no_such_format(format: String) -> Self {
        Cause::NoSuchFormat { format }.into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl std::error::Error for Error {}

/// As its text.
impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self(Box::new(cause))
    }
}

impl From<LimitReached> for Error {
    fn from(limit: LimitReached) -> Self {
        Cause::Limit(limit).into()
    }
}

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Self {
        Cause::Input(diagnostics).into()
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Cause::Input(diagnostic.into()).into()
    }
}

/// A failure to write. What cannot be read is a [`Diagnostic`].
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Cause::Output { kind: error.kind(), message: error.to_string() }.into()
    }
}
