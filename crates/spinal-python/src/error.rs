//! The library's errors as Python's exceptions, and its hints in the words of keyword arguments.

use pyo3::prelude::*;
use serde_json::{Value, json};
use spinal::render::{Hint, Style};
use spinal::{Cause, Diagnostics, Error, Facility, LimitReached, Obstacle, Remedy};

pub(crate) fn hint(hint: Hint) -> Option<String> {
    let words = match hint {
        Hint::CutShort => "styled(verbose=True) lists them",
        Hint::DeadStack => "reduce=True mends that",
        Hint::OtherStart(symbol) => return Some(format!("try loading with start={symbol:?}")),
        Hint::FewFeatures => "styled(show_features=...) chooses",
        Hint::MoreMatches => "matches=N lists more",
        Hint::Error(error) => match error.details() {
            Cause::Limit(LimitReached::Items(_)) => "max_items",
            Cause::Limit(LimitReached::Memory(_)) => "max_memory",
            Cause::Limit(LimitReached::Time(_)) => "timeout",
            Cause::UnknownStrategy { .. } => "spinal.strategies() lists them",
            Cause::Lacks { strategy, .. } if strategy == "auto" => "u-earley-earley has one",
            Cause::Lacks { facility: Facility::Table | Facility::LaterTraces, .. } => "lr has one",
            Cause::Lacks { facility: Facility::Lattices | Facility::Prefixes, .. } => {
                "auto has one"
            }
            Cause::NoSurprisal { obstacle: Obstacle::Features, .. } => "no_features=True",
            Cause::OutsideClass { .. } => "restrict=True parses some of its derivations",
            Cause::UnlikeTables => "give useful=True to both or neither",
            _ => return None,
        },
        _ => return None,
    };
    Some(words.into())
}

fn advice(remedy: Remedy) -> String {
    let keywords = match remedy {
        Remedy::NameFormat => "format=",
        Remedy::NameStart => "start=",
        Remedy::GiveLexicon => "lemmas= and morphs=",
        _ => return remedy.to_string(),
    };
    format!("{remedy} with {keywords}")
}

/// Each one's fields, with its `text` as it is printed.
pub(crate) fn described(diagnostics: &Diagnostics) -> Value {
    let described = diagnostics.iter().map(|diagnostic| {
        let mut fields = json!(diagnostic);
        fields["text"] = diagnostic.display_with(advice).to_string().trim_end().into();
        fields
    });
    described.collect()
}

/// What `spinal._errors` makes an exception of. Kinds and causes go by the names of their variants.
pub(crate) fn as_json(error: &Error) -> String {
    let (kind, cause) = (format!("{:?}", error.kind()), error.details());
    let (message, diagnostics, name) = match cause {
        Cause::Input(all) => (all.display_with(advice).to_string(), described(all), kind.clone()),
        _ => {
            let name = match cause {
                Cause::Limit(limit) => format!("{limit:?}"),
                _ => format!("{cause:?}"),
            };
            (Style::default().hints(hint).explain(error), json!([]), name)
        }
    };
    let name = name.split(|letter: char| !letter.is_alphabetic()).next();
    json!({ "kind": kind, "cause": name, "message": message, "diagnostics": diagnostics })
        .to_string()
}

pub(crate) fn exception(py: Python, error: &Error) -> PyErr {
    let made = py
        .import("spinal._errors")
        .and_then(|module| module.call_method1("from_native", (as_json(error),)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}
