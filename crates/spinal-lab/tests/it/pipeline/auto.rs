//! `auto` against the conformance cases, the named strategies and bounds on its memory.

use std::collections::BTreeMap;

use spinal_lab::{Cause, Grammar, Options, Parser, Sentence};
use spinal_testkit::{LigShape, TagOptions, conformance, corpora, random_tag, tag_text};

use super::{load, parser, random_ligs, read, sentence, strategies};

#[test]
fn every_conformance_case_holds() {
    let mut ways = BTreeMap::<String, usize>::new();
    for case in ["lig.jsonl", "tag.jsonl", "single-wrap.jsonl"].into_iter().flat_map(conformance) {
        let auto = parser(&load(&case.grammar), "auto");
        let parse = auto.parse_sentence(&Sentence::from_words(&case.words)).unwrap();
        assert_eq!(parse.derivations().to_string(), case.fields["derivations"], "{}", case.fields);
        *ways.entry(parse.way().unwrap().into()).or_default() += 1;
    }
    assert!(ways["context-free"] > 10 && ways["backbone"] > 100, "{ways:?}");
}

/// Every string over `a` and `b` of at most `most` words.
fn strings(most: usize) -> impl Iterator<Item = Sentence> {
    let word = |bits: usize, place: usize| ["a", "b"][bits >> place & 1];
    (0..=most).flat_map(move |length| {
        (0..1 << length).map(move |bits| Sentence::from_words((0..length).map(|at| word(bits, at))))
    })
}

/// Holds `auto` against the default strategy, and gives how many of the strings are sentences.
fn agree(text: &str, strings: impl Iterator<Item = Sentence>) -> usize {
    const LISTED: usize = 30;
    let Ok(grammar) = Grammar::from_text(text) else { return 0 };
    let parsers = ["auto", "u-earley-earley"].map(|name| parser(&grammar, name));
    let accepts = |string: &Sentence| {
        let place = format!("{string} under\n{text}");
        let [auto, named] = parsers.each_ref().map(|one| one.parse_sentence(string).unwrap());
        assert_eq!(auto.derivations(), named.derivations(), "{place}");
        assert_eq!(parsers[0].recognize(&string.to_string()).unwrap(), named.accepted(), "{place}");
        if let Some(rejection) = auto.rejection().unwrap() {
            assert!(auto.read() >= rejection.viable_prefix, "{place}");
        }
        let [ours, theirs] = [&auto, &named].map(|parse| {
            let trees = parse.all_trees().take(LISTED).map(Result::unwrap);
            let mut trees: Vec<_> =
                trees.map(|tree| format!("{} {:?}", tree.derived(), tree.derivation())).collect();
            trees.sort();
            trees
        });
        assert_eq!(ours.len(), theirs.len(), "{place}");
        assert!(ours.len() == LISTED || ours == theirs, "{place}\n{ours:?}\n{theirs:?}");
        auto.accepted()
    };
    strings.filter(accepts).count()
}

#[test]
fn random_ligs_have_the_counts_and_trees_of_a_named_strategy() {
    let texts = random_ligs(14, &[LigShape::ContextFree, LigShape::General, LigShape::Normal]);
    assert!(texts.take(150).map(|text| agree(&text, strings(4))).sum::<usize>() > 200);
}

#[test]
fn random_tags_have_the_counts_and_trees_of_a_named_strategy() {
    let mut random = fastrand::Rng::with_seed(14);
    let texts = (0..100).map(|_| tag_text(&random_tag(&mut random, &TagOptions::default())));
    assert!(texts.map(|text| agree(&text, strings(4))).sum::<usize>() > 100);
}

/// A grammar with few productions for each nonterminal, most of which end in one, so that there
/// are chains to leap over.
fn right_recursive_grammar(random: &mut fastrand::Rng) -> Vec<String> {
    let (names, words) = (["S", "A", "B", "C"], ["\"a\"", "\"a\"", "\"b\""]);
    let mut productions = Vec::new();
    for head in names {
        for _ in 0..random.usize(2..=3) {
            let mut body: Vec<_> = (0..[0, 1, 1, 1, 1, 2][random.usize(..6)])
                .map(|_| match random.usize(..4) {
                    0 => names[random.usize(..4)],
                    _ => words[random.usize(..3)],
                })
                .collect();
            body.extend((random.usize(..3) > 0).then(|| names[random.usize(..4)]));
            let production = format!("{head} -> {}", body.join(" "));
            productions.extend((!productions.contains(&production)).then_some(production));
        }
    }
    productions
}

