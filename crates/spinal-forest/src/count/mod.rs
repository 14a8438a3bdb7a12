//! Exact numbers of derivations, however large.

mod estimate;
mod exact;
mod huge;
mod summable;

pub(crate) use estimate::{Capped, Estimate, exactly};
pub use exact::{Count, ParseCountError};
pub use summable::{Summable, count_by};
