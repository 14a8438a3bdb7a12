//! Bad files and bad usage: a message with the cause, exit code 2, and nothing lost.

use crate::support::Scratch;

#[test]
fn each_fault_is_named() {
    let scratch = Scratch::new();
    scratch.write("empty.lig", "");
    scratch.write("binary.lig", [0u8, 1, 2, 255, 0, 0, 7]);
    scratch.write("bad.lig", "S -> \"a\nS[..] -> A B\n");
    scratch.write(
        "bad.ron",
        scratch
            .run("examples 5-direct.ron")
            .out
            .replace("∇(t,n)[] ↦ ∇(r,s+1)[..]", "∇(t,n)[..] ↦ ∇(r,s+1)[..]"),
    );
    let cases = [
        "check empty.lig",
        "check binary.lig",
        "check bad.lig",
        "check missing.lig",
        "parse anbncndn.lig",
        "parse anbncndn.lig abcd -s u-early-early",
        "parse anbncndn.lig abcd --schema bad.ron",
        "parse anbncndn.lig abcd --format csv",
        "parse anbncndn.lig abcd -o nowhere/out.txt",
        "table anbncndn.lig a b c d",
        "table anbncndn.lig abcd --why 56",
        "table anbncndn.lig abcd -s nine",
        "table nederhof.tag 'a b c' -s lr-backtrack",
        "trace catalan.cfg aaa --derivation 3",
        "diff anbncndn.lig copy.lig",
        "diff bad.ron copy.lig",
        "growth anbncndn.lig 'a^m'",
        "convert anbncndn.lig --to tag",
        "convert anbncndn.lig -o anbncndn.lig",
        "parse dutch.tag dat -s lr --reduce",
        "lr anbncndn.lig",
    ];
    let messages = cases.map(|arguments| {
        let ran = scratch.run(arguments);
        assert_eq!((ran.code, &*ran.out), (2, ""), "{arguments}: {}", ran.err);
        format!("$ spinal {arguments}\n{}", ran.err)
    });
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn a_command_that_fails_leaves_its_output_file_as_it_was() {
    let scratch = Scratch::new();
    scratch.write("kept.ron", "precious");
    let files = || std::fs::read_dir(scratch.path()).unwrap().count();
    let before = files();
    assert_eq!(
        scratch.run("snapshot dense.tag a aaaaaaaaaaaa --max-items 2000 -o kept.ron").code,
        3
    );
    assert_eq!((scratch.read("kept.ron"), files()), ("precious".into(), before));
}

#[test]
fn the_counts_of_a_test_file_are_not_taken_for_words_in_silence() {
    let scratch = Scratch::new();
    let warnings = scratch.run("snapshot dutch.tag --input dutch.txt").err;
    assert_eq!(warnings.matches("`1 :` is read as words").count(), 1, "{warnings}");
    assert_eq!(scratch.run("test dutch.tag dutch.txt").err, "");
}

#[test]
fn a_sentence_past_the_limit_of_words_is_refused() {
    let ran = Scratch::new().pipe(&"a ".repeat(60_001), "parse catalan.cfg");
    assert!(ran.code == 2 && ran.err.contains("60000 words"), "{}", ran.err);
}

#[test]
fn no_file_of_a_grammar_is_written_over() {
    let scratch = Scratch::new();
    for (grammar, part) in
        [("tulipac/french.tag", "tulipac/trees.tag"), ("xtag", "xtag/syntax/lexicon.flat")]
    {
        let before = scratch.read(part);
        assert_eq!(
            (scratch.run(&format!("check {grammar} -o {part}")).code, scratch.read(part)),
            (2, before)
        );
    }
}

#[test]
fn a_known_word_under_a_wrong_tag_is_not_called_unknown() {
    let ran =
        Scratch::new().run("parse english.tag 'John/V likes/V Mary/Name' --tagged --format json");
    assert_eq!(ran.field("rejection")[0]["reason"], "unusable_word");
}

#[test]
fn a_missing_file_that_is_built_in_comes_with_the_way_to_fetch_it() {
    let scratch = Scratch::new();
    for name in ["copy.lig", "copy.txt"] {
        std::fs::remove_file(scratch.path().join(name)).unwrap();
    }
    let run = || scratch.run("test copy.lig copy.txt --schema 5-direct.ron");
    for _ in 0..3 {
        let ran = run();
        assert_eq!(ran.code, 2);
        let advice = ran.err.split('`').nth(1).and_then(|command| command.strip_prefix("spinal "));
        assert_eq!(scratch.run(advice.unwrap()).code, 0);
    }
    assert_eq!(run().code, 0);
}

#[test]
fn restrict_says_when_no_strategy_heeds_it() {
    let scratch = Scratch::new();
    for command in ["parse", "compare", "prefix", "snapshot", "report"] {
        let is_noted = |strategies| {
            let ran =
                scratch.run(&format!("{command} dense.tag aa --restrict -s {strategies} -o out"));
            ran.err.contains("--restrict changes nothing")
        };
        assert_eq!((is_noted("u-td-td"), is_noted("u-td-td,single-wrap")), (true, false));
    }
}

#[test]
fn test_says_which_rejections_hold_only_through_unknown_words() {
    let scratch = crate::reading::fault("message-test-unknown-word");
    let ran = scratch.run("test g.cfg t.txt");
    assert!(ran.out.contains("2 expected rejections hold only through an unknown word"), "{ran:?}");
    // The third is wrong for all to see, since a first capital is no other word.
    assert!(ran.code == 1 && ran.out.contains("read as: bees hum"), "{ran:?}");
    assert!(scratch.run("test g.cfg t.txt -v").out.contains("hum."));
    scratch.write("known.txt", "* hum bees\n");
    assert!(!scratch.run("test g.cfg known.txt").out.contains("unknown"));
}
