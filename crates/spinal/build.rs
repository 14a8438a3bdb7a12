//! Builds in the gallery of `fixtures/grammars/` for `spinal examples`.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    // The link puts the files into the package. A checkout without links has them two levels up.
    let folder =
        if fs::read_dir("grammars").is_ok() { "grammars" } else { "../../fixtures/grammars" };
    println!("cargo::rerun-if-changed={folder}");
    let mut examples = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        examples.push((entry.file_name(), fs::read_to_string(entry.path())?));
    }
    examples.sort();
    fs::write(
        PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("examples.rs"),
        format!("&{examples:?}"),
    )
}
