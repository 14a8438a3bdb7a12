//! Linear indexed grammars: as users write them, and in normal form.

mod grammar;
mod normal;
mod normalize;
mod show;

pub use grammar::{Index, Lig, Nonterminal, Object, Part, Production, ProductionId, Vocabulary};
pub use normal::{Effect, NormalBody, NormalLig, NormalProduction};
