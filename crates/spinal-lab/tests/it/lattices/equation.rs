//! Sums over lattices with cycles, against an equation that knows no automaton.
//!
//! A cell is a nonterminal between two states. With matrices of the spine's steps between cells,
//! `Balanced = 1 + (Flat + Σp Push[p] · Balanced · Pop[p]) · Balanced` and `Whole = Balanced · Leaves`.

use fastrand::Rng;
use spinal_deduce::Budget;
use spinal_formats::write_lig;
use spinal_grammar::DenseId;
use spinal_grammar::lig::{Effect, NormalBody, NormalLig};
use spinal_lab::{Grammar, Lattice, Options, Parser, Reads, Strategy};
use spinal_testkit::{LigShape, random_lig};

use super::{is_close, parse, parsers, random_lattice};

type Matrix = Vec<Vec<f64>>;

fn zeros(size: usize) -> Matrix {
    vec![vec![0.0; size]; size]
}

fn identity(size: usize) -> Matrix {
    (0..size).map(|row| (0..size).map(|column| f64::from(row == column)).collect()).collect()
}

/// `sum + left · right`.
fn plus_product(mut sum: Matrix, left: &Matrix, right: &Matrix) -> Matrix {
    for (row, factors) in sum.iter_mut().zip(left) {
        for (factor, other) in factors.iter().zip(right).filter(|(factor, _)| **factor > 0.0) {
            row.iter_mut().zip(other).for_each(|(entry, term)| *entry += factor * term);
        }
    }
    sum
}

/// The least solution by iteration, if that settles.
fn weight(grammar: &NormalLig, weight_of: impl Fn(usize) -> f64, lattice: &Lattice) -> Option<f64> {
    let mut states: Vec<_> = lattice.arcs().iter().flat_map(|arc| [arc.from, arc.to]).collect();
    states.extend(lattice.finals().map(|(state, _)| state).chain([lattice.start()]));
    states.sort_unstable();
    states.dedup();
    let (n, at) = (states.len(), |state| states.binary_search(&state).unwrap());
    let arcs = |reads: Reads| {
        let mut matrix = zeros(n);
        for arc in lattice.arcs().iter().filter(|arc| arc.reads == reads) {
            matrix[at(arc.from)][at(arc.to)] += arc.weight.to_f64();
        }
        matrix
    };
    let silent =
        (0..200).fold(zeros(n), |star, _| plus_product(identity(n), &arcs(Reads::Nothing), &star));
    let (size, cell) =
        (grammar.vocabulary.nonterminals.len() * n * n, |name: usize, i, j| (name * n + i) * n + j);
    let pairs = || (0..n).flat_map(|i| (0..n).map(move |j| (i, j)));
    let (mut whole, mut balanced) = (vec![0.0; size], identity(size));
    for _ in 0..60 {
        let indices = grammar.vocabulary.indices.len();
        let (mut leaves, mut flat) = (vec![0.0; size], zeros(size));
        let (mut push, mut pop) = (vec![zeros(size); indices], vec![zeros(size); indices]);
        for (number, production) in grammar.productions.iter().enumerate() {
            let (head, own) = (production.head.index(), weight_of(number));
            match &production.body {
                NormalBody::Word(word) => {
                    let read = word.map_or(identity(n), |word| {
                        plus_product(
                            zeros(n),
                            &silent,
                            &arcs(grammar.vocabulary.terminals.name(word).into()),
                        )
                    });
                    pairs().for_each(|(i, j)| leaves[cell(head, i, j)] += own * read[i][j]);
                }
                NormalBody::Children { children, spine, effect } => {
                    let side = |sisters: &[_]| {
                        sisters.iter().fold(identity(n), |product, &sister| {
                            let one = whole[cell(DenseId::index(sister), 0, 0)..].chunks(n).take(n);
                            plus_product(zeros(n), &product, &one.map(<[f64]>::to_vec).collect())
                        })
                    };
                    let (left, right) = (side(&children[..*spine]), side(&children[spine + 1..]));
                    let steps = match effect {
                        Effect::Keep => &mut flat,
                        Effect::Push(index) => &mut push[index.index()],
                        Effect::Pop(index) => &mut pop[index.index()],
                    };
                    for ((i, j), (k, l)) in
                        pairs().flat_map(|outer| pairs().map(move |inner| (outer, inner)))
                    {
                        steps[cell(head, i, j)][cell(children[*spine].index(), k, l)] +=
                            own * left[i][k] * right[l][j];
                    }
                }
            }
        }
        for (push, pop) in push.iter().zip(&pop) {
            flat = plus_product(flat, &plus_product(zeros(size), push, &balanced), pop);
        }
        let next = plus_product(identity(size), &flat, &balanced);
        let row = |row: &Vec<f64>| row.iter().zip(&leaves).map(|(step, leaf)| step * leaf).sum();
        let grown: Vec<f64> = next.iter().map(row).collect();
        let old = balanced.iter().flatten().chain(&whole);
        if next.iter().flatten().chain(&grown).zip(old).all(|(new, old)| new - old <= 1e-11 * old) {
            let end = |(state, weight): (u32, spinal_lab::Weight)| {
                let to = |j: usize| {
                    whole[cell(grammar.start.index(), at(lattice.start()), j)]
                        * silent[j][at(state)]
                };
                weight.to_f64() * (0..n).map(to).sum::<f64>()
            };
            return Some(lattice.finals().map(end).sum());
        }
        (whole, balanced) = (grown, next);
    }
    None
}

