//! The grammars, test files and schemata that are built into the binary.

use std::path::Path;

use spinal_lab::Strategy;

use crate::failure::{Result, usage};

const GRAMMARS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// Each file's name and text.
pub(crate) fn files() -> impl Iterator<Item = &'static (&'static str, &'static str)> {
    GRAMMARS.iter().chain(Strategy::built_in_schemata())
}

/// Fails with the way to fetch `path` if it is missing and built in, as it is for someone who
/// copies a command from the manual.
pub(crate) fn offer_if_missing(path: &Path) -> Result<()> {
    match files().find(|(name, _)| path == *name && !path.exists()) {
        Some((name, _)) => usage(format!(
            "there is no file {name} here; `spinal examples {name} -o {name}` writes the built-in one"
        )),
        None => Ok(()),
    }
}
