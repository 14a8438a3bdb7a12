//! The sweeps of the context-free parser against the general algorithms on its forest.

use std::sync::Arc;

use spinal_chart::context_free::{Chart, Plan};
use spinal_deduce::Budget;
use spinal_forest::{Best, Inside, Least, Weight, count};
use spinal_grammar::DenseId;
use spinal_grammar::lig::ProductionId;
use spinal_testkit::{LigShape, all_strings, random_lig};

#[test]
fn sweeps_give_the_counts_sums_uses_and_order_of_the_forest() {
    let (mut random, budget) = (fastrand::Rng::with_seed(6), Budget::default());
    let (mut cyclic_sums, mut cyclic_uses, mut cyclic_orders, mut left_over) = (0, 0, 0, 0);
    for _ in 0..400 {
        let mut grammar = random_lig(&mut random, LigShape::ContextFree);
        // Few values, so that there are ties.
        let values = [0.0, 1e-200, 0.125, 0.125, 0.25, 0.25, 0.5, 0.5, 1.0, 3.0];
        grammar.weights = grammar.productions.iter().map(|_| random.choice(values)).collect();
        let (plan, weights) =
            (Arc::new(Plan::new(&grammar, &budget).unwrap()), grammar.weights.clone());
        let weight = move |label: &Option<ProductionId>| {
            label.map_or(Weight::ONE, |production| Weight::new(weights.get(production.index())))
        };
        for words in all_strings(&grammar.vocabulary.terminals, 4) {
            let (input, budget) = (words.into_iter().collect(), Budget::default());
            let chart = Chart::new(&plan, &input, &budget).unwrap();
            let Some(forest) = chart.trim(&budget).unwrap() else { continue };
            let (root, counted) = (forest.root(), forest.count(&budget).unwrap());
            assert_eq!(counted, count(&forest, root, &budget).unwrap(), "{grammar:?} {input:?}");
            if let Some(sum) = forest.sum(&budget).unwrap() {
                let inside = Inside::new(&forest, root, &weight, &budget).unwrap().unwrap();
                let is_near =
                    sum == *inside.total() || (sum.ln() - inside.total().ln()).abs() < 1e-9;
                assert!(is_near, "{sum} for {}: {grammar:?} {input:?}", inside.total());
                cyclic_sums += usize::from(counted.is_infinite());
            }
            if let Some((sum, uses)) =
                forest.uses(&budget).unwrap().filter(|all| !all.0.is_infinite())
            {
                let inside = Inside::new(&forest, root, &weight, &budget).unwrap().unwrap();
                let mut expected = vec![Weight::ZERO; grammar.productions.len()];
                let used = |label: &Option<ProductionId>, outside| {
                    if let Some(own) = label.map(|production| &mut expected[production.index()]) {
                        *own = *own + outside * weight(label);
                    }
                };
                inside.outside(&forest, |item| item == root, &weight, used, &budget).unwrap();
                assert_eq!(uses.len(), expected.len());
                for (found, expected) in uses.iter().zip(&expected) {
                    let is_near = found == expected || (found.ln() - expected.ln()).abs() < 1e-9;
                    assert!(is_near, "{found} for {expected}: {grammar:?} {input:?}");
                }
                cyclic_uses += usize::from(counted.is_infinite() && !sum.is_zero());
            }
            let Some(swept) = forest.least_costs(|item| item, &budget).unwrap() else {
                assert!(counted.is_infinite());
                left_over += 1;
                continue;
            };
            let found = Least::find(&forest, root, |label| weight(label).cost(), &budget).unwrap();
            let [swept, found] = [swept, found].map(|least| {
                let weight = weight.clone();
                let best =
                    Best::new(&forest, root, move |label| weight(label).cost(), least, &budget);
                best.take(8).map(Result::unwrap).collect::<Vec<_>>()
            });
            assert_eq!(swept, found, "{grammar:?} {input:?}");
            cyclic_orders += usize::from(counted.is_infinite());
        }
    }
    assert!(cyclic_sums > 50 && cyclic_uses > 50 && cyclic_orders > 50 && left_over > 0);
}
