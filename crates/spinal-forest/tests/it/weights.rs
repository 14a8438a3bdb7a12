//! Sums against plain iteration, outside sums against differences, and the best against sorting.

use spinal_deduce::Budget;
use spinal_forest::{Best, Edge, Hypergraph, Inside, Least, Proofs, StoredGraph, Weight, count};

type Rule = (u32, f64, Vec<u32>);

fn graph(rules: &[Rule]) -> StoredGraph<f64> {
    let mut graph = StoredGraph::default();
    (0..8).for_each(|_| _ = graph.add_node());
    for (head, label, parts) in rules {
        graph.add_edge(*head, Edge { label: *label, parts: parts[..].into() });
    }
    graph
}

fn inside(graph: &StoredGraph<f64>) -> Inside<u32, Weight> {
    Inside::new(graph, 0, |&weight| Weight::new(weight), &Budget::default()).unwrap().unwrap()
}

fn sum(rules: &[Rule]) -> f64 {
    inside(&graph(rules)).total().to_f64()
}

/// Each node has an edge with no parts, and so a derivation.
fn random_rules(random: &mut fastrand::Rng, weights: &[f64]) -> Vec<Rule> {
    let rule = |number| {
        let parts = (0..if number < 5 { 0 } else { random.usize(1..4) }).map(|_| random.u32(..5));
        let parts = parts.collect();
        let head = if number < 5 { number } else { random.u32(..5) };
        (head, *random.choice(weights).unwrap(), parts)
    };
    (0..12).map(rule).collect()
}

#[test]
fn sums_are_the_limit_of_iteration_and_outside_sums_their_derivatives() {
    let (mut random, mut seen) = (fastrand::Rng::with_seed(1), [0; 2]);
    for _ in 0..300 {
        let rules = random_rules(&mut random, &[0.0, 0.11, 0.23, 0.37, 0.59, 1.3]);
        let mut values = [0.0f64; 5];
        let mut old = [1.0; 5];
        while old != values {
            old = std::mem::take(&mut values);
            for (head, weight, parts) in &rules {
                let product =
                    parts.iter().fold(*weight, |all, &part| (all * old[part as usize]).min(1e90));
                values[*head as usize] += product;
            }
        }
        let (found, diverges) = (sum(&rules), values[0] > 1e9);
        seen[usize::from(diverges)] += 1;
        assert!(
            if diverges { found.is_infinite() } else { (found - values[0]).abs() <= 1e-9 * found },
            "{rules:?}"
        );
        if !diverges {
            let (graph, mut slope) = (graph(&rules), 0.0);
            let used = |&weight: &f64, by: Weight| slope += (by * Weight::new(weight)).to_f64();
            let weight = |&weight: &f64| Weight::new(weight);
            inside(&graph)
                .outside(&graph, |node| node == 0, weight, used, &Budget::default())
                .unwrap();
            let scaled = rules
                .iter()
                .map(|(head, weight, parts)| (*head, weight * (1.0 - 1e-8), parts.clone()));
            let difference = (found - sum(&scaled.collect::<Vec<_>>())) / 1e-8;
            assert!((slope - difference).abs() <= 1e-4 * slope, "{rules:?}");
        }
    }
    assert!(seen.iter().all(|&times| times > 30), "{seen:?}");
}

#[test]
fn critical_sums_converge_and_those_just_beyond_do_not() {
    let binary = |weight, leaf| sum(&[(0, weight, vec![0, 0]), (0, leaf, vec![])]);
    assert!((binary(0.5, 0.5) - 1.0).abs() < 1e-12);
    assert!((binary(0.6, 0.4) - 2.0 / 3.0).abs() < 1e-14);
    for weight in (1..200).map(|step| f64::from(step) / 37.0) {
        assert!((binary(weight, 0.25 / weight) * 2.0 * weight - 1.0).abs() < 5e-7, "{weight}");
        assert!(binary(weight, 0.250000001 / weight).is_infinite(), "{weight}");
    }
    let loops = [0.1, 0.2, 0.7].map(|weight| (0, weight, vec![0]));
    assert!(sum(&[&loops[..], &[(0, 0.5, vec![])]].concat()).is_infinite());
}

#[test]
fn weights_neither_underflow_nor_overflow() {
    let (tiny, huge) = (Weight::from_ln(-43440.0), Weight::from_ln(43440.0));
    assert!(((tiny + tiny).ln() + 43440.0 - 2f64.ln()).abs() < 1e-9);
    assert!(((tiny * huge).to_f64() - 1.0).abs() < 1e-9 && tiny < Weight::new(1e-308));
    let shown = [0.0, 0.25, 1.0, 123456.7, 0.9999999, 2.5e-7, 1e300, f64::INFINITY];
    let shown = shown.map(|value| Weight::new(value).to_string()).join(" ");
    assert_eq!(shown, "0 0.25 1 123457 1 2.5e-7 1e300 infinite");
    assert_eq!(
        (0..2000).fold(Weight::ONE, |all, _| all * Weight::new(0.01)).to_string(),
        "1e-4000"
    );
}

#[test]
fn the_best_come_in_order_and_none_is_missed() {
    let (mut random, budget, mut unbounded) = (fastrand::Rng::with_seed(2), Budget::default(), 0);
    for _ in 0..400 {
        let mut rules = random_rules(&mut random, &[f64::INFINITY, 5.0, 3.0, 2.0, 1.0, 0.0, -1.0]);
        let is_acyclic = random.bool();
        rules.retain(|(head, _, parts)| !is_acyclic || parts.iter().all(|part| part > head));
        let graph = graph(&rules);
        let least = Least::find(&graph, 0, |&cost| cost, &budget).unwrap();
        let best = Best::new(&graph, 0, |&cost| cost, least.clone(), &budget);
        let best: Vec<_> = best.take(30).map(Result::unwrap).collect();
        let small = Proofs::new(&graph, 0, &count(&graph, 0, &budget).unwrap(), &budget);
        let small: Vec<_> = small.take(200).map(Result::unwrap).collect();
        assert_eq!(best.len(), small.len().min(30));
        let mut costs = [f64::INFINITY; 5];
        for node in (0..5).cycle().take(1000) {
            let cost = |edge: Edge<u32, f64>| {
                edge.parts.iter().fold(edge.label, |sum, &part| sum + costs[part as usize])
            };
            costs[node] =
                graph.edges(node as u32).into_iter().map(cost).fold(costs[node], f64::min);
        }
        if costs[0] < -25.0 {
            unbounded += 1;
            assert_eq!(least.of(0), f64::NEG_INFINITY, "{rules:?}");
            continue;
        }
        assert!(best[0].0 == costs[0] && best.is_sorted_by_key(|(cost, _)| *cost), "{rules:?}");
        for proof in &small {
            let cost: f64 = proof.steps.iter().map(|step| step.label).sum();
            let is_listed = best.iter().any(|(_, listed)| listed == proof);
            assert!(is_listed || (best.len() == 30 && cost >= best[29].0), "{rules:?}");
        }
    }
    assert!(unbounded > 0);
}
