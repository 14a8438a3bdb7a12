//! How long an edit to a gallery grammar takes to show in Chromium, as `.ci/web/latency.js` times it.

use std::process::Command;

use crate::measure::{at_most, best_of};

pub(crate) fn edits() {
    let web = spinal_testkit::fixtures().join("../.ci/web");
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let mut browsers = std::env::split_paths(&folders).map(|folder| folder.join("chromium"));
    let Some(chromium) = browsers.find(|path| path.exists() && web.join("node_modules").exists())
    else {
        return println!("SKIPPED: run .ci/browser first, which installs Chromium and its driver");
    };
    let mut node = Command::new("node");
    node.arg(web.join("latency.js")).env("CHROMIUM", chromium);
    let (mut all, mut slowest) = (Vec::new(), 0.0_f64);
    let lines = best_of(1, node.env("SPINAL", env!("CARGO_BIN_EXE_spinal"))).json();
    let is_grammar = |name: &str| !name.ends_with(".txt") && !name.ends_with(".ron");
    let grammars = spinal::Example::all().filter(|file| is_grammar(file.name)).count();
    assert_eq!(lines.len(), grammars, "the browser timed every grammar");
    for line in lines {
        let times: Vec<f64> = serde_json::from_value(line["times"].clone()).expect("times");
        all.extend(&times);
        let middle = median(times);
        slowest = slowest.max(middle);
        println!("{}: {middle:.0} ms", line["grammar"].as_str().unwrap_or_default());
    }
    at_most("the median of all edits, in ms", median(all), 100.0);
    at_most("that of the slowest grammar", slowest, 100.0);
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}
