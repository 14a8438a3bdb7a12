//! Random LIGs, and what the definition of derivation says of them.

mod definition;
mod random;

pub use definition::{BruteForce, Derivations, brute_force};
pub use random::{LigShape, all_strings, random_lig};
