//! Why a request got no answer.

use spinal_deduce::LimitReached;
use spinal_formats::Diagnostics;
use spinal_lr::BacktrackError;

/// Why a request got no answer.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// A file or sentence is faulty.
    #[error("{0}")]
    Input(Diagnostics),
    /// The request does not apply to this grammar or strategy.
    #[error("{0}")]
    Usage(String),
    /// A limit was reached.
    #[error(transparent)]
    Limit(#[from] LimitReached),
    /// A search cannot end, or passed a bound of its own.
    #[error("{0}")]
    Endless(String),
}

impl Error {
    /// Whether this is about the size of one run, so that others may still succeed.
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::Limit(_) | Self::Endless(_))
    }
}

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::Input(diagnostics)
    }
}

impl From<BacktrackError> for Error {
    fn from(error: BacktrackError) -> Self {
        match error {
            BacktrackError::Limit(limit) => Self::Limit(limit),
            other => Self::Endless(other.to_string()),
        }
    }
}
