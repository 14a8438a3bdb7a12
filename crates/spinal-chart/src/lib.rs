//! Rule systems on the engine, and the item tables and forests that come of them.
//!
//! A [`Chart`] tabulates any automaton, and cannot tell which strategy built it. It has two rule
//! systems that give one table: the paper's rules as printed, and a packed form in O(n⁶) time and
//! O(n⁴) space. Either yields a [`RunForest`] of the automaton's accepting runs.

pub mod backbone;
mod chart;
pub mod context_free;
mod forest;
pub mod forward;
mod goals;
mod item;
mod literal;
mod marked;
mod packed;
pub mod single_wrap;
mod size;
mod spans;
mod step;

pub use chart::{Chart, RuleSystem};
pub use forest::{RunForest, run_of};
pub use goals::{fact_of, hop_of};
pub use item::{Head, PaperItem, Stretch};
pub use literal::{Explained, ListedItem};
pub use marked::{GapRole, MarkedForest};
pub use packed::{TableReader, WordReader};
pub use size::TableSize;
pub use spans::Spans;
pub use step::RunStep;
