//! The work that wide structures take, and the limits on it.

use std::time::Duration;

use spinal_deduce::{Budget, LimitReached, Limits};
use spinal_lexicon::{TagGrammar, Word};

use super::{DEFAULT, grammar, parse_with, select};

fn features(width: usize, value: impl Fn(usize) -> String) -> String {
    (0..width).map(|number| format!("f{number}={}, ", value(number))).collect()
}

/// A root and a site that share `width` variables, and a tree for the site that fills them.
fn wide(width: usize, last: &str) -> TagGrammar {
    let variables = features(width, |number| format!("?v{number}"));
    let atoms = features(width, |number| if number + 1 < width { "x" } else { last }.to_owned());
    let root = format!("f{}=x", width - 1);
    grammar(&format!("%root [{root}] t = (S[{variables}] X![{variables}]) u = (X[{atoms}] \"a\")"))
}

fn limited(set: impl FnOnce(&mut Limits)) -> Budget {
    let mut limits = Limits::default();
    set(&mut limits);
    Budget::new(limits)
}

#[test]
fn wide_structures_are_unified_shown_and_explained_in_linear_work() {
    const WIDTH: usize = 20_000;
    for last in ["x", "y"] {
        let (selection, budget) = (select(&wide(WIDTH, last), "a"), Budget::default());
        let parsed = parse_with(&selection, DEFAULT, &budget).unwrap();
        if last == "x" {
            let shown = selection.features_of(&parsed.derivations[0], &budget).unwrap();
            assert_eq!(shown[0].iter().filter(|(_, value)| *value == "x").count(), WIDTH);
        } else {
            assert_eq!(parsed.clashes[0].feature, "f19999");
        }
        assert!((WIDTH..300 * WIDTH).contains(&(budget.steps() as usize)), "{}", budget.steps());
    }
}

#[test]
fn a_wide_structure_counts_against_memory_and_time() {
    let selection = select(&wide(20_000, "x"), "a");
    let parsed = parse_with(&selection, DEFAULT, &Budget::default()).unwrap();
    let small = || limited(|limits| limits.max_memory = Some(1 << 20));
    let memory = Some(LimitReached::Memory(1 << 20));
    assert_eq!(parse_with(&selection, DEFAULT, &small()).err(), memory);
    assert_eq!(selection.features_of(&parsed.derivations[0], &small()).err(), memory);
    let late = limited(|limits| limits.timeout = Some(Duration::ZERO));
    let shown = selection.features_of(&parsed.derivations[0], &late);
    assert_eq!(shown.err(), Some(LimitReached::Time(Duration::ZERO)));
}

#[test]
fn showing_a_deep_structure_reaches_the_memory_limit() {
    // Each level has a value, so the paths together are quadratic in the depth.
    let chain: String =
        (0..3_000).map(|n| format!("(X[l=?v{n}&[a=x, next=?v{}]] ε) ", n + 1)).collect();
    let selection = select(&grammar(&format!("t = (S[top=?v0] {chain} \"a\")")), "a");
    let parsed = parse_with(&selection, DEFAULT, &Budget::default()).unwrap();
    let budget = limited(|limits| limits.max_memory = Some(16 << 20));
    let shown = selection.features_of(&parsed.derivations[0], &budget);
    assert_eq!(shown.err(), Some(LimitReached::Memory(16 << 20)));
}

#[test]
fn a_selection_leaves_its_budget_holding_nothing() {
    let (english, budget) = (super::english(), Budget::default());
    let selection = english.select(&["dogs", "sleep"].map(Word::plain), &budget).unwrap();
    assert!(selection.bytes() > 0 && budget.held() == 0);
}
