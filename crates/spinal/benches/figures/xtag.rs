//! The XTAG report's tagged sentences: the default strategy with features, and the experiment on
//! single wrapping.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::measure::{Measured, at_most, best_of, corpus, spinal};

fn parse(folder: &str, flags: &[&str]) -> Measured {
    let sentences = format!("{folder}/sentences/enumsentences.cleaned.tagged");
    best_of(1, spinal(&["parse", folder, "--input", &sentences, "--tagged", "--times"]).args(flags))
}

fn seconds(line: &Value) -> f64 {
    line["seconds"].as_f64().expect("a time")
}

fn accepted(lines: &[Value]) -> usize {
    lines.iter().filter(|line| line["accepted"] == true).count()
}

pub(crate) fn with_features() {
    let Some(folder) = corpus("xtag-english") else { return };
    let (loading, all) =
        (best_of(3, &mut spinal(&["check", &folder])), parse(&folder, &["--jobs", "2"]));
    let alone = parse(&folder, &["--jobs", "1"]).json();
    let mut times: Vec<_> = alone.iter().map(seconds).collect();
    times.sort_by(f64::total_cmp);
    println!(
        "loading and checking: {loading}\n{} of {} sentences accepted, on two threads: {all}",
        accepted(&alone),
        alone.len()
    );
    println!(
        "a sentence, on one thread: median {:.1} ms, worst {:.0} ms",
        times[times.len() / 2] * 1e3,
        times[times.len() - 1] * 1e3
    );
    at_most("loading, seconds", loading.seconds, 1.0);
    at_most("all sentences, seconds", all.seconds, 60.0);
    at_most("all sentences, MB", all.megabytes, 2000.0);
}

pub(crate) fn single_wrap() {
    let Some(folder) = corpus("xtag-english") else { return };
    let summary = best_of(1, &mut spinal(&["check", &folder])).json().remove(0);
    let list = |name: &str| summary[name].as_array().expect("a list");
    for kind in ["left", "right", "wrapping"] {
        println!(
            "{kind} trees: {}",
            list("auxiliary_trees").iter().filter(|tree| tree["kind"] == kind).count()
        );
    }
    let trees = |offences| {
        let named: BTreeSet<_> = list(offences)
            .iter()
            .filter_map(|offence| offence.as_str()?.split(": ").next())
            .collect();
        list("auxiliary_trees")
            .iter()
            .filter_map(|tree| tree["name"].as_str())
            .filter(|name| named.contains(name))
            .count()
    };
    println!(
        "trees outside the class: {}; trees that break the paper's conditions: {}",
        trees("offences"),
        trees("paper_offences")
    );
    let count = |line: &Value| {
        line["derivations"]
            .as_str()
            .and_then(|digits| digits.parse::<u128>().ok())
            .expect("a finite count")
    };
    for (features, flags) in [("without features", &["--no-features"][..]), ("with features", &[])]
    {
        println!("{features}:");
        let mut general: Option<Vec<Value>> = None;
        for strategy in ["u-earley-earley", "r-earley-bu", "r-bu-bu", "lr", "single-wrap"] {
            let lines =
                parse(&folder, &[flags, &["--jobs", "1", "--restrict", "-s", strategy]].concat())
                    .json();
            let items: u64 = lines
                .iter()
                .flat_map(|line| [&line["call_items"], &line["return_items"]])
                .filter_map(Value::as_u64)
                .sum();
            let pairs = || lines.iter().zip(general.as_ref().unwrap_or(&lines));
            let fewer = pairs().filter(|(ours, general)| count(ours) < count(general)).count();
            let (derivations, time): (u128, f64) =
                (lines.iter().map(count).sum(), lines.iter().map(seconds).sum());
            println!(
                "  {strategy}: {} accepted, {derivations} derivations ({fewer} sentences with fewer), {items} items, {time:.2} s",
                accepted(&lines)
            );
            general.get_or_insert(lines);
        }
    }
}
