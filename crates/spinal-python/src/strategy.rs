//! Strategies: the built-in ones, and those of a schema.

use std::path::PathBuf;

use pyo3::prelude::*;
use spinal::Options;
use spinal::render::Format;

use crate::error::exception;
use crate::job;
use crate::value::Value;

#[pyclass(frozen, from_py_object, module = "spinal._native")]
#[derive(Clone)]
pub(crate) struct Strategy(pub(crate) spinal::Strategy);

pub(crate) fn inner(strategies: Vec<Strategy>) -> Vec<spinal::Strategy> {
    strategies.into_iter().map(|strategy| strategy.0).collect()
}

fn wrapped(strategies: Vec<spinal::Strategy>) -> Vec<Strategy> {
    strategies.into_iter().map(Strategy).collect()
}

#[pymethods]
impl Strategy {
    #[staticmethod]
    fn named(py: Python, names: &str) -> PyResult<Vec<Self>> {
        spinal::Strategy::named(names).map(wrapped).map_err(|error| exception(py, &error))
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Vec<Self>> {
        job::run(py, &Options::new(), |_| spinal::Strategy::load(path)).map(wrapped)
    }

    #[staticmethod]
    fn from_text(py: Python, text: String) -> PyResult<Vec<Self>> {
        job::run(py, &Options::new(), move |_| spinal::Strategy::from_schema(&text)).map(wrapped)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn description(&self) -> &str {
        self.0.description()
    }
}

#[pyfunction]
pub(crate) fn strategies() -> Value {
    Value::new(Format::TABULAR, &Options::new(), |printer, _| {
        printer.print(spinal::Strategy::built_in())
    })
}
