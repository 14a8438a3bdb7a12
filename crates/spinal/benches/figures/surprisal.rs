//! All prefixes of a sentence against its sum, and against a table for each prefix.

use crate::measure::{at_least, at_most, best_of, corpus, spinal};
use crate::targets::ascent;

/// Each sentence's least time in five runs on one thread, by the command's own clock.
fn seconds(arguments: &[&str]) -> Vec<f64> {
    let once = |_| {
        let lines = best_of(1, spinal(arguments).args(["--jobs", "1", "--times"])).json();
        lines.iter().map(|line| line["seconds"].as_f64().expect("a time")).collect::<Vec<_>>()
    };
    let least =
        |one: Vec<f64>, other: Vec<f64>| one.iter().zip(other).map(|(a, b)| a.min(b)).collect();
    (0..5).map(once).reduce(least).expect("five runs")
}

pub(crate) fn treebank() {
    let Some(folder) = corpus("craft") else { return };
    let [grammar, input] =
        ["craft-pos.pcfg", "sentences.txt"].map(|name| format!("{folder}/{name}"));
    let sums = seconds(&["parse", "--no-count", &grammar, "--input", &input]);
    let prefixes = seconds(&["surprisal", &grammar, "--input", &input, "--next", "5"]);
    for (line, (sum, prefixes)) in (1..).zip(sums.iter().zip(&prefixes)) {
        println!("line {line}: sum {:.2} ms; all prefixes {:.2} ms", sum * 1e3, prefixes * 1e3);
    }
    let ratios = sums.iter().zip(&prefixes).map(|(sum, prefixes)| prefixes / sum);
    at_most("times the sum, at worst", ratios.fold(0.0, f64::max), 4.0);
    at_most("times the sum, in all", prefixes.iter().sum::<f64>() / sums.iter().sum::<f64>(), 4.0);
    let prepared = best_of(5, &mut spinal(&["surprisal", &grammar, "NN"]));
    println!("loading and preparing: {prepared}");
    at_most("units", prepared.seconds / ascent(40).seconds, 3.0);
}

pub(crate) fn dense() {
    let run = |words: usize, command: &[&str]| {
        best_of(3, spinal(command).args(["workloads/dense-weighted.tag", &"a ".repeat(words)]))
    };
    let [short, long] = [16, 32].map(|words| run(words, &["surprisal"]));
    let tables = run(16, &["surprisal", "-s", "u-earley-earley"]);
    println!("a^16: auto {short}; u-earley-earley {tables}");
    println!("a^32: auto {long}; its sum alone {}", run(32, &["parse", "--no-count"]));
    at_least("a^16: times as fast as a table for each prefix", tables.seconds / short.seconds, 1.0);
    at_most("a^16 to a^32: growth of time", long.seconds / short.seconds, 64.0);
}
