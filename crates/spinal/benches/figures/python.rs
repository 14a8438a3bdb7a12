//! ATIS from the Python package, beside the command.

use std::process::Command;

use crate::measure::{at_most, best_of, corpus, spinal};

const RUNS: usize = 9;

pub(crate) fn atis() {
    let Some(folder) = corpus("nltk") else { return };
    let python = |script: &str| {
        let mut command = Command::new("python3");
        command.args(["-c", script]);
        command
    };
    if !python("import spinal").output().is_ok_and(|output| output.status.success()) {
        return println!("SKIPPED: python3 cannot import spinal");
    }
    let [grammar, input] =
        ["atis.cfg", "atis_sentences.txt"].map(|name| format!("{folder}/{name}"));
    for strategy in ["auto", "u-earley-earley"] {
        let command = &mut spinal(&["test", &grammar, &input, "-s", strategy, "--jobs", "1"]);
        let command = best_of(RUNS, command).seconds;
        let mut script = python(include_str!("python_atis.py"));
        let timed = best_of(1, script.args([&grammar, &input, strategy, &RUNS.to_string()]));
        let times: Vec<f64> = timed.output.lines().flat_map(str::parse).collect();
        let [batch, one_by_one] = times[..] else { panic!("the script failed") };
        println!(
            "{strategy}: the command {command:.3} s, a batch {batch:.3} s, a loop {one_by_one:.3} s"
        );
        at_most("a batch, against the command", batch / command, 1.2);
        at_most("a loop, against the command", one_by_one / command, 1.2);
    }
    println!(
        "starting Python and importing spinal: {}",
        best_of(RUNS, &mut python("import spinal"))
    );
}
