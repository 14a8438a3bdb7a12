//! Training, an iteration at a time, so that Python has the weights after each.

use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use spinal::render::{Format, Render};
use spinal::{Error, ExpectedCounts, Iteration, Monitor, Options};

use crate::choices::{Choices, Keywords};
use crate::grammar::Grammar;
use crate::job;
use crate::sentence::Sentence;
use crate::strategy::Strategy;
use crate::value::Value;

/// All iterations so far, and the text and the grammar after them.
type Trained = (Value, String, Grammar);

/// An interrupt ends it for good, as it does a generator.
#[pyclass(frozen, module = "spinal._native")]
pub(crate) struct Trainer {
    state: Arc<Mutex<(spinal::Training, Vec<Iteration>)>>,
    sentences: Arc<[spinal::Sentence]>,
    monitor: Monitor,
    options: Options,
}

impl Trainer {
    fn step(
        &self,
        py: Python,
        count: impl FnOnce(&spinal::Training) -> Result<ExpectedCounts, Error> + Send + 'static,
    ) -> PyResult<Trained> {
        let (state, options) = (self.state.clone(), self.options.clone());
        job::watch(py, &self.monitor, move || {
            let (training, done) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
            done.push(training.update(&count(training)?)?);
            let done = done.clone();
            let value = Value::new(Iteration::FORMATS, &options, move |printer, _| {
                done.iter().try_for_each(|iteration| printer.print(iteration))
            });
            Ok((value, training.text().into(), Grammar::new(training.grammar().clone())))
        })
    }
}

#[pymethods]
impl Trainer {
    #[new]
    fn new(
        grammar: Grammar,
        strategy: Strategy,
        sentences: Vec<Sentence>,
        smoothing: f64,
        keywords: &Keywords,
    ) -> PyResult<Self> {
        let monitor = Monitor::default();
        let options = Choices::new(keywords)?.options.monitor(&monitor);
        let own = options.clone();
        let begin = move || spinal::Training::new(&grammar.inner, &strategy.0, &own);
        let training = job::watch(keywords.py(), &monitor, begin)?.smoothing(smoothing);
        let sentences = sentences.into_iter().map(|sentence| sentence.0).collect();
        Ok(Self { state: Arc::new((training, Vec::new()).into()), sentences, monitor, options })
    }

    fn iterate(&self, py: Python) -> PyResult<Trained> {
        let sentences = self.sentences.clone();
        self.step(py, move |training| training.count(&sentences))
    }

    fn count(&self, py: Python) -> PyResult<Value> {
        let (state, sentences) = (self.state.clone(), self.sentences.clone());
        let count =
            move || state.lock().unwrap_or_else(PoisonError::into_inner).0.count(&sentences);
        let counts = job::watch(py, &self.monitor, count)?;
        Ok(Value::new(&[Format::Text, Format::Json], &self.options, move |printer, _| {
            let (sentences, fit) = (counts.sentences(), counts.log_likelihood());
            printer.line(format!("sentences counted: {sentences}; log likelihood {fit:.4}"))?;
            printer.json(&counts)
        }))
    }

    /// An iteration from counts that were made elsewhere, each a name and its JSON.
    fn update(
        &self,
        py: Python,
        first: (String, String),
        others: Vec<(String, String)>,
    ) -> PyResult<Trained> {
        self.step(py, move |_| {
            let read = |(name, json): &(String, String)| ExpectedCounts::from_json(name, json);
            let mut all = read(&first)?;
            others.iter().try_for_each(|other| all.merge(&read(other)?)).map(|()| all)
        })
    }
}
