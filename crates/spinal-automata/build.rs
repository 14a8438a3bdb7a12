//! Builds in every file of `schemata/`, so that a new strategy needs no Rust.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let root = env::var("CARGO_MANIFEST_DIR")?;
    // The link puts the files into the package. A checkout without links has them two levels up.
    let folder = ["schemata", "../../schemata"].map(|folder| Path::new(&root).join(folder));
    let folder = folder.iter().find(|folder| folder.is_dir()).ok_or("schemata/ is missing")?;
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut paths = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "ron"));
    paths.sort();
    let mut list = String::from("&[");
    for path in paths {
        write!(
            list,
            "({:?}, {:?}),",
            path.file_name().unwrap_or_default(),
            fs::read_to_string(&path)?
        )?;
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("schemata.rs"), list + "]")?;
    Ok(())
}
