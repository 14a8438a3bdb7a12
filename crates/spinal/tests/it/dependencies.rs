//! Heads, CoNLL-U and arcs. The heads were worked out from the grammars' trees.

use serde_json::json;

use crate::support::Scratch;

/// Its root and the tree that joins two clauses have no word, and `so` is no anchor.
const SILENT: &str = r#"%start T
top = (T S! End!)   join = (S S* Link!)   link = (Link "so" S!)   quiet = (S S* (Gap ε) End!)
verb = (S NP! V<>)   name = (NP N<>)   end = End<>   owner = (NP NP* G<>)   up = (S P{p}<> NP! V<>)
%word "Ada" "a|b" = name   %word "hums" = verb   %word "." "!" = end   %word "'s" = owner
%word "goes" = up {p} "up"
"#;

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("silent.tag", SILENT);
    scratch
}

#[test]
fn heads_are_the_attachments_of_the_derivation() {
    let scratch = scratch();
    for (grammar, sentence, heads) in [
        ("english.tag", "John likes the old dog", json!([2, 0, 5, 5, 2])),
        ("english.tag", "John thinks Mary sleeps", json!([2, 4, 4, 0])),
        ("english.tag", "John wakes Mary up", json!([2, 0, 2, 2])),
        ("silent.tag", "up Ada goes.", json!([3, 3, 0, 3])),
        ("silent.tag", "Ada hums ! .", json!([2, 0, 2, 2])),
        ("silent.tag", "Ada hums so Ada hums .", json!([2, 0, 2, 5, 3, 2])),
        ("anbncndn.lig", "a b c d", json!(null)),
    ] {
        for strategy in ["auto", "u-bu-bu", "r-earley-bu"] {
            let ran = scratch.run(&format!(
                "parse {grammar} '{sentence}' -s {strategy} --trees 1 --format json"
            ));
            assert_eq!(ran.field("trees")[0][0]["heads"], heads, "{sentence}: {}", ran.err);
        }
    }
}

#[test]
fn conllu_has_a_block_for_each_tree_and_for_each_rejection() {
    let sentences = "\"Ada's hums.\" 'hums Ada.' '' 'up a|b goes !'";
    let ran = scratch().run(&format!("parse silent.tag {sentences} --format conllu"));
    let expected = "\
# sent_id = 1-1\n# text = Ada's hums.\n# verdict = accepted, 1 derivation
1-2→Ada's→_→_→_→_→_→_→_→_
1→Ada→_→_→N→_→3→subst→_→Site=1|Tree=name[Ada]
2→'s→_→_→G→_→1→adjoin→_→Site=0|Tree=owner['s]
3→hums→_→_→V→_→0→root→_→SpaceAfter=No|Tree=verb[hums]
4→.→_→_→End→_→3→subst→_→Tree=end[.]\n
# sent_id = 2-0\n# text = hums Ada.\n# verdict = rejected
1→hums→_→_→_→_→_→_→_→_
2→Ada→_→_→_→_→_→_→_→SpaceAfter=No
3→.→_→_→_→_→_→_→_→_\n
# sent_id = 4-1\n# text = up a|b goes !\n# verdict = accepted, 1 derivation
1→up→_→_→P→_→3→coanchor→_→Tree=up[up+goes]
2→a|b→_→_→N→_→3→subst→_→Site=2|Tree=name[a_b]
3→goes→_→_→V→_→0→root→_→Tree=up[up+goes]
4→!→_→_→End→_→3→subst→_→Tree=end[!]\n\n";
    assert_eq!((ran.code, ran.out), (1, expected.replace('→', "\t")));
    let several =
        scratch().run("parse silent.tag 'Ada hums so Ada hums ! .' --trees 9 --format conllu");
    let ids: Vec<_> =
        several.out.lines().filter_map(|line| line.strip_prefix("# sent_id = ")).collect();
    assert_eq!(ids, ["1-1", "1-2"]);
}

#[test]
fn every_picture_has_an_arc_for_each_word() {
    let scratch = scratch();
    let long = format!("John likes the {}dog", "old ".repeat(30));
    for (format, arc, roots) in [
        ("text", "↓", 1),
        ("svg", "class=\"arc\"", 1),
        ("latex", "\\draw[->", 1),
        ("dot", " -> ", 0),
    ] {
        let ran = scratch
            .run(&format!("parse english.tag '{long}' --view dependencies --format {format}"));
        assert_eq!(ran.out.matches(arc).count(), 33 + roots, "{}", ran.out);
    }
    let report = scratch.run("report english.tag 'John sleeps' -s u-td-td -o report.html");
    assert!(report.code == 0 && scratch.read("report.html").contains("dependencies"));
}

#[test]
fn dependencies_need_a_lexicon() {
    for flags in ["--format conllu", "--view dependencies"] {
        let ran = Scratch::new().run(&format!("parse catalan.cfg a {flags}"));
        assert!(ran.code == 2 && ran.err.contains("a lexicon"), "{}", ran.err);
    }
}
