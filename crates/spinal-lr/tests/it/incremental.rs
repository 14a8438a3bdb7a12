//! Tables that have been edited and used, against fresh ones.

use fastrand::Rng;
use spinal_deduce::Budget;
use spinal_grammar::Input;
use spinal_grammar::tag::Tag;
use spinal_lr::{LrAutomaton, LrInput, LrTable, backtrack_within};
use spinal_testkit::{TagOptions, random_tag, tag_text};

use crate::common::{count, full, lazy, states, tabulate};

fn options() -> TagOptions {
    TagOptions { substitution: 0.2, initial_trees: 5, auxiliary_trees: 6, ..TagOptions::default() }
}

/// Parses a random string in one of the three ways, and expects what a fresh table gives.
fn parse(table: &LrTable, rng: &mut Rng) {
    let terminals: Vec<_> = table.tag().terminals().iter().map(|(id, _)| id).collect();
    let words: Input =
        (0..rng.usize(..5)).filter_map(|_| rng.choice(&terminals).copied()).collect();
    let fresh = lazy(table.tag());
    let way = rng.usize(..3);
    let [used, fresh] = [table, &fresh].map(|table| {
        let input = LrInput::plain(table, &words);
        if way == 0 {
            let found = backtrack_within(input, 5_000, &Budget::default());
            let shown = found.map(|found| (found.count(), found.trace(None).collect::<Vec<_>>()));
            return format!("{shown:?}");
        }
        let automaton =
            if way == 1 { LrAutomaton::new(input) } else { LrAutomaton::literal(input) };
        let chart = tabulate(automaton, &words);
        let name = |symbol| spinal_automata::Transitions::symbol_name(chart.automaton(), symbol);
        let tops: Vec<_> = chart.items().map(|item| name(item.cell.top)).collect();
        format!("{} {tops:?}", count(&chart))
    });
    assert_eq!(used, fresh);
}

fn assert_fresh(table: &LrTable, seed: u64) {
    let (mut table, mut fresh) = (table.clone(), full(table.tag()));
    table.expand_all(&Budget::default()).unwrap();
    assert!(states(&table) == states(&fresh), "seed {seed}:\n{}", tag_text(table.tag()));
    table.collect();
    fresh.collect();
    assert!(states(&table) == states(&fresh), "seed {seed}, collected");
}

fn names(tag: &Tag) -> Vec<String> {
    tag.trees().map(|(_, tree)| tree.name.clone()).collect()
}

#[test]
fn any_series_of_edits_and_parses_leaves_the_fresh_table() {
    let budget = Budget::default();
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let pool = random_tag(&mut rng, &options());
        let mut table = lazy(&pool);
        for _ in 0..20 {
            match rng.usize(..12) {
                0..=5 => {
                    let name = rng.choice(names(&pool)).unwrap();
                    if names(table.tag()).contains(&name) {
                        table.remove_tree(&name, &budget).unwrap();
                    } else {
                        table.add_tree(&pool, &name, &budget).unwrap();
                    }
                }
                6 => _ = table.collect(),
                7 | 8 => table.expand_all(&budget).unwrap(),
                9 if rng.bool() => _ = table.update(pool.clone(), &budget).unwrap(),
                9 => _ = table.update(random_tag(&mut rng, &options()), &budget).unwrap(),
                _ => parse(&table, &mut rng),
            }
            if rng.usize(..4) == 0 {
                assert_fresh(&table, seed);
            }
        }
        assert_fresh(&table, seed);
    }
}

#[test]
fn collecting_leaves_no_more_than_a_fresh_table_holds() {
    let budget = Budget::default();
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let old = random_tag(&mut rng, &options());
        let mut less = lazy(&old);
        less.remove_tree(&rng.choice(names(&old)).unwrap(), &budget).unwrap();
        let (mut table, fresh) = (full(&old), full(less.tag()));
        let rebuilt = table.update_all(less.tag().clone(), &budget).unwrap();
        let expanded = fresh.stored().expanded;
        assert_eq!(fresh.graph().statistics().states, expanded);
        assert_eq!(rebuilt.kept + rebuilt.redone + rebuilt.new, expanded, "seed {seed}");
        assert_eq!(table.stored().states, fresh.stored().states, "seed {seed}");
    }
}
