//! LR parsing of tree-adjoining grammars, for spinal.
//!
//! An [`LrTable`] is the table of Nederhof (1998), built lazily and kept up to date as Sarkar
//! (1996) proposes. [`LrTable::graph`] shows it. An [`LrInput`] ties a sentence to it, and two
//! parsers take that: [`backtrack`] is the paper's recogniser, and [`LrAutomaton`] is the same
//! automaton as an R-LIA, for a chart to tabulate in O(n⁶) time.
//!
//! ```
//! use spinal_deduce::Budget;
//! use spinal_formats::{Source, read_tag};
//! use spinal_grammar::Input;
//! use spinal_lr::{LrInput, LrTable, backtrack};
//!
//! let text = r#"alpha = (S "c")  beta = (S "a" S* "b")"#;
//! let grammar = read_tag(&Source::from_text("example.tag", text), None).unwrap().value;
//! let budget = Budget::default();
//! let mut table = LrTable::new(grammar.templates().clone(), &budget)?;
//!
//! let words = Input::from_words(table.tag().terminals(), &["a", "c", "b"]);
//! assert_eq!(backtrack(LrInput::plain(&table, &words), &budget)?.count(), 1);
//!
//! table.remove_tree("beta", &budget)?;
//! assert!(!backtrack(LrInput::plain(&table, &words), &budget)?.accepted());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod names;
mod parse;
mod table;
mod view;

pub use parse::{
    BacktrackError, Backtracked, Handle, LrAutomaton, LrInput, MOST_STEPS, TraceRow, backtrack,
    backtrack_within,
};
pub use table::{EditError, LrTable, Rebuilt, Stored, TableUpdate};
pub use view::{Goto, GotoKind, State, StateGraph, Statistics};
