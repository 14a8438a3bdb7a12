//! What is parsed: words, or a lattice.

use std::path::PathBuf;

use pyo3::prelude::*;
use spinal::{Lattice, Options, Reads, SentenceStream, Weight};

use crate::job;

#[pyclass(frozen, from_py_object, module = "spinal._native")]
#[derive(Clone)]
pub(crate) struct Sentence(pub(crate) spinal::Sentence);

/// As the library takes many.
pub(crate) fn stream(sentences: Vec<Sentence>) -> impl spinal::Sentences {
    sentences.into_iter().map(|sentence| Ok(sentence.0))
}

/// What an arc reads: a word, or else a place in [`WORDLESS`].
#[derive(FromPyObject, IntoPyObject)]
enum Label {
    Word(String),
    Wordless(usize),
}

const WORDLESS: [Reads; 3] = [Reads::Nothing, Reads::AnyWord, Reads::OtherWord];

/// A lattice's name, start, arcs and final states. Weights are logarithms, where they are stated.
type Parts = (String, u32, Vec<(u32, u32, Label, Option<f64>)>, Vec<(u32, Option<f64>)>);

fn assembled((name, start, arcs, finals): Parts) -> Lattice {
    let mut lattice = Lattice::new(name, start);
    for (from, to, label, weight) in arcs {
        let reads = match label {
            Label::Word(word) => Reads::from(&word[..]),
            Label::Wordless(place) => WORDLESS[place].clone(),
        };
        lattice.add_arc(from, to, reads, weight.map(Weight::from_ln));
    }
    for (state, weight) in finals {
        lattice.set_final(state, weight.map(Weight::from_ln));
    }
    lattice
}

#[pymethods]
impl Sentence {
    #[new]
    fn new(
        words: Vec<String>,
        tags: Option<Vec<String>>,
        lattice: Option<Parts>,
        line: Option<usize>,
    ) -> Self {
        let sentence = match (lattice, tags) {
            (Some(parts), _) => assembled(parts).into(),
            (None, Some(tags)) => spinal::Sentence::from_tagged(words.into_iter().zip(tags)),
            (None, None) => spinal::Sentence::from_words(words),
        };
        Self(line.into_iter().fold(sentence, spinal::Sentence::with_line))
    }

    fn __getnewargs__(&self) -> (Vec<String>, Option<Vec<String>>, Option<Parts>, Option<usize>) {
        (self.0.words().into(), self.0.tags().map(Into::into), self.lattice(), self.0.line())
    }

    /// The lattices of a file, or of the `text` that stands for it.
    #[staticmethod]
    fn lattices(py: Python, path: PathBuf, text: Option<String>) -> PyResult<Vec<Self>> {
        job::run(py, &Options::new(), move |options| {
            let lattices = match text {
                Some(text) => {
                    SentenceStream::lattices_from(&path.to_string_lossy(), text.as_bytes())
                }
                None => SentenceStream::lattices([path]),
            };
            lattices.take_while(|_| !options.is_cancelled()).map(|one| one.map(Self)).collect()
        })
    }

    #[staticmethod]
    fn pattern(py: Python, pattern: String) -> PyResult<Self> {
        job::run(py, &Options::new(), move |_| Ok(Self(Lattice::from_pattern(&pattern)?.into())))
    }

    fn lattice(&self) -> Option<Parts> {
        let lattice = self.0.lattice()?;
        let stated = |weight: Weight| lattice.is_weighted().then(|| weight.ln());
        let arcs = lattice.arcs().iter().map(|arc| {
            let label = match &arc.reads {
                Reads::Word(word) => Label::Word(word.clone()),
                reads => Label::Wordless(WORDLESS.iter().position(|one| one == reads).unwrap_or(0)),
            };
            (arc.from, arc.to, label, stated(arc.weight))
        });
        let finals = lattice.finals().map(|(state, weight)| (state, stated(weight)));
        Some((lattice.name().into(), lattice.start(), arcs.collect(), finals.collect()))
    }

    fn on_line(&self, line: usize) -> Self {
        Self(self.0.clone().with_line(line))
    }
}
