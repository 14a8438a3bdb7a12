//! Independent jobs side by side, as a stream: results come in the order given, each as soon as it
//! can, whatever the number of threads.
//!
//! The threads are not scoped, since one may be waiting for input that never comes when the caller
//! has seen enough. For the same reason they are no pool's.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, RwLock, mpsc};

use spinal_deduce::Budget;

use crate::{Error, Options, host};

/// No job starts while this many results, or bytes of them, wait for an earlier one or for the caller.
const MOST_WAITING: (usize, usize) = (256, 16 << 20);

/// A result that may keep much in memory.
pub(crate) trait Weighty: Send + 'static {
    fn bytes(&self) -> usize {
        0
    }
}

/// What one attempt at a job may use.
///
/// A job first gets its thread's share of the memory. If that is too little, it starts again alone.
/// So its result is that of the full limit, and all jobs together keep within it.
#[derive(Clone, Copy)]
pub(crate) struct Share<'a> {
    options: &'a Options,
    parts: usize,
    busy: Option<&'a AtomicUsize>,
}

impl<'a> Share<'a> {
    pub(crate) fn whole(options: &'a Options) -> Self {
        Self { options, parts: 1, busy: None }
    }

    pub(crate) fn budget(self) -> Budget {
        self.options.budget_for_part(self.parts)
    }

    /// A budget for work on a second thread, if one is idle.
    pub(crate) fn spare(self) -> Option<Budget> {
        let busy = self.busy?.load(Ordering::Relaxed);
        (busy < self.options.thread_count()).then(|| self.options.budget_for_part(4 * self.parts))
    }

    /// Whether more memory could be had.
    pub(crate) fn falls_short(self, error: &Error) -> bool {
        self.parts > 1 && error.is_memory_limit()
    }

    /// A result that a job can do without, if finding it passes a limit.
    pub(crate) fn optional<T>(self, result: Result<T, Error>) -> Result<Option<T>, Error> {
        match result {
            Err(stop) if stop.ends_one_run() && !self.falls_short(&stop) => Ok(None),
            result => result.map(Some),
        }
    }
}

type Jobs<J> = dyn Iterator<Item = Result<J, Error>> + Send;
type Work<J, R> = dyn Fn(&J, Share) -> Result<R, Error> + Send + Sync;
/// A job with its result, or why there was no job.
pub(crate) type Done<J, R> = Result<(J, Result<R, Error>), Error>;

/// What a thread sends: the number of a job with its result, or a panic.
type Report<J, R> = std::thread::Result<(usize, Done<J, R>)>;

struct Workshop<J, R> {
    jobs: Mutex<std::iter::Enumerate<std::iter::Fuse<Box<Jobs<J>>>>>,
    work: Box<Work<J, R>>,
    options: Options,
    memory: RwLock<()>,
    busy: AtomicUsize,
    /// The number and bytes of the results that wait; none once the caller has gone.
    waiting: Mutex<Option<(usize, usize)>>,
    taken: Condvar,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn bytes<J, R: Weighty>(done: &Done<J, R>) -> usize {
    done.iter().flat_map(|(_, result)| result).map(Weighty::bytes).sum()
}

impl<J, R: Weighty> Workshop<J, R> {
    fn attempt(&self, job: &J, parts: usize) -> Result<R, Error> {
        self.busy.fetch_add(1, Ordering::Relaxed);
        let result =
            (self.work)(job, Share { options: &self.options, parts, busy: Some(&self.busy) });
        self.busy.fetch_sub(1, Ordering::Relaxed);
        result
    }

    fn run(&self, job: Result<J, Error>, threads: usize) -> Done<J, R> {
        let job = job?;
        let among_others = (threads > 1).then(|| {
            let _shared = self.memory.read().unwrap_or_else(PoisonError::into_inner);
            self.attempt(&job, threads)
        });
        let is_short =
            |result: &Result<R, Error>| result.as_ref().is_err_and(Error::is_memory_limit);
        let result = among_others.filter(|result| !is_short(result)).unwrap_or_else(|| {
            let _alone = self.memory.write().unwrap_or_else(PoisonError::into_inner);
            (threads > 1).then(host::return_freed_memory);
            let result = self.attempt(&job, 1);
            (threads > 1 || is_short(&result)).then(host::return_freed_memory);
            result
        });
        Ok((job, result))
    }

    /// The next job, once there is room for its result.
    fn take(&self) -> Option<(usize, Result<J, Error>)> {
        let most_bytes = self
            .options
            .limits
            .max_memory
            .map_or(usize::MAX, |all| all as usize / 8)
            .min(MOST_WAITING.1);
        let is_full = |(count, bytes)| count >= MOST_WAITING.0 || bytes > most_bytes;
        let room =
            self.taken.wait_while(lock(&self.waiting), |waiting| waiting.is_some_and(is_full));
        let is_wanted = room.is_ok_and(|waiting| waiting.is_some());
        is_wanted.then(|| lock(&self.jobs).next())?
    }

