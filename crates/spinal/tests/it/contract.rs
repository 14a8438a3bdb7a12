//! What scripts rely on: JSON fields, exit codes, and the same bytes on every run.

use std::io::{BufRead, BufReader};

use serde_json::json;

use crate::support::Scratch;

#[test]
fn the_json_of_parse_compare_and_test() {
    let scratch = Scratch::new();
    let expected = json!({
        "sentence": "a b c d",
        "strategy": "u-earley-earley",
        "accepted": true,
        "read": 4,
        "call_items": 32,
        "return_items": 24,
        "derivations": "1",
    });
    for arguments in [
        "parse anbncndn.lig",
        "compare anbncndn.lig -s u-earley-earley",
        "test anbncndn.lig -",
        "parse anbncndn.lig --rules paper",
    ] {
        let line =
            scratch.pipe("a b c d\n", &format!("{arguments} --format json")).json().remove(0);
        expected
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(name, value)| assert_eq!(&line[name], value, "{name} of {arguments}"));
    }
    assert_eq!(
        scratch.run("parse cyclic.lig a b --format json").field("derivations"),
        json!(["infinite", "1"])
    );
    assert_eq!(
        scratch.run("parse anbncndn.lig '' x --recognize --format json").field("accepted"),
        json!([true, false])
    );
    assert_eq!(scratch.run("compare copy.lig abab --format json").json().len(), 9);
    assert_eq!(scratch.run("lr nederhof.tag --format json").field("states"), json!([14]));
    let prefix = scratch.run("prefix anbncndn.lig -s r-earley-bu,early-pop --format json");
    assert_eq!(prefix.field("holds"), json!([false, true]));
    assert_eq!(
        prefix.field("witness"),
        json!([{"sentence": "b", "read": 1, "viable_prefix": 0}, null])
    );
}

#[test]
fn exit_codes() {
    let scratch = Scratch::new();
    scratch.write("wrong.txt", "2 : a b c d\n");
    let cases = [
        ("parse anbncndn.lig abcd", 0),
        ("parse anbncndn.lig abcd abc", 1),
        ("compare anbncndn.lig abc", 0),
        ("compare nederhof.tag 'a b c' -s lr,lr-backtrack,single-wrap --recognize", 0),
        ("parse anbncndn.lig abcd --recognize --format svg", 2),
        ("compare dense.tag aaaa -s lr,single-wrap --restrict", 1),
        ("test anbncndn.lig anbncndn.txt", 0),
        ("test anbncndn.lig wrong.txt", 1),
        ("diff anbncndn.lig abcd -s u-td-td,u-earley-earley", 0),
        ("diff anbncndn.lig abcd -s u-td-td,u-bu-bu", 1),
        ("prefix anbncndn.lig -s l-td-td --reduce", 0),
        ("prefix anbncndn.lig -s l-td-td", 1),
        ("trace anbncndn.lig abc", 1),
        ("parse dense.tag aa -s single-wrap", 2),
        ("parse anbncndn.lig abcd -s lr", 2),
        ("parse dense.tag aa -s lr-backtrack", 3),
        ("parse anbncndn.lig abcd --max-items 10", 3),
    ];
    for (arguments, code) in cases {
        let ran = scratch.run(arguments);
        assert_eq!(ran.code, code, "{arguments}: {ran:?}");
    }
}

#[test]
fn a_limit_stops_one_sentence_and_names_its_flag() {
    let scratch = Scratch::new();
    for (flag, value) in [("--max-items", "100000"), ("--max-memory", "8M"), ("--timeout", "1")] {
        let ran = scratch.run(&format!(
            "parse dense.tag aa {} aaa {flag} {value} --format json",
            "a".repeat(400)
        ));
        assert_eq!((ran.code, ran.field("derivations")), (3, json!(["2", null, "9"])));
        assert!(ran.json()[1]["limit"].as_str().unwrap().contains(flag));
    }
}

