//! The table and both parsers, against the papers, the definitions and each other.

mod anchored;
mod common;
mod conformance;
mod definition;
mod incremental;
mod limits;
mod paper;
mod random;
mod sharing;
mod xtag;
