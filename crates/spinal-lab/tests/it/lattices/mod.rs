//! Lattices under every strategy, against their paths parsed one by one and against the oracle's equation.

mod equation;
mod paths;
mod patterns;

use fastrand::Rng;
use serde_json::Value;
use spinal_lab::{
    Cause, ErrorKind, Facility, Grammar, Lattice, Options, Parse, Parser, Reads, Strategy, Weight,
};
use spinal_testkit::fixtures;

/// A parser for each strategy that suits the grammar, and for the usual one's variants.
fn parsers(grammar: &Grammar) -> Vec<Parser> {
    let plain = Strategy::built_in().iter().map(|strategy| (strategy.clone(), Options::new()));
    let others = [Options::new().reduce(true), Options::new().paper_rules(true)];
    let all = plain.chain(others.map(|options| (Strategy::default(), options)));
    let suiting = |(strategy, options)| match Parser::new(grammar, &strategy, &options) {
        Err(refusal) if refusal.kind() == ErrorKind::Usage => None,
        parser => Some(parser.unwrap()),
    };
    all.filter_map(suiting).collect()
}

/// The parse, unless the strategy is one of the two that say that they take no lattice.
fn parse(parser: &Parser, lattice: &Lattice) -> Option<Parse> {
    let (result, name) = (parser.parse_lattice(lattice), parser.strategy().name());
    if !["lr-backtrack", "single-wrap"].contains(&name) {
        return Some(result.unwrap_or_else(|error| panic!("{name} on {lattice:?}: {error}")));
    }
    assert!(matches!(
        result.unwrap_err().details(),
        Cause::Lacks { facility: Facility::Lattices, .. }
    ));
    None
}

fn is_close(found: f64, expected: f64) -> bool {
    found == expected || (found - expected).abs() <= 1e-8 * expected.abs()
}

/// A weighted lattice whose states are numbered in no order. Without `cycles`, arcs lead forwards.
fn random_lattice(rng: &mut Rng, words: &[&str], states: usize, cycles: bool) -> Lattice {
    let mut names: Vec<u32> = (0..2 * states as u32).collect();
    rng.shuffle(&mut names);
    let mut lattice = Lattice::new("random", names[0]);
    let weight = |rng: &mut Rng| Some(Weight::new(0.02 + rng.f64() / 4.0));
    for _ in 0..rng.usize(states..3 * states) {
        let from = rng.usize(..states - usize::from(!cycles));
        let to =
            if cycles { rng.usize(..states) } else { rng.usize(from + 1..states.min(from + 3)) };
        let reads = match rng.u8(..10) {
            0 | 1 => Reads::Nothing,
            2 => "unheard-of".into(),
            _ => rng.choice(words).map_or(Reads::Nothing, |&word| word.into()),
        };
        lattice.add_arc(names[from], names[to], reads, weight(rng));
    }
    for state in [states - 1, rng.usize(..states), rng.usize(..states)] {
        lattice.set_final(names[state], weight(rng));
    }
    lattice
}

#[test]
fn the_conformance_cases_hold_under_every_strategy() {
    let folder = fixtures().join("conformance/weighted");
    let text = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let cases: Vec<Value> =
        text("lattices.jsonl").lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(cases.len(), 48);
    for cases in cases.chunk_by(|one, other| one["grammar"] == other["grammar"]) {
        let parsers =
            parsers(&Grammar::load(folder.join(cases[0]["grammar"].as_str().unwrap())).unwrap());
        for (case, parser) in
            cases.iter().flat_map(|case| parsers.iter().map(move |one| (case, one)))
        {
            let name = case["lattice"].as_str().unwrap();
            let parse = parse(parser, &Lattice::from_text(name, &text(name)).unwrap()).unwrap();
            let (place, ln) = (format!("{case} under {parser:?}"), parse.weight().unwrap().ln());
            assert_eq!(case["accepted"], parse.accepted(), "{place}");
            match case["log_weight"].as_f64() {
                Some(expected) => assert!((ln - expected).abs() < 1e-8, "{ln} for {place}"),
                None => {
                    assert_eq!(case["log_weight"], serde_json::json!(parse.weight()), "{place}")
                }
            }
            if let Some(count) = case["derivations"].as_str() {
                assert_eq!(parse.derivations().to_string(), count, "{place}");
            }
        }
    }
}
