//! Why `parse` says that a sentence is rejected.

use serde_json::{Value, json};

use crate::reading::fault;
use crate::support::Scratch;

fn rejection(scratch: &Scratch, arguments: &str) -> Value {
    scratch.run(&format!("parse {arguments} --format json")).field("rejection")[0].clone()
}

/// Each fragment as its category, or a dash, and its words.
fn fragments(rejection: &Value) -> Vec<String> {
    let show = |one: &Value| {
        let words = one["words"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        format!("{}:{}", one["category"].as_str().unwrap_or("-"), words.collect::<String>())
    };
    rejection["fragments"].as_array().unwrap().iter().map(show).collect()
}

#[test]
fn a_guessed_start_symbol_is_named_where_another_would_do() {
    let scratch = fault("message-start-symbol");
    let out = scratch.run("parse start.cfg '1 + 2'").out;
    assert!(out.contains("taken to be D, but the sentence parses as E (try --start E)"), "{out}");
    assert_eq!(scratch.run("parse start.cfg '1 + 2' --start E").code, 0);
    assert_eq!(rejection(&scratch, "start.cfg '1 + 2'")["other_starts"], json!(["E"]));
    for unrelated in ["start.cfg '1 + 2' --start D", "start.cfg '1 1'"] {
        assert_eq!(rejection(&scratch, unrelated)["guessed_start"], Value::Null);
    }
    scratch.write("g.tag", "noun = (NP \"bees\")  clause = (Clause NP! \"hum\")");
    assert_eq!(rejection(&scratch, "g.tag 'bees hum'")["other_starts"], json!(["Clause"]));
}

#[test]
fn a_barren_nonterminal_is_named_where_the_sentence_needs_it() {
    let scratch = fault("message-start-symbol");
    let out = scratch.run("parse barren.cfg 'a b'").out;
    assert!(out.contains("it needs L, which derives nothing"), "{out}");
    assert_eq!(rejection(&scratch, "barren.cfg 'b a'")["barren"], Value::Null);
    scratch.write("two.lig", "S[..] -> 'a' L[..p] M[] | 'b' N[..]\nS[] -> 'c'\nL[..] -> L[..] 'x'\nM[..] -> M[..]\nN[..] -> N[..]");
    assert_eq!(rejection(&scratch, "two.lig 'a x'")["barren"], json!(["L", "M"]));
    assert_eq!(rejection(&scratch, "two.lig 'b x'")["barren"], json!(["N"]));
}

#[test]
fn a_star_against_the_first_word_expects_a_rejection() {
    let ran = fault("message-misleading-help").run("test g.cfg t.txt");
    assert!(ran.code == 0 && !ran.out.contains("unknown"), "{ran:?}");
}

#[test]
fn the_fewest_fragments_are_found_in_every_formalism() {
    let scratch = Scratch::new();
    // The longest first fragment would leave three more.
    scratch.write("g.cfg", "%start S\nS -> A 'x' | B 'x' | C 'x'\nA -> 'a' 'b' 'c'\nB -> 'a' 'b'\nC -> 'c' 'd' 'e' 'f'");
    assert_eq!(fragments(&rejection(&scratch, "g.cfg 'a b c d e f'")), ["B:ab", "C:cdef"]);
    scratch.write("g.lig", "S[..] -> 'a' S[..p] | T[..]\nT[..p] -> T[..] 'b'\nT[] -> 'c'");
    scratch.write("g.tag", "alpha = (S \"c\")  beta = (S \"a\" S* \"b\")");
    for arguments in ["g.lig -s auto", "g.lig -s r-bu-bu", "g.tag -s auto", "g.tag -s lr"] {
        let found = rejection(&scratch, &format!("{arguments} 'a a a c b b'"));
        assert_eq!(fragments(&found), ["-:a", "S:aacbb"], "{arguments}");
        assert_eq!(found["fragments"][1]["position"], 2);
    }
}

#[test]
fn features_hold_within_a_fragment_and_a_word_with_no_use_is_named() {
    let scratch = Scratch::new();
    let english = spinal_testkit::fixtures().join("grammars/english.tag");
    scratch.write("g.tag", std::fs::read_to_string(english).unwrap());
    let found = rejection(&scratch, "g.tag 'the dogs sleeps'");
    assert_eq!(fragments(&found), ["NP:thedogs", "-:sleeps"]);
    assert_eq!(
        (&found["reason"], &found["stranded_words"][0]["position"]),
        (&json!("features"), &json!(3))
    );
}

#[test]
fn a_feature_grammar_has_fragments_that_unify_and_have_no_gap() {
    let scratch = Scratch::new();
    for strategy in ["auto", "u-td-td"] {
        let found = |sentence| {
            fragments(&rejection(&scratch, &format!("questions.fcfg -s {strategy} '{sentence}'")))
        };
        assert_eq!(found("her feeds them"), ["NP:her", "VP:feedsthem"]);
        assert_eq!(found("the the owls nap"), ["Det:the", "S:theowlsnap"]);
        assert_eq!(found("she feeds"), ["NP:she", "V:feeds"]);
    }
    scratch.write("g.fcfg", "N[+pl] -> 'owls'\nS -> N[+pl] 'nap'");
    assert_eq!(rejection(&scratch, "g.fcfg 'owls nap'")["other_starts"], json!(["S"]));
}

#[test]
fn a_search_that_would_outlast_the_verdict_is_given_up() {
    let scratch = Scratch::new();
    let dense = std::fs::read_to_string(spinal_testkit::fixtures().join("workloads/dense.tag"));
    scratch.write("g.tag", dense.unwrap() + "\nother = (X \"b\")");
    let found = rejection(&scratch, &format!("g.tag '{}b'", "a ".repeat(30)));
    assert_eq!(
        (&found["reason"], &found["prefix_unknown"]),
        (&json!("no_derivation"), &json!(true))
    );
    assert_eq!(rejection(&scratch, "g.tag 'a a b'")["position"], 3);
}
