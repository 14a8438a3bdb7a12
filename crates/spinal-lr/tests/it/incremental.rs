//! Tables that have been edited and used, against fresh ones.

use fastrand::Rng;
use spinal_deduce::Budget;
use spinal_grammar::Input;
use spinal_grammar::tag::Tag;
use spinal_lr::{EditError, LrAutomaton, LrInput, LrTable, backtrack_within};
use spinal_testkit::{TagOptions, random_tag, tag_text};

use crate::common::{count, full, lazy, states, tabulate, tag, tag_file, words};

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
        let mut chart = tabulate(automaton, &words);
        let tops = crate::common::tops(&mut chart);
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

#[test]
fn only_affected_states_go_back_to_kernel_form() {
    let old = tag_file("grammars/nederhof.tag");
    let mut table = full(&old);
    let more = tag(r#"gamma = (N@NA "f" N*)  alpha = (S "a")"#);
    let update = table.add_tree(&more, "gamma", &Budget::default()).unwrap();
    // Every row's own part stands: gamma only joins the prediction that two states share.
    assert_eq!((update.trees_added, update.states_kept, update.states_reset), (1, 14, 0));
    assert_fresh(&table, 0);
    // A tree that begins like alpha's N changes where the state after "a" shifts "b" to.
    let more = tag(r#"delta = (N@NA "b" N*)  alpha = (S "a")"#);
    let update = table.add_tree(&more, "delta", &Budget::default()).unwrap();
    assert_eq!((update.states_kept, update.states_reset), (13, 1));
    assert_fresh(&table, 0);
}

#[test]
fn trees_are_matched_by_content_whatever_their_names_and_order() {
    let mut table = full(&tag_file("grammars/nederhof.tag"));
    let shuffled = tag(r#"
        %start S
        z = (N@NA "d" N* "e")
        y = (S@NA "a'" (N "b'") "c'")
        x = (S@NA "a" (N "b") "c")"#);
    let rebuilt = table.update_all(shuffled, &Budget::default()).unwrap();
    assert_eq!((rebuilt.update.trees_added, rebuilt.update.trees_removed), (0, 0));
    assert_eq!((rebuilt.kept, rebuilt.redone, rebuilt.new, rebuilt.collected), (14, 0, 0, 0));
    assert_fresh(&table, 0);
}

#[test]
fn states_that_were_cut_off_are_found_again_until_they_are_collected() {
    let (old, budget) = (tag_file("grammars/nederhof.tag"), Budget::default());
    let mut table = full(&old);
    table.remove_tree("alpha2", &budget).unwrap();
    let mut collected = table.clone();
    assert_eq!(table.update_all(old.clone(), &budget).unwrap().new, 0);
    // After a', after b' with and without beta, after N, and after c'.
    assert_eq!(collected.collect(), 5);
    assert_eq!(collected.update_all(old, &budget).unwrap().new, 5);
}

#[test]
fn another_start_label_and_twin_trees_are_followed() {
    let trees = r#"a = (S "a" X!)  b = (X "b")  twin = (X "b")"#;
    let mut table = full(&tag(trees));
    table.update(tag(&format!("%start X\n{trees}")), &Budget::default()).unwrap();
    assert_fresh(&table, 0);
    let derivations = |table: &LrTable| {
        let words = words(table.tag(), "b");
        count(&tabulate(LrAutomaton::new(LrInput::plain(table, &words)), &words)).to_string()
    };
    assert_eq!(derivations(&table), "2");
    table.remove_tree("b", &Budget::default()).unwrap();
    assert_eq!(derivations(&table), "1");
}

#[test]
fn an_edit_that_cannot_be_made_leaves_the_table_as_it_was() {
    let (old, budget) = (tag_file("grammars/nederhof.tag"), Budget::default());
    let mut table = full(&old);
    assert_eq!(table.remove_tree("no", &budget), Err(EditError::NoSuchTree("no".to_owned())));
    assert_eq!(table.add_tree(&old, "beta", &budget), Err(EditError::NameTaken("beta".to_owned())));
    let mut limits = spinal_deduce::Limits::default();
    limits.max_memory = Some(table.stored().bytes as u64);
    assert!(table.update(tag_file("grammars/dutch.tag"), &Budget::new(limits)).is_err());
    assert!(states(&table) == states(&full(&old)));
    table.update(tag_file("grammars/dutch.tag"), &budget).unwrap();
    assert_fresh(&table, 0);
}
