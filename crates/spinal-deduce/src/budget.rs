//! Limits on a run, and the meter that enforces them.

use std::cell::Cell;
use std::time::{Duration, Instant};

use crate::Monitor;

/// How much one run may use. The default bounds memory alone, at 4 GiB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The most entries that a run may store.
    pub max_items: Option<u64>,
    /// The most bytes that a run's own tables may take.
    pub max_memory: Option<u64>,
    /// The longest that a run may last.
    pub timeout: Option<Duration>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_items: None, max_memory: Some(4 << 30), timeout: None }
    }
}

/// The limit that stopped a run.
///
/// ```
/// # use spinal_deduce::LimitReached;
/// assert_eq!(LimitReached::Items(500).to_string(), "the limit of 500 items was reached");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LimitReached {
    /// [`Limits::max_items`].
    #[error("the limit of {0} items was reached")]
    Items(u64),
    /// [`Limits::max_memory`].
    #[error("the memory limit of {} was reached", bytes_in_words(*.0))]
    Memory(u64),
    /// [`Limits::timeout`].
    #[error("the time limit of {} s was reached", .0.as_secs_f64())]
    Time(Duration),
    /// [`Monitor::cancel`].
    #[error("the run was cancelled")]
    Cancelled,
    /// A bound that no setting changes, on something that might otherwise grow without end.
    #[error("the limit of {most} {what} was reached")]
    Fixed {
        /// The bound.
        most: u64,
        /// What it counts.
        what: &'static str,
    },
}

fn bytes_in_words(bytes: u64) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    match units.into_iter().find(|(shift, _)| bytes >> shift > 0) {
        Some((shift, unit)) => {
            let tenths = (bytes as f64 / (1u64 << shift) as f64 * 10.0).round();
            format!("{} {unit}", tenths / 10.0)
        }
        None => format!("{bytes} bytes"),
    }
}

/// [`Limits`] with the clock running. Every loop that may run long reports to one.
///
/// Memory is what the caller says its tables take, not what the process holds, so that runs on
/// other threads cannot change a run's result.
#[derive(Clone, Debug)]
pub struct Budget {
    limits: Limits,
    deadline: Option<Instant>,
    monitor: Option<Monitor>,
    held: Cell<u64>,
    steps: Cell<u64>,
    most_steps: u64,
    /// The steps since the clock was read, with each check counted as many.
    unclocked: Cell<u64>,
}

impl Budget {
    /// Reading the clock costs as much as a small step, so only some checks do.
    const STEPS_PER_CLOCK_READING: u64 = 4096;
    const CHECKS_PER_CLOCK_READING: u64 = 16;
    /// Ids are 32 bits wide, with a few values kept back.
    const MOST_IDS: u64 = (u32::MAX - 1024) as u64;

    /// Starts the clock.
    pub fn new(limits: Limits) -> Self {
        let deadline = limits.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let (held, steps) = Default::default();
        let unclocked = Cell::new(Self::STEPS_PER_CLOCK_READING);
        Self { limits, deadline, monitor: None, held, steps, most_steps: u64::MAX, unclocked }
    }

    /// Starts the clock. Once `monitor` is cancelled, every check fails.
    pub fn watched(limits: Limits, monitor: &Monitor) -> Self {
        Self { monitor: Some(monitor.clone()), ..Self::new(limits) }
    }

    /// The same, for a run that has already taken `spent`.
    #[must_use]
    pub fn after(self, spent: Duration) -> Self {
        Self { deadline: self.deadline.map(|end| end.checked_sub(spent).unwrap_or(end)), ..self }
    }

    /// A budget for a trial that is given up after `items` items.
    #[must_use]
    pub fn with_at_most(&self, items: u64) -> Self {
        let max_items = Some(self.limits.max_items.map_or(items, |most| most.min(items)));
        Self { limits: Limits { max_items, ..self.limits }, ..self.clone() }
    }

    /// The same, but with a [fixed](LimitReached::Fixed) limit of `steps` [steps](Self::steps).
    #[must_use]
    pub fn allowing(&self, steps: u64) -> Self {
        Self { steps: Cell::new(0), most_steps: steps, ..self.clone() }
    }

    /// The bytes that finished stages [hold](Self::hold).
    pub fn held(&self) -> usize {
        self.held.get() as usize
    }

    /// Who watches the run, if anyone does.
    pub fn monitor(&self) -> Option<&Monitor> {
        self.monitor.as_ref()
    }

    /// Counts `bytes` against every later check: a finished stage's result that stays in memory.
    pub fn hold(&self, bytes: usize) {
        self.held.set(self.held.get() + bytes as u64);
    }

    /// Takes back `bytes` that were [held](Self::hold).
    pub fn release(&self, bytes: usize) {
        self.held.set(self.held.get().saturating_sub(bytes as u64));
    }

    /// Runs a stage whose results are dropped at its end, and takes back what it held.
    pub fn briefly<R>(&self, stage: impl FnOnce() -> R) -> R {
        let (held, result) = (self.held.get(), stage());
        self.held.set(held);
        result
    }

    /// Notes work done since the last check, in steps of about one look-up in a hash table.
    #[inline]
    pub fn spend(&self, steps: usize) {
        self.steps.set(self.steps.get().saturating_add(steps as u64));
        self.unclocked.set(self.unclocked.get().saturating_add(steps as u64));
    }

    /// The work so far: the steps [spent](Self::spend), and one for each check. Unlike time, it is
    /// the same on every run.
    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Fails if the present stage, with `items` entries in `bytes` bytes, is past a limit.
    #[inline]
    pub fn check(&self, items: usize, bytes: usize) -> Result<(), LimitReached> {
        let max_items = self.limits.max_items.unwrap_or(u64::MAX).min(Self::MOST_IDS);
        if items as u64 > max_items {
            return Err(LimitReached::Items(max_items));
        }
        if let Some(max) = self.limits.max_memory
            && self.held.get() + bytes as u64 > max
        {
            return Err(LimitReached::Memory(max));
        }
        self.check_time()
    }

    /// Whether items need counting exactly.
    pub(crate) fn limits_items(&self) -> bool {
        self.limits.max_items.is_some()
    }

    /// Whether `bytes` are a quarter of the memory allowed.
    pub(crate) fn is_near(&self, bytes: usize) -> bool {
        self.limits.max_memory.is_some_and(|max| self.held.get() + bytes as u64 > max / 4)
    }

    /// Fails if a stage that stores no items of its own is past a limit with `bytes` bytes.
    #[inline]
    pub fn check_memory(&self, bytes: usize) -> Result<(), LimitReached> {
        self.check(0, bytes)
    }

    /// Fails if time is up, or the run is cancelled.
    #[inline]
    pub fn check_time(&self) -> Result<(), LimitReached> {
        self.steps.set(self.steps.get().saturating_add(1));
        if self.steps.get() > self.most_steps {
            return Err(LimitReached::Fixed { most: self.most_steps, what: "steps" });
        }
        if self.monitor.as_ref().is_some_and(Monitor::is_cancelled) {
            return Err(LimitReached::Cancelled);
        }
        let (Some(deadline), Some(timeout)) = (self.deadline, self.limits.timeout) else {
            return Ok(());
        };
        if self.unclocked.get() >= Self::STEPS_PER_CLOCK_READING {
            if Instant::now() >= deadline {
                return Err(LimitReached::Time(timeout));
            }
            self.unclocked.set(0);
        }
        let weight = Self::STEPS_PER_CLOCK_READING / Self::CHECKS_PER_CLOCK_READING;
        self.unclocked.set(self.unclocked.get() + weight);
        Ok(())
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(Limits::default())
    }
}
