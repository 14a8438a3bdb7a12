//! All prefixes of a sentence against its sum, and against a table for each prefix.

use crate::measure::{Measured, at_least, at_most, best_of, corpus, spinal};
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
    let folder = tempfile::tempdir().expect("a scratch folder");
    let grammar = folder.path().join("dense.tag").display().to_string();
    let text = std::fs::read_to_string(spinal_testkit::fixtures().join("workloads/dense.tag"));
    let weighed =
        |line: &str| line.to_owned() + if line.contains("(S") { " [0.02]\n" } else { "\n" };
    std::fs::write(&grammar, text.expect("the grammar").lines().map(weighed).collect::<String>())
        .expect("a scratch file");
    let run = |command: &str, strategy: &str, words: usize| -> Measured {
        best_of(3, &mut spinal(&[command, &grammar, &"a ".repeat(words), "-s", strategy]))
    };
    let (tables, short, long) = (
        run("surprisal", "u-earley-earley", 16),
        run("surprisal", "auto", 16),
        run("surprisal", "auto", 32),
    );
    println!("a^16: auto {short}; u-earley-earley {tables}");
    println!("a^32: auto {long}; its count and sum alone {}", run("parse", "auto", 32));
    at_least("a^16: times as fast as a table for each prefix", tables.seconds / short.seconds, 1.0);
    at_most("a^16 to a^32: growth of time", long.seconds / short.seconds, 64.0);
}
