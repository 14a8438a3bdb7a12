//! The verdicts and counts of `tag.jsonl`.

use spinal_chart::{Chart, RuleSystem};
use spinal_deduce::Budget;
use spinal_grammar::Input;
use spinal_lr::{BacktrackError, LrAutomaton, LrInput, backtrack};

use crate::common::{count, lazy, tabulate, tag_file, words};

#[test]
fn every_case_holds_tabulated_and_wherever_backtracking_ends() {
    let (cases, budget) = (spinal_testkit::conformance("tag.jsonl"), Budget::default());
    let mut ended = 0;
    for cases in cases.chunk_by(|a, b| a.grammar == b.grammar) {
        let table = lazy(&tag_file(&cases[0].grammar));
        for case in cases {
            let words = Input::from_words(table.tag().terminals(), &case.words);
            let input = LrInput::plain(&table, &words);
            let charts = [
                tabulate(LrAutomaton::new(input.clone()), &words),
                tabulate(LrAutomaton::literal(input.clone()), &words),
                Chart::parse(LrAutomaton::new(input.clone()), &words, RuleSystem::Paper, &budget)
                    .unwrap(),
            ];
            for chart in &charts {
                assert_eq!(chart.accepted(), case.fields["accepted"], "{case}");
                assert_eq!(count(chart).to_string(), case.fields["derivations"], "{case}");
            }
            match backtrack(input, &budget) {
                Ok(found) => {
                    assert_eq!(found.accepted(), case.fields["accepted"], "{case}");
                    assert_eq!(found.count().to_string(), case.fields["derivations"], "{case}");
                    ended += 1;
                }
                Err(error) => assert!(matches!(error, BacktrackError::Endless { .. }), "{case}"),
            }
        }
    }
    assert!(ended > 100, "backtracking ended on only {ended} cases");
}

#[test]
fn the_dense_grammar_has_its_known_count_for_24_words() {
    let table = lazy(&tag_file("workloads/dense.tag"));
    let words = words(table.tag(), &"a ".repeat(24));
    let chart = tabulate(LrAutomaton::new(LrInput::plain(&table, &words)), &words);
    assert_eq!(count(&chart).to_string(), "11034611568728260448");
}
