//! Grammar algorithms against the definitions that they implement.

mod lig;
mod limits;
