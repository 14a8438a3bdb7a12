//! The flags that every command takes.

use std::fmt::Display;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use clap::{Args, ValueEnum};
use spinal_lab::{Budget, Diagnostics, Grammar, Limits, Request, RuleSystem, Settings};

use crate::failure::{Result, advice, usage};
use crate::output::{Format, Output};
use crate::render::Charset;

#[derive(Clone, Copy, Default, ValueEnum)]
enum Rules {
    /// Heads and gaps as rows of bits, in O(n^6)
    #[default]
    #[value(alias = "default")]
    Packed,
    /// The paper's rules as printed, in O(n^8)
    Paper,
}

#[derive(Args)]
pub(crate) struct Shared {
    /// Reduce the grammar first, so that it has no dead stacks
    #[arg(long, global = true, help_heading = "Parsing")]
    pub(crate) reduce: bool,
    /// Give the verdict only: no counts, sizes or trees
    #[arg(long, global = true, help_heading = "Parsing")]
    pub(crate) recognize: bool,
    /// The rules of tabulation: packed, or paper for those as printed. The table is the same
    #[arg(
        long,
        global = true,
        help_heading = "Parsing",
        value_enum,
        default_value_t,
        hide_possible_values = true
    )]
    rules: Rules,
    /// With single-wrap: keep only derivations with at most one wrapping on each spine
    #[arg(long, global = true, help_heading = "Parsing")]
    restrict: bool,
    /// Leave feature structures aside
    #[arg(long, global = true, help_heading = "Parsing")]
    no_features: bool,

    /// text or json; some commands also csv, markdown, latex, brackets, svg or dot
    #[arg(
        long,
        global = true,
        help_heading = "Output",
        value_enum,
        default_value_t,
        hide_possible_values = true
    )]
    format: Format,
    /// Write to this file, whole or not at all
    #[arg(short, long, global = true, help_heading = "Output", value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// Use only ASCII in text and JSON
    #[arg(long, global = true, help_heading = "Output")]
    ascii: bool,
    /// With --format latex: write a whole document
    #[arg(long, global = true, help_heading = "Output")]
    standalone: bool,
    /// Put times into JSON, which is otherwise the same on every run
    #[arg(long, global = true, help_heading = "Output")]
    pub(crate) times: bool,
    /// Show what is otherwise summed up or cut short
    #[arg(short, long, global = true, help_heading = "Output")]
    pub(crate) verbose: bool,

    /// The number of threads [default: one for each core]
    #[arg(short, long, global = true, help_heading = "Limits", value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Stop a run that stores more items than this
    #[arg(long, global = true, help_heading = "Limits", value_name = "N")]
    max_items: Option<u64>,
    /// Stop a run whose tables outgrow this, such as 500M [default: 4G, or a third of memory]
    #[arg(long, global = true, help_heading = "Limits", value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// Stop a run that takes longer than this
    #[arg(long, global = true, help_heading = "Limits", value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

fn size(text: &str) -> std::result::Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|letter| ["", "B", "IB"].iter().any(|rest| format!("{letter}{rest}") == unit));
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024f64.powi(power as i32)) as u64)
        }
        _ => Err("a size is a positive number of bytes, or one with K, M, G or T"),
    }
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let duration = text
        .strip_suffix('s')
        .unwrap_or(text)
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("a time is a positive number of seconds")
}

/// Refuses to write `output` if it is one of `inputs`.
pub(crate) fn protect(output: Option<&Path>, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let Some(target) = output.and_then(|path| path.canonicalize().ok()) else { return Ok(()) };
    match inputs
        .iter()
        .map(AsRef::as_ref)
        .find(|input| input.canonicalize().is_ok_and(|input| input == target))
    {
        Some(input) => {
            usage(format!("{} is read by this command, so it is not written over", input.display()))
        }
        None => Ok(()),
    }
}

/// A third of what this process may have. It can hold twice what its tables count, and the limit
/// must come before the system's.
static SHARE_OF_MEMORY: LazyLock<Option<u64>> = LazyLock::new(|| {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let total = system.cgroup_limits().map_or(system.total_memory(), |group| group.total_memory);
    (total > 0).then_some(total / 3)
});

impl Shared {
    pub(crate) fn start_threads(&self) -> Result<()> {
        const MOST_THREADS: usize = 1024;
        let Some(jobs) = self.jobs else { return Ok(()) };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.get().min(MOST_THREADS));
        pool.build_global().or_else(|error| usage(format!("cannot start {jobs} threads: {error}")))
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut limits = Limits::default();
        limits.max_memory =
            self.max_memory.or_else(|| limits.max_memory.into_iter().chain(*SHARE_OF_MEMORY).min());
        (limits.max_items, limits.timeout) = (self.max_items, self.timeout);
        let rules = match self.rules {
            Rules::Packed => RuleSystem::Packed,
            Rules::Paper => RuleSystem::Paper,
        };
        Settings {
            reduce: self.reduce,
            rules,
            restrict: self.restrict,
            no_features: self.no_features,
            limits,
        }
    }

    /// Whether the features of `grammar` play a part.
    pub(crate) fn unifies(&self, grammar: &Grammar) -> bool {
        grammar.has_features() && !self.no_features
    }

    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.settings().limits)
    }

    pub(crate) fn request(&self) -> Request {
        Request { recognize: self.recognize, ..Request::default() }
    }

    fn charset(&self) -> Charset {
        if self.ascii { Charset::Ascii } else { Charset::Unicode }
    }

    /// Opens the output for a command that writes `formats` beside text, and reads `inputs`.
    pub(crate) fn open(&self, formats: &[Format], inputs: &[&Path]) -> Result<Output> {
        self.open_at(self.output.as_deref(), formats, inputs)
    }

    pub(crate) fn open_at(
        &self,
        path: Option<&Path>,
        formats: &[Format],
        inputs: &[&Path],
    ) -> Result<Output> {
        if self.format != Format::Text && !formats.contains(&self.format) {
            let names: Vec<_> =
                [Format::Text].iter().chain(formats).map(Format::to_string).collect();
            return usage(format!(
                "this command has no format {}; it has {}",
                self.format,
                names.join(", ")
            ));
        }
        protect(path, inputs)?;
        Output::open(path, self.format, self.charset(), self.standalone)
    }

    /// Writes to standard error. If that is closed there is no one left to tell.
    pub(crate) fn tell(&self, message: &dyn Display) {
        let _ =
            writeln!(std::io::stderr(), "{}", self.charset().apply(message.to_string().trim_end()));
    }

    pub(crate) fn warn(&self, warnings: &Diagnostics) {
        if !warnings.is_empty() {
            self.tell(&warnings.display_with(advice));
        }
    }
}
