//! A grammar, with the parsers that were last prepared for it.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use serde_json::json;
use spinal::{
    Diagnostics, Error, Example, LanguageModel, LimitReached, Options, Parser, RandomSentences,
};

use crate::choices::{Choices, Keywords, load_options};
use crate::error::{described, exception};
use crate::job;
use crate::sentence::Sentence;
use crate::strategy::Strategy;
use crate::value::Value;

/// Enough for every built-in strategy.
const MOST_PREPARED: usize = 24;

/// A parser, after its [`Choices::preparation`].
type Prepared = (Vec<String>, Parser);

#[pyclass(frozen, from_py_object, module = "spinal._native")]
#[derive(Clone)]
pub(crate) struct Grammar {
    pub(crate) inner: spinal::Grammar,
    /// The newest last.
    prepared: Arc<Mutex<Vec<Prepared>>>,
    /// The latest language model.
    model: Arc<Mutex<Option<LanguageModel>>>,
}

impl Grammar {
    pub(crate) fn new(inner: spinal::Grammar) -> Self {
        Self { inner, prepared: Arc::default(), model: Arc::default() }
    }

    /// Runs `work` as a job, with the choices that `keywords` make.
    pub(crate) fn job<T: Send + 'static>(
        &self,
        keywords: &Keywords,
        work: impl FnOnce(&Self, Choices) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let (grammar, choices) = (self.clone(), Choices::new(keywords)?);
        job::run(keywords.py(), &choices.options.clone(), move |options| {
            work(&grammar, Choices { options: options.clone(), ..choices })
        })
    }

    /// A parser for each strategy. Only those that were not prepared lately are prepared now.
    pub(crate) fn parsers(
        &self,
        strategies: &[Strategy],
        Choices { options, preparation, .. }: &Choices,
    ) -> Result<Vec<Parser>, Error> {
        let prepared = || self.prepared.lock().unwrap_or_else(PoisonError::into_inner);
        let find = |Strategy(strategy): &Strategy| {
            let prepared = prepared();
            let mut alike = prepared.iter().filter(|(key, _)| key == preparation);
            alike.find(|(_, parser)| parser.strategy() == strategy).map(|found| found.1.clone())
        };
        let found: Vec<_> = strategies.iter().map(find).collect();
        let lacking = strategies.iter().zip(&found).filter(|(_, found)| found.is_none());
        let lacking: Vec<_> = lacking.map(|(strategy, _)| strategy.0.clone()).collect();
        let mut new = Parser::each(&self.inner, &lacking, options);
        let parser = |found: Option<Parser>| match found {
            Some(parser) => parser.with_options(options),
            None => new.next().expect("one for each").inspect(|parser| {
                let mut prepared = prepared();
                prepared.push((preparation.clone(), parser.clone()));
                (prepared.len() > MOST_PREPARED).then(|| prepared.remove(0));
            }),
        };
        found.into_iter().map(parser).collect()
    }

    pub(crate) fn model(
        &self,
        Strategy(strategy): &Strategy,
        Choices { options, .. }: &Choices,
    ) -> Result<LanguageModel, Error> {
        let latest = || self.model.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = latest().clone();
        let model = match earlier {
            Some(model) => model.with_options(strategy, options)?,
            None => LanguageModel::new(&self.inner, strategy, options)?,
        };
        Ok(latest().insert(model).clone())
    }

    pub(crate) fn parser(&self, strategy: Strategy, choices: &Choices) -> Result<Parser, Error> {
        Ok(self.parsers(&[strategy], choices)?.remove(0))
    }
}

#[pymethods]
impl Grammar {
    #[staticmethod]
    fn load(py: Python, path: PathBuf, keywords: &Keywords) -> PyResult<Self> {
        let options = load_options(keywords)?;
        job::run(py, &Options::new(), move |_| spinal::Grammar::load_with(path, &options))
            .map(Self::new)
    }

    #[staticmethod]
    fn from_text(py: Python, name: String, text: String, keywords: &Keywords) -> PyResult<Self> {
        let options = load_options(keywords)?;
        let read = move |_: &Options| spinal::Grammar::from_text_with(&name, &text, &options);
        job::run(py, &Options::new(), read).map(Self::new)
    }

    fn facts(&self) -> String {
        let grammar = &self.inner;
        let facts = json!({
            "warnings": described(grammar.diagnostics()),
            "lexicalised": grammar.is_lexicalised(),
            "features": grammar.has_features(),
            "weighted": grammar.is_weighted(),
        });
        facts.to_string()
    }

    fn files(&self) -> &[PathBuf] {
        self.inner.files()
    }

