//! Linear indexed grammars: as users write them, and in normal form.

mod analysis;
mod barren;
mod exits;
mod grammar;
mod marked;
mod normal;
mod normalize;
mod oracle;
mod reduce;
mod show;
mod total;
mod tree;
mod unfold;

pub use analysis::{Analysis, DeadStack};
pub use grammar::{Index, Lig, Nonterminal, Object, Part, Production, ProductionId, Vocabulary};
pub use normal::{Effect, NormalBody, NormalLig, NormalProduction};
pub use oracle::{Diagnosis, Oracle, Prefix, Sentences};
pub use tree::{LigChild, LigNode, LigTree, NotADerivation};
