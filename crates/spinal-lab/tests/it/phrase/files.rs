//! Files of feature grammars, good and bad.

use spinal_lab::{Cause, Files, Grammar, LoadOptions, Options};
use spinal_testkit::fixtures;

use super::{both, count, read, read_with};

#[test]
fn each_mistake_has_its_place_and_cause() {
    let deep = format!("S -> A{}", "[f=".repeat(100_000));
    for (text, place, cause) in [
        ("S A", "1:3", "expected `->`, but found `A`"),
        ("S -> A ; A[f=1 -> 'a'", "2:2", "this `[` is not closed"),
        ("S -> A[f=1 g=2]", "1:12", "expected `,` or `]`, but found `g`"),
        ("S -> A[pl]", "1:10", "expected `=`, but found `]`"),
        ("S -> A[f=]", "1:10", "expected a value"),
        ("S -> A[f=1, +f]", "1:14", "this feature is given twice"),
        ("S -> A[f=(1)[]] B[g->(1)]", "1:22", "is marked `(1)`"),
        ("S -> A[f=(1)[], g=(1)[]]", "1:19", "already has a `(1)`"),
        ("S -> A[f=<a -> b]", "1:10", "this `<` is not closed"),
        ("S -> A[f={a, b]", "1:15", "expected `,` or `}`"),
        ("S -> 'é", "1:6", "this quote is not closed"),
        ("S -> A/ | B", "1:9", "expected a category, but found `|`"),
        ("S -> A [-0.5]", "1:9", "is negative"),
        ("S -> A ; %begin S", "2:1", "the directives are"),
        (&deep, "1:310", "nested more than 100 deep"),
    ] {
        let error = read_with(text, &LoadOptions::new()).unwrap_err().to_string();
        assert!(error.contains(&format!("g.fcfg:{place}\n")) && error.contains(cause), "{error}");
    }
}

#[test]
fn what_is_probably_a_slip_gets_a_warning() {
    for (text, warning) in [
        ("S -> 'a' | A [f=1] ; A -> 'a'", "after a space"),
        ("S -> 'a' | ?x", "matches no category that has a name"),
        ("S -> A[f=1, g=2] | A[g=2, f=1] ; A -> 'a'", "already on line 1"),
        ("S -> 'a' | ''", "leave the alternative blank"),
        ("S[f=1] -> S", "the language is empty"),
    ] {
        let warnings = read(text).warnings();
        assert!(warnings.len() == 1 && warnings[0].contains(warning), "{text}: {warnings:?}");
    }
}

#[test]
fn a_feature_grammar_is_told_by_its_content_where_that_is_plain() {
    for (text, has_features) in [
        ("S[s=(?a + ?b)] -> 'a'", true),
        ("% start S\nS -> A\nA[+f, -g] -> 'a'", true),
        ("S -> A/?x\nA/B -> 'a'", true),
        ("S -> '[f=1]' # A[f=1]", false),
        ("S[..] -> S[..+p] | 'a' S[..]", false),
    ] {
        for name in ["g", "g.cfg"] {
            let grammar = Grammar::from_text_with(name, text, &LoadOptions::new()).unwrap();
            assert_eq!(grammar.has_features(), has_features, "{text}");
        }
    }
}

#[test]
fn lines_continue_and_files_are_included_once() {
    let words = "%start N\n%include g.fcfg\nN[f=1]->'a' \\\n  | 'b' # nouns";
    let main = "% start S\n% include words.cfg\n% include 'words.fcfg'\nS -> N N";
    let options =
        LoadOptions::new().files(Files::from_iter([("words.fcfg", words), ("g.fcfg", main)]));
    let grammar = read_with(main, &options).unwrap();
    assert_eq!((count(&grammar, "a b"), grammar.warnings()), ("1".into(), vec![]));
    let error = read_with("S -> 'a' ; %include none", &options).unwrap_err().to_string();
    assert!(error.contains("cannot include none") && error.contains("g.fcfg:2:10"), "{error}");
}

#[test]
fn the_backbone_is_written_as_a_grammar_that_reads_back() {
    let grammar =
        read("S -> N [c=1] ; ?x -> W[is=?x] ; W[is=N] -> 'a' ; [c=1] -> 'b' ; [c=2] -> 'b'");
    let back = Grammar::from_text(&grammar.to_lig_text(false, &Options::new()).unwrap()).unwrap();
    assert_eq!((back.has_features(), count(&back, "a b")), (false, "1".into()));
}

#[test]
fn a_damaged_file_is_refused_with_a_place_or_parses() {
    let clean = std::fs::read_to_string(fixtures().join("grammars/questions.fcfg")).unwrap();
    let pieces =
        "[ ] ( ) { } < > = , + - / ? ?a ' | -> (1) ->(1) é \\ % # *type* *slash* (?a+?a) [a] <?a>";
    let (pieces, mut usable) = (Vec::from_iter(pieces.split(' ')), 0);
    for seed in 0..1500 {
        let (mut random, mut text) = (fastrand::Rng::with_seed(seed), clean.clone());
        let at = random.usize(..text.len() - 4);
        text.replace_range(at..at + random.usize(..4), pieces[random.usize(..pieces.len())]);
        match read_with(&text, &LoadOptions::new()) {
            Ok(grammar) => {
                let parse = both(&grammar)[0].parse("which owl does she feed").unwrap();
                assert_eq!(
                    parse.accepted(),
                    parse.all_trees().next().transpose().unwrap().is_some()
                );
                assert_eq!(parse.accepted(), parse.rejection().unwrap().is_none());
                usable += 1;
            }
            Err(error) => {
                let is_placed = error.to_string().contains("g.fcfg:");
                assert!(is_placed && !matches!(error.details(), Cause::Limit(_)), "{error}");
            }
        }
    }
    assert!((100..1400).contains(&usable), "{usable}");
}
