//! What the notation means.

use spinal_lab::{Count, LoadOptions, Options, Parser, Reason, Strategy};
use spinal_testkit::fixtures;

use super::{both, count, read, read_with};

/// Each line has a grammar, a sentence, and the trees of NLTK 3.10's `FeatureChartParser`.
#[test]
fn counts_are_those_of_nltk() {
    for line in include_str!("nltk.tsv").lines() {
        let [grammar, sentence, trees] = line.split('\t').collect::<Vec<_>>()[..] else { panic!() };
        assert_eq!(count(&read(grammar), sentence), trees, "{line}");
    }
}

#[test]
fn logic_blocks_nothing_and_one_line_says_so() {
    let grammar = read(
        "S -> A[s=?x] B[s=?x] A[s=c] B[t={c}] ; A[s=<\\x.(a(x) -> b(x))>] -> 'a' ; B[s=<b>, t={<b>}] -> 'b'",
    );
    assert_eq!(count(&grammar, "a b a b"), "1");
    let said = "warning: values in <…> are not evaluated, and never block a parse";
    assert_eq!(grammar.warnings(), [said]);
}

#[test]
fn nameless_categories_unify_and_cycles_are_counted() {
    let grammar = read("[c=S] -> [c=N, n=?n] [c=V, n=?n] ; [c=N, n=1] -> 'a' ; [c=V] -> 'b'");
    assert_eq!([count(&grammar, "a b"), count(&grammar, "b a")], ["1", "0"]);
    let grammar = read("S -> A[f=?x] ; A[f=1] -> A[f=1] | 'a' ; A[f=2] -> A[f=3] | 'b'");
    assert_eq!([count(&grammar, "a"), count(&grammar, "b")], ["infinite", "1"]);
    let cyclic = read(
        "S -> A[f=[f=[f=[g=2]]]] ; A[f=(1)[f->(1), g=1]] -> 'a' ; A[f=(1)[f->(1), g=2]] -> 'a'",
    );
    assert_eq!(count(&cyclic, "a"), "1");
}

#[test]
fn ever_growing_categories_meet_a_limit_but_long_counters_do_not() {
    for growth in [
        "A[f=[g=?x]] -> A[f=?x]",
        "A[f=[g=?x]] -> A[f=?x] ; A[f=[h=?x]] -> A[f=?x]",
        "A[f=(?x + ?x)] -> A[f=?x]",
        "A[f=(?x + a)] -> A[f=?x]",
    ] {
        for parser in both(&read(&format!("S -> A ; A[f=a] -> 'a' ; {growth}"))) {
            let error = parser.parse("a").unwrap_err();
            assert!(error.to_string().contains("ever-growing"), "{growth}: {error}");
        }
    }
    let counter = read(
        "S -> A[n=?n] B[n=?n] ; A[n=[s=?n]] -> A[n=?n] 'a' ; A[n=0] -> ; B[n=[s=?n]] -> 'b' B[n=?n] ; B[n=0] ->",
    );
    let auto = &both(&counter)[0];
    let accepts = |bs| auto.recognize(&("a ".repeat(300) + &"b ".repeat(bs))).unwrap();
    assert_eq!([accepts(300), accepts(299)], [true, false]);
}

#[test]
fn right_recursion_takes_linear_work() {
    let auto = &both(&read("S[f=?x] -> A[f=?x] S[f=?x] | ; A[f=1] -> 'a'"))[0];
    let steps =
        |words| auto.run(&spinal_lab::Sentence::from_words(vec!["a"; words])).unwrap().steps;
    assert!(steps(2000) <= 2 * steps(1000));
}

#[test]
fn trees_show_what_the_whole_derivation_says() {
    let grammar = read(
        "S -> N[agr=?a] V[agr=?a, +fin]/P[case=of] ; N[agr=[per=1], q=(a + b)] -> 'a' ; V[agr=[num=sg], s=<f>]/P -> 'b'",
    );
    for parser in both(&grammar) {
        let tree = parser.parse("a b").unwrap().all_trees().next().unwrap().unwrap();
        let titles: Vec<_> =
            tree.derived_tree().nodes().iter().map(|node| node.full_title()).collect();
        let verb = "V/P[agr.num=sg agr.per=1 fin=+ s=<f> slash.case=of]";
        assert_eq!(titles, ["S", "N[agr.num=sg agr.per=1 q=(a,b)]", "a", verb, "b"]);
    }
}

#[test]
fn a_rejection_names_the_clash() {
    let grammar = spinal_lab::Grammar::load(fixtures().join("grammars/questions.fcfg")).unwrap();
    for (sentence, clash) in [
        ("her naps", r#"the NP "her" has CASE=acc, but S -> NP VP on line 4 needs CASE=nom"#),
        (
            "this owls nap",
            r#"the N "owls" has AGR.NUM=pl, but NP -> Det N on line 16 needs AGR.NUM=sg"#,
        ),
        (
            "which owl does she feed them",
            r#"the NP "them" has no slash, but VP -> V NP on line 12 needs a slash"#,
        ),
    ] {
        for parser in both(&grammar) {
            let reason = parser.parse(sentence).unwrap().rejection().unwrap().unwrap().reason;
            let Reason::Features { clashes, .. } = reason else { panic!("{sentence}: {reason:?}") };
            assert_eq!(clashes[0], clash);
        }
    }
    for parser in both(&grammar) {
        let reason = parser.parse("the the").unwrap().rejection().unwrap().unwrap().reason;
        assert!(matches!(reason, Reason::WrongWord { position: 1, .. }), "{reason:?}");
    }
}

#[test]
fn the_start_and_its_features_can_be_replaced_or_all_left_aside() {
    let text = "%start S[+q] ; S[q=?q] -> N[q=?q] ; N[+q] -> 'a' | 'c' ; N[-q] -> 'b' | 'c'";
    let counts = |options: LoadOptions| {
        ["a", "b", "c"].map(|word| count(&read_with(text, &options).unwrap(), word))
    };
    assert_eq!(counts(LoadOptions::new()), ["1", "0", "1"]);
    assert_eq!(counts(LoadOptions::new().start("N")), ["1", "1", "2"]);
    assert_eq!(counts(LoadOptions::new().start("N[-q]")), ["0", "1", "1"]);
    assert_eq!(counts(LoadOptions::new().root_features("q=-")), ["0", "1", "1"]);
    assert_eq!(counts(LoadOptions::new().root_features("")), ["1", "1", "2"]);
    for wrong in [LoadOptions::new().start("X"), LoadOptions::new().root_features("q")] {
        assert!(read_with(text, &wrong).is_err());
    }
    let (auto, options) = (&Strategy::named("auto").unwrap()[0], Options::new().no_features(true));
    let plain = Parser::new(&read(text), auto, &options).unwrap();
    assert!(
        ["b", "c"].iter().all(|word| *plain.parse(word).unwrap().derivations() == Count::from(1))
    );
}