    fn note_waiting(&self, change: impl FnOnce((usize, usize)) -> Option<(usize, usize)>) {
        let mut waiting = lock(&self.waiting);
        *waiting = waiting.and_then(change);
        self.taken.notify_all();
    }
}

struct InOrder<J, R: Weighty> {
    workshop: Arc<Workshop<J, R>>,
    /// None if the caller's thread does the work.
    results: Option<mpsc::Receiver<Report<J, R>>>,
    early: BTreeMap<usize, Done<J, R>>,
    due: usize,
    /// The bytes of the result that the caller has.
    lent: Option<usize>,
}

impl<J, R: Weighty> Iterator for InOrder<J, R> {
    type Item = Done<J, R>;

    fn next(&mut self) -> Option<Self::Item> {
        let Some(results) = &self.results else {
            return self.workshop.take().map(|(_, job)| self.workshop.run(job, 1));
        };
        if let Some(lent) = self.lent.take() {
            self.workshop.note_waiting(|(count, bytes)| Some((count - 1, bytes - lent)));
        }
        while !self.early.contains_key(&self.due) {
            let (number, done) = results.recv().ok()?.unwrap_or_else(|panic| resume_unwind(panic));
            self.early.insert(number, done);
        }
        self.due += 1;
        self.early.remove(&(self.due - 1)).inspect(|done| self.lent = Some(bytes(done)))
    }
}

impl<J, R: Weighty> Drop for InOrder<J, R> {
    fn drop(&mut self) {
        self.workshop.note_waiting(|_| None);
    }
}

/// Calls `work` on each job.
pub(crate) fn in_order<J: Send + 'static, R: Weighty>(
    jobs: Box<Jobs<J>>,
    options: &Options,
    work: Box<Work<J, R>>,
) -> impl Iterator<Item = Done<J, R>> + Send + use<J, R> {
    let threads = options.thread_count().min(jobs.size_hint().1.unwrap_or(usize::MAX));
    let workshop = Arc::new(Workshop {
        jobs: Mutex::new(jobs.fuse().enumerate()),
        work,
        options: options.clone(),
        memory: RwLock::default(),
        busy: AtomicUsize::new(0),
        waiting: Mutex::new(Some((0, 0))),
        taken: Condvar::new(),
    });
    let (sender, receiver) = mpsc::channel();
    let start = |_| {
        let (workshop, sender) = (workshop.clone(), sender.clone());
        let step = move || {
            let (number, job) = workshop.take()?;
            let done = workshop.run(job, threads);
            workshop.note_waiting(|(count, held)| Some((count + 1, held + bytes(&done))));
            Some((number, done))
        };
        let worker = move || {
            let steps = std::iter::from_fn(|| catch_unwind(AssertUnwindSafe(&step)).transpose());
            steps.into_iter().all(|done| sender.send(done).is_ok())
        };
        std::thread::Builder::new().spawn(worker).ok()
    };
    let started = (0..if threads > 1 { threads } else { 0 }).map_while(start).count();
    InOrder {
        workshop,
        results: (started > 0).then_some(receiver),
        early: BTreeMap::new(),
        due: 0,
        lent: None,
    }
}

/// [`in_order`], where the options' monitor counts the jobs.
pub(crate) fn counted<J: Send + 'static, R: Weighty>(
    jobs: Box<Jobs<J>>,
    options: &Options,
    work: Box<Work<J, R>>,
) -> impl Iterator<Item = Done<J, R>> + Send + use<J, R> {
    let monitor = options.monitor.clone();
    monitor.begin(jobs.size_hint().1.map(|total| total as u64));
    in_order(jobs, options, work).inspect(move |_| monitor.advance(1))
}

/// Each of `items` with each number below `count`, with a size hint that `flat_map` would lose.
pub(crate) fn each_with<T: Clone + Send + 'static>(
    items: impl Iterator<Item = Result<T, Error>> + Send + 'static,
    count: usize,
) -> Box<Jobs<(T, usize)>> {
    let most = items.size_hint().1.and_then(|items| items.checked_mul(count));
    let pairs = items.flat_map(move |item| {
        let numbers = 0..if item.is_ok() { count } else { 1 };
        numbers.map(move |number| item.clone().map(|item| (item, number)))
    });
    match most {
        Some(most) => Box::new(pairs.take(most)),
        None => Box::new(pairs),
    }
}
