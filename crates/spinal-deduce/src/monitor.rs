//! Watching and stopping a long call from another thread.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A handle on a long call, by which another thread can follow it and cancel it.
///
/// Clones share one state.
///
/// ```
/// # use spinal_deduce::Monitor;
/// let monitor = Monitor::default();
/// let watcher = monitor.clone();
/// let thread = std::thread::spawn(move || {
///     println!("{} done", watcher.progress().done);
///     watcher.cancel();
/// });
/// thread.join().unwrap();
/// assert!(monitor.is_cancelled());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    progress: Mutex<Progress>,
}

/// How far a call has come, in units that the call names: sentences, say.
///
/// ```
/// # use spinal_deduce::Monitor;
/// let progress = Monitor::default().progress();
/// assert_eq!((progress.done, progress.total), (0, None));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The units done.
    pub done: u64,
    /// The units in all, if that is known.
    pub total: Option<u64>,
}

impl Monitor {
    /// Makes the calls that it watches stop soon, now and from now on.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::cancel`] was called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Ordering::Relaxed)
    }

    /// How far the latest call has come.
    pub fn progress(&self) -> Progress {
        *self.lock()
    }

    /// Starts again from nothing done.
    #[doc(hidden)]
    pub fn begin(&self, total: Option<u64>) {
        *self.lock() = Progress { done: 0, total };
    }

    /// Notes that `units` more are done.
    #[doc(hidden)]
    pub fn advance(&self, units: u64) {
        let mut progress = self.lock();
        progress.done = progress.done.saturating_add(units);
    }

    fn lock(&self) -> MutexGuard<'_, Progress> {
        self.0.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
