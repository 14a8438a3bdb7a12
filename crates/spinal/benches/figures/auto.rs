//! `auto` on a treebank grammar, on ATIS, and on right recursion.

use std::process::Command;

use crate::measure::{Measured, at_least, at_most, best_of, corpus, has_nltk, spinal};
use crate::targets::ascent;

fn auto(command: &str, arguments: &[&str]) -> Measured {
    best_of(5, spinal(&[command, "-s", "auto", "--jobs", "1"]).args(arguments))
}

pub(crate) fn treebank() {
    let Some(folder) = corpus("craft") else { return };
    let [grammar, input] =
        ["craft-pos.pcfg", "sentences.txt"].map(|name| format!("{folder}/{name}"));
    let unit = ascent(40).seconds;
    let best = auto("parse", &[&grammar, "--input", &input, "--best"]);
    let sums = auto("parse", &[&grammar, "--input", &input]);
    for measured in [&best, &sums] {
        assert_eq!(measured.json().iter().filter(|line| line["accepted"] == true).count(), 14);
    }
    println!("14 sentences: best {best}; counts and sums {sums}");
    at_most("best, units", best.seconds / unit, 0.7);
    at_most("best, MB", best.megabytes, 200.0);
    at_most("sums, units", sums.seconds / unit, 3.0);
    if !has_nltk() {
        return;
    }
    let sentences = std::fs::read_to_string(&input).expect("the sentences");
    let is_short = |line: &&str| line.split_whitespace().count() <= 5;
    let short: Vec<_> = [&*grammar].into_iter().chain(sentences.lines().filter(is_short)).collect();
    let ours = auto("parse", &[&short[..], &["--best"]].concat());
    let script = include_str!("nltk_viterbi.py");
    let nltk = best_of(1, Command::new("python3").args(["-c", script]).args(&short));
    let theirs: f64 = nltk.output.trim().parse().expect("NLTK's time");
    println!("those of 5 tags: {ours} with loading; NLTK's ViterbiParser {theirs:.2} s without");
    at_least("times as fast as NLTK", theirs / ours.seconds, 1.0);
}

pub(crate) fn atis() {
    let Some(folder) = corpus("nltk") else { return };
    let [grammar, input] =
        ["atis.cfg", "atis_sentences.txt"].map(|name| format!("{folder}/{name}"));
    let named = best_of(5, &mut spinal(&["test", "--jobs", "1", &grammar, &input]));
    let ours = auto("test", &[&grammar, &input]);
    assert_eq!(ours.json().iter().filter(|line| line["passed"] == true).count(), 98);
    println!("auto {ours}; u-earley-earley {named}");
    at_least("times as fast", named.seconds / ours.seconds, 1.0);
}

pub(crate) fn right_recursion() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).expect("a scratch file");
        path.display().to_string()
    };
    for (name, text) in [
        ("lookahead.cfg", "A -> 'a' A |"),
        ("leaps.cfg", "S -> A 'a'\nA -> 'a' A |"),
        ("adjunction.tag", r#"alpha = (S "a")  beta = (S "a" S*)"#),
    ] {
        let grammar = write(name, text);
        let [short, long] = [5_000, 50_000].map(|words| {
            let measured = auto("parse", &[&grammar, "--input", &write("in", &"a ".repeat(words))]);
            assert_eq!(measured.json()[0]["derivations"], "1");
            measured
        });
        println!("{name}: a^5000 {short}; a^50000 {long}");
        at_most("growth of time", long.seconds / short.seconds, 15.0);
        at_most("growth of memory", long.megabytes / short.megabytes, 15.0);
    }
}
