use serde_json::{Value, json};
use spinal_chart::{Chart, RuleSystem};
use spinal_deduce::Budget;

use crate::support::{compile, input, lig, schemata};

#[test]
fn every_lig_case_holds_for_every_strategy_and_both_rule_systems() {
    let folder = std::path::Path::new("../../fixtures/conformance");
    let (schemata, mut tables) = (schemata(), 0);
    for line in std::fs::read_to_string(folder.join("lig.jsonl")).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let grammar = lig(folder.join(case["grammar"].as_str().unwrap()));
        let input = input(&grammar, case["sentence"].as_str().unwrap());
        for schema in &schemata {
            let automaton = compile(schema, &grammar);
            for rules in [RuleSystem::Packed, RuleSystem::Paper] {
                let budget = Budget::default();
                let place = format!("{} {} {} {rules:?}", case["grammar"], case["sentence"], schema.name());
                let chart = Chart::parse(&automaton, &input, rules, &budget).unwrap();
                assert_eq!(chart.accepted(), case["accepted"], "{place}");
                assert_eq!(chart.count(&budget).unwrap().to_string(), case["derivations"], "{place}");
                if let Some(expected) = case["strategies"].get(schema.name()) {
                    let size = chart.size(&budget).unwrap();
                    let found = json!({"read": chart.read(), "call_items": size.call_items, "return_items": size.return_items});
                    assert_eq!(&found, expected, "{place}");
                    tables += 1;
                }
            }
        }
    }
    assert_eq!(tables, 230 * 15 * 2);
}
