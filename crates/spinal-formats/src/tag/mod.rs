//! Tree-adjoining grammars: the `.tag` syntax, and other tools' formats.

mod brackets;
mod constraints;
mod cursor;
mod declared;
mod draft;
mod guards;
mod irregular;
mod odd;
mod reweigh;
mod sites;
mod syntax;
mod tulipac;
mod write;
mod xmg;
mod xtag;

pub(crate) use reweigh::with_sites;
pub use syntax::{read_root_features, read_tag};
pub(crate) use tulipac::{looks_like_tulipac, read_tulipac};
pub use write::write_tag;
pub(crate) use xmg::read_xmg;
pub(crate) use xtag::read_xtag;

/// The deepest that trees, feature structures and markup may nest.
const MAX_DEPTH: usize = 1000;

/// The message for what nests deeper than [`MAX_DEPTH`].
const TOO_DEEP: &str = "this is nested deeper than the limit of 1,000 levels";
