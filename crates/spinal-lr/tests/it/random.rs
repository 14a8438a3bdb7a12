//! Both parsers against enumeration from the definition, on seeded random grammars.

use fastrand::Rng;
use spinal_deduce::Budget;
use spinal_forest::Count;
use spinal_grammar::Input;
use spinal_lr::{BacktrackError, LrAutomaton, LrInput, backtrack_within};
use spinal_testkit::{TagDerivations, TagOptions, enumerate_tag, random_tag, tag_text};

use crate::common::{count, derivations, lazy, strings, tabulate};

/// How often each kind of case came up, so that a test cannot pass for want of cases.
#[derive(Debug, Default)]
struct Seen {
    accepted: usize,
    infinite: usize,
    backtracked: usize,
    endless: usize,
}

fn check(seeds: std::ops::Range<u64>, options: &TagOptions) -> Seen {
    let mut seen = Seen::default();
    for seed in seeds {
        let tag = random_tag(&mut Rng::with_seed(seed), options);
        let Some(language) = enumerate_tag(&tag, 4) else { continue };
        let table = lazy(&tag);
        for string in strings(&tag, 4) {
            let case = || format!("seed {seed}, {string:?} under\n{}", tag_text(&tag));
            let words: Input = string.iter().copied().collect();
            let input = LrInput::plain(&table, &words);
            let shared = tabulate(LrAutomaton::new(input.clone()), &words);
            let literal = tabulate(LrAutomaton::literal(input.clone()), &words);
            assert_eq!(shared.read(), literal.read(), "{}", case());
            assert_eq!(count(&shared), count(&literal), "{}", case());
            let expected = language.get(&string);
            assert_eq!(shared.accepted(), expected.is_some(), "{}", case());
            let infinite = expected == Some(&TagDerivations::Infinite);
            assert_eq!(count(&shared).is_infinite(), infinite, "{}", case());
            seen.infinite += usize::from(infinite);
            if let Some(TagDerivations::Listed(listed)) = expected {
                assert_eq!(&derivations(&tag, &shared), listed, "{}", case());
                assert_eq!(&derivations(&tag, &literal), listed, "{}", case());
                seen.accepted += 1;
            }
            match backtrack_within(input, 200_000, &Budget::default()) {
                Ok(found) => {
                    assert_eq!(Count::from(found.count()), count(&shared), "{}", case());
                    assert_eq!(found.read(), shared.read(), "{}", case());
                    if let Some(TagDerivations::Listed(listed)) = expected {
                        let mut found: Vec<_> = found.derivations().collect();
                        found.sort();
                        assert_eq!(&found, listed, "{}", case());
                        seen.backtracked += 1;
                    }
                }
                Err(BacktrackError::Endless { .. }) => seen.endless += 1,
                Err(error) => assert_eq!(error, BacktrackError::Steps(200_000)),
            }
        }
    }
    seen
}

#[test]
fn ordinary_grammars() {
    let seen = check(0..250, &TagOptions::default());
    assert!(seen.accepted > 300 && seen.backtracked > 100 && seen.endless > 100, "{seen:?}");
}

#[test]
fn many_empty_leaves_and_hidden_left_recursion() {
    let options = TagOptions { empty: 0.45, wordless: 0.25, ..TagOptions::default() };
    let seen = check(1_000..1_200, &options);
    assert!(seen.accepted > 100 && seen.infinite > 20 && seen.endless > 100, "{seen:?}");
}

#[test]
fn much_substitution() {
    let options = TagOptions { substitution: 0.35, initial_trees: 5, ..TagOptions::default() };
    let seen = check(2_000..2_200, &options);
    assert!(seen.accepted > 100 && seen.backtracked > 50, "{seen:?}");
}

#[test]
fn constraints_and_adjunction_at_feet() {
    let options = TagOptions {
        selective: 0.7,
        obligatory: 0.2,
        foot_adjunction: 0.5,
        ..TagOptions::default()
    };
    let seen = check(3_000..3_250, &options);
    assert!(seen.accepted > 100 && seen.backtracked > 20, "{seen:?}");
}
