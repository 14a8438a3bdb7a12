//! The automaton's configurations along one derivation.

use std::fmt;

use serde::{Serialize, Serializer};

/// An element of the main stack. It is displayed, and serialised, as `A[p q]`.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// # let trace = parser.parse("a b")?.trace(0)?;
/// assert_eq!(trace.steps[0].stack[0].to_string(), "I[]");
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StackCell {
    /// Its symbol.
    pub symbol: String,
    /// Its list of indices, with the top last; none in the notation of `lr-backtrack`.
    pub indices: Option<Vec<String>>,
}

impl fmt::Display for StackCell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.symbol)?;
        self.indices.iter().try_for_each(|indices| write!(formatter, "[{}]", indices.join(" ")))
    }
}

impl Serialize for StackCell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A stack, and a place in the sentence.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// # let trace = parser.parse("a b")?.trace(0)?;
/// let last = trace.steps.last().expect("a run");
/// assert_eq!((last.read, last.stack.len()), (2, 1));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Configuration {
    /// The transition that led to it; for `lr-backtrack`, the step taken from it.
    pub step: String,
    /// The stack, with the top last.
    pub stack: Vec<StackCell>,
    /// The number of words read.
    pub read: usize,
}

/// One run.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let trace = parser.parse("a b")?.trace(0)?;
/// assert!(trace.accepted && trace.steps.is_sorted_by_key(|step| step.read));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// The words that positions count.
    pub words: Vec<String>,
    /// Whether it accepts, features aside. Of a rejected sentence only `lr-backtrack` has a run to show.
    pub accepted: bool,
    /// Whether each step names what is done next, as Nederhof writes it, and not what was done.
    pub steps_look_ahead: bool,
    /// Its configurations.
    pub steps: Vec<Configuration>,
}
