//! The grammars, test files and schemata that are built in.

use serde::Serialize;

use crate::Strategy;

const GRAMMARS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// A built-in file.
///
/// ```
/// let example = spinal::Example::named("anbncndn").expect("it is built in");
/// let grammar = spinal::Grammar::from_text(example.text)?;
/// assert_eq!((example.name, grammar.words().len()), ("anbncndn.lig", 4));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Example {
    /// Its name, with the ending.
    pub name: &'static str,
    /// What it is, in a line.
    pub description: &'static str,
    /// Its text.
    #[serde(skip)]
    pub text: &'static str,
}

impl Example {
    /// The grammars, each with its test file, and then the schemata.
    pub fn all() -> impl Iterator<Item = Self> {
        GRAMMARS.iter().copied().chain(Strategy::built_in_schemata()).map(|(name, text)| {
            let first_line =
                text.lines().next().unwrap_or_default().trim_start_matches(['#', '/', ' ']);
            let description =
                if name.ends_with(".txt") { "Sentences to test it with." } else { first_line };
            Self { name, description, text }
        })
    }

    /// The file of this name. A grammar's or a schema's needs no ending.
    pub fn named(name: &str) -> Option<Self> {
        let fits = |file: &str| {
            file.rsplit_once('.').is_some_and(|(stem, ending)| stem == name && ending != "txt")
        };
        Self::all().find(|example| example.name == name || fits(example.name))
    }
}
