//! XTAG folders other than the English one. The counts were worked out from the files.

use crate::reading::{check, fault};
use crate::support::Scratch;

const CORE: &str = "x/grammar/core.trees";

fn append(scratch: &Scratch, file: &str, text: &str) {
    scratch.write(file, scratch.read(file) + text);
}

#[test]
fn the_mark_is_part_of_a_trees_name() {
    let scratch = fault("xtag-same-name");
    check(&scratch, "x", &[("old owls nap", 1), ("old nap", 0), ("owls owls nap", 0)], &[]);
    let trees = scratch.run("convert x --to tag --sentence 'old owls nap'").out;
    assert!(trees.contains("NP-2") && trees.contains("owls"), "{trees}");
}

#[test]
fn a_tree_that_is_declared_again_is_named_in_a_warning() {
    let again = "(\"\u{2}NP\") ((((\"NP\" . \"\"))) ((((\"N\" . \"\")) :headp T)))\n";
    let scratch = fault("xtag-same-name");
    append(&scratch, CORE, again);
    check(&scratch, "x", &[("old owls nap", 1)], &["the tree NP is skipped"]);
    let scratch = fault("xtag-same-name");
    scratch.write("x/grammar/name.trees", again);
    append(&scratch, "x/syntax/lex.flat", "<<INDEX>>Al<<ENTRY>>Al<<POS>>N<<FAMILY>>name\n");
    check(&scratch, "x", &[("owls nap", 1), ("Al nap", 1)], &["so this one is NP-3"]);
}

#[test]
fn one_odd_tree_is_skipped_or_mended() {
    let leaf = |label: &str, mark: &str| format!("((((\"{label}\" . \"\")) {mark}))");
    let tree = |header: &str, children: &[&str]| {
        format!("(\"odd\" {header}) ((((\"S\" . \"r\"))) {})\n", children.concat())
    };
    let (word, foot) = (leaf("hoot", ""), leaf("S", ":footp T"));
    let inner = |mark: &str| format!("((((\"V\")) {mark}) {word})");
    for (text, count, warning) in [
        (tree("", &[&word, &foot, &foot]), 0, "odd is skipped: the tree odd has two feet"),
        (tree("", &[&word, &leaf("NP", ":footp T")]), 0, "odd is skipped: the foot of odd is"),
        (tree("", &[&inner(":substp T")]), 0, "odd is skipped: V in odd is marked as a leaf"),
        (tree("", &["(V)"]), 0, "odd is skipped: expected a node"),
        ("(\"odd\")\n".to_owned(), 0, "odd is skipped: this header has no tree"),
        (format!("{word}\n"), 0, "on line 1 is skipped"),
        (tree("", &[&inner(":constraints (\"x\")")]), 1, "a constraint in odd is neither"),
        (
            tree(":UNIFICATION-EQUATIONS \"S_r:<a> b\nS_r:<a> = b\"", &[&word]),
            1,
            "equations of odd",
        ),
    ] {
        let scratch = fault("xtag-same-name");
        scratch.write(CORE, text + &scratch.read(CORE));
        check(&scratch, "x", &[("old owls nap", 1), ("hoot", count)], &[warning]);
    }
}

#[test]
fn the_start_feature_is_that_of_the_named_file_and_of_no_comment() {
    let scratch = fault("xtag-start-feature");
    check(&scratch, "two/b.gram", &[("hum", 1)], &[]);
    check(&scratch, "two/a.gram", &[("hum", 0)], &[]);
    check(&scratch, "two", &[("hum", 0)], &["of the folder's 2 .gram files"]);
    check(&scratch, "comment", &[("hum", 1)], &[]);
    let hidden =
        "#| :start-feature \"<mode> = ind\" |# (defgrammar a (:pretty-name \":start-feature\"";
    scratch.write("comment/a.gram", format!("{hidden} :START-FEATURE \"<mode> = ger\"))"));
    check(&scratch, "comment", &[("hum", 0)], &[]);
}

#[test]
fn a_file_that_is_not_listed_is_left_out_or_warned_of() {
    let scratch = fault("xtag-unlisted-file");
    check(&scratch, "x/tiny.gram", &[("owls nap", 1)], &["so it is not read"]);
    check(
        &scratch,
        "x",
        &[("owls nap", 2)],
        &["tiny.gram does not list draft.trees, but it is read"],
    );
    std::fs::remove_file(scratch.path().join("x/grammar/draft.trees")).unwrap();
    scratch.write("x/syntax/old.flat", "<<INDEX>>cats<<ENTRY>>cats<<POS>>N<<TREES>>NP\n");
    scratch.write(
        "x/tiny.gram",
        "(defgrammar t (:tree-files \"core\" \"gone\") (:lexicon-files \"lex\"))",
    );
    check(&scratch, "x/tiny.gram", &[("cats nap", 0)], &["old.flat", "is not in grammar/: gone"]);
}

