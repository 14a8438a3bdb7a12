//! `spinal surprisal`, against values that were found with no automaton, and in each format.

use serde_json::{Value, json};
use spinal_testkit::{corpora, fixtures};

use crate::support::{Scratch, copy};
use crate::weights::{cases, is_close};

#[test]
fn every_strategy_gives_the_reference_prefix_weights() {
    let (scratch, mut runs) = (Scratch::new(), 0);
    copy(&fixtures().join("conformance/weighted"), scratch.path());
    for case in cases(&scratch.read("sentences.jsonl")) {
        let (grammar, sentence) = (case["grammar"].as_str().unwrap(), &case["sentence"]);
        let more = if grammar.ends_with(".tag") { ",lr" } else { "" };
        let flags = format!("-s all,early-pop,direct,auto{more} --format json");
        let prefixes = case["log_prefix_weights"].as_array().unwrap();
        let steps = prefixes.iter().zip(prefixes[1..].iter().chain([&case["log_weight"]]));
        let bits = |(before, after): (&Value, &Value)| match (before.as_f64(), after.as_f64()) {
            (Some(before), Some(after)) => json!((before - after) / 2f64.ln()),
            (Some(_), None) => json!("infinite"),
            (None, _) => Value::Null,
        };
        let surprisals: Value = steps.map(bits).collect();
        for run in scratch.run(&format!("surprisal {grammar} {sentence} {flags}")).json() {
            for field in ["log_prefix_weights", "log_weight"] {
                assert!(is_close(&run[field], &case[field]), "{case}\n{run}");
            }
            assert!(is_close(&run["surprisals"], &surprisals), "{case}\n{run}");
            runs += 1;
        }
    }
    assert!(runs >= 81 * 18, "{runs}");
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn a_treebank_grammar_gives_the_reference_prefix_weights() {
    let scratch = Scratch::new();
    copy(&corpora().join("craft"), scratch.path());
    let runs = scratch.run("surprisal craft-pos.pcfg --input sentences.txt --format json").json();
    let (cases, ln) =
        (cases(&scratch.read("reference.jsonl")), |one: &Value| one.as_f64().map(f64::ln));
    assert_eq!(runs.len(), cases.len());
    for (run, case) in runs.iter().zip(&cases) {
        let prefixes = case["prefix"].as_array().unwrap().iter().map(ln);
        let prefixes: Value = [Some(0.0)].into_iter().chain(prefixes).collect();
        assert!(is_close(&run["log_prefix_weights"], &prefixes), "{case}");
        assert!(is_close(&run["log_weight"], &json!(ln(&case["inside"]))), "{case}");
    }
}

#[test]
fn csv_has_one_heading_and_a_row_for_each_word_and_end() {
    let scratch = Scratch::new();
    scratch.write("g.cfg", "S -> 'a' S [0.5] | ',' [0.25] | '=b' [0.25]");
    let ran = scratch.pipe("a ,\n# a comment\n, a a\nz\n", "surprisal g.cfg --format csv --next 2");
    let rows: Vec<_> = ran.out.lines().collect();
    assert_eq!((ran.code, rows.len()), (1, 1 + 3 + 4 + 2), "{ran:?}");
    assert_eq!(
        rows[0],
        "line,strategy,position,word,status,surprisal,log_prefix_weight,entropy,\
         expected_1,probability_1,expected_2,probability_2"
    );
    assert!(rows[2].starts_with("1,auto,2,\",\",ok,2.0,-2.079"), "{}", rows[2]);
    assert!(rows[2].ends_with(",1.5,a,0.5,\",\",0.25"), "{}", rows[2]);
    assert_eq!(rows[5], "3,auto,2,a,impossible,Inf,-Inf,0.0,</s>,1.0,,");
    assert_eq!(rows[7], "3,auto,4,</s>,unreached,,-Inf,,,,,");
    assert!(rows[8].starts_with("4,auto,1,z,unknown,Inf,"), "{}", rows[8]);
}

#[test]
fn the_plot_has_a_bar_for_each_word_that_is_reached_and_the_report_has_the_plot() {
    let scratch = Scratch::new();
    scratch.write("g.cfg", "S -> '<a>' S [0.5] | '&' [0.25] | 'c' [0.25]");
    let plot = scratch.run("surprisal g.cfg '<a> & c c' --format svg").out;
    let bars = plot.lines().filter(|line| line.starts_with("<rect class=\"bits\""));
    let height = |bar: &str| bar.split("height=\"").nth(1)?.split('"').next()?.parse::<f64>().ok();
    assert_eq!(bars.filter_map(height).collect::<Vec<_>>(), [20.0, 40.0, 80.0]);
    assert!(
        plot.contains(">&lt;a&gt;<") && plot.contains(">∞<") && !plot.contains("<a>"),
        "{plot}"
    );
    let page = scratch.run("report g.cfg '<a> &' -s u-td-td -o -").out;
    assert!(page.contains("\"verdict\":\"3.000 bits, probability 0.125\""));
    assert!(scratch.run("report catalan.cfg a -s u-td-td -o -").out.contains("\"surprisal\":null"));
}

#[test]
fn refusals_say_why_and_what_to_do() {
    let scratch = Scratch::new();
    scratch.write("heavy.cfg", "S -> S S [0.9] | 'a' [0.9]");
    scratch.write("g.fcfg", "S -> A[n=?x] A[n=?x]\nA[n=1] -> 'a'\nA[n=2] -> 'b'");
    for (grammar, why, what) in [
        ("heavy.cfg", "diverges", "`spinal check`"),
        ("catalan.cfg", "no weights", "write a probability"),
        ("telescope.tag -s lr-backtrack", "no way to weigh a prefix", "-s auto"),
        ("g.fcfg", "features", "--no-features"),
    ] {
        let ran = scratch.run(&format!("surprisal {grammar} 'a a' --format json"));
        assert_eq!((ran.code, &ran.out[..]), (2, ""));
        assert!(ran.err.contains(why) && ran.err.contains(what), "{}", ran.err);
    }
    let aside = scratch.run("surprisal g.fcfg 'a b' --no-features --format json");
    assert!(is_close(&aside.field("surprisals"), &json!([[1, 1, 0]])), "{aside:?}");
}
