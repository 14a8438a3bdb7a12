//! The last resort for limits, where no budget reaches: reading a grammar, and a failed allocation.
//!
//! Both end the process at once. That leaves nothing behind, since a draft has no name.

use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::failure::Status;

/// Under a cap on its address space, a process that cannot allocate says so and aborts. That is a
/// limit like any other.
pub(crate) fn exit_if_allocation_fails() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, getrlimit};
        if [Resource::As, Resource::Data].into_iter().any(|cap| getrlimit(cap).current.is_some()) {
            let (code, always) = (Status::Limit.code().into(), std::sync::Arc::new(true.into()));
            let _ = signal_hook::flag::register_conditional_shutdown(
                signal_hook::consts::SIGABRT,
                code,
                always,
            );
        }
    }
}

/// Gives `load` the time limit, or a few seconds if that is less: a short limit is meant for
/// sentences, and must not keep a large grammar from loading at all.
pub(crate) fn loading<T>(path: &Path, timeout: Option<Duration>, load: impl FnOnce() -> T) -> T {
    const LEAST: Duration = Duration::from_secs(2);
    let Some(limit) = timeout.map(|timeout| timeout.max(LEAST)) else { return load() };
    let message =
        format!("error: the time limit was reached while reading {} (--timeout)", path.display());
    let (_loading, ended) = mpsc::channel::<()>();
    let _ = std::thread::Builder::new().spawn(move || {
        if ended.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
            eprintln!("{message}");
            std::process::exit(Status::Limit.code().into());
        }
    });
    load()
}
