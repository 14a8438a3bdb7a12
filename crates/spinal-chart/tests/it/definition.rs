//! Random grammars: every strategy against the definition of derivation, and the packed rules
//! against the paper's.

use spinal_automata::{Automaton, Transitions};
use spinal_chart::{Chart, RuleSystem, run_of};
use spinal_deduce::Budget;
use spinal_forest::Proofs;
use spinal_formats::{Source, read_lig, write_lig};
use spinal_grammar::lig::{Lig, Oracle, ProductionId};
use spinal_grammar::{DenseId, Input};
use spinal_testkit::{LigShape, all_strings, brute_force, random_lig};

use crate::listing;
use crate::support::{compile, schemata};

const MOST_LISTED: usize = 30;

/// The runs of the first derivations, each as the productions that it completes.
fn listed(chart: &Chart<&Automaton>) -> Vec<Vec<ProductionId>> {
    let (Some(goal), budget) = (chart.goal(), Budget::default()) else { return Vec::new() };
    let proofs = Proofs::new(chart.forest(), goal, &chart.count(&budget).unwrap(), &budget);
    let runs = proofs.take(MOST_LISTED).map(|proof| run_of(&proof.unwrap()));
    let completed =
        |transition| chart.automaton().mark(transition).map(|mark| ProductionId::new(mark.index()));
    runs.map(|run| run.into_iter().filter_map(completed).collect()).collect()
}

/// Calls `check` on random grammars, with a few of their sentences and a few other strings.
fn on_random_grammars(
    seed: u64,
    grammars: usize,
    longest: usize,
    mut check: impl FnMut(&Lig, &[Input]),
) {
    let (mut random, budget) = (fastrand::Rng::with_seed(seed), Budget::default());
    let shapes = [
        LigShape::Normal,
        LigShape::General,
        LigShape::Normal,
        LigShape::General,
        LigShape::ContextFree,
    ];
    for shape in shapes.into_iter().cycle().take(grammars) {
        let grammar = random_lig(&mut random, shape);
        let oracle =
            Oracle::new(&grammar.normal_form(&Budget::default()).unwrap(), &budget).unwrap();
        let sentences = oracle.sentences(longest, &budget).take(50).map(Result::unwrap);
        let mut strings = random.choose_multiple(sentences, 3);
        strings.extend(random.choose_multiple(all_strings(&grammar.vocabulary.terminals, 3), 2));
        let sentences: Vec<_> = strings.into_iter().map(Input::from_iter).collect();
        check(&grammar, &sentences);
    }
}

#[test]
fn counts_and_trees_are_those_of_the_definition() {
    let (schemata, budget) = (schemata(), Budget::default());
    let mut counts = Vec::new();
    on_random_grammars(11, 200, 6, |grammar, inputs| {
        let automata: Vec<_> =
            schemata.iter().map(|schema| (schema.name(), compile(schema, grammar))).collect();
        for input in inputs {
            let truth = brute_force(grammar, input);
            let Some(count) = truth.count().map(|count| count.to_string()) else { continue };
            for (name, automaton) in &automata {
                let place = || format!("{name} on {input:?} with\n{}", write_lig(grammar));
                let chart = Chart::parse(automaton, input, RuleSystem::Packed, &budget).unwrap();
                assert_eq!(chart.count(&budget).unwrap().to_string(), count, "{}", place());
                if let Some(expected) = truth.derivations(MOST_LISTED) {
                    let mut found = listed(&chart);
                    found.sort();
                    assert_eq!(found, expected, "{}", place());
                }
            }
            counts.push(count);
        }
    });
    let how_many = |test: fn(&str) -> bool| counts.iter().filter(|count| test(count)).count();
    let ambiguous = how_many(|count| !["0", "1", "infinite"].contains(&count));
    assert!(
        ambiguous > 30
            && how_many(|count| count == "infinite") > 10
            && how_many(|count| count == "0") > 100
    );
}

#[test]
fn the_two_rule_systems_agree_item_for_item() {
    let (schemata, budget) = (schemata(), Budget::default());
    let mut with_gaps = 0;
    on_random_grammars(12, 80, 4, |grammar, inputs| {
        for schema in &schemata {
            let automaton = compile(schema, grammar);
            for input in inputs {
                let place =
                    || format!("{} on {input:?} with\n{}", schema.name(), write_lig(grammar));
                let [packed, paper] = [RuleSystem::Packed, RuleSystem::Paper].map(|rules| {
                    let mut chart = Chart::parse(&automaton, input, rules, &budget).unwrap();
                    let (size, items) =
                        (chart.size(&budget).unwrap(), listing::items(&mut chart, false));
                    assert_eq!(
                        size.call_items + size.return_items,
                        items.len() as u64,
                        "{}",
                        place()
                    );
                    if rules == RuleSystem::Packed && items.len() < 120 {
                        for ruled in listing::listed(&mut chart, false) {
                            assert!(
                                listing::can_give(&automaton, &items, ruled),
                                "{ruled:?}: {}",
                                place()
                            );
                        }
                    }
                    assert_eq!(
                        Chart::recognize(&automaton, input, rules, &budget),
                        Ok((chart.accepted(), chart.read()))
                    );
                    (
                        items,
                        size,
                        chart.read(),
                        chart.count(&budget),
                        chart.useful_items(&budget),
                        listing::items(&mut chart, true),
                        listed(&chart),
                    )
                });
                assert!(packed == paper, "{}", place());
                with_gaps += usize::from(paper.0.iter().any(|item| item.gap.is_some()));
            }
        }
    });
    assert!(with_gaps > 2_000, "only {with_gaps} tables had gaps");
}

/// Random grammars seldom have rows long enough for `unwind` to reuse an earlier result.
#[test]
fn the_two_rule_systems_agree_where_rows_are_long() {
    let dense =
        std::fs::read_to_string(spinal_testkit::fixtures().join("workloads/dense.lig")).unwrap();
    // With `b` some gaps are missing, and with the last line a gap can reach the end of its cell.
    let uneven = format!(
        "{dense}F[..left] -> \"b\" W[..inner]\nF[..right] -> W[..inner] \"b\" \"a\"\nF[..wrap] -> \"b\" F[..]\n"
    );
    let budget = Budget::default();
    for (text, sentence) in [(&dense, "a a a a a a a a a a"), (&uneven, "a b a a a b a a a b a a")]
    {
        let grammar = read_lig(&Source::from_text("test", text), None).unwrap().value;
        let input = Input::from_words(
            &grammar.vocabulary.terminals,
            &sentence.split(' ').collect::<Vec<_>>(),
        );
        for schema in schemata()
            .iter()
            .filter(|schema| ["u-earley-earley", "u-td-bu", "r-bu-bu"].contains(&schema.name()))
        {
            let automaton = compile(schema, &grammar);
            let [packed, paper] = [RuleSystem::Packed, RuleSystem::Paper].map(|rules| {
                let mut chart = Chart::parse(&automaton, &input, rules, &budget).unwrap();
                (
                    listing::items(&mut chart, false),
                    chart.count(&budget),
                    chart.useful_items(&budget),
                    listing::items(&mut chart, true),
                )
            });
            assert!(packed == paper, "{} on {sentence}", schema.name());
            assert!(paper.0.len() > 10_000, "{} has only {} items", schema.name(), paper.0.len());
        }
    }
}
