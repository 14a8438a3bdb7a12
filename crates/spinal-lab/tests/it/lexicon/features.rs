//! Features: what they keep, what they show, and how they explain a rejection.

use spinal_deduce::{Budget, LimitReached};
use spinal_formats::read_root_features;
use spinal_lexicon::{Operation, TagGrammar};

use super::{DEFAULT, counts, english, grammar, parse, parse_with, select};

fn first_clash(grammar: &TagGrammar, sentence: &str) -> String {
    parse(grammar, sentence).clashes[0].to_string()
}

#[test]
fn a_clash_names_its_feature_tree_node_and_words() {
    let english = english();
    assert_eq!(
        first_clash(&english, "Sue thinks the old dogs likes Mary"),
        "at NP (1) of transitive[likes], over \"the old dogs\": it needs agr.third=+, but noun[dogs] has agr.third=-"
    );
    let clash = &parse(&english, "Sue thinks Mary likes he").clashes[0];
    assert_eq!(
        (&clash.feature[..], &clash.values, &clash.words),
        ("case", &["acc".into(), "nom".into()], &(4..5))
    );
    assert!(matches!(clash.operation, Operation::Substitution(_)));
}

#[test]
fn the_first_clash_is_the_same_under_every_strategy() {
    let english = english();
    let selection = select(&english, "John like Mary");
    for schema in super::SCHEMATA.iter() {
        let parsed = parse_with(&selection, schema.name(), &Budget::default()).unwrap();
        assert_eq!(parsed.clashes[0].feature, "agr.third", "{}", schema.name());
    }
}

#[test]
fn every_kind_of_clash_is_explained() {
    let text = r#"
        %root [done=+]
        must = (S (X[f=p][f=q] "x"))   helper = (X[][f=p] "h" X*[f=r])
        whole = (S[done=-] "w")        word = (S V<>[][f=p])
        %word "v" = word [f=q]"#;
    let explanations = ["x", "h x", "w", "v"].map(|sentence| first_clash(&grammar(text), sentence));
    assert_eq!(
        explanations,
        [
            "at X (1) of must, over \"x\": nothing adjoins, but its top has f=p and its bottom f=q",
            "at X (1) of must, over \"h x\": it has f=q, but the adjoined helper has f=r",
            "at S (root) of whole, over \"w\": it has done=-, but a sentence needs done=+",
            "at V (1) of word[v], over \"v\": it has f=p, but the lexicon gives f=q",
        ]
    );
}

#[test]
fn a_sentence_with_many_clashes_is_still_explained() {
    assert!(!parse(&english(), "him think them thinks a dogs likes he").clashes.is_empty());
}

#[test]
fn derived_nodes_show_the_reading_that_unifies() {
    let english = english();
    let (selection, parsed) = (select(&english, "do you sleep"), parse(&english, "do you sleep"));
    let features = selection.features_of(&parsed.derivations[0], &Budget::default()).unwrap();
    assert_eq!(
        features.iter().map(ToString::to_string).collect::<Vec<_>>(),
        [
            "[inv=+, mode=ind]",
            "[agr=[third=-]]",
            "[]",
            "[agr=[third=-], inv=-, mode=base]",
            "[agr=[third=-], case=nom, pronoun=+, wh=-]",
            "[agr=[third=-], case=nom, wh=-]",
            "[]",
            "[agr=[third=-], mode=base]",
            "[agr=[third=-], mode=base]",
            "[]",
        ]
    );
}

#[test]
fn root_features_can_be_replaced() {
    let mut english = english();
    for (demand, question, statement) in [("inv=+", "1 of 1", "0 of 2"), ("[]", "1 of 1", "1 of 2")]
    {
        english.set_root_features(&read_root_features("flag", demand).unwrap());
        assert_eq!(
            [counts(&english, "does he sleep"), counts(&english, "he sleeps")],
            [question, statement]
        );
    }
    assert!(
        read_root_features("flag", "inv").is_err()
            && read_root_features("flag", "[a=b] c").is_err()
    );
}

#[test]
fn readings_that_all_unify_count_once() {
    let text = r#"t = (S V<>)  %word "v" = t [f=x]  %word "v" = t [f=y]  %word "v" = t"#;
    assert_eq!(counts(&grammar(text), "v"), "1 of 1");
}

#[test]
fn counts_are_exact_far_beyond_listing() {
    // Every bracketing of an even number of words has even parity.
    let text = r#"
        %root [odd=-]
        leaf = (S[odd=+] "a")
        same = (S[odd=-] S![odd=?p] S![odd=?p])
        left = (S[odd=+] S![odd=+] S![odd=-])
        right = (S[odd=+] S![odd=-] S![odd=+])"#;
    let count = |words: usize| parse(&grammar(text), &"a ".repeat(words)).count.to_string();
    assert_eq!([count(30), count(9)], ["1002242216651368", "0"]);
}

#[test]
fn cyclic_structures_unify_and_are_shown() {
    let text = r#"t = (S[next=?x&[next=?x, f=a]][next.next.next.f=?v, got=?v] "a")
                  u = (S[next=?x&[next=?x, f=a]] X![g=?x] "b")  x = (X[g.next.next.f=b] ε)"#;
    let grammar = grammar(text);
    let derivation = &parse(&grammar, "a").derivations[0];
    let shown = select(&grammar, "a").features_of(derivation, &Budget::default()).unwrap();
    assert_eq!(shown[0].to_string(), "[got=a, next=[f=a, next=<next>]]");
    assert_eq!(counts(&grammar, "b"), "0 of 1");
}

#[test]
fn features_may_cut_a_cycle_or_leave_it() {
    let with =
        |auxiliary: &str| counts(&grammar(&format!("t = (S[][n=0] \"a\")  {auxiliary}")), "a");
    assert_eq!(with("u = (S[][n=1] S*[n=0])  v = (S[][n=2] S*[n=1])"), "3 of infinite");
    assert_eq!(with("u = (S[][n=?n] S*[n=?n])"), "infinite of infinite");
}

#[test]
fn structures_that_grow_for_ever_reach_a_named_limit() {
    for growth in [
        "u = (S[n.s=?n] S![n=?n])",
        "u = (S[n.l=?n] S![n=?n])  v = (S[n.r=?n] S![n=?n])",
        "u = (S[n=[l=?l, r=?r]] S![n=?l] S![n=?r])  e = (S[n=0] ε)",
        "u = (S[][n.s=?n] S*[n=?n])",
    ] {
        let grammar = grammar(&format!("t = (S[][n=0] \"a\")  {growth}"));
        let result = parse_with(&select(&grammar, "a"), DEFAULT, &Budget::default());
        assert!(matches!(result, Err(LimitReached::Fixed { .. })), "{growth}: {result:?}");
    }
}

#[test]
fn a_long_sentence_needs_no_deep_stack() {
    let grammar = grammar(r#"end = (S[n=0] "b")  more = (S@NA[n=?n] "a" S![n=?n])  %root [n=0]"#);
    assert_eq!(counts(&grammar, &("a ".repeat(5_000) + "b")), "1 of 1");
}
