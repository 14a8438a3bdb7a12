//! Waiting for files to be saved.
//!
//! Polling was chosen over the system's notifications, which miss saves on network folders and
//! lose track of a file that an editor replaces.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

const INTERVAL: Duration = Duration::from_millis(100);
/// An XTAG folder has its files one folder down.
const FOLDER_DEPTH: usize = 2;

type Stamps = Vec<(PathBuf, Option<(SystemTime, u64)>)>;

#[derive(Default)]
pub(super) struct Watcher {
    paths: Vec<PathBuf>,
    seen: Stamps,
}

impl Watcher {
    /// Watches these too, as they are now. A save to one already watched is still noticed.
    pub(super) fn add(&mut self, paths: &[impl AsRef<Path>]) {
        let new = paths
            .iter()
            .map(AsRef::as_ref)
            .filter(|path| !self.paths.iter().any(|known| path.starts_with(known)));
        let new: Vec<_> = new.map(Path::to_path_buf).collect();
        self.seen.extend(stamps(&new));
        self.seen.sort();
        self.paths.extend(new);
    }

    /// Returns once something has changed and then stayed still, so that a save is whole.
    pub(super) fn wait(&mut self) {
        let mut changed = false;
        loop {
            std::thread::sleep(INTERVAL);
            let now = stamps(&self.paths);
            if changed && now == self.seen {
                return;
            }
            changed |= now != self.seen;
            self.seen = now;
        }
    }
}

fn stamps(paths: &[PathBuf]) -> Stamps {
    let (mut stamps, mut unvisited) =
        (Vec::new(), paths.iter().map(|path| (path.clone(), 0)).collect::<Vec<_>>());
    while let Some((path, depth)) = unvisited.pop() {
        match path.read_dir() {
            Ok(entries) if depth < FOLDER_DEPTH => {
                unvisited.extend(entries.flatten().map(|entry| (entry.path(), depth + 1)))
            }
            _ => stamps.push((
                path.clone(),
                path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len()))),
            )),
        }
    }
    stamps.sort();
    stamps
}
