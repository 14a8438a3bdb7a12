//! Keyword arguments as the library's options. `spinal._options` has checked their names and ranges.

use std::path::PathBuf;
use std::time::Duration;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use spinal::render::{Style, TreeView};
use spinal::{Error, LoadOptions, Options};

use crate::error::hint;

pub(crate) type Keywords<'py> = Bound<'py, PyDict>;

/// Folds the keywords into `start`, and names the one that has the wrong type.
fn read<'py, T>(
    keywords: &Keywords<'py>,
    start: T,
    set: impl Fn(T, &str, &Bound<'py, PyAny>) -> PyResult<T>,
) -> PyResult<T> {
    keywords.iter().filter(|(_, value)| !value.is_none()).try_fold(
        start,
        |so_far, (name, value)| {
            set(so_far, &name.extract::<String>()?, &value).map_err(|error| {
                let py = name.py();
                match error.is_instance_of::<PyTypeError>(py) {
                    true => PyTypeError::new_err(format!("{name}: {}", error.value(py))),
                    false => PyValueError::new_err(format!("{name}: {}", error.value(py))),
                }
            })
        },
    )
}

fn unknown<T>() -> PyResult<T> {
    Err(PyTypeError::new_err("there is no such keyword argument"))
}

/// The options of one call.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    pub(crate) options: Options,
    /// Those switched on that change what a parser prepares.
    pub(crate) preparation: Vec<String>,
    pub(crate) keep_going: bool,
}

impl Choices {
    pub(crate) fn new(keywords: &Keywords) -> PyResult<Self> {
        read(keywords, Self::default(), |mut choices, name, value| {
            let (options, is_on) = (choices.options, || value.extract::<bool>());
            if ["reduce", "restrict", "no_features", "paper_rules"].contains(&name) && is_on()? {
                choices.preparation.push(name.into());
                choices.preparation.sort();
            }
            choices.options = match name {
                "reduce" => options.reduce(is_on()?),
                "restrict" => options.restrict(is_on()?),
                "no_features" => options.no_features(is_on()?),
                "paper_rules" => options.paper_rules(is_on()?),
                "recognize" => options.recognize(is_on()?),
                "tagged" => options.tagged(is_on()?),
                "expectations" => options.expectations(is_on()?),
                "best" => options.best(is_on()?),
                "no_count" => options.no_count(is_on()?),
                "matches" => options.matches(value.extract()?),
                "next" => options.next_words(value.extract()?),
                "expected_counts" => options.expected_counts(is_on()?),
                "explain" => options.explain(is_on()?),
                "useful" => options.only_useful(is_on()?),
                "trees" => options.trees(value.extract()?),
                "jobs" => options.threads(value.extract()?),
                "max_items" => options.max_items(value.extract()?),
                "max_memory" => options.max_memory(value.extract()?),
                "timeout" => {
                    let seconds = Duration::try_from_secs_f64(value.extract()?);
                    options.timeout(seconds.unwrap_or(Duration::MAX))
                }
                "keep_going" => {
                    choices.keep_going = is_on()?;
                    options
                }
                _ => return unknown(),
            };
            Ok(choices)
        })
    }

    /// Fails with the limit that stopped a part of a result, unless the call is to go on after one.
    pub(crate) fn heed(&self, limit: Option<&Error>) -> Result<(), Error> {
        limit.filter(|_| !self.keep_going).map_or(Ok(()), |limit| Err(limit.clone()))
    }
}

pub(crate) fn load_options(keywords: &Keywords) -> PyResult<LoadOptions> {
    read(keywords, LoadOptions::new(), |options, name, value| {
        let text = || value.extract::<String>();
        Ok(match name {
            "format" => options.format(text()?.parse().map_err(PyValueError::new_err)?),
            "start" => options.start(&text()?),
            "root_features" => options.root_features(&text()?),
            "combinators" => {
                let names = value.extract::<Vec<String>>()?;
                let each = names.iter().map(|name| name.parse().map_err(PyValueError::new_err));
                options.combinators(each.collect::<PyResult<Vec<_>>>()?)
            }
            "degree" => options.degree(value.extract()?),
            "eisner" => options.eisner(value.extract()?),
            "lemmas" => options.xmg_lemmas(value.extract::<PathBuf>()?),
            "morphs" => options.xmg_morphs(value.extract::<PathBuf>()?),
            _ => return unknown(),
        })
    })
}

pub(crate) fn style(start: Style, keywords: &Keywords) -> PyResult<Style> {
    read(keywords, start.hints(hint), |style, name, value| {
        let is_on = || value.extract::<bool>();
        Ok(match name {
            "ascii" => style.ascii(is_on()?),
            "standalone" => style.standalone(is_on()?),
            "verbose" => style.verbose(is_on()?),
            "times" => style.times(is_on()?),
            "stats" => style.rules(is_on()?),
            "markup" => style.markup(is_on()?),
            "max_rows" => style.most_rows(value.extract()?),
            "show_features" => style.features(value.extract::<Vec<String>>()?),
            "view" => style.view(match &value.extract::<String>()?[..] {
                "derived" => TreeView::Derived,
                "derivation" => TreeView::Derivation,
                "both" => TreeView::Both,
                "dependencies" => TreeView::Dependencies,
                "all" => TreeView::All,
                _ => {
                    let views = "the views are derived, derivation, both, dependencies and all";
                    return Err(PyValueError::new_err(views));
                }
            }),
            _ => return unknown(),
        })
    })
}