#[test]
fn leaps_over_right_recursion_lose_and_add_nothing() {
    let mut random = fastrand::Rng::with_seed(15);
    let texts = (0..200).map(|_| right_recursive_grammar(&mut random).join("\n"));
    let strings =
        || strings(7).filter(|string| string.words().len() < 3).chain(strings(8).step_by(23));
    assert!(texts.map(|text| agree(&text, strings())).sum::<usize>() > 500);
}

#[test]
fn deterministic_input_takes_linear_memory_whichever_way_it_recurses() {
    const REPEATS: usize = 3_000;
    let cases: &[(&str, &[&str])] = &[
        (r#"A -> "a" A |"#, &["a "]),
        (r#"A -> A "a" |"#, &["a "]),
        (r#"A -> "a" A "b" |"#, &["a ", "b "]),
        ("A -> \"a\" B |\nB -> \"b\" A", &["a b "]),
        ("A -> \"a\" A N |\nN ->", &["a "]),
        // No lookahead tells where these end.
        ("S -> A \"a\"\nA -> \"a\" A |", &["a "]),
        ("S -> A \"a\" \"a\"\nA -> W B | W\nB -> C\nC -> A\nW -> \"a\"", &["a "]),
        ("S[..] -> \"a\" S[..p] | T[..]\nT[..p] -> \"b\" T[..]\nT[] ->", &["a ", "b "]),
        ("S[..] -> S[..p] \"b\" | T[..]\nT[..p] -> T[..] \"a\"\nT[] ->", &["a ", "b "]),
        (r#"alpha = (S "a")  beta = (S "a" S*)"#, &["a "]),
        (r#"alpha = (S "a")  beta = (S S* "a")"#, &["a "]),
        (r#"alpha = (S "a")  beta = (S@NA "a" (S S*))"#, &["a "]),
    ];
    for (text, pieces) in cases {
        let options = Options::new().max_items(100 * REPEATS as u64).max_memory(64 << 20).trees(1);
        let auto = Parser::new(&read(text), &strategies("auto")[0], &options).unwrap();
        let words: String = pieces.iter().map(|piece| piece.repeat(REPEATS)).collect();
        let parse = auto.parse(&words).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!((parse.derivations().to_u64(), parse.trees().len()), (Some(1), 1), "{text}");
    }
}

#[test]
fn a_dense_forest_falls_back_on_a_named_strategy() {
    let auto = parser(&load("workloads/dense.lig"), "auto");
    let parse = auto.parse(&"a ".repeat(24)).unwrap();
    assert_eq!(parse.derivations().to_string(), "11034611568728260448");
    assert_eq!((parse.way(), parse.call_items()), (Some("u-earley-earley"), None));
}

#[test]
fn large_counts_are_exact() {
    let grammar = load("grammars/catalan.cfg");
    let [auto, named] = ["auto", "u-earley-earley"]
        .map(|name| parser(&grammar, name).parse(&"a ".repeat(90)).unwrap());
    assert_eq!(auto.derivations(), named.derivations());
    assert_eq!(auto.derivations().to_u64(), None);
}

#[test]
fn it_has_no_table_to_show_and_is_in_no_group() {
    let parse =
        parser(&load("grammars/copy.lig"), "auto").parse_sentence(&sentence("a a")).unwrap();
    let errors = [parse.table().err(), parse.listing().err(), parse.trace(0).err()];
    assert!(
        errors.into_iter().all(|error| matches!(error.unwrap().details(), Cause::Lacks { .. }))
    );
    assert!(!strategies("all").contains(&strategies("auto")[0]));
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn a_treebank_grammar_has_its_reference_sums_and_best_weights() {
    let folder = corpora().join("craft");
    let auto = parser(&load(folder.join("craft-pos.pcfg")), "auto");
    let reference = std::fs::read_to_string(folder.join("reference.jsonl")).unwrap();
    assert_eq!(reference.lines().count(), 14);
    for line in reference.lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let parse = auto.parse_sentence(&sentence(case["sentence"].as_str().unwrap())).unwrap();
        let best = parse.all_trees().next().unwrap().unwrap().weight();
        for (name, found) in [("inside", parse.weight()), ("viterbi", best)] {
            let error = found.unwrap().ln() - case[name].as_f64().unwrap().ln();
            assert!(error.abs() < 1e-6, "{name} of {}", case["sentence"]);
        }
    }
}
