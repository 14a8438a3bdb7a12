//! Unsaved text, kept on disk. The browser keeps it too, but only for one port.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::Value;

pub(crate) fn usual_folder() -> Option<PathBuf> {
    let named = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let state = named("XDG_STATE_HOME").or_else(|| named("LOCALAPPDATA"));
    Some(state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("spinal/drafts"))
}

/// By FNV-1a, which unlike the standard hasher is the same in every release.
fn file(folder: &Path, id: &str) -> PathBuf {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    folder.join(format!("{:016x}.json", id.bytes().fold(0xcbf2_9ce4_8422_2325, mix)))
}

/// All but those of other files than `own`.
pub(crate) fn list(folder: &Path, own: Option<&str>) -> Vec<Value> {
    let read = |entry: std::fs::DirEntry| {
        let draft: Value = serde_json::from_slice(&std::fs::read(entry.path()).ok()?).ok()?;
        let id = draft["id"].as_str()?;
        (entry.path() == file(folder, id) && (!id.starts_with("file:") || Some(id) == own))
            .then_some(draft)
    };
    folder.read_dir().into_iter().flatten().flatten().filter_map(read).collect()
}

/// Only the user can read what is kept.
pub(crate) fn keep(folder: &Path, id: &str, draft: &[u8]) -> io::Result<()> {
    std::fs::create_dir_all(folder)?;
    let mut new = tempfile::NamedTempFile::new_in(folder)?;
    new.write_all(draft)?;
    new.persist(file(folder, id)).map(drop).map_err(|failure| failure.error)
}

pub(crate) fn forget(folder: &Path, id: &str) -> io::Result<()> {
    match std::fs::remove_file(file(folder, id)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        removed => removed,
    }
}
