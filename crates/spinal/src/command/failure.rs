//! How a command ends: its exit code, and the message if it failed.

use std::{fmt, io};

use spinal::render::{Hint, Style};
use spinal::{Cause, Error, Facility, LimitReached, Obstacle, Remedy};

/// The exit codes, in the order in which one overrides another within a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Yes,
    No,
    Limit,
    Faulty,
}

impl Status {
    pub(crate) fn of(answer: bool) -> Self {
        if answer { Self::Yes } else { Self::No }
    }

    pub(crate) fn code(self) -> u8 {
        match self {
            Self::Yes => 0,
            Self::No => 1,
            Self::Faulty => 2,
            Self::Limit => 3,
        }
    }
}

#[derive(Debug)]
pub(crate) enum Failure {
    Library(Error),
    /// The arguments do not go together.
    Usage(String),
}

pub(crate) type Result<T = Status> = std::result::Result<T, Failure>;

pub(crate) fn usage<T>(message: impl Into<String>) -> Result<T> {
    Err(Failure::Usage(message.into()))
}

/// The flag or command that answers a hint of the library, which names none itself.
pub(crate) fn hint(hint: Hint) -> Option<String> {
    let words = match hint {
        Hint::CutShort => "--verbose lists them",
        Hint::DeadStack => "--reduce mends that",
        Hint::OtherStart(symbol) => return Some(format!("try --start {symbol}")),
        Hint::FewFeatures => "--show-features chooses",
        Hint::MoreMatches => "--matches N lists more",
        Hint::Error(error) => match error.details() {
            Cause::Limit(LimitReached::Items(_)) => "--max-items",
            Cause::Limit(LimitReached::Memory(_)) => "--max-memory",
            Cause::Limit(LimitReached::Time(_)) => "--timeout",
            Cause::UnknownStrategy { .. } => "`spinal strategies` lists them",
            Cause::Lacks { strategy, .. } if strategy == "auto" => "-s u-earley-earley has one",
            Cause::Lacks { facility: Facility::Table | Facility::LaterTraces, .. } => {
                "-s lr has one"
            }
            Cause::Lacks { facility: Facility::Trace, .. } => {
                "`spinal table --useful` shows its proof"
            }
            Cause::NoSurprisal { obstacle: Obstacle::Features, .. } => "--no-features",
            Cause::NoSurprisal { obstacle: Obstacle::Divergence, .. } => {
                "`spinal check` lists those that do not"
            }
            Cause::Lacks { facility: Facility::Prefixes, .. } => "-s auto has one",
            Cause::Lacks { facility: Facility::Lattices, .. } => {
                "-s auto, lr and every schema have one"
            }
            Cause::LatticesNotStored => "--lattice or --pattern",
            Cause::NoSurprisal { obstacle: Obstacle::NoWeights, .. } => "`spinal train`",
            Cause::UnlikeTables => "give --useful to both or neither",
            _ => return None,
        },
        _ => return None,
    };
    Some(words.into())
}

/// A remedy, with the flags that give it.
pub(crate) fn advice(remedy: Remedy) -> String {
    let flags = match remedy {
        Remedy::NameFormat => "--from",
        Remedy::NameStart => "--start",
        Remedy::GiveLexicon => "--lemmas and --morphs",
        _ => return remedy.to_string(),
    };
    format!("{remedy} with {flags}")
}

impl Failure {
    pub(crate) fn status(&self) -> Status {
        match self {
            Self::Library(error) if error.is_limit() => Status::Limit,
            _ => Status::Faulty,
        }
    }

    pub(crate) fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Library(error) if matches!(error.details(), Cause::Output { kind: io::ErrorKind::BrokenPipe, .. }))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const RESTRICT: &str = "`spinal check --verbose` lists them all, and --restrict parses the derivations \
                                in which at most one adjunction wraps on each spine";
        match self {
            Self::Usage(message) => write!(formatter, "error: {message}"),
            Self::Library(error) => match error.details() {
                Cause::Input(diagnostics) => diagnostics.display_with(advice).fmt(formatter),
                Cause::OutsideClass { .. } => write!(formatter, "error: {error}\n{RESTRICT}"),
                _ => write!(formatter, "error: {}", Style::default().hints(hint).explain(error)),
            },
        }
    }
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Library(error.into())
    }
}
