//! Random grammars and brute-force references for spinal's tests.

mod files;
mod lig;
mod tag;

pub use files::{Case, conformance, corpora, fixtures};
pub use lig::{BruteForce, Derivations, LigShape, all_strings, brute_force, random_lig};
pub use tag::{TagDerivations, TagOptions, enumerate_tag, random_tag, tag_text};
