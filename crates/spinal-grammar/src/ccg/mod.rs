//! Combinatory categorial grammars, and their translation to LIGs.

mod adjacent;
mod category;
mod derivable;
mod eisner;
mod lexicon;
mod ranges;
mod rules;
mod stacks;
mod translate;

pub use category::{Argument, Atom, Category, Slash};
pub use lexicon::{Ccg, Entry};
pub use ranges::Ranges;
pub use rules::{Combinator, Rule, Rules};
pub use translate::{Step, Translation, Untranslated};
