//! Weights through the command, against values that were found with no automaton.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use spinal_testkit::{corpora, fixtures};

use crate::reading::{check, fault};
use crate::support::{Scratch, copy};

pub(crate) fn cases(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub(crate) fn is_close(found: &Value, expected: &Value) -> bool {
    match (found, expected) {
        (Value::Array(found), Value::Array(expected)) => {
            found.len() == expected.len()
                && found.iter().zip(expected).all(|(one, other)| is_close(one, other))
        }
        _ => {
            found == expected
                || found
                    .as_f64()
                    .zip(expected.as_f64())
                    .is_some_and(|(one, other)| (one - other).abs() < 1e-6)
        }
    }
}

fn tree_weights(run: &Value, most: usize) -> Value {
    run["trees"]
        .as_array()
        .unwrap()
        .iter()
        .take(most)
        .map(|tree| tree["log_weight"].clone())
        .collect()
}

#[test]
fn every_strategy_gives_the_reference_weights() {
    let (scratch, mut runs) = (Scratch::new(), BTreeMap::new());
    copy(&fixtures().join("conformance/weighted"), scratch.path());
    for case in cases(&scratch.read("sentences.jsonl")) {
        let (grammar, sentence) = (case["grammar"].as_str().unwrap(), &case["sentence"]);
        let mut strategies = String::from("all,auto,early-pop,direct");
        if grammar.ends_with(".tag") {
            let in_class = scratch.run(&format!("check {grammar} --format json")).field("in_class");
            strategies += ",lr,lr-backtrack";
            strategies += if in_class[0] == true { ",single-wrap" } else { "" };
        }
        let best = case["best"].as_array().unwrap().len();
        let flags = format!("-s {strategies} --trees {best} --expected-counts --format json");
        for run in scratch.run(&format!("parse {grammar} {sentence} {flags}")).json() {
            // Backtracking cannot end on every grammar.
            if run["strategy"] == "lr-backtrack" && run["limit"].is_string() {
                continue;
            }
            let has_counts = case
                .get("expected_counts")
                .is_none_or(|counts| is_close(&run["expected_counts"], counts));
            assert!(
                is_close(&run["log_weight"], &case["log_weight"]) && has_counts,
                "{case}\n{run}"
            );
            assert!(is_close(&tree_weights(&run, best), &case["best"]), "{case}\n{run}");
            *runs.entry(run["strategy"].to_string()).or_insert(0) += 1;
        }
    }
    assert_eq!(runs.len(), spinal::Strategy::built_in().len(), "{runs:?}");
    assert!(runs.values().filter(|&&cases| cases == 81).count() >= 18, "{runs:?}");
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn a_treebank_grammar_gives_the_reference_weights() {
    let scratch = Scratch::new();
    copy(&corpora().join("craft"), scratch.path());
    let ln = |weight: &Value| json!(weight.as_f64().map(f64::ln));
    let parse = |flags| {
        scratch
            .run(&format!("parse craft-pos.pcfg --input sentences.txt --format json {flags}"))
            .json()
    };
    let (sums, best, cases) =
        (parse("-s auto"), parse("--best"), cases(&scratch.read("reference.jsonl")));
    assert_eq!((sums.len(), best.len()), (cases.len(), cases.len()));
    for ((sum, best), case) in sums.iter().zip(&best).zip(&cases) {
        assert!(is_close(&sum["log_weight"], &ln(&case["inside"])), "{case}");
        assert!(is_close(&tree_weights(best, 1)[0], &ln(&case["viterbi"])), "{case}");
    }
}

#[test]
fn nltks_probabilistic_grammars_load_with_their_weights() {
    let scratch = fault("lig-probabilities");
    for grammar in ["g.pcfg", "dot.pcfg"] {
        check(&scratch, grammar, &[("x", 1)], &[]);
        let weights =
            scratch.run(&format!("parse {grammar} x y z --format json")).field("log_weight");
        assert!(is_close(&weights, &json!([0.4f64.ln(), 0.6f64.ln(), null])), "{weights}");
    }
}

#[test]
fn the_sum_comes_without_the_count_and_the_same_by_rows_as_by_items() {
    let scratch = Scratch::new();
    let parse = |flags| {
        let arguments = format!("parse dense-weighted.tag aaaaaaaaa --format json {flags}");
        scratch.run(&arguments).json().remove(0)
    };
    let (rows, items) = (parse("--no-count"), parse("--rules paper"));
    assert!(rows.get("derivations").is_none() && items["derivations"].is_string(), "{rows}");
    assert!(rows["log_weight"].is_f64() && is_close(&rows["log_weight"], &items["log_weight"]));
}

#[test]
fn best_gives_trees_alone_and_divergence_is_said() {
    let scratch = Scratch::new();
    scratch.write("g.cfg", "S -> S [2] | 'a' [0.25]");
    let whole = &scratch.run("parse g.cfg a --trees 1 --format json").json()[0];
    assert_eq!((&whole["log_weight"], &whole["unbounded"]), (&json!("infinite"), &json!(true)));
    assert!(scratch.run("parse g.cfg a").out.contains("no derivation is best"));
    let best = &scratch
        .run("parse telescope.tag 'Kim saw stars with telescopes' --best --format json")
        .json()[0];
    assert!(best.get("derivations").is_none() && best.get("log_weight").is_none(), "{best}");
    assert!(
        is_close(&tree_weights(best, 9), &json!([(0.036f64 * 0.4 * 0.9 * 0.8).ln()])),
        "{best}"
    );
}
