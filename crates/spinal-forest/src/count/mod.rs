//! Exact numbers of derivations, however large.

mod estimate;
mod exact;
mod huge;

pub(crate) use estimate::{Capped, Estimate, exactly};
pub use exact::{Count, ParseCountError};
