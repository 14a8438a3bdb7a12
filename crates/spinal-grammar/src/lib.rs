//! Linear indexed, tree-adjoining, categorial and head grammars as values, for spinal.

mod alike;
pub mod ccg;
mod draw;
mod grouped;
pub mod head;
mod ids;
mod input;
pub mod lig;
mod place;
pub mod tag;
mod weights;

pub use draw::Urn;
pub use grouped::Grouped;
pub use ids::{DenseId, Names, Terminal};
pub use input::{Hop, Input, InputArc, Move, Paths};
pub use place::offset_at;
pub use weights::{Totals, Weights};
