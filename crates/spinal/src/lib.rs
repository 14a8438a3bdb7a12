//! A workbench for parsing tree-adjoining languages.
//!
//! Load a [`Grammar`], join it to a [`Strategy`] in a [`Parser`], and read the [`Parse`]:
//!
//! ```
//! use spinal::{Grammar, Options, Parser, Strategy};
//!
//! let grammar = Grammar::from_text(r#"
//!     S[..]  -> "a" S[..p] "d" | Q[..]
//!     Q[..p] -> "b" Q[..] "c"
//!     Q[]    -> ε
//! "#)?;
//! for strategy in Strategy::named("all")? {
//!     let parser = Parser::new(&grammar, &strategy, &Options::new().trees(1))?;
//!     let parse = parser.parse("a b c d")?;
//!     println!("{}: {:?} call items", strategy.name(), parse.call_items());
//!     assert_eq!(parse.derivations().to_string(), "1");
//!     assert_eq!(parse.trees()[0].derived(), "(S[] a (S[p] (Q[p] b (Q[]) c)) d)");
//! }
//! # Ok::<(), spinal::Error>(())
//! ```
//!
//! Each experiment of the command is a type here, such as [`Comparison`], [`Diff`] and
//! [`PrefixExperiment`], and [`render`] writes them out. What this crate exports is kept in every
//! later release.

#[cfg(feature = "command")]
pub mod command;
mod gallery;

// The command names the library as any other client does, and its own parts as a program does.
#[cfg(feature = "command")]
extern crate self as spinal;
#[cfg(feature = "command")]
use command::*;

/// The guide's examples are tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Guide;

pub use gallery::Example;
#[doc(inline)]
pub use spinal_lab::*;
#[doc(inline)]
pub use spinal_render as render;
#[cfg(feature = "serve")]
#[doc(inline)]
pub use spinal_serve as serve;
