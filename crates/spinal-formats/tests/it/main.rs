//! The readers and writers, on good files, odd ones and damaged ones.

mod lig;
mod lig_damage;
mod sentences;
mod source;
