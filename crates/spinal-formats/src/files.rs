//! Where the files that a grammar names come from.

use std::collections::HashMap;
use std::fmt;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::{Diagnostic, Diagnostics, Source};

/// Where a grammar's files come from: itself if it is named by a path, what it includes, and the
/// lemma and morph files of XMG. Only the default, [`Files::on_disk`], touches the file system.
///
/// ```
/// use spinal_formats::{Files, LoadOptions, load};
///
/// let mut options = LoadOptions::default();
/// options.files = Files::from_iter([
///     ("main.tag", "#include 'trees.tag' word 'hello': greeting"),
///     ("trees.tag", "tree greeting: S+"),
/// ]);
/// assert!(load("main.tag", &options).is_ok());
/// ```
#[derive(Clone, Default)]
pub struct Files(Origin);

type Supplier = dyn Fn(&str) -> Option<String> + Send + Sync;

#[derive(Clone, Default)]
enum Origin {
    #[default]
    Disk,
    Nowhere,
    Caller(Arc<Supplier>),
}

impl Files {
    /// From the file system.
    pub fn on_disk() -> Self {
        Self(Origin::Disk)
    }

    /// From nowhere: to name a file is an error.
    pub fn refused() -> Self {
        Self(Origin::Nowhere)
    }

    /// From `text_of`, which gives the text of a name if there is one. An included name is first
    /// joined to the folder of the name that includes it, with `/`, and `.` and `..` are worked out.
    pub fn supplied(text_of: impl Fn(&str) -> Option<String> + Send + Sync + 'static) -> Self {
        Self(Origin::Caller(Arc::new(text_of)))
    }

    pub(crate) fn are_on_disk(&self) -> bool {
        matches!(self.0, Origin::Disk)
    }

    /// What every path to one file has in common.
    pub(crate) fn identity(&self, path: &Path) -> PathBuf {
        let real = self.are_on_disk().then(|| path.canonicalize().ok()).flatten();
        real.unwrap_or_else(|| plain_name(path).into())
    }

    /// Reads a file that the caller names.
    pub(crate) fn read(&self, path: &Path) -> Result<Source, Diagnostics> {
        if self.are_on_disk() {
            return Source::read(path);
        }
        self.include(path, |cause| {
            let error = Diagnostic::error(format!("cannot read the file: {cause}"));
            error.in_file(path.display().to_string())
        })
    }

    /// Reads a file that another names. `refuse` makes an error of why it is not to be had.
    pub(crate) fn include(
        &self,
        path: &Path,
        refuse: impl Fn(&str) -> Diagnostic,
    ) -> Result<Source, Diagnostics> {
        match &self.0 {
            // A device or a pipe might never end.
            Origin::Disk => match path.metadata() {
                Ok(metadata) if metadata.is_file() => Source::read(path),
                Ok(_) => Err(refuse("it is not a file").into()),
                Err(error) => Err(refuse(&error.to_string()).into()),
            },
            Origin::Nowhere => Err(refuse("there is no access to files").into()),
            Origin::Caller(text_of) => {
                let name = plain_name(path);
                let text = text_of(&name).ok_or_else(|| refuse("no such file was supplied"))?;
                Source::from_bytes(name, text)
            }
        }
    }
}

/// Supplies these texts, each after its name.
impl<N: AsRef<Path>, T: Into<String>> FromIterator<(N, T)> for Files {
    fn from_iter<I: IntoIterator<Item = (N, T)>>(files: I) -> Self {
        let named = |(name, text): (N, T)| (plain_name(name.as_ref()), text.into());
        let texts: HashMap<String, String> = files.into_iter().map(named).collect();
        Self::supplied(move |name| texts.get(name).cloned())
    }
}

impl fmt::Debug for Files {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self.0 {
            Origin::Disk => "Files::on_disk()",
            Origin::Nowhere => "Files::refused()",
            Origin::Caller(_) => "Files::supplied(..)",
        })
    }
}

/// `path` without `.`, and without `..` after a folder.
fn plain_name(path: &Path) -> String {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            other => plain.push(other),
        }
    }
    plain.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

// A supplier is only asked for text, and a panic in it leaves nothing of ours half changed.
impl std::panic::UnwindSafe for Files {}
impl std::panic::RefUnwindSafe for Files {}
