//! Where results go: standard output, or a file that appears whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use same_file::Handle;
use signal_hook::consts::TERM_SIGNALS;
use signal_hook::flag;
use spinal::render::{Printer, Style};

use crate::failure::{Result, Status, usage};
use crate::progress::Progress;

/// A printer, and the file that it is for.
pub(crate) struct Output {
    printer: Printer<'static>,
    /// None for standard output.
    file: Option<File>,
    /// The name that the file takes when it is whole. Till then it has none, so however the
    /// process ends, nothing is left.
    target: Option<PathBuf>,
}

impl Output {
    pub(crate) fn open(path: Option<&Path>, style: Style, progress: &Progress) -> Result<Self> {
        let Some(path) = path.filter(|path| *path != "-") else {
            let wanted = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                && std::env::var_os("TERM").is_some_and(|term| term != "dumb");
            let style = style.colour(wanted && path.is_none() && io::stdout().is_terminal());
            let printer = Printer::new(BufWriter::new(progress.clearing(io::stdout())), &style);
            return Ok(Self { printer, file: None, target: None });
        };
        let (file, target) = create(path).or_else(|error| {
            let is_missing = error.kind() == io::ErrorKind::NotFound;
            let cause = if is_missing {
                "its folder does not exist".into()
            } else {
                error.kind().to_string()
            };
            usage(format!("cannot write {}: {cause}", path.display()))
        })?;
        Ok(Self {
            printer: Printer::new(BufWriter::new(file.try_clone()?), &style),
            file: Some(file),
            target,
        })
    }

    /// The same place, for a command that prints nothing but bytes.
    pub(crate) fn bytes(&self) -> io::Result<Box<dyn Write>> {
        Ok(match &self.file {
            Some(file) => Box::new(file.try_clone()?),
            None => Box::new(io::stdout()),
        })
    }

    /// Ends the output, and passes the command's status on.
    pub(crate) fn finish(self, status: Status) -> Result {
        self.printer.finish()?;
        if let Some((file, target)) = self.file.zip(self.target) {
            // An interrupt is now passed over, since the command has done its work.
            for &signal in TERM_SIGNALS {
                flag::register(signal, Default::default())?;
            }
            give_name(file, &target)?;
        }
        Ok(status)
    }

    /// Ends the output of a command that has more to do. An interrupt waits until the file is whole.
    pub(crate) fn save(self, interrupts: &Interrupts) -> Result<()> {
        self.printer.finish()?;
        let name = |(file, target): (File, PathBuf)| interrupts.after(|| give_name(file, &target));
        Ok(self.file.zip(self.target).map_or(Ok(()), name)?)
    }
}

/// The signals that end the process, which they do at once unless it is putting a file in place.
pub(crate) struct Interrupts {
    may_end: Arc<AtomicBool>,
    /// The last that came, or 0.
    signal: Arc<AtomicUsize>,
}

impl Interrupts {
    pub(crate) fn new() -> io::Result<Self> {
        let this = Self { may_end: Arc::new(true.into()), signal: Arc::default() };
        for &signal in TERM_SIGNALS {
            flag::register_usize(signal, this.signal.clone(), signal as usize)?;
            flag::register_conditional_default(signal, this.may_end.clone())?;
        }
        Ok(this)
    }

    fn after(&self, work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
        self.may_end.store(false, SeqCst);
        let result = work();
        self.may_end.store(true, SeqCst);
        match self.signal.load(SeqCst) {
            0 => result,
            signal => signal_hook::low_level::emulate_default_handler(signal as i32),
        }
    }
}

impl Deref for Output {
    type Target = Printer<'static>;

    fn deref(&self) -> &Self::Target {
        &self.printer
    }
}

impl DerefMut for Output {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.printer
    }
}

fn folder(target: &Path) -> &Path {
    target.parent().unwrap_or(Path::new("."))
}

fn create(path: &Path) -> io::Result<(File, Option<PathBuf>)> {
    // A device or a pipe cannot be replaced, and has nothing to lose.
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return Ok((File::options().write(true).open(path)?, None));
    }
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    Ok((
        nameless::create(folder(&target)).or_else(|_| tempfile::tempfile_in(folder(&target)))?,
        Some(target),
    ))
}

/// Links or copies the file to a draft, and renames that.
fn give_name(mut file: File, target: &Path) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    let drafts = builder.prefix(".spinal-");
    let draft =
        drafts.make_in(folder(target), |draft| nameless::link(&file, draft)).or_else(|_| {
            file.rewind()?;
            drafts.make_in(folder(target), |draft| {
                io::copy(&mut file, &mut File::create_new(draft)?).map(drop)
            })
        })?;
    target.metadata().map_or(Ok(()), |existing| {
        std::fs::set_permissions(draft.path(), existing.permissions())
    })?;
    draft.persist(target).map_err(|failure| failure.error)
}

/// Linux can give a name to a file that has none, which saves copying it.
#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    pub(super) fn create(folder: &Path) -> io::Result<File> {
        Ok(rustix::fs::open(
            folder,
            OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC,
            Mode::from(0o666),
        )?
        .into())
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        let own = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, own, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

fn ordinary(handle: io::Result<Handle>) -> Option<Handle> {
    handle.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|file| file.is_file()))
}

/// Opening a named pipe would wait for its other end.
fn handle(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

/// The ordinary file that the output goes to, if it exists.
fn written(output: Option<&Path>) -> Option<Handle> {
    output.filter(|path| *path != "-").map_or_else(|| ordinary(Handle::stdout()), handle)
}

/// Refuses to write `output`, or standard output, if it is one of `inputs`.
pub(crate) fn protect(output: Option<&Path>, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let Some(target) = written(output) else { return Ok(()) };
    match inputs
        .iter()
        .map(AsRef::as_ref)
        .find(|input| handle(input).is_some_and(|input| input == target))
    {
        Some(input) => {
            usage(format!("{} is read by this command, so it is not written over", input.display()))
        }
        None => Ok(()),
    }
}

/// The same for a file that the shell has made standard input.
pub(crate) fn protect_standard_input(output: Option<&Path>) -> Result<()> {
    match written(output) {
        Some(target) if ordinary(Handle::stdin()).is_some_and(|input| input == target) => {
            usage("the output is the file on standard input, so it is not written over")
        }
        _ => Ok(()),
    }
}
