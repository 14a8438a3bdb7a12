use spinal_forest::Count;
use spinal_formats::{Expectation, SentenceReader, Source};
use spinal_testkit::fixtures;

use super::{General, classify, default_schema, single_wrap, tag, tag_file, words};

/// The counts of sentences under a grammar in the class, on which both parsers must agree.
fn counts<const N: usize>(grammar: &str, sentences: [&str; N]) -> [String; N] {
    let tag = tag(grammar);
    assert!(classify(&tag).in_class());
    let general = General::new(&tag, &default_schema());
    sentences.map(|sentence| {
        let found = single_wrap(&tag, &words(&tag, sentence));
        assert_eq!(found, general.parse(&words(&tag, sentence)), "{sentence}");
        found.count.to_string()
    })
}

#[test]
fn a_right_tree_does_not_land_left_of_the_foot() {
    let grammar = r#"alpha = (S "c")  l = (S "a" S*)  r = (S S* "b")"#;
    assert_eq!(counts(grammar, ["a c b", "a b c"]), ["2", "0"]);
}

#[test]
fn constraints_tie_the_two_sides_together() {
    let grammar = r#"alpha = (S "c")  l = (S@SA{r} "a" S*)  r = (S@SA{l} S* "b")"#;
    assert_eq!(counts(grammar, ["a a c b", "a a c", "a a c b b"]), ["1", "0", "2"]);
}

#[test]
fn a_foot_may_span_nothing_and_a_root_or_foot_may_be_the_wrapping_node() {
    let at_root = r#"alpha = (S ε)  w = (S "a" S* "b")"#;
    assert_eq!(counts(at_root, ["", "a b", "a a b b", "a b a b"]), ["1", "1", "1", "0"]);
    let at_foot = r#"alpha = (S ε)  w = (S@NA "a" S*@SA{w} "b")"#;
    assert_eq!(counts(at_foot, ["", "a b", "a a b b", "a b a b"]), ["1", "1", "1", "0"]);
}

#[test]
fn a_wordless_light_tree_gives_infinitely_many_derivations() {
    assert_eq!(counts(r#"alpha = (S "c")  e = (S ε S*)"#, ["c", "c c"]), ["infinite", "0"]);
}

#[test]
fn the_dense_workload_is_refused_and_restricted() {
    let tag = tag_file(fixtures().join("workloads/dense.tag"));
    let wrapping = classify(&tag);
    let offenders: Vec<_> = wrapping.offences().iter().map(|one| &*one.tree_name).collect();
    assert_eq!(offenders, ["left", "right", "wrap"]);
    let counts = (1..=6).map(|n| single_wrap(&tag, &words(&tag, &"a ".repeat(n))).count);
    assert!(counts.eq([1, 2, 9, 40, 178, 792].map(Count::from)));
}

#[test]
fn the_example_grammars_are_admitted_and_meet_their_expectations() {
    for name in ["counting", "copying", "dutch", "dense-wrap"] {
        let path = fixtures().join("grammars").join(name);
        let tag = tag_file(path.with_extension("tag"));
        assert!(classify(&tag).in_class(), "{name}");
        let general = General::new(&tag, &default_schema());
        let reader = SentenceReader::new(tag.terminals().iter().map(|(_, word)| word));
        let source = Source::read(path.with_extension("txt")).unwrap();
        let sentences = reader.expectations(true).read_file(&source).unwrap().value;
        assert!(sentences.len() > 5, "{name}");
        for sentence in sentences {
            let text = sentence.words().join(" ");
            let found = single_wrap(&tag, &words(&tag, &text));
            let expected = match &sentence.expectation() {
                Expectation::Derivations(count) => count,
                Expectation::Rejected => "0",
                other => panic!("{name}: {text} expects {other:?}, not a count"),
            };
            assert_eq!(found.count.to_string(), expected, "{name}: {text}");
            assert_eq!(found, general.parse(&words(&tag, &text)), "{name}: {text}");
        }
    }
}