#[test]
fn sums_over_cycles_are_the_least_solution() {
    let mut positive = 0;
    for mut rng in (0..40).map(Rng::with_seed) {
        let mut lig = random_lig(&mut rng, LigShape::General);
        (0..lig.productions.len())
            .for_each(|number| lig.weights.set(number, 0.05 + rng.f64() / 4.0));
        let (text, normal) = (write_lig(&lig), lig.normal_form(&Budget::default()).unwrap());
        let Ok(grammar) = Grammar::from_text(&text) else { continue };
        let lattice = random_lattice(&mut rng, &grammar.words(), 3, true);
        let own = |number: usize| {
            normal.productions[number].origin.map_or(1.0, |one| lig.weights.get(one.index()))
        };
        let Some(expected) = weight(&normal, own, &lattice) else { continue };
        positive += usize::from(expected > 0.0);
        for parser in parsers(&grammar).into_iter().filter(|_| rng.u8(..4) == 0) {
            let found = parse(&parser, &lattice).unwrap().weight().unwrap().to_f64();
            assert!(
                is_close(found, expected),
                "{found} and {expected}: {parser:?} on {lattice:?} with\n{text}"
            );
        }
    }
    assert!(positive >= 10, "only {positive} had a weight");
}

/// The packed rules take the states of a cycle all at once, and the paper's rules need not.
#[test]
fn both_rule_systems_give_one_table_on_cycles() {
    for mut rng in (100..130).map(Rng::with_seed) {
        let text = write_lig(&random_lig(&mut rng, LigShape::General));
        let Ok(grammar) = Grammar::from_text(&text) else { continue };
        // Weights would only be summed, which takes longer than the tables do.
        let weighted = random_lattice(&mut rng, &grammar.words(), 3, true);
        let mut lattice = Lattice::new("plain", weighted.start());
        for arc in weighted.arcs() {
            lattice.add_arc(arc.from, arc.to, arc.reads.clone(), None);
        }
        weighted.finals().for_each(|(state, _)| _ = lattice.set_final(state, None));
        let lattice = lattice.into();
        for strategy in Strategy::named("all").unwrap().iter().filter(|_| rng.u8(..3) == 0) {
            let [packed, paper] = [false, true].map(|paper| {
                let parser = Parser::new(
                    &grammar,
                    strategy,
                    &Options::new().paper_rules(paper).count_useful(true),
                )
                .unwrap();
                let (run, parse) =
                    (parser.run(&lattice).unwrap(), parser.parse_sentence(&lattice).unwrap());
                let items: Vec<_> = parse
                    .listing()
                    .unwrap()
                    .map(Result::unwrap)
                    .map(|item| (item.span, item.item))
                    .collect();
                assert!(items.is_sorted_by_key(|((start, end), _)| (*end, *start)));
                (run.call_items, run.return_items, run.useful_items, run.derivations, items)
            });
            assert!(packed == paper, "{} on {lattice:?} with\n{text}", strategy.name());
        }
    }
}
