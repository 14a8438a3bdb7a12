//! The automaton that a schema made, written out.

use serde::Serialize;

/// A transition with where it came from.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// # let automaton = parser.automaton(None)?;
/// let scans = automaton.transitions.iter().filter(|transition| transition.rule == "SCAN");
/// assert_eq!(scans.count(), 3, "a, b and ε");
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Transition {
    /// Its name, such as `3d`.
    pub name: String,
    /// The schema's rule.
    pub rule: String,
    /// The transition.
    pub transition: String,
    /// The production that it was made for.
    pub production: Option<String>,
}

/// A compiled automaton.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let automaton = parser.automaton(None)?;
/// assert!(automaton.transitions.len() > automaton.productions.len());
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Automaton {
    /// The strategy.
    pub strategy: String,
    /// The productions in normal form, which symbols and transitions number from 1.
    pub productions: Vec<String>,
    /// The transitions.
    pub transitions: Vec<Transition>,
    /// The number of stack symbols.
    pub symbols: usize,
}
