//! Derivations, built as Python asks for them.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use serde_json::json;
use spinal::{LimitReached, Monitor, Options, Parse, Tree};

use crate::job;
use crate::value::Value;

/// A tree, with `kept` for as long as it lives.
pub(crate) fn shown(tree: Tree, options: &Options, kept: impl Send + Sync + 'static) -> Value {
    Value::of::<Tree>(tree.clone(), options).with_facts(move || {
        let _ = &kept;
        json!({
            "derived_tree": tree.derived_tree(),
            "derivation_tree": tree.derivation_tree(),
            "dependencies": tree.dependencies(),
        })
    })
}

/// Bytes that count towards a total until they are dropped.
struct Held(Arc<AtomicU64>, u64);

impl Drop for Held {
    fn drop(&mut self) {
        self.0.fetch_sub(self.1, Ordering::Relaxed);
    }
}

/// The trees that Python still holds count against the limit of memory, so that a list of
/// infinitely many ends in an exception.
#[pyclass(frozen, module = "spinal._native")]
pub(crate) struct Trees {
    trees: Arc<Mutex<std::iter::Peekable<spinal::Trees>>>,
    held: Arc<AtomicU64>,
    monitor: Monitor,
    options: Options,
}

impl Trees {
    pub(crate) fn new(parse: &Parse, options: &Options) -> Self {
        let monitor = Monitor::default();
        let options = options.clone().monitor(&monitor);
        let trees = Arc::new(parse.with_options(&options).all_trees().peekable().into());
        Self { trees, held: Arc::default(), monitor, options }
    }
}

#[pymethods]
impl Trees {
    /// The next trees: up to `most` if they come quickly, and none at the end.
    fn take(&self, py: Python, most: usize) -> PyResult<Vec<Value>> {
        const QUICKLY: Duration = Duration::from_millis(10);
        const BYTES_OF_NODE: u64 = 600;
        let (trees, held, options) = (self.trees.clone(), self.held.clone(), self.options.clone());
        job::watch(py, &self.monitor, move || {
            if held.load(Ordering::Relaxed) > options.memory_limit() {
                return Err(LimitReached::Memory(options.memory_limit()).into());
            }
            let mut trees = trees.lock().unwrap_or_else(PoisonError::into_inner);
            let (started, mut taken) = (Instant::now(), Vec::new());
            // An error waits for the next call, unless it comes first.
            while taken.len() < most
                && (taken.is_empty() || started.elapsed() < QUICKLY)
                && let Some(tree) = trees.next_if(|tree| tree.is_ok() || taken.is_empty())
            {
                let tree = tree?;
                let bytes = BYTES_OF_NODE * (2 + tree.derived_tree().nodes().len() as u64);
                held.fetch_add(bytes, Ordering::Relaxed);
                taken.push(shown(tree, &options, Held(held.clone(), bytes)));
            }
            Ok(taken)
        })
    }
}
