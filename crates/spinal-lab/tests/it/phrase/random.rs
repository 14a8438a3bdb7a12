//! Seeded random grammars, against the definition.

use fastrand::Rng;
use spinal_lab::Count;

use super::naive::{self, Member, Production, Value};
use super::{parsers, read};

/// Left and right sides, in which capitals are categories.
const SHAPES: [&str; 11] =
    ["SAB", "SSpA", "SA", "SApB", "SBAB", "AB", "AAqA", "ABB", "BpB", "BBq", "B"];

fn record(random: &mut Rng, depth: usize) -> Value {
    let mut field = |name| {
        let value = match random.usize(..20) {
            0..10 => return None,
            10..14 => Value::Variable(random.char('x'..='y')),
            14..17 if depth < 2 => record(random, depth + 1),
            _ => Value::Atom(random.char('a'..='b')),
        };
        Some((name, value))
    };
    Value::Record(['f', 'g'].into_iter().filter_map(&mut field).collect())
}

fn grammar(random: &mut Rng) -> Vec<Production> {
    let mut shapes = vec!["Sp", "Ap", "Aq", "Bp", "Bq", "Bq"];
    for _ in 0..random.usize(3..7) {
        shapes.extend(vec![SHAPES[random.usize(..SHAPES.len())]; random.usize(1..3)]);
    }
    let production = |shape: &str| {
        let head = (shape.as_bytes()[0].into(), record(random, 0));
        let member = |symbol: char| match symbol.is_uppercase() {
            true => Member::Category(symbol, record(random, 0)),
            false => Member::Word(symbol),
        };
        Production { head, body: shape[1..].chars().map(member).collect() }
    };
    shapes.into_iter().map(production).collect()
}

#[test]
fn every_way_counts_and_lists_what_the_definition_gives() {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in 0..300 {
        let productions = grammar(&mut Rng::with_seed(seed));
        let lines: Vec<_> = productions.iter().map(Production::to_string).collect();
        // Of two variables that are the same, the one first named later is the one that shows.
        let text = format!("%start S\nZ[f=?x, g=?y] -> 'p'\n{}", lines.join("\n"));
        let parsers = parsers(
            &read(&text),
            &["auto", if seed % 10 == 0 { "all" } else { "u-earley-earley" }],
        );
        for sentence in ["", "p", "q", "p q", "q q", "q p", "p p q", "q q p", "p q p"] {
            let words: Vec<_> = sentence.chars().step_by(2).collect();
            let (expected, mut first) = (naive::count(&productions, 'S', &words), None);
            for parser in &parsers {
                let parse = parser.parse(sentence).unwrap();
                let place =
                    format!("{} on `{sentence}`, seed {seed}:\n{text}", parser.strategy().name());
                assert_eq!(*parse.derivations(), Count::from(expected as u64), "{place}");
                if expected < 30 {
                    let mut trees: Vec<_> =
                        parse.all_trees().map(|tree| tree.unwrap().derived().to_owned()).collect();
                    trees.sort();
                    assert_eq!(first.get_or_insert_with(|| trees.clone()), &trees, "{place}");
                }
            }
            *if expected > 0 { &mut accepted } else { &mut rejected } += 1;
        }
    }
    assert!(accepted > 600 && rejected > 600, "{accepted} and {rejected}");
}
