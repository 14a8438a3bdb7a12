//! The Alvey feature grammar, beside NLTK on the sentences that NLTK finishes in two minutes.

use std::process::Command;

use crate::measure::{Measured, at_least, best_of, corpus, has_nltk, spinal};

const NLTK_SECONDS: &str = "120";

fn passed(run: &Measured) -> usize {
    run.json().iter().filter(|line| line["passed"] == true).count()
}

pub(crate) fn alvey() {
    let Some(folder) = corpus("nltk") else { return };
    let (grammar, all) = (format!("{folder}/alvey.fcfg"), format!("{folder}/alvey_sentences.txt"));
    let test = |runs, sentences: &str, strategy| {
        best_of(runs, &mut spinal(&["test", &grammar, sentences, "-s", strategy, "--jobs", "1"]))
    };
    for (runs, strategy) in [(3, "auto"), (1, "u-earley-earley")] {
        let run = test(runs, &all, strategy);
        println!("{strategy}, all 229 sentences, {} as published: {run}", passed(&run));
    }
    if !has_nltk() {
        return;
    }
    let script = include_str!("nltk_features.py");
    let nltk =
        best_of(1, Command::new("python3").args(["-c", script, &grammar, &all, NLTK_SECONDS]));
    let seconds = |text: &str| text.parse::<f64>().expect("NLTK's time");
    let loading = seconds(nltk.output.lines().next().expect("NLTK's time for loading"));
    let (times, lines): (Vec<_>, Vec<_>) =
        nltk.output.lines().filter_map(|line| line.split_once('\t')).unzip();
    let parsing: f64 = times.into_iter().map(seconds).sum();
    let finished = tempfile::NamedTempFile::new().expect("a scratch file");
    std::fs::write(&finished, lines.join("\n")).expect("the sentences are written");
    let ours = test(5, &finished.path().display().to_string(), "auto");
    assert_eq!(passed(&ours), lines.len(), "the counts are NLTK's");
    println!("NLTK, {} sentences: {loading:.1} s to load, {parsing:.1} s to parse", lines.len());
    println!("spinal, the same, loading included: {ours}");
    at_least("times as fast as NLTK", (loading + parsing) / ours.seconds, 100.0);
}
