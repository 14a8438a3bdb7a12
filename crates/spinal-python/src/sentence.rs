//! A sentence that is split into words.

use pyo3::prelude::*;

#[pyclass(frozen, from_py_object, module = "spinal._native")]
#[derive(Clone)]
pub(crate) struct Sentence(pub(crate) spinal::Sentence);

/// As the library takes many.
pub(crate) fn stream(sentences: Vec<Sentence>) -> impl spinal::Sentences {
    sentences.into_iter().map(|sentence| Ok(sentence.0))
}

#[pymethods]
impl Sentence {
    #[new]
    fn new(words: Vec<String>, tags: Option<Vec<String>>) -> Self {
        Self(match tags {
            Some(tags) => spinal::Sentence::from_tagged(words.into_iter().zip(tags)),
            None => spinal::Sentence::from_words(words),
        })
    }

    fn __getnewargs__(&self) -> (Vec<String>, Option<Vec<String>>) {
        (self.0.words().into(), self.0.tags().map(Into::into))
    }

    fn on_line(&self, line: usize) -> Self {
        Self(self.0.clone().with_line(line))
    }
}
