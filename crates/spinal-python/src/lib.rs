//! The native half of the Python package. The other half, in `python/`, has the interface.
//!
//! Every call into the library is a `job`, off the interpreter's thread. Nearly every result is a
//! `value`, which Python reads through its JSON and shows through the library's own views.

#![cfg(feature = "extension")]

mod choices;
mod error;
mod experiments;
mod grammar;
mod job;
mod runs;
mod sentence;
mod snapshots;
mod strategy;
mod surprisal;
mod training;
mod trees;
mod value;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        experiments::{compare, growth, lr_table, prefix, report, test, trace, transitions},
        grammar::{Grammar, examples},
        runs::{Run, parse, parse_all},
        sentence::Sentence,
        snapshots::{Snapshot, diff, snapshot},
        strategy::{Strategy, strategies},
        surprisal::surprisal,
        training::Trainer,
        trees::Trees,
        value::Value,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| spinal::command::run(arguments))
    }
}
