//! Limits hold in every command and phase, streams flow, and nothing is lost or left.

use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};
use std::process::Child;

use crate::support::Scratch;

fn words(count: usize) -> String {
    "a".repeat(count)
}

fn first_line(child: &mut Child) -> String {
    BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn a_cap_on_the_address_space_is_a_limit() {
    let (scratch, spinal) = (Scratch::new(), env!("CARGO_BIN_EXE_spinal"));
    // With the second flag the budget knows nothing of the cap, and an allocation fails.
    for flags in ["", "--max-memory 8G"] {
        let line = format!("ulimit -v 150000; exec \"$0\" table dense.tag {} {flags}", words(30));
        let mut shell = std::process::Command::new("sh");
        let ran = shell.args(["-c", &line, spinal]).current_dir(scratch.path()).output().unwrap();
        assert_eq!(ran.status.code(), Some(3), "{}", String::from_utf8_lossy(&ran.stderr));
    }
}

#[test]
fn reading_snapshots_keeps_the_limits() {
    let scratch = Scratch::new();
    assert_eq!(scratch.run(&format!("snapshot dense.tag {} -o a.ron", words(10))).code, 0);
    for command in ["diff a.ron a.ron", "snapshot dense.tag --check -o a.ron"] {
        let codes = ["", "--max-memory 10K", "--timeout 0.000001"]
            .map(|flags| scratch.run(&format!("{command} {flags}")).code);
        assert_eq!(codes, [0, 3, 3], "{command}");
    }
}

#[test]
fn a_huge_count_and_a_long_check_meet_the_timeout() {
    let (scratch, mut doubling, mut indices) = (Scratch::new(), String::new(), String::new());
    (0..34).for_each(|n| writeln!(doubling, "A{n} -> A{0} A{0}", n + 1).unwrap());
    scratch.write("doubling.cfg", doubling + "A34 -> | B\nB ->\n");
    for strategy in ["auto", "u-earley-earley"] {
        let ran = scratch.run(&format!("parse doubling.cfg '' --timeout 0.2 -s {strategy}"));
        assert_eq!(ran.code, 3, "{ran:?}");
    }
    (0..2_000)
        .for_each(|n| writeln!(indices, "S[..] -> 'a' S[..p{n}]\nS[..p{n}] -> S[..] 'b'").unwrap());
    scratch.write("indices.lig", indices + "S[] -> ε\n");
    let codes = ["", "--timeout 0.000001"]
        .map(|flags| scratch.run(&format!("check indices.lig {flags}")).code);
    assert_eq!(codes, [0, 3]);
}

#[test]
fn a_sentence_piped_in_is_answered_before_the_next_arrives() {
    let scratch = Scratch::new();
    for command in ["parse catalan.cfg", "compare catalan.cfg -s u-td-td", "parse catalan.cfg -j 1"]
    {
        let mut child = scratch.command(&format!("{command} --format json")).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        for (sentence, count) in [("a a a", 2), ("a a a a", 5), ("a", 1)] {
            writeln!(input, "{sentence}").unwrap();
            let answer = answers.next().unwrap().unwrap();
            assert!(answer.contains(&format!(r#""derivations":"{count}""#)), "{answer}");
        }
        drop(input);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn the_first_of_very_many_trees_comes_before_the_others_are_built() {
    let scratch = Scratch::new();
    for format in ["text", "brackets"] {
        let flags = format!("--trees 100000000 --max-memory 20M --format {format}");
        let mut child =
            scratch.command(&format!("parse catalan.cfg {} {flags}", words(30))).spawn().unwrap();
        assert!(first_line(&mut child).contains('a'));
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), &*ended.stderr), (Some(0), &[][..]));
    }
}

#[test]
fn the_file_on_standard_input_is_not_written_over() {
    let scratch = Scratch::new();
    scratch.write("s.txt", "a a\n");
    for command in ["parse", "compare", "snapshot", "table", "report"] {
        let sentences = std::fs::File::open(scratch.path().join("s.txt")).unwrap();
        let ran =
            scratch.command(&format!("{command} catalan.cfg -o s.txt")).stdin(sentences).output();
        assert_eq!((ran.unwrap().status.code(), &*scratch.read("s.txt")), (Some(2), "a a\n"));
    }
}

#[test]
fn a_command_that_is_killed_leaves_no_file() {
    let scratch = Scratch::new();
    let files = || std::fs::read_dir(scratch.path()).unwrap().count();
    let before = files();
    let mut child = scratch.command("parse catalan.cfg --input - -o out.txt").spawn().unwrap();
    // More than a pipe holds, so the command has opened its output and is at work.
    let mut input = child.stdin.take().unwrap();
    input.write_all(format!("a{}\n", " ".repeat(1000)).repeat(1000).as_bytes()).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(files(), before);
}
