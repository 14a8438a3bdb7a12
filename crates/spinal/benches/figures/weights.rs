//! Sums and best trees in the worst case, and training on a treebank grammar.

use crate::measure::{at_most, best_of, corpus, spinal};
use crate::targets::ascent;

pub(crate) fn dense() {
    let (unit, sentence) = (ascent(40).seconds, "a".repeat(40));
    let parse = |flags: &[&str]| {
        let call =
            ["parse", "workloads/dense-weighted.tag", &sentence, "-s", "auto", "--jobs", "1"];
        best_of(5, spinal(&call).args(flags))
    };
    let (sum, both) = (parse(&["--no-count"]), parse(&[]));
    assert!(sum.json()[0]["log_weight"].is_f64());
    assert_eq!(sum.json()[0]["log_weight"], both.json()[0]["log_weight"]);
    let (best, thousand) = (parse(&["--best"]), parse(&["--best", "--trees", "1000"]));
    assert_eq!(thousand.json()[0]["trees"].as_array().map(Vec::len), Some(1000));
    println!("a^40: sum {sum}; with the count {both}; best {best}; 1,000 best {thousand}");
    at_most("sum, units", sum.seconds / unit, 0.5);
    at_most("1,000 best, times the best", thousand.seconds / best.seconds, 1.5);
}

pub(crate) fn training() {
    let Some(folder) = corpus("craft") else { return };
    let [grammar, input] =
        ["craft-pos.pcfg", "dev-sentences.txt"].map(|name| format!("{folder}/{name}"));
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let new = scratch.path().join("new.pcfg").display().to_string();
    let run = |command: &str, flags: &[&str]| {
        best_of(1, spinal(&[command, &grammar, "--input", &input, "--jobs", "1"]).args(flags))
    };
    let (sums, trained) =
        (run("parse", &["--no-count"]), run("train", &["--iterations", "3", "-o", &new]));
    let likelihood = |line: &serde_json::Value| line["log_likelihood"].as_f64().expect("a number");
    let history: Vec<_> = trained.json().iter().map(likelihood).collect();
    assert!(history.len() == 3 && history.is_sorted());
    println!("500 sentences: their sums {sums}; three iterations {trained}, from {history:.0?}");
    println!("  an iteration, times the sums: {:.2}", trained.seconds / 3.0 / sums.seconds);
}
