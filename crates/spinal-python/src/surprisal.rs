//! Surprisal, word by word.

use std::sync::Arc;

use pyo3::prelude::*;
use spinal::Surprisal;
use spinal::render::Render;

use crate::choices::Keywords;
use crate::grammar::Grammar;
use crate::sentence::{Sentence, stream};
use crate::strategy::Strategy;
use crate::value::Value;

/// Each sentence's result, and all of them as one.
#[pyfunction]
pub(crate) fn surprisal(
    grammar: Grammar,
    strategy: Strategy,
    sentences: Vec<Sentence>,
    keywords: &Keywords,
) -> PyResult<(Vec<Value>, Value)> {
    grammar.job(keywords, move |grammar, choices| {
        let (model, options) = (grammar.model(&strategy, &choices)?, &choices.options);
        let mut all = Vec::new();
        for result in Surprisal::each(&[model], stream(sentences)) {
            let result = result?;
            choices.heed(result.limit.as_ref())?;
            all.push(Arc::new(result));
        }
        let each = all.iter().map(|one| Value::of::<Surprisal>(one.clone(), options)).collect();
        let whole = Value::new(Surprisal::FORMATS, options, move |printer, _| {
            all.iter().try_for_each(|result| printer.print(&**result))
        });
        Ok((each, whole))
    })
}
