//! Newspaper sentences under XTAG with features, each in a process of its own.

use crate::measure::{Measured, at_most, best_of, corpus, spinal_as_typed};
use crate::targets::ascent;

/// The lines of a file of sentences.
fn sentences(name: &str) -> Vec<String> {
    let text = std::fs::read_to_string(spinal_testkit::fixtures().join("workloads").join(name));
    text.expect("the news sentences").lines().map(str::to_owned).collect()
}

/// With no `-s` and no `--format`, so that the defaults are what is timed.
fn parse(grammar: &str, sentence: &str, flags: &[&str]) -> Measured {
    best_of(3, spinal_as_typed(&["parse", grammar, sentence, "--jobs", "1"]).args(flags))
}

fn verdict(run: &Measured) -> &str {
    let first = run.output.lines().next().expect("a verdict");
    first.rsplit_once(": ").map_or(first, |(_, verdict)| verdict)
}

pub(crate) fn counts() {
    let Some(grammar) = corpus("xtag-english") else { return };
    let unit = ascent(40).seconds;
    // The most units: tagged, tagged with 40 words, and untagged with up to 30.
    let (mut any, mut long, mut untagged, mut megabytes) = (0f64, 0f64, 0f64, 0f64);
    for (line, (tagged, plain)) in
        (1..).zip(sentences("news.tagged").iter().zip(sentences("news.txt")))
    {
        let (with, without) =
            (parse(&grammar, tagged, &["--tagged"]), parse(&grammar, &plain, &[]));
        let words = plain.split(' ').count();
        println!("line {line}, {words} words: tagged {with}, {}", verdict(&with));
        println!("  untagged {without}, {}", verdict(&without));
        (any, megabytes) = (any.max(with.seconds / unit), megabytes.max(with.megabytes));
        match words {
            ..=30 => untagged = untagged.max(without.seconds / unit),
            40.. => long = long.max(with.seconds / unit),
            _ => {}
        }
        if verdict(&with) == "rejected" {
            let alone = parse(&grammar, tagged, &["--tagged", "--recognize"]);
            let times = with.seconds / alone.seconds;
            println!("  tagged, the verdict alone {alone}; explained takes {times:.1} times that");
        }
    }
    at_most("tagged, the most units", any, 2.0);
    at_most("tagged, the most MB", megabytes, 500.0);
    at_most("tagged with 40 words, the most units", long, 0.5);
    at_most("untagged with up to 30 words, the most units", untagged, 5.0);
}

pub(crate) fn ten_best() {
    let Some(grammar) = corpus("xtag-english") else { return };
    for (file, flags) in [("news.tagged", &["--tagged"][..]), ("news.txt", &[])] {
        for sentence in sentences(file).iter().filter(|line| line.split(' ').count() >= 40) {
            let [count, trees] = ["0", "10"]
                .map(|most| parse(&grammar, sentence, &[flags, &["--trees", most]].concat()));
            println!("{file}, {}: count {count}; with ten trees {trees}", verdict(&count));
            at_most("ten trees over the count", trees.seconds / count.seconds, 2.0);
        }
    }
}