#[test]
fn threads_change_no_byte_and_shards_merge() {
    let scratch = Scratch::new();
    let run = |flags: &str| {
        scratch.run(&format!(
            "test english.tag english.txt -s u-td-td,lr,single-wrap --format json {flags}"
        ))
    };
    let whole = run("--jobs 1");
    assert_eq!(run("--jobs 3"), whole);
    let mut merged: Vec<_> =
        (1..=3).flat_map(|part| run(&format!("--shard {part}/3")).json()).collect();
    merged.sort_by_key(|line| line["line"].as_u64());
    assert_eq!(merged, whole.json());
}

#[test]
fn a_run_that_borrows_a_thread_gives_the_same_figures() {
    let scratch = Scratch::new();
    let run =
        |jobs| scratch.run(&format!("compare dense.tag aaaaaaaaaaaa --format json --jobs {jobs}"));
    let alone = run(1);
    assert!(alone.out.contains("useful_items"));
    assert_eq!(run(2), alone);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let scratch = Scratch::new();
    let mut child = scratch.command("generate mirror.lig --max-length 61").spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "c");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_users_schema_runs_without_rebuilding() {
    let scratch = Scratch::new();
    scratch.write(
        "mine.ron",
        scratch.run("examples 4-early-pop.ron").out.replace("\"early-pop\"", "\"mine\""),
    );
    let names = |flags: &str| {
        scratch
            .run(&format!("{flags} anbncndn.lig abcd --schema mine.ron --format json"))
            .field("strategy")
    };
    assert_eq!(names("parse"), json!(["mine"]));
    assert_eq!(names("parse -s r-bu-bu"), json!(["r-bu-bu", "mine"]));
    assert_eq!(names("parse -s mine,direct"), json!(["mine", "direct"]));
    assert_eq!(names("compare").as_array().unwrap().len(), 10);
}

#[test]
fn a_snapshot_check_fails_once_the_table_has_changed() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch
            .run("snapshot copy.lig abab '' -s r-td-bu,l-td-td --reduce --start T -o copy.ron")
            .code,
        0
    );
    let (stored, check) =
        (scratch.read("copy.ron"), || scratch.run("snapshot copy.lig --check -o copy.ron").code);
    assert_eq!(check(), 0);
    scratch.write("copy.lig", scratch.read("copy.lig") + "T[] -> \"b\"\n");
    assert_eq!((check(), scratch.read("copy.ron")), (1, stored));
}

#[test]
fn converted_grammars_keep_their_derivations() {
    let scratch = Scratch::new();
    let count = |grammar: &str, sentence: &str| {
        scratch
            .run(&format!("parse {grammar} '{sentence}' --no-features --format json"))
            .field("derivations")
    };
    let cases = [
        ("dense.tag", "--to lig", "a a a a"),
        ("counting.tag", "--to tag --ascii", "a b c d"),
        ("cross-serial.lig", "--to lig --reduce --ascii", "mer em Hans es huus hälfed aastriiche"),
        ("dense.lig", "--to lig --reduce", "a a a a"),
        ("catalan.cfg", "--to lig --normal-form", "a a a a"),
        ("english.tag", "--to tag --sentence 'the dog likes the dog'", "the dog likes the dog"),
        ("english.tag", "--to tag", "the dog likes the dog"),
    ];
    for (grammar, flags, sentence) in cases {
        assert_eq!(scratch.run(&format!("convert {grammar} {flags} -o converted")).code, 0);
        assert_eq!(count("converted", sentence), count(grammar, sentence), "{grammar} {flags}");
        assert_ne!(count("converted", sentence), json!(["0"]));
    }
}

#[test]
fn completions_name_commands_and_flags_for_each_shell() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let ran = Scratch::new().run(&format!("completions {shell}"));
        assert_eq!(ran.code, 0);
        assert!(ran.out.contains("snapshot") && ran.out.contains("max-memory"), "{shell}");
    }
}
