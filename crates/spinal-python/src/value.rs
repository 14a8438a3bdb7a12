//! Any result, as Python sees it: its formats, some facts beside them, and perhaps numbered parts.

use std::io::{self, Write};
use std::sync::Arc;

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use serde_json::Value as Json;
use spinal::render::{Format, Printer, Render, Style};
use spinal::{Error, LimitReached, Options};

use crate::choices::{Keywords, style};
use crate::error::exception;
use crate::job;

type Print = dyn Fn(&mut Printer, &Options) -> Result<(), Error> + Send + Sync;
type Part = dyn Fn(usize, &Options) -> Result<Value, Error> + Send + Sync;

#[pyclass(frozen, module = "spinal._native")]
pub(crate) struct Value {
    formats: &'static [Format],
    print: Arc<Print>,
    /// What the command's JSON does not say.
    facts: Box<dyn Fn() -> Json + Send + Sync>,
    part: Option<Arc<Part>>,
    options: Options,
}

impl Value {
    pub(crate) fn new(
        formats: &'static [Format],
        options: &Options,
        print: impl Fn(&mut Printer, &Options) -> Result<(), Error> + Send + Sync + 'static,
    ) -> Self {
        let (print, facts) = (Arc::new(print), Box::new(|| Json::Object(Default::default())));
        Self { formats, print, facts, part: None, options: options.clone() }
    }

    pub(crate) fn of<T: Render + Send + Sync + 'static>(
        result: impl Into<Arc<T>>,
        options: &Options,
    ) -> Self {
        let result = result.into();
        Self::new(T::FORMATS, options, move |printer, _| printer.print(&*result))
    }

    pub(crate) fn with_facts(self, facts: impl Fn() -> Json + Send + Sync + 'static) -> Self {
        Self { facts: Box::new(facts), ..self }
    }

    pub(crate) fn with_parts(
        self,
        part: impl Fn(usize, &Options) -> Result<Self, Error> + Send + Sync + 'static,
    ) -> Self {
        Self { part: Some(Arc::new(part)), ..self }
    }
}

#[pymethods]
impl Value {
    fn formats(&self) -> Vec<String> {
        self.formats.iter().map(Format::to_string).collect()
    }

    fn format(&self, py: Python, format: &str, keywords: &Keywords) -> PyResult<String> {
        let format = format.parse().map_err(|error| exception(py, &error))?;
        let style = style(Style::new(format), keywords)?;
        let print = self.print.clone();
        job::run(py, &self.options, move |options| {
            let bytes = written(options, |buffer| {
                let mut printer = Printer::new(buffer, &style);
                print(&mut printer, options)?;
                printer.finish()
            })?;
            Ok(String::from_utf8_lossy(&bytes).into_owned())
        })
    }

    fn facts(&self) -> String {
        (self.facts)().to_string()
    }

    fn part(&self, py: Python, number: usize) -> PyResult<Self> {
        let part = self.part.clone().ok_or_else(|| PyIndexError::new_err("it has no parts"))?;
        job::run(py, &self.options, move |options| part(number, options))
    }
}

/// The bytes that `write` gives, within the limit of memory.
pub(crate) fn written(
    options: &Options,
    write: impl FnOnce(&mut Buffer) -> Result<(), Error>,
) -> Result<Vec<u8>, Error> {
    let mut buffer = Buffer { bytes: Vec::new(), options: options.clone(), stop: None };
    let ended = write(&mut buffer);
    buffer.stop.map_or(ended, |limit| Err(limit.into())).map(|()| buffer.bytes)
}

pub(crate) struct Buffer {
    bytes: Vec<u8>,
    options: Options,
    stop: Option<LimitReached>,
}

/// Text takes about this many times its bytes once Python has made objects of it.
pub(crate) const AS_OBJECTS: u64 = 8;

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let most = self.options.memory_limit();
        let is_full = (self.bytes.len() + bytes.len()) as u64 > most / AS_OBJECTS;
        self.stop = is_full
            .then_some(LimitReached::Memory(most))
            .or(self.options.is_cancelled().then_some(LimitReached::Cancelled));
        self.stop.map_or_else(|| self.bytes.write(bytes), |limit| Err(io::Error::other(limit)))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
