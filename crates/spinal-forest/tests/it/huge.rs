//! Counts and derivations that are exponentially larger than their forests.

use std::time::Duration;

use num_bigint::BigUint;
use spinal_deduce::{Budget, LimitReached, Limits};
use spinal_forest::{Count, Edge, Proofs, StoredGraph, count};

/// A node with three derivations, squared `times` times. The root is the last node.
fn squares(times: u32) -> StoredGraph<()> {
    let mut graph = StoredGraph::default();
    let leaf = graph.add_node();
    (0..3).for_each(|_| graph.add_edge(leaf, Edge { label: (), parts: Default::default() }));
    for part in 0..times {
        let node = graph.add_node();
        graph.add_edge(node, Edge { label: (), parts: [part; 2].into_iter().collect() });
    }
    graph
}

fn budget(set: fn(&mut Limits)) -> Budget {
    let mut limits = Limits::default();
    set(&mut limits);
    Budget::new(limits)
}

#[test]
fn a_huge_count_is_exact() {
    let counted = count(&squares(17), 17, &Budget::default()).unwrap();
    let digits = BigUint::from(3u8).pow(1 << 17).to_string();
    assert_eq!(counted.to_string(), digits);
    assert_eq!(counted, digits.parse().unwrap());
    assert!(Count::from(u64::MAX) < counted && counted < Count::INFINITE);
}

#[test]
fn a_count_too_large_to_work_out_is_refused_before_any_of_it_is() {
    for times in [27, 200, 5_000] {
        let budget = Budget::default();
        let refusal = count(&squares(times), times, &budget);
        assert!(matches!(refusal, Err(LimitReached::Fixed { .. })), "{times}");
        assert!(budget.steps() < 10 * u64::from(times));
    }
    let budget = budget(|limits| limits.max_memory = Some(20 << 20));
    assert_eq!(count(&squares(25), 25, &budget), Err(LimitReached::Memory(20 << 20)));
    assert!(budget.steps() < 250);
}

#[test]
fn the_clock_stops_a_huge_count() {
    let budget = budget(|limits| limits.timeout = Some(Duration::from_millis(20)));
    assert!(matches!(count(&squares(26), 26, &budget), Err(LimitReached::Time(_))));
}

#[test]
fn a_cycle_above_a_huge_count_needs_no_arithmetic() {
    let mut graph = squares(200);
    graph.add_edge(200, Edge { label: (), parts: [200].into_iter().collect() });
    assert_eq!(count(&graph, 200, &Budget::default()), Ok(Count::INFINITE));
}

#[test]
fn a_derivation_too_large_for_memory_is_an_error() {
    let budget = budget(|limits| limits.max_memory = Some(1 << 20));
    let mut proofs = Proofs::new(squares(14), 14, &Count::from(1), &budget);
    assert_eq!(proofs.next(), Some(Err(LimitReached::Memory(1 << 20))));
}
