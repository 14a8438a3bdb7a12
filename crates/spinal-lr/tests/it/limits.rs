//! Runs that cannot end, and inputs that are large.

use spinal_chart::{Chart, RuleSystem};
use spinal_deduce::{Budget, LimitReached, Limits};
use spinal_lr::{BacktrackError, LrAutomaton, LrInput, backtrack, backtrack_within};

use crate::common::{count, full, lazy, states, tabulate, tag, tag_file, words};

/// What backtracking says, and what tabulation counts.
fn both(grammar: &str, sentence: &str) -> (String, String) {
    let table = lazy(&tag(grammar));
    let words = words(table.tag(), sentence);
    let input = LrInput::plain(&table, &words);
    let said = match backtrack(input.clone(), &Budget::default()) {
        Ok(found) => found.count().to_string(),
        Err(error) => error.to_string(),
    };
    (said, count(&tabulate(LrAutomaton::new(input), &words)).to_string())
}

#[test]
fn each_kind_of_endless_run_is_named_and_tabulation_still_counts() {
    for (grammar, sentence, cause, derivations) in [
        (r#"a = (S "a")  b = (S E! S! "b")  e = (E ε)"#, "a b", "hidden left recursion", "1"),
        (r#"a = (S "a")  b = (S@NA S*@SA{b} "b")"#, "a b b", "a list of nodes", "1"),
        (r#"a = (S "a")  b = (S S!)"#, "a", "adds no word", "infinite"),
    ] {
        let (said, counted) = both(grammar, sentence);
        assert!(said.contains(cause) && said.contains("`lr`"), "{said}");
        assert_eq!(counted, derivations);
    }
}

#[test]
fn left_recursion_that_is_not_hidden_ends() {
    let (said, counted) = both(r#"a = (S "a")  b = (S S* "b")"#, "a b b b");
    assert_eq!((&said[..], &counted[..]), ("1", "1"));
}

#[test]
fn too_many_runs_stop_at_a_limit_that_points_to_tabulation() {
    let table = lazy(&tag(r#"a = (S "a")  b = (S S! S!)"#));
    let words = words(table.tag(), &"a ".repeat(30));
    let input = LrInput::plain(&table, &words);
    let stopped = backtrack_within(input.clone(), 10_000, &Budget::default()).unwrap_err();
    assert_eq!(stopped, BacktrackError::Steps(10_000));
    let mut limits = Limits::default();
    limits.max_items = Some(500);
    let limited = backtrack(input, &Budget::new(limits)).unwrap_err();
    assert_eq!(limited, BacktrackError::Limit(LimitReached::Items(500)));
    assert!([stopped, limited].iter().all(|error| error.to_string().contains("`lr`")));
}

#[test]
fn a_long_sentence_needs_no_stack() {
    let table = lazy(&tag(r#"a = (S "c")  b = (S "a" S* "b")"#));
    let words = words(table.tag(), &format!("{} c {}", "a ".repeat(25_000), "b ".repeat(25_000)));
    let found = backtrack(LrInput::plain(&table, &words), &Budget::default()).unwrap();
    let sizes: Vec<_> = found.derivations().map(|derivation| derivation.instances.len()).collect();
    assert_eq!(sizes, [25_001]);
}

#[test]
fn a_deep_tree_needs_no_stack() {
    let deep = format!(r#"a = {}"a"{}  b = (S@NA "b" S*)"#, "(S ".repeat(200), ")".repeat(200));
    assert_eq!(both(&deep, "b a"), ("200".to_owned(), "200".to_owned()));
}

#[test]
fn a_table_that_hit_a_limit_can_be_finished() {
    let table = lazy(&tag_file("grammars/dutch.tag"));
    let mut limits = Limits::default();
    limits.max_items = Some(20);
    assert_eq!(table.expand_all(&Budget::new(limits)), Err(LimitReached::Items(20)));
    table.expand_all(&Budget::default()).unwrap();
    assert!(states(&table) == states(&full(table.tag())));
}

#[test]
fn a_tree_with_too_many_items_is_refused_before_they_are_made() {
    let (above, leaves, below) = ("(S ".repeat(200), r#""a" "#.repeat(5_000), ")".repeat(200));
    let deep_and_wide = tag(&format!(r#"b = (S@NA "b" S*)  a = {above}{leaves}{below}"#));
    let mut limits = Limits::default();
    limits.max_memory = Some(1 << 20);
    let refused = spinal_lr::LrTable::new(deep_and_wide, &Budget::new(limits)).err();
    assert_eq!(refused, Some(LimitReached::Memory(1 << 20)));
}

#[test]
fn the_states_that_a_parse_expands_count_against_its_memory() {
    let trees: String = (0..3_000).map(|n| format!("t{n} = (S \"w{n}\")\n")).collect();
    let table = lazy(&tag(&trees));
    let words = words(table.tag(), "w7");
    let mut limits = Limits::default();
    limits.max_memory = Some(100_000);
    // The second time they are in the table already, which must not change the answer.
    for _ in 0..2 {
        let (input, budget) = (LrInput::plain(&table, &words), &Budget::new(limits));
        let stopped = backtrack(input.clone(), budget).unwrap_err();
        assert_eq!(stopped, BacktrackError::Limit(LimitReached::Memory(100_000)));
        let stopped = Chart::recognize(LrAutomaton::new(input), &words, RuleSystem::Packed, budget);
        assert_eq!(stopped, Err(LimitReached::Memory(100_000)));
    }
}
