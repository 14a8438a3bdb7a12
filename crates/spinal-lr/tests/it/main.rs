//! The table and both parsers, against the papers, the definitions and each other.

mod common;
mod definition;
mod incremental;
mod random;
