//! Independent runs side by side, with results in the order given whatever the number of threads.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock, mpsc};

use spinal_deduce::{LimitReached, Limits};

use crate::Error;

/// Calls `work` on each job on rayon's threads, and hands each result to `take` on this thread, in
/// order and as soon as it can. When `take` breaks, no more jobs start.
pub fn in_order<J: Sync, R: Send, B>(
    jobs: &[J],
    work: impl Fn(&J) -> R + Sync,
    mut take: impl FnMut(&J, R) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let threads = rayon::current_num_threads().min(jobs.len());
    if threads <= 1 {
        return jobs.iter().try_for_each(|job| take(job, work(job)));
    }
    let (next, stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
    let (sender, receiver) = mpsc::channel();
    rayon::in_place_scope(|scope| {
        for sender in vec![sender; threads] {
            let (next, stopped, work) = (&next, &stopped, &work);
            scope.spawn(move |_| {
                let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                let mut wanted = numbers
                    .take_while(|&number| number < jobs.len() && !stopped.load(Ordering::Relaxed));
                wanted.all(|number| sender.send((number, work(&jobs[number]))).is_ok());
            });
        }
        let (mut early, mut due) = (BTreeMap::new(), 0);
        let flow = receiver.iter().try_for_each(|(number, result)| {
            early.insert(number, result);
            while let Some(result) = early.remove(&due) {
                take(&jobs[due], result)?;
                due += 1;
            }
            ControlFlow::Continue(())
        });
        stopped.store(true, Ordering::Relaxed);
        flow
    })
}

/// The results of `work` on all the jobs, or the error of the first that fails.
pub fn collect<J: Sync, R: Send>(
    jobs: &[J],
    work: impl Fn(&J) -> Result<R, Error> + Sync,
) -> Result<Vec<R>, Error> {
    let mut results = Vec::new();
    let flow = in_order(jobs, work, |_, result| {
        result
            .map(|result| results.push(result))
            .map_or_else(ControlFlow::Break, ControlFlow::Continue)
    });
    flow.break_value().map_or(Ok(results), Err)
}

/// Runs `here`, and `there` after it or, if `at_once`, on a thread of its own.
///
/// `rayon::join` was rejected: while it waits it may start another run, under this one's lock on
/// [`SharedMemory`].
pub(crate) fn side_by_side<R: Send>(
    at_once: bool,
    here: impl FnOnce() -> Result<(), Error>,
    there: impl FnOnce() -> Result<R, Error> + Send,
) -> Result<R, Error> {
    if !at_once {
        return here().and_then(|()| there());
    }
    std::thread::scope(|scope| {
        let other = scope.spawn(there);
        here().and(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Keeps the runs of a batch within one memory limit together, though each may use all of it.
///
/// A run first gets its thread's share. If that is too little, it starts again alone. So the result
/// is that of the full limit, however many threads there are.
#[derive(Default)]
pub struct SharedMemory(RwLock<()>);

impl SharedMemory {
    /// Calls `run` once, or twice.
    pub fn run<R>(
        &self,
        limits: Limits,
        run: impl Fn(Limits) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let threads = rayon::current_num_threads() as u64;
        if threads > 1 && rayon::current_thread_index().is_some() {
            let mut share = limits;
            share.max_memory = limits.max_memory.map(|bytes| bytes / threads);
            let _among_others = self.0.read().unwrap_or_else(PoisonError::into_inner);
            match run(share) {
                Err(Error::Limit(LimitReached::Memory(_))) => {}
                result => return result,
            }
        }
        let _alone = self.0.write().unwrap_or_else(PoisonError::into_inner);
        run(limits)
    }
}
