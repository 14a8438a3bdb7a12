//! Lattices from files and pipes, as a stream of sentences.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;
use serde::Serialize;
use spinal_formats::{Diagnostics, Lattices, Source};

use crate::sentences::Lines;
use crate::{Cause, Error, SentenceStream, Severity};

/// What stands among the results of a batch for a lattice that could not be read.
///
/// ```
/// # use spinal_lab as spinal;
/// use spinal::{Damaged, SentenceStream};
///
/// let mut lattices = SentenceStream::lattices_from("heard", "((('a', 0, 1),),)\n((('a', 0),),)".as_bytes());
/// let fault = lattices.nth(1).expect("there are two").unwrap_err();
/// assert_eq!(Damaged::of(&fault).line, Some(2));
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Damaged {
    /// Its file.
    pub file: Option<String>,
    /// As in a run that has no verdict.
    accepted: Option<bool>,
    /// What is wrong.
    pub error: String,
    /// The line of the fault.
    pub line: Option<usize>,
}

impl Damaged {
    /// That of the first fault in `error`.
    pub fn of(error: &Error) -> Self {
        let first = match error.details() {
            Cause::Input(all) => all.iter().find(|one| one.severity() == Severity::Error),
            _ => None,
        };
        Self {
            file: first.and_then(|first| first.file()).map(str::to_owned),
            accepted: None,
            error: first.map_or_else(|| error.to_string(), |first| first.message().into()),
            line: first.and_then(|first| first.line()),
        }
    }
}

fn read(name: &str, input: impl Read) -> Result<Source, Diagnostics> {
    let mut input = BufReader::new(input);
    match input.fill_buf().is_ok_and(|start| start.starts_with(b"\x1f\x8b")) {
        true => Source::from_reader(name, MultiGzDecoder::new(input)),
        false => Source::from_reader(name, input),
    }
}

fn open(path: PathBuf) -> Box<Lines> {
    each(match File::open(&path) {
        Ok(file) if !path.is_dir() => read(&path.display().to_string(), file),
        // This says what is wrong.
        _ => Source::read(path),
    })
}

fn each(source: Result<Source, Diagnostics>) -> Box<Lines> {
    match source.and_then(Lattices::new) {
        Ok(lattices) => Box::new(lattices),
        Err(faults) => Box::new(std::iter::once(Err(faults))),
    }
}

impl SentenceStream {
    /// The [lattices](crate::Lattice) of files in OpenFst text, HTK SLF or PLF, which may be
    /// compressed with gzip. A damaged one, or a file that cannot be read, is an error after which
    /// the rest still come.
    ///
    /// ```no_run
    /// # use spinal_lab as spinal;
    /// let sound = spinal::SentenceStream::lattices(["heard.plf"]).filter(Result::is_ok).count();
    /// ```
    pub fn lattices(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let paths: Vec<_> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        Self::of_lattices(match <[_; 1]>::try_from(paths) {
            Ok([only]) => open(only),
            Err(paths) => Box::new(paths.into_iter().flat_map(open)),
        })
    }

    /// Likewise those of a stream, which is read to its end first. Messages call it `name`.
    pub fn lattices_from(name: &str, input: impl Read) -> Self {
        Self::of_lattices(each(read(name, input)))
    }
}
