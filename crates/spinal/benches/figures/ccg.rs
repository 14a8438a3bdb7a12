//! CCG: beside NLTK on sentences with thousands of derivations, and the growth at degree 2.

use std::process::Command;

use crate::measure::{best_of, corpus, has_nltk, spinal};

const RELATIVE_CLAUSE: &str =
    "that is the cake which we will persuade the chef to give the children";

pub(crate) fn beside_nltk() {
    let modifiers = spinal_testkit::fixtures().join("workloads/modifiers.ccg");
    let own = (modifiers.display().to_string(), "very ".repeat(10) + "well");
    let relatives = corpus("nltk/ccg/relatives.ccg").map(|path| (path, RELATIVE_CLAUSE.into()));
    for (lexicon, sentence) in relatives.into_iter().chain([own]) {
        println!("{sentence}");
        let runs = ["auto", "u-earley-earley"].map(|strategy| {
            let run = best_of(5, &mut spinal(&["parse", &lexicon, &sentence, "-s", strategy]));
            println!("  {strategy}, {} derivations: {run}", run.json()[0]["derivations"]);
            run
        });
        if has_nltk() {
            let script = include_str!("nltk_ccg.py");
            let nltk =
                best_of(1, Command::new("python3").args(["-c", script, &lexicon, &sentence]));
            let numbers = nltk.output.split_whitespace().map(|one| one.parse().expect("a number"));
            let [trees, filling, counting] = numbers.collect::<Vec<f64>>()[..] else {
                panic!("NLTK printed {}", nltk.output)
            };
            println!("  NLTK, {trees} trees: {counting:.3} s, of which the chart {filling:.3} s");
            let [whole, chart] = [counting, filling].map(|seconds| seconds / runs[0].seconds);
            println!("  auto is {whole:.1} times as fast, and {chart:.1} times as the chart alone");
        }
    }
}

pub(crate) fn growth() {
    for (task, flags, lengths) in
        [("recognized", &["--recognize"][..], &[8, 16, 32, 64][..]), ("counted", &[], &[8, 16, 32])]
    {
        let mut before = None;
        for &length in lengths {
            let sentence = "a ".repeat(length);
            let arguments =
                [&["parse", "workloads/dense.ccg", &sentence, "-s", "auto"], flags].concat();
            let run = best_of(3, &mut spinal(&arguments));
            let exponent =
                before.replace(run.seconds).map(|before: f64| (run.seconds / before).log2());
            let exponent = exponent.map_or(String::new(), |one| format!("; exponent {one:.1}"));
            println!("a^{length}, {task}: {run}{exponent}; {}", run.json()[0]["derivations"]);
        }
    }
}
