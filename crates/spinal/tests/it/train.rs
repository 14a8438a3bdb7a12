//! `train` and `generate --random` through the command.

use std::io::{BufRead, BufReader};

use serde_json::json;
use spinal_testkit::corpora;

use crate::support::{Scratch, copy};

fn with_corpus() -> Scratch {
    let scratch = Scratch::new();
    let drawn = scratch.run("generate telescope.tag --random 60 --seed 3 --max-length 9").out;
    assert_eq!(drawn.lines().count(), 60);
    scratch.write("corpus.txt", drawn + "Kim Kim\n");
    scratch
}

#[test]
fn threads_shards_and_resuming_change_nothing() {
    let scratch = with_corpus();
    let train = |flags: &str| {
        let ran = scratch.run(&format!("train {flags} --format json"));
        assert_eq!(ran.code, 0, "{}", ran.err);
        ran
    };
    let both = train("telescope.tag -i corpus.txt --iterations 2 -j 1 -o both.tag");
    assert_eq!((both.field("iteration"), both.field("unparsed")), (json!([1, 2]), json!([1, 1])));
    assert_eq!(both.err.matches("line 61: Kim Kim (no parse)").count(), 1, "{}", both.err);
    train("telescope.tag -i corpus.txt --iterations 1 -j 3 -o first.tag");
    train("first.tag -i corpus.txt --iterations 1 -j 3 -o second.tag");
    assert_eq!(scratch.read("second.tag"), scratch.read("both.tag"));

    for part in 1..=3 {
        train(&format!("first.tag -i corpus.txt --shard {part}/3 --counts -o {part}.json"));
    }
    let merged = train("first.tag --merge 2.json 3.json 1.json -o merged.tag").json().remove(0);
    let rounded = |line: &serde_json::Value, field| format!("{:.9}", line[field].as_f64().unwrap());
    assert_eq!(rounded(&merged, "log_likelihood"), rounded(&both.json()[1], "log_likelihood"));
    let [ours, theirs] = ["merged.tag", "both.tag"].map(|name| {
        let ran =
            scratch.run(&format!("parse {name} 'Kim saw stars with telescopes' --format json"));
        rounded(&ran.json()[0], "log_weight")
    });
    assert_eq!(ours, theirs);
    assert_eq!(scratch.run("check merged.tag --format json").field("normalised"), json!([true]));

    for (arguments, cause) in [
        ("first.tag --merge 1.json 3.json", "shard 2/3"),
        ("first.tag --merge 1.json 2.json 3.json 1.json", "already"),
        ("both.tag --merge 1.json 2.json 3.json", "other weights"),
        ("first.tag --merge corpus.txt", "corpus.txt"),
    ] {
        let ran = scratch.run(&format!("train {arguments} -o none.tag"));
        assert!(ran.code == 2 && ran.err.contains(cause), "{arguments}: {}", ran.err);
    }
    assert!(!scratch.path().join("none.tag").exists());
}

#[test]
fn what_cannot_be_trained_writes_nothing() {
    let scratch = with_corpus();
    scratch.write("kept.tag", "precious");
    for (arguments, code, cause) in [
        ("telescope.tag -i corpus.txt", 2, "-o FILE"),
        ("telescope.tag -i corpus.txt -o telescope.tag", 2, "not written over"),
        ("telescope.tag -i corpus.txt -o corpus.txt", 2, "not written over"),
        ("tulipac/french.tag -i corpus.txt -o kept.tag", 2, "converted first"),
        ("telescope.tag Kim stars -o kept.tag", 1, "no sentence is left"),
        ("telescope.tag -i corpus.txt --max-items 1 -o kept.tag", 3, "limit of 1 items"),
    ] {
        let ran = scratch.run(&format!("train {arguments}"));
        assert!(ran.code == code && ran.err.contains(cause), "{arguments}: {ran:?}");
    }
    assert_eq!(scratch.read("kept.tag"), "precious");
}

#[test]
#[cfg(unix)]
fn an_interrupt_keeps_the_last_finished_iteration() {
    use rustix::process::{Pid, Signal, kill_process};
    let scratch = with_corpus();
    let train = "train telescope.tag -i corpus.txt --format json --iterations";
    let files = || std::fs::read_dir(scratch.path()).unwrap().count();
    let before = files();
    let mut child = scratch.command(&format!("{train} 1000000 -o cut.tag")).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    lines.nth(1).unwrap().unwrap();
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let printed = 2 + lines.count();
    assert!(!child.wait().unwrap().success() && files() == before + 1);
    // The file is put in place just before its line is printed.
    let is_kept = |iterations| {
        scratch.run(&format!("{train} {iterations} -o whole.tag"));
        scratch.read("whole.tag") == scratch.read("cut.tag")
    };
    assert!(is_kept(printed) || is_kept(printed + 1));
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn a_treebank_grammar_gains_in_each_iteration() {
    let scratch = Scratch::new();
    copy(&corpora().join("craft"), scratch.path());
    let flags = "--input dev-sentences.txt --shard 1/25 --iterations 3 --format json -o new.pcfg";
    let lines = scratch.run(&format!("train craft-pos.pcfg {flags}")).json();
    let history: Vec<_> =
        lines.iter().map(|line| line["log_likelihood"].as_f64().unwrap()).collect();
    assert!(history[0] < history[1] && history[1] < history[2], "{history:?}");
    assert_eq!(scratch.run("check new.pcfg --format json").field("normalised"), json!([true]));
}
