use serde_json::json;
use spinal_chart::{Chart, RuleSystem};
use spinal_deduce::Budget;
use spinal_grammar::Input;

use crate::support::{compile, lig, schemata};

#[test]
fn every_lig_case_holds_for_every_strategy_and_both_rule_systems() {
    let (schemata, mut tables) = (schemata(), 0);
    for line in spinal_testkit::conformance("lig.jsonl") {
        let (grammar, case) = (lig(&line.grammar), &line.fields);
        let input = Input::from_words(&grammar.vocabulary.terminals, &line.words);
        for schema in &schemata {
            let automaton = compile(schema, &grammar);
            for rules in [RuleSystem::Packed, RuleSystem::Paper] {
                let budget = Budget::default();
                let place =
                    format!("{} {} {} {rules:?}", case["grammar"], case["sentence"], schema.name());
                let chart = Chart::parse(&automaton, &input, rules, &budget).unwrap();
                assert_eq!(chart.accepted(), case["accepted"], "{place}");
                assert_eq!(
                    chart.count(&budget).unwrap().to_string(),
                    case["derivations"],
                    "{place}"
                );
                if let Some(expected) = case["strategies"].get(schema.name()) {
                    let size = chart.size(&budget).unwrap();
                    let found = json!({
                        "read": chart.read(),
                        "call_items": size.call_items,
                        "return_items": size.return_items,
                    });
                    assert_eq!(&found, expected, "{place}");
                    tables += 1;
                }
            }
        }
    }
    assert_eq!(tables, 230 * 15 * 2);
}

#[test]
fn the_dense_grammar_has_its_known_count_for_24_words() {
    let grammar = lig(spinal_testkit::fixtures().join("workloads/dense.lig"));
    let (input, budget) =
        (Input::from_words(&grammar.vocabulary.terminals, &["a"; 24]), Budget::default());
    for schema in schemata() {
        let automaton = compile(&schema, &grammar);
        let chart = Chart::parse(&automaton, &input, RuleSystem::Packed, &budget).unwrap();
        assert_eq!(
            chart.count(&budget).unwrap().to_string(),
            "11034611568728260448",
            "{}",
            schema.name()
        );
    }
}
