//! The workbench in a browser: a server on loopback, and the page that it serves.
//!
//! The server parses nothing that is typed. It hands each question to a *worker*, a process that it
//! can kill, so that a failed allocation or an overflowed stack costs one answer. Threads were
//! rejected for that reason. The page's views are those of the report.

mod assets;
mod document;
mod drafts;
mod guard;
mod http;
mod lane;
mod question;
mod server;
mod worker;

use std::path::PathBuf;
use std::time::Duration;

use spinal_lab::{LoadOptions, Options};
use spinal_render::Style;

pub use server::Server;

/// What a [`Server`] shows, and within which limits.
///
/// A server starts its workers by running this program again with the same arguments. So the
/// program must make the same `Workbench` each time, and ask first which of the two it is.
///
/// ```no_run
/// # mod spinal { pub use spinal_serve as serve; }
/// use spinal::serve::Workbench;
///
/// let workbench = Workbench::new().example("pairs.cfg", "S -> 'a' S 'b' | ε");
/// if Workbench::is_worker() {
///     workbench.work();
/// }
/// let server = workbench.listen(0)?;
/// println!("{}", server.address());
/// server.run();
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Workbench {
    file: Option<(PathBuf, LoadOptions)>,
    examples: Vec<(String, String)>,
    switches: question::Switches,
    options: Options,
    style: Style,
    timeout: Duration,
    max_memory: u64,
    drafts: Option<PathBuf>,
}

impl Default for Workbench {
    fn default() -> Self {
        Self {
            file: None,
            examples: Vec::new(),
            switches: question::Switches::default(),
            options: Options::new(),
            style: Style::default(),
            timeout: Duration::from_secs(10),
            max_memory: 1 << 30,
            drafts: drafts::usual_folder(),
        }
    }
}

impl Workbench {
    /// No file and no gallery; 10 seconds and 1 GiB for a request.
    pub fn new() -> Self {
        Self::default()
    }

    /// The grammar that the page opens with. It is the only file that the page can save.
    #[must_use]
    pub fn grammar(self, path: impl Into<PathBuf>, options: &LoadOptions) -> Self {
        Self { file: Some((path.into(), options.clone())), ..self }
    }

    /// Adds a grammar to the gallery, or its sentences if `name` has its stem and ends in `.txt`,
    /// or a schema to start from if it ends in `.ron`.
    #[must_use]
    pub fn example(mut self, name: &str, text: &str) -> Self {
        self.examples.push((name.into(), text.into()));
        self
    }

    /// The options of every parser, but for the limits and switches that are set here.
    #[must_use]
    pub fn options(self, options: &Options) -> Self {
        Self { options: options.clone(), ..self }
    }

    /// The style whose verbosity, features and hints the page follows.
    #[must_use]
    pub fn style(self, style: &Style) -> Self {
        Self { style: style.clone(), ..self }
    }

    /// Whether the page starts with [`Options::reduce`].
    #[must_use]
    pub fn reduce(mut self, reduce: bool) -> Self {
        self.switches.reduce = reduce;
        self
    }

    /// Whether the page starts with [`Options::restrict`].
    #[must_use]
    pub fn restrict(mut self, restrict: bool) -> Self {
        self.switches.restrict = restrict;
        self
    }

    /// Whether the page starts with [`Options::no_features`].
    #[must_use]
    pub fn no_features(mut self, no_features: bool) -> Self {
        self.switches.no_features = no_features;
        self
    }

    /// The longest that a request may take. One of many runs in it gets a quarter.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// The most bytes of a run's tables. A worker that grows by twice as much is killed.
    #[must_use]
    pub fn max_memory(self, max_memory: u64) -> Self {
        Self { max_memory, ..self }
    }

    /// Whether a server started this process, which must then [work](Self::work).
    pub fn is_worker() -> bool {
        std::env::var_os(lane::WORKER).is_some()
    }

    /// Answers a server on standard input and output, and ends the process when the server ends.
    pub fn work(&self) -> ! {
        worker::run(self)
    }

    /// Reads the grammar and takes a port on loopback; 0 takes a free one. A fault in a grammar
    /// that can be edited is no error, since the page shows it.
    pub fn listen(&self, port: u16) -> Result<Server, Unserved> {
        Server::new(self, port)
    }
}

/// Why a [`Server`] could not start.
///
/// ```
/// # mod spinal { pub use {spinal_lab::*, spinal_serve as serve}; }
/// use spinal::serve::{Unserved, Workbench};
///
/// let workbench = Workbench::new().grammar("missing.lig", &spinal::LoadOptions::new());
/// assert!(matches!(workbench.listen(0), Err(Unserved::Grammar(_))));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Unserved {
    /// The grammar can be neither edited nor loaded.
    #[error(transparent)]
    Grammar(#[from] spinal_lab::Error),
    /// The grammar is a pipe or a device, which cannot be read twice.
    #[error("{} is neither a file nor a folder", .0.display())]
    NoFile(PathBuf),
    /// The port is not to be had.
    #[error("cannot listen on port {}: {}", .0, .1.kind())]
    Port(u16, std::io::Error),
}
