//! A value that is borrowed for one call, or shared so that a parse can outlive the call.

use std::ops::Deref;
use std::sync::Arc;

/// A borrowed or a shared `T`.
#[derive(Debug)]
pub enum Handle<'a, T> {
    /// For as long as `'a`.
    Borrowed(&'a T),
    /// For good.
    Shared(Arc<T>),
}

impl<T> Clone for Handle<'_, T> {
    fn clone(&self) -> Self {
        match self {
            Self::Borrowed(value) => Self::Borrowed(value),
            Self::Shared(value) => Self::Shared(value.clone()),
        }
    }
}

impl<T> Deref for Handle<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        match self {
            Self::Borrowed(value) => value,
            Self::Shared(value) => value,
        }
    }
}

impl<'a, T> From<&'a T> for Handle<'a, T> {
    fn from(value: &'a T) -> Self {
        Self::Borrowed(value)
    }
}

impl<T> From<Arc<T>> for Handle<'_, T> {
    fn from(value: Arc<T>) -> Self {
        Self::Shared(value)
    }
}
