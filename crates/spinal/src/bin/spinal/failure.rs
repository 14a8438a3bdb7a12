//! How a command ends: its exit code, and the message if it failed.

use std::{fmt, io};

use spinal_lab::{Diagnostics, Error, LimitReached, Remedy};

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
    Lab(Error),
    Writing(io::Error),
    PipeClosed,
}

pub(crate) type Result<T = Status> = std::result::Result<T, Failure>;

pub(crate) fn usage<T>(message: impl Into<String>) -> Result<T> {
    Err(Failure::Lab(Error::Usage(message.into())))
}

/// The cause of an error; for a limit, with the flag that moves it.
pub(crate) fn cause(error: &Error) -> String {
    let flag = match error {
        Error::Limit(LimitReached::Items(_)) => "--max-items",
        Error::Limit(LimitReached::Memory(_)) => "--max-memory",
        Error::Limit(LimitReached::Time(_)) => "--timeout",
        _ => return error.to_string(),
    };
    format!("{error} ({flag})")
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
            Self::Lab(error) if error.is_limit() => Status::Limit,
            _ => Status::Faulty,
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lab(Error::Input(diagnostics)) => diagnostics.display_with(advice).fmt(formatter),
            Self::Lab(error) => write!(formatter, "error: {}", cause(error)),
            Self::Writing(error) => write!(formatter, "error: cannot write the output: {error}"),
            Self::PipeClosed => Ok(()),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Lab(error)
    }
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::Lab(diagnostics.into())
    }
}

impl From<LimitReached> for Failure {
    fn from(limit: LimitReached) -> Self {
        Self::Lab(limit.into())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::PipeClosed
        } else {
            Self::Writing(error)
        }
    }
}
