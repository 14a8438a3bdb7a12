//! Weights on productions with features, against sums that are worked by hand.

use spinal_lab::{LoadOptions, Options, Parse, Parser, Strategy};

use super::{parsers, read, read_with};

const SHEEP: &str = "S -> N[num=?n] V[num=?n] [0.5] ; \
    N[num=sg] -> 'sheep' [0.25] ; N[num=pl] -> 'sheep'[0.75] ; \
    V[num=sg] -> 'grazes' [0.1] ; V -> 'grazed' [.2] | V[0.5]";

fn weight(parse: &Parse) -> String {
    parse.weight().unwrap().to_string()
}

#[test]
fn only_what_unifies_is_weighed() {
    let grammar = read(&SHEEP.replace(" | V[0.5]", ""));
    assert_eq!(grammar.rule_names()[2], "N[num=pl] -> 'sheep'");
    for parser in parsers(&grammar, &["auto", "all"]) {
        assert_eq!(weight(&parser.parse("sheep grazes").unwrap()), "0.0125");
        let parse = parser.parse("sheep grazed").unwrap();
        let trees = parse.all_trees().map(|tree| tree.unwrap().weight().unwrap().to_string());
        assert_eq!(
            (weight(&parse), trees.collect::<Vec<_>>().join(" ")),
            ("0.1".into(), "0.075 0.025".into())
        );
        let counts = parse.expected_counts().unwrap().unwrap();
        assert_eq!(format!("{counts:.6?}"), format!("{:.6?}", [1.0, 0.25, 0.75, 0.0, 1.0]));
    }
}

#[test]
fn a_cycle_through_features_is_solved() {
    // `V -> V` forgets the number, so it lets the plural through: 0.5 × 0.1 × (0.25 + 1 × 1).
    for parser in parsers(&read(SHEEP), &["auto", "u-td-td"]) {
        assert_eq!(weight(&parser.parse("sheep grazes").unwrap()), "0.0625");
    }
}

#[test]
fn the_backbone_has_the_sums() {
    let (grammar, options) = (read(SHEEP), Options::new().no_features(true));
    for strategy in Strategy::named("auto,u-earley-earley").unwrap() {
        let parse =
            Parser::new(&grammar, &strategy, &options).unwrap().parse("sheep grazes").unwrap();
        let counts = parse.expected_counts().unwrap().unwrap();
        assert_eq!(weight(&parse), "0.1");
        assert_eq!(format!("{counts:.6?}"), format!("{:.6?}", [1.0, 1.0, 0.0, 1.0, 0.0, 1.0]));
    }
    assert!(grammar.to_lig_text(false, &options).unwrap().contains("N -> \"sheep\" [1]"));
}

#[test]
fn of_productions_that_come_out_equal_the_heavier_counts() {
    for [general, special] in [[0.2, 0.3], [0.3, 0.2]] {
        let text = format!("S -> A[f=?x] [{general}] | A[f=1] [{special}] ; A[f=1] -> 'a'");
        for parser in parsers(&read(&text), &["auto", "u-earley-earley"]) {
            let parse = parser.parse("a").unwrap();
            assert_eq!((parse.derivations().to_u64(), &weight(&parse)[..]), (Some(1), "0.3"));
        }
    }
}

#[test]
fn a_grammar_without_weights_has_expected_counts() {
    for parser in parsers(&read("S -> A ; A[f=1] -> 'a' ; A[f=2] -> 'a'"), &["auto", "u-td-td"]) {
        assert_eq!(parser.parse("a").unwrap().expected_counts().unwrap().unwrap(), [1.0, 0.5, 0.5]);
    }
}

#[test]
fn bad_weights_are_errors_with_their_place() {
    for (text, place, cause) in [
        ("S[f=1] -> 'a' [-0.5]", "1:16", "is negative"),
        ("S[f=1] -> 'a' [0,5]", "1:16", "is no number"),
        ("S[f=1] -> 'a' [inf]", "1:16", "is no number"),
        ("S[f=1] -> [0.5] 'a'", "1:17", "after a weight"),
        ("S[f=1] -> 'a' [0.5] ; S[f=1] -> 'a'", "2:11", "with the weight 0.5"),
    ] {
        let error = read_with(text, &LoadOptions::new()).unwrap_err().to_string();
        assert!(error.contains(place) && error.contains(cause), "{error}");
    }
}
