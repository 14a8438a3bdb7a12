//! Timing a process, and printing a figure beside its target.

use std::io::{Read, Seek};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;
use wait4::Wait4;

/// The argument by which the benchmark runs itself as the baseline.
pub(crate) const BASELINE: &str = "ascent";

pub(crate) struct Measured {
    pub(crate) seconds: f64,
    pub(crate) megabytes: f64,
    pub(crate) output: String,
}

impl Measured {
    pub(crate) fn json(&self) -> Vec<Value> {
        self.output
            .lines()
            .map(|line| serde_json::from_str(line).expect("a line of JSON"))
            .collect()
    }
}

impl std::fmt::Display for Measured {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{:.3} s, {:.0} MB", self.seconds, self.megabytes)
    }
}

/// The quickest of some runs. A rejection is an answer; any other failure stops the benchmark.
pub(crate) fn best_of(runs: usize, command: &mut Command) -> Measured {
    let once = |_| {
        let mut sink = tempfile::tempfile().expect("a scratch file");
        command.stdout(sink.try_clone().expect("a second handle")).stderr(Stdio::null());
        let started = Instant::now();
        let usage = command.spawn().and_then(|mut child| child.wait4()).expect("the command runs");
        let (seconds, mut output) = (started.elapsed().as_secs_f64(), String::new());
        assert!(
            matches!(usage.status.code(), Some(0 | 1)),
            "{command:?} ended with {}",
            usage.status
        );
        sink.rewind().and_then(|()| sink.read_to_string(&mut output)).expect("its output");
        Measured { seconds, megabytes: usage.rusage.maxrss as f64 / 1e6, output }
    };
    (0..runs)
        .map(once)
        .min_by(|one, other| one.seconds.total_cmp(&other.seconds))
        .expect("at least one run")
}

/// `spinal`, in the folder of the fixtures.
pub(crate) fn spinal_as_typed(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_spinal"));
    command.current_dir(spinal_testkit::fixtures()).args(arguments);
    command
}

/// The same, writing JSON.
pub(crate) fn spinal(arguments: &[&str]) -> Command {
    spinal_as_typed(&[arguments, &["--format", "json"]].concat())
}

/// A file or folder of the corpora, if they are there.
pub(crate) fn corpus(path: &str) -> Option<String> {
    let folder = std::env::var_os("SPINAL_CORPORA").map(PathBuf::from);
    if folder.is_none() {
        println!("SKIPPED: SPINAL_CORPORA is not set");
    }
    Some(std::path::absolute(folder?.join(path)).ok()?.display().to_string())
}

pub(crate) fn has_nltk() -> bool {
    let imported = Command::new("python3").args(["-c", "import nltk"]).output();
    let is_there = imported.is_ok_and(|output| output.status.success());
    if !is_there {
        println!("SKIPPED: python3 cannot import nltk");
    }
    is_there
}

pub(crate) fn at_least(what: &str, figure: f64, target: f64) {
    println!(
        "  {what}: {figure:.2} (at least {target}: {})",
        if figure >= target { "met" } else { "MISSED" }
    );
}

pub(crate) fn at_most(what: &str, figure: f64, target: f64) {
    println!(
        "  {what}: {figure:.2} (at most {target}: {})",
        if figure <= target { "met" } else { "MISSED" }
    );
}
