//! The example of Nederhof's Section 5.
//!
//! The traces are the paper's, whose states 3, 5, 6, 7, 8, 9 and 10 are numbered
//! 5, 4, 8, 9, 10, 11 and 13 here.

use spinal_deduce::Budget;
use spinal_lr::{LrAutomaton, LrInput, LrTable, backtrack};

use crate::common::{full, lazy, strings, tabulate, tag_file, words};

fn table() -> LrTable {
    full(&tag_file("grammars/nederhof.tag"))
}

fn trace(sentence: &str) -> String {
    let table = table();
    let input = words(table.tag(), sentence);
    let found = backtrack(LrInput::plain(&table, &input), &Budget::default()).unwrap();
    let sentence: Vec<_> = sentence.split(' ').collect();
    let row = |row: spinal_lr::TraceRow| {
        format!("{:38}{:>12}  {}\n", row.stack, sentence[row.position..].join(" "), row.step)
    };
    found.trace(Some(&table.graph())).map(row).collect()
}

#[test]
fn the_table_has_14_states_and_no_conflict() {
    let statistics = table().graph().statistics();
    assert_eq!((statistics.states, statistics.expanded, statistics.conflicts), (14, 14, 0));
}

#[test]
fn the_states_of_figure_5() {
    let table = table();
    let text: String = table.graph().states().map(|state| state.to_string()).collect();
    insta::assert_snapshot!(text);
}

#[test]
fn the_trace_that_accepts() {
    insta::assert_snapshot!(trace("a d b e c"));
}

#[test]
fn the_trace_that_gets_stuck() {
    insta::assert_snapshot!(trace("a d b' e c'"));
}

#[test]
fn both_parsers_accept_just_the_four_sentences() {
    let table = table();
    let sentences = ["a b c", "a' b' c'", "a d b e c", "a' d b' e c'"];
    let sentences = sentences.map(|sentence| words(table.tag(), sentence));
    // These include a d b' e c' and a' d b e c, which Schabes and Vijay-Shanker accept.
    for string in strings(table.tag(), 5) {
        let words = string.into_iter().collect();
        let input = LrInput::plain(&table, &words);
        let accepted = sentences.contains(&words);
        assert_eq!(backtrack(input.clone(), &Budget::default()).unwrap().accepted(), accepted);
        assert_eq!(tabulate(LrAutomaton::new(input), &words).accepted(), accepted);
    }
}

#[test]
fn a_parse_expands_only_the_states_that_it_enters() {
    let table = lazy(&tag_file("grammars/nederhof.tag"));
    assert_eq!(table.stored().expanded, 0);
    for (sentence, expanded) in [("a b c", 4), ("a b c", 4), ("a d b e c", 9)] {
        let words = words(table.tag(), sentence);
        backtrack(LrInput::plain(&table, &words), &Budget::default()).unwrap();
        assert_eq!(table.stored().expanded, expanded);
    }
    assert_eq!(table.graph().statistics().expanded, 9);
}
