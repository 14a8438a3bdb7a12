//! Spinal against its baselines, and against itself on larger input and more threads.

use std::process::Command;

use crate::measure::{BASELINE, Measured, at_least, at_most, best_of, corpus, has_nltk, spinal};

const DENSE: &str = "workloads/dense.tag";

pub(crate) fn ascent(words: usize) -> Measured {
    let measured = best_of(
        3,
        Command::new(std::env::current_exe().expect("its own path"))
            .args([BASELINE, &words.to_string()]),
    );
    println!("Ascent, a^{words}: {measured}");
    measured
}

fn accepting(grammar: &str, sentence: &str, flags: &[&str]) -> Measured {
    let measured = best_of(5, spinal(&["parse", grammar, sentence, "--jobs", "1"]).args(flags));
    assert_eq!(measured.json()[0]["accepted"], true);
    measured
}

pub(crate) fn dense() {
    let (baseline_32, baseline_40) = (ascent(32), ascent(40));
    for (strategy, target) in [("r-earley-bu", 20.0), ("u-earley-earley", 10.0)] {
        let [short, middle, long] = [32, 40, 64]
            .map(|words| accepting(DENSE, &"a".repeat(words), &["-s", strategy, "--recognize"]));
        let counted = accepting(DENSE, &"a".repeat(32), &["-s", strategy]);
        println!("{strategy}: a^32 {short}; a^40 {middle}; a^64 {long}; a^32 counted {counted}");
        at_least("a^40, times as fast as Ascent", baseline_40.seconds / middle.seconds, target);
        at_most("a^64, MB", long.megabytes, 1000.0);
        at_most("a^32 to a^64, growth of time", long.seconds / short.seconds, 64.0);
        at_most("a^32 to a^64, growth of memory", long.megabytes / short.megabytes, 16.0);
        at_most(
            "a^32 counted, times Ascent's recognition",
            counted.seconds / baseline_32.seconds,
            5.0,
        );
        at_most("a^32 counted, MB", counted.megabytes, 1000.0);
    }
}

pub(crate) fn long() {
    let sentence = |grammar: &str, words: usize| {
        let mut random = fastrand::Rng::with_seed(1);
        let half: String = (0..words / 2).map(|_| if random.bool() { 'a' } else { 'b' }).collect();
        match grammar {
            "anbncndn" => ["a", "b", "c", "d"].map(|word| word.repeat(words / 4)).concat(),
            "mirror" => format!("{half}c{}", half.chars().rev().collect::<String>()),
            _ => format!("{half}c{half}"),
        }
    };
    for grammar in ["anbncndn", "mirror", "wcw-left"] {
        let [short, long] = [1_000, 10_000].map(|words| {
            accepting(&format!("grammars/{grammar}.lig"), &sentence(grammar, words), &[])
        });
        println!("{grammar}.lig: 1,000 words {short}; 10,000 words {long}");
        at_most("growth of time", long.seconds / short.seconds, 15.0);
        at_most("growth of memory", long.megabytes / short.megabytes, 15.0);
    }
}

pub(crate) fn atis() {
    let Some(folder) = corpus("nltk") else { return };
    let files = [format!("{folder}/atis.cfg"), format!("{folder}/atis_sentences.txt")];
    let ours = best_of(5, spinal(&["test", "--jobs", "1"]).args(&files));
    assert_eq!(ours.json().iter().filter(|line| line["passed"] == true).count(), 98);
    println!("spinal, loading and counting included: {ours}");
    if !has_nltk() {
        return;
    }
    let nltk = best_of(
        1,
        Command::new("python3").args(["-c", include_str!("nltk_charts.py")]).args(&files),
    );
    let charts: f64 = nltk.output.trim().parse().expect("NLTK's time");
    println!("NLTK's LeftCornerChartParser, charts alone: {charts:.2} s, {:.0} MB", nltk.megabytes);
    at_least("times as fast as NLTK", charts / ours.seconds, 20.0);
}

pub(crate) fn threads() {
    let batch: Vec<String> = (0..40).map(|number| "a".repeat(14 + number % 10)).collect();
    let batch: Vec<&str> =
        ["parse", DENSE].into_iter().chain(batch.iter().map(String::as_str)).collect();
    let sentence = "a".repeat(24);
    for (what, arguments) in [
        ("compare, nine strategies on a^24", &["compare", DENSE, &sentence][..]),
        ("parse, 40 sentences of 14 to 23 words", &batch),
    ] {
        let run = |jobs| best_of(1, spinal(arguments).args(["--jobs", jobs]));
        // A shared machine changes speed within seconds, so each ratio is of runs in a row. Two
        // whole runs at once, which share nothing, show what its second core is worth just then.
        let round = |_| {
            let (one, two) = (run("1"), run("2"));
            assert_eq!(one.output, two.output);
            let apart = std::thread::scope(|scope| {
                [(); 2]
                    .map(|()| scope.spawn(|| run("1").seconds))
                    .map(|both| both.join().expect("a run"))
            });
            [one.seconds / two.seconds, apart.iter().map(|seconds| one.seconds / seconds).sum()]
        };
        let rounds: Vec<[f64; 2]> = (0..15).map(round).collect();
        let [ours, ceiling] = [0, 1].map(|which| {
            let mut ratios: Vec<_> = rounds.iter().map(|round| round[which]).collect();
            ratios.sort_by(f64::total_cmp);
            [ratios[0], ratios[ratios.len() / 2], ratios[ratios.len() - 1]]
        });
        println!("{what}: least, median and most {ours:.2?}; two separate processes {ceiling:.2?}");
        at_least("times as fast on two threads, the median", ours[1], 1.7);
    }
}
