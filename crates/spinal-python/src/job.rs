//! Work on a thread of its own, while the caller's waits without the interpreter's lock and looks
//! out for Ctrl-C. Python handles signals only on its main thread, so that one must not do the work.

use std::any::Any;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::prelude::*;
use spinal::{Error, Monitor, Options};

use crate::error::exception;

/// How often signals are looked for.
const GLANCE: Duration = Duration::from_millis(50);
/// What the command's main thread has. Python's threads may have much less.
const STACK: usize = 8 << 20;

/// Does `work` under `options` with a new monitor, since one that is cancelled stays so.
pub(crate) fn run<T: Send + 'static>(
    py: Python,
    options: &Options,
    work: impl FnOnce(&Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let monitor = Monitor::default();
    let options = options.clone().monitor(&monitor);
    watch(py, &monitor, move || work(&options))
}

/// Does `work`, which `monitor` can end.
pub(crate) fn watch<T: Send + 'static>(
    py: Python,
    monitor: &Monitor,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let done = wait(py, monitor, Box::new(|| Ok(Box::new(work()?))));
    // After a failure, other threads of a batch may still be at work.
    Ok(*done.inspect_err(|_| monitor.cancel())?.downcast().expect("the work made it"))
}

type Anything = Box<dyn Any + Send>;

/// An interrupted thread is left to end by itself: reading a grammar, for one, heeds no monitor.
fn wait(
    py: Python,
    monitor: &Monitor,
    work: Box<dyn FnOnce() -> Result<Anything, Error> + Send>,
) -> PyResult<Anything> {
    let (sender, mut receiver) = mpsc::sync_channel(1);
    let thread =
        std::thread::Builder::new().stack_size(STACK).spawn(move || _ = sender.send(work()))?;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(GLANCE)) {
            Ok(done) => return done.map_err(|error| exception(py, &error)),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => {
                monitor.cancel();
                std::panic::resume_unwind(thread.join().expect_err("it sent nothing"))
            }
        }
    }
}
