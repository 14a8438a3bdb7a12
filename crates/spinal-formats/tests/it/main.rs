//! The readers and writers, on good files, odd ones and damaged ones.

mod damage;
mod files;
mod lig;
mod lig_damage;
mod sentence_streams;
mod sentences;
mod slips;
mod source;
mod tag;
mod tag_damage;
mod tag_foreign;
mod weights;
