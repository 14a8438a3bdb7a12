//! The library's one error type.

use std::fmt;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A grammar, schema or sentence is faulty or cannot be read.
    Input,
    /// The request does not apply to this grammar or strategy.
    Usage,
    /// A limit was reached.
    Limit,
}

/// A failure. Its text gives the cause, and for a file the line and column.
#[derive(Clone, Debug)]
pub struct Error(spinal_lab::Error);

impl Error {
    pub(crate) fn new(error: impl Into<spinal_lab::Error>) -> Self {
        Self(error.into())
    }

    /// Its sort.
    pub fn kind(&self) -> ErrorKind {
        match self.0 {
            spinal_lab::Error::Input(_) => ErrorKind::Input,
            spinal_lab::Error::Usage(_) => ErrorKind::Usage,
            spinal_lab::Error::Limit(_) | spinal_lab::Error::Endless(_) => ErrorKind::Limit,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl std::error::Error for Error {}