    fn words(&self) -> Vec<&str> {
        self.inner.words()
    }

    fn rule_names(&self) -> Vec<String> {
        self.inner.rule_names().to_vec()
    }

    fn elementary_trees(&self) -> Vec<(&str, Value)> {
        let options = Options::new();
        let shown = |tree: spinal::LabelledTree| Value::of::<spinal::LabelledTree>(tree, &options);
        self.inner.elementary_trees().map(|(name, tree)| (name, shown(tree))).collect()
    }

    fn sentence(&self, py: Python, text: &str, tagged: bool) -> PyResult<Sentence> {
        let sentence = self.inner.sentence(text, &Options::new().tagged(tagged));
        sentence.map(Sentence).map_err(|error| exception(py, &error))
    }

    /// The sentences of a file, or of the `text` that stands for it, and the warnings about them.
    fn sentences(
        &self,
        path: PathBuf,
        text: Option<String>,
        keywords: &Keywords,
    ) -> PyResult<(Vec<Sentence>, String)> {
        self.job(keywords, move |Self { inner, .. }, Choices { options, .. }| {
            let sentences = match text.map(std::io::Cursor::new) {
                Some(text) => inner.sentences_from(&path.to_string_lossy(), text, &options),
                None => inner.sentences(path, &options)?,
            };
            let (sender, warnings) = std::sync::mpsc::channel::<Diagnostics>();
            let sentences = sentences
                .checking_tags(inner)
                .on_warning(move |some| _ = sender.send(some.clone()));
            let sentences = sentences.take_while(|_| !options.is_cancelled());
            let sentences = sentences.map(|one| one.map(Sentence)).collect::<Result<_, _>>()?;
            let mut all = Diagnostics::new();
            warnings.try_iter().for_each(|some| all.append(some));
            Ok((sentences, described(&all).to_string()))
        })
    }

    fn summary(&self, keywords: &Keywords) -> PyResult<Value> {
        self.job(keywords, |grammar, Choices { options, .. }| {
            Ok(Value::of::<spinal::Summary>(grammar.inner.summary(&options)?, &options))
        })
    }

    fn convert(
        &self,
        to_tag: bool,
        normal_form: bool,
        sentence: Option<Sentence>,
        keywords: &Keywords,
    ) -> PyResult<String> {
        self.job(keywords, move |Self { inner, .. }, Choices { options, .. }| {
            let selected = sentence.map(|one| inner.selected_by(&one.0, &options)).transpose()?;
            let grammar = selected.as_ref().map_or(inner, |(grammar, _)| grammar);
            match to_tag {
                true => grammar.to_tag_text(&options),
                false => grammar.to_lig_text(normal_form, &options),
            }
        })
    }

    fn generate(&self, longest: usize, most: usize, keywords: &Keywords) -> PyResult<Vec<String>> {
        self.job(keywords, move |grammar, Choices { options, .. }| {
            let mut list = Listed::within(&options);
            let take = |sentence| match list.add(&sentence) {
                Ok(()) if list.texts.len() < most => ControlFlow::Continue(()),
                ended => ControlFlow::Break(ended),
            };
            grammar.inner.generate(longest, &options, take)?.transpose()?;
            Ok(list.texts)
        })
    }

    fn draw(
        &self,
        longest: Option<usize>,
        count: usize,
        seed: u64,
        keywords: &Keywords,
    ) -> PyResult<Vec<String>> {
        self.job(keywords, move |grammar, Choices { options, .. }| {
            let drawn = grammar.inner.random_sentences(seed, &options)?;
            let drawn = longest.into_iter().fold(drawn, RandomSentences::max_length);
            let mut list = Listed::within(&options);
            drawn.take(count).try_for_each(|sentence| list.add(&sentence?)).map(|()| list.texts)
        })
    }
}

/// Sentences as text, within the limit of memory.
struct Listed {
    texts: Vec<String>,
    bytes: u64,
    most_bytes: u64,
}

impl Listed {
    fn within(options: &Options) -> Self {
        Self { texts: Vec::new(), bytes: 0, most_bytes: options.memory_limit() }
    }

    fn add(&mut self, sentence: &spinal::Sentence) -> Result<(), Error> {
        let text = sentence.to_string();
        // It is held here and then by Python.
        self.bytes += 2 * (64 + text.len() as u64);
        self.texts.push(text);
        match self.bytes > self.most_bytes {
            true => Err(LimitReached::Memory(self.most_bytes).into()),
            false => Ok(()),
        }
    }
}

#[pyfunction]
pub(crate) fn examples() -> Vec<(&'static str, &'static str)> {
    Example::all().map(|example| (example.name, example.text)).collect()
}
