//! Random grammars and brute-force references for spinal's tests.

mod tag;

pub use tag::{TagDerivations, TagOptions, enumerate_tag, random_tag, tag_text};
