//! Random TAGs, and their derivations straight from the definition.

mod enumerate;
mod random;

pub use enumerate::{TagDerivations, enumerate_tag};
pub use random::{TagOptions, random_tag, tag_text};
