//! What each value looks like in each of its formats.

pub(crate) mod compare;
mod diff;
mod growth;
mod lists;
mod lr;
mod prefix;
pub(crate) mod run;
pub(crate) mod summary;
pub(crate) mod surprisal;
mod table;
pub(crate) mod test;
mod train;
pub(crate) mod tree;
