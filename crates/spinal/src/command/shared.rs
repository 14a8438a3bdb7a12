//! The flags that every command takes.

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use spinal::render::{Format, Printer, Style};
use spinal::{Diagnostics, Error, Options};

use crate::arguments::USUAL;
use crate::failure::{Result, advice, hint, usage};
use crate::output::{Output, protect};
use crate::progress::Progress;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Rules {
    /// Heads and gaps as rows of bits, in O(n^6)
    #[value(alias = "default")]
    Packed,
    /// The paper's rules as printed, in O(n^8)
    Paper,
}

#[derive(Args, Clone)]
pub(crate) struct Shared {
    /// Reduce the grammar first, so that it has no dead stacks
    #[arg(long, global = true, help_heading = "Parsing")]
    pub(crate) reduce: bool,
    /// Give the verdict only: no counts, sizes or trees
    #[arg(long, global = true, help_heading = "Parsing")]
    pub(crate) recognize: bool,
    /// The rules of tabulation: packed (the default), or paper for those as printed. The table is the same
    #[arg(long, global = true, help_heading = "Parsing", value_enum, hide_possible_values = true)]
    rules: Option<Rules>,
    /// With single-wrap: keep only derivations with at most one wrapping on each spine
    #[arg(long, global = true, help_heading = "Parsing")]
    pub(crate) restrict: bool,
    /// Leave feature structures aside
    #[arg(long, global = true, help_heading = "Parsing")]
    pub(crate) no_features: bool,

    /// text or json; some commands also csv, markdown, latex, brackets, svg, dot or conllu
    #[arg(
        long,
        global = true,
        help_heading = "Output",
        value_parser = PossibleValuesParser::new(Format::names()).try_map(|name| name.parse::<Format>()),
        default_value_t,
        hide_possible_values = true
    )]
    pub(crate) format: Format,
    /// Write to this file, whole or not at all
    #[arg(short, long, global = true, help_heading = "Output", value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// Use only ASCII in text and JSON
    #[arg(long, global = true, help_heading = "Output")]
    ascii: bool,
    /// With --format latex: write a whole document
    #[arg(long, global = true, help_heading = "Output")]
    standalone: bool,
    /// The features shown in trees, separated by commas, or all, or none [default: a few in text, else all]
    #[arg(
        long,
        global = true,
        help_heading = "Output",
        value_name = "NAMES",
        value_delimiter = ','
    )]
    show_features: Option<Vec<String>>,
    /// Put times into JSON, which is otherwise the same on every run
    #[arg(long, global = true, help_heading = "Output")]
    times: bool,
    /// Show what is otherwise summed up or cut short
    #[arg(short, long, global = true, help_heading = "Output")]
    pub(crate) verbose: bool,

    /// The number of threads [default: one for each core]
    #[arg(short, long, global = true, help_heading = "Limits", value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Stop a run that stores more items than this
    #[arg(long, global = true, help_heading = "Limits", value_name = "N")]
    max_items: Option<u64>,
    /// Stop a run whose tables outgrow this, such as 500M [default: 4G, or less if memory is short]
    #[arg(long, global = true, help_heading = "Limits", value_name = "SIZE", value_parser = size)]
    pub(crate) max_memory: Option<u64>,
    /// Stop a run that takes longer than this
    #[arg(long, global = true, help_heading = "Limits", value_name = "SECONDS", value_parser = seconds)]
    pub(crate) timeout: Option<Duration>,

    #[arg(skip)]
    pub(crate) progress: Progress,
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

/// `options`, changed by `set` if a flag gave a `value`.
pub(crate) fn with<O, T>(options: O, value: Option<T>, set: impl FnOnce(O, T) -> O) -> O {
    match value {
        Some(value) => set(options, value),
        None => options,
    }
}

impl Shared {
    pub(crate) fn options(&self) -> Options {
        let options = Options::new()
            .reduce(self.reduce)
            .recognize(self.recognize)
            .paper_rules(self.rules == Some(Rules::Paper))
            .restrict(self.restrict)
            .no_features(self.no_features)
            .monitor(&self.progress.monitor);
        let options = with(options, self.jobs.map(usize::from), Options::threads);
        let options = with(options, self.max_items, Options::max_items);
        with(with(options, self.max_memory, Options::max_memory), self.timeout, Options::timeout)
    }

    /// The strategy of `parse` and `test` if none is named: `auto`, unless the paper's table shows.
    pub(crate) fn default_strategy(&self, shows_rules: bool) -> &'static str {
        let shows_table = shows_rules || self.rules.is_some() || self.format == Format::Json;
        if shows_table { USUAL } else { "auto" }
    }

    pub(crate) fn style(&self, format: Format) -> Style {
        let style =
            Style::new(format).ascii(self.ascii).standalone(self.standalone).times(self.times);
        let names = self.show_features.as_ref().map(|names| {
            let chosen =
                names.iter().map(|name| name.trim()).filter(|&name| !["none", ""].contains(&name));
            chosen.map(|name| if name == "all" { "" } else { name })
        });
        with(style.verbose(self.verbose).hints(hint), names, Style::features)
    }

    /// Opens the output for a command that writes `formats` and reads `inputs`.
    pub(crate) fn open(&self, formats: &[Format], inputs: &[&Path]) -> Result<Output> {
        self.open_styled(self.style(self.format), formats, inputs)
    }

    pub(crate) fn open_styled(
        &self,
        style: Style,
        formats: &[Format],
        inputs: &[&Path],
    ) -> Result<Output> {
        if !formats.contains(&self.format) {
            let names: Vec<_> = formats.iter().map(Format::to_string).collect();
            return usage(format!(
                "this command has no format {}; it has {}",
                self.format,
                names.join(", ")
            ));
        }
        protect(self.output.as_deref(), inputs)?;
        Output::open(self.output.as_deref(), style, &self.progress)
    }

    /// The same flags, for a command whose `-o` names a file that it reads.
    pub(crate) fn on_standard_output(&self) -> Self {
        Self { output: None, ..self.clone() }
    }

    /// The same flags, with nothing summed up.
    pub(crate) fn verbosely(&self) -> Self {
        Self { verbose: true, ..self.clone() }
    }

    /// A printer on standard error.
    pub(crate) fn aside(&self) -> Printer<'static> {
        Printer::new(self.progress.clearing(std::io::stderr()), &self.style(Format::Text))
    }

    /// Writes to standard error. If that is closed there is no one left to tell.
    pub(crate) fn tell(&self, message: &dyn Display) {
        let _ = self.aside().line(message.to_string().trim_end());
    }

    pub(crate) fn tell_stopped(&self, what: &str, limit: &Error) {
        self.tell(&format!("{what} stopped: {}", self.style(Format::Text).explain(limit)));
    }

    pub(crate) fn warn(&self, warnings: &Diagnostics) {
        if !warnings.is_empty() {
            self.tell(&warnings.display_with(advice));
        }
    }
}