#[test]
fn unknown_names_agree_and_only_auxiliaries_are_negated() {
    let counts = [
        ("Ada hum", 0),
        ("Adas hum", 1),
        ("Ada does n't hum", 1),
        ("Ada hums't", 0),
        ("Ada humsn't", 0),
        ("they while", 0),
    ];
    check(&Scratch::new(), "xtag", &counts, &["NP_9 in plain", "mark on its name"]);
}

#[test]
fn a_lemma_is_reached_though_the_morphology_lacks_its_category() {
    let scratch = Scratch::new();
    append(
        &scratch,
        "xtag/syntax/lexicon.flat",
        "<<INDEX>>bee<<ENTRY>>bee<<POS>>V<<FAMILY>>Tplain\n",
    );
    let ran = scratch.run("parse xtag --format json 'they bee' 'Ada bee'");
    assert_eq!(ran.field("accepted"), serde_json::json!([true, false]));
}

#[test]
fn treebank_tags_stand_for_the_grammars_own() {
    let sentences = "'they/PRP wait/VBP on/IN them/PRP' 'bees/NNS hum/NN' 'Ada/NNP hum/VBP' \
                     'wasps/NNS hum/VBP' 'wasps/NNS hums/VBZ' \"Ada/NNP does/VBZ n't/RB hum/VB\"";
    let ran = Scratch::new().run(&format!("parse xtag --tagged --format json {sentences}"));
    assert_eq!(ran.field("accepted"), serde_json::json!([true, false, false, true, false, true]));
}

#[test]
fn a_tag_that_says_nothing_is_warned_of_once_and_listed_in_json() {
    let scratch = Scratch::new();
    scratch.write("tagged.txt", "they/PRP hum/V\nthey/Pron hum/Verb\nbees/nns hum/Verb\n");
    let ran = scratch.run("parse xtag --tagged --format json --input tagged.txt");
    let ignored = serde_json::json!([null, ["hum/Verb"], ["bees/nns", "hum/Verb"]]);
    assert_eq!((ran.code, ran.field("ignored_tags")), (0, ignored));
    for command in ["test xtag tagged.txt", "compare xtag 'they/PRP hum/Verb' 'Ada/Verb hums/V'"] {
        let warnings = scratch.run(&format!("{command} --tagged")).err;
        assert_eq!(warnings.matches("no part of speech `Verb`").count(), 1, "{warnings}");
    }
    assert_eq!(scratch.run("parse catalan.cfg --tagged a/N").err, "");
}

#[test]
fn a_split_token_is_shown_in_text_and_json() {
    let scratch = Scratch::new();
    let sentences = "\"Ada's bees hum\" 'bees hum'";
    let ran = scratch.run(&format!("parse xtag {sentences}"));
    assert!(ran.out.contains("read as: Ada 's bees hum\n"), "{}", ran.out);
    let words = scratch.run(&format!("parse xtag {sentences} --format json")).field("words");
    assert_eq!(words, serde_json::json!([["Ada", "'s", "bees", "hum"], null]));
}

#[test]
fn a_mark_that_the_lexicon_lacks_hides_no_word_and_is_not_guessed() {
    let scratch = Scratch::new();
    let ran = scratch.run("parse xtag 'they hums…' 'they hums]' 'they …' --format json");
    assert_eq!(ran.field("unknown_words"), serde_json::json!([["…"], ["]"], ["…"]]));
}

#[test]
fn routine_warnings_take_one_line_outside_check_and_slips_stay_whole() {
    let scratch = Scratch::new();
    let brief = "xtag: 2 routine warnings (`spinal check` lists them)\n";
    assert_eq!(scratch.run("parse xtag 'they hum'").err, brief);
    for command in ["check xtag", "parse xtag 'they hum' -v"] {
        assert_eq!(scratch.run(command).err.matches("warning: ").count(), 2);
    }
    append(&scratch, "xtag/syntax/lexicon.flat", "<<INDEX>>a<<ENTRY>>a<<POS>>V<<FAMILY>>Tplian\n");
    let warnings = scratch.run("parse xtag 'they hum'").err;
    assert!(warnings.contains("is ignored: Tplian") && warnings.ends_with(brief), "{warnings}");
}

#[test]
fn a_listed_family_may_be_spelled_as_its_file_or_as_its_name() {
    let scratch = fault("xtag-unlisted-file");
    let grammar = scratch.path().join("x/grammar");
    std::fs::rename(grammar.join("draft.trees"), grammar.join("Tv_p.trees")).unwrap();
    for name in ["Tv_p", "TvP"] {
        scratch.write("x/tiny.gram", format!("(defgrammar t (:tree-files \"core\" \"{name}\"))"));
        check(&scratch, "x/tiny.gram", &[("owls nap", 2)], &[]);
    }
}

#[test]
fn a_lexicon_that_is_dense_with_marks_is_not_taken_for_binary() {
    let scratch = fault("xtag-same-name");
    let entry = format!("<<INDEX>>Al<<ENTRY>>Al<<POS>>N<<TREES>>{}\n", "\u{2}NP ".repeat(9));
    scratch.write("x/syntax/names.flat", entry);
    check(&scratch, "x", &[("Al nap", 1)], &[]);
}
