//! By the definition: a derivation is a path with a derivation of its words.

use std::collections::BTreeMap;

use fastrand::Rng;
use spinal_formats::write_lig;
use spinal_lab::{
    Count, Grammar, Lattice, Options, Parser, Reads, Sentence, Strategy, Tree, Weight,
};
use spinal_testkit::{LigShape, TagOptions, fixtures, random_lig, random_tag, tag_text};

use super::{is_close, parse, parsers, random_lattice};

#[derive(Clone)]
pub(super) struct Path {
    states: Vec<u32>,
    pub(super) words: Vec<String>,
    pub(super) weight: f64,
}

/// The paths of at most so many arcs.
pub(super) fn paths(lattice: &Lattice, most: usize) -> Vec<Path> {
    let (mut all, mut open) =
        (Vec::new(), vec![Path { states: vec![lattice.start()], words: vec![], weight: 1.0 }]);
    while let Some(path) = open.pop() {
        let here = path.states[path.states.len() - 1];
        for arc in lattice.arcs().iter().filter(|arc| arc.from == here && path.states.len() <= most)
        {
            let mut longer = Path { weight: path.weight * arc.weight.to_f64(), ..path.clone() };
            longer.states.push(arc.to);
            if let Reads::Word(word) = &arc.reads {
                longer.words.push(word.clone());
            }
            open.push(longer);
        }
        let end = lattice.finals().find(|&(state, _)| state == here);
        all.extend(end.map(|(_, weight)| Path { weight: path.weight * weight.to_f64(), ..path }));
    }
    all
}

/// All that a tree tells but its weight. A lexicon names trees by the places of repeated words.
fn content(tree: &Tree) -> (String, Option<Vec<usize>>) {
    (tree.derived().to_owned(), tree.heads().map(<[_]>::to_vec))
}

/// Checks an acyclic lattice, and tells whether it has a derivation.
fn check(parsers: &[Parser], lattice: &Lattice, text: &str) -> bool {
    let mut expected = Vec::new();
    for Path { states, words, weight } in paths(lattice, usize::MAX) {
        let alone = parsers[0].parse_sentence(&Sentence::from_words(&words)).unwrap();
        if alone.derivations().to_u64().is_none_or(|count| count + expected.len() as u64 > 150) {
            return false;
        }
        for tree in alone.all_trees().map(Result::unwrap) {
            let own = tree.weight().map_or(1.0, Weight::to_f64);
            expected.push(((states.clone(), words.clone(), content(&tree)), weight * own));
        }
    }
    expected.sort_by(|one, other| one.partial_cmp(other).unwrap());
    for (parser, parse) in parsers.iter().filter_map(|one| Some((one, parse(one, lattice)?))) {
        let place = format!("{parser:?} on {lattice:?} with\n{text}");
        assert_eq!(*parse.derivations(), Count::from(expected.len() as u64), "{place}");
        let sum = expected.iter().map(|(_, weight)| weight).sum();
        assert!(is_close(parse.weight().unwrap().to_f64(), sum), "{place}");
        let told = |tree: Tree| {
            let path =
                (tree.states().unwrap().to_vec(), tree.words().unwrap().to_vec(), content(&tree));
            (path, tree.weight().unwrap().to_f64())
        };
        let mut found: Vec<_> = parse.all_trees().map(Result::unwrap).map(told).collect();
        assert!(found.is_sorted_by(|one, next| one.1 >= next.1), "{place}");
        found.sort_by(|one, other| one.partial_cmp(other).unwrap());
        assert_eq!(found.len(), expected.len(), "{place}");
        for (found, expected) in found.iter().zip(&expected) {
            assert!(
                found.0 == expected.0 && is_close(found.1, expected.1),
                "{found:?} {expected:?} {place}"
            );
        }
    }
    !expected.is_empty()
}

/// Checks that the best derivations of a lattice with cycles are those of paths, and that none of a short path is missed.
fn check_best(parsers: &[Parser], lattice: &Lattice, text: &str) -> bool {
    let mut best = BTreeMap::new();
    for path in paths(lattice, 4) {
        let alone = parsers[0].parse_sentence(&Sentence::from_words(&path.words)).unwrap();
        let weight = best.entry((path.states, path.words)).or_insert(0.0);
        *weight = f64::max(*weight, path.weight * alone.best_weight().unwrap().to_f64());
    }
    let greatest = best.values().copied().fold(0.0, f64::max);
    let mut counts = Vec::new();
    for (parser, parse) in parsers.iter().filter_map(|one| Some((one, parse(one, lattice)?))) {
        let place = format!("{parser:?} on {lattice:?} with\n{text}");
        assert!(parse.best_weight().unwrap().to_f64() >= greatest * (1.0 - 1e-8), "{place}");
        for tree in parse.all_trees().take(6).map(Result::unwrap) {
            let (states, words) = (tree.states().unwrap().to_vec(), tree.words().unwrap().to_vec());
            let is_arc = |pair: &[u32]| lattice.arcs().iter().any(|arc| [arc.from, arc.to] == pair);
            assert!(states[0] == lattice.start() && states.windows(2).all(is_arc), "{place}");
            let alone = parsers[0].parse_sentence(&Sentence::from_words(&words)).unwrap();
            assert!(alone.accepted(), "{place}");
            if states.len() <= 5 {
                assert!(
                    tree.weight().unwrap().to_f64() <= best[&(states, words)] * (1.0 + 1e-8),
                    "{place}"
                );
            }
        }
        counts.push(parse.derivations().clone());
    }
    assert!(
        counts.iter().all(|count| *count == counts[0]),
        "{counts:?} on {lattice:?} with\n{text}"
    );
    greatest > 0.0
}

fn check_random(seeds: std::ops::Range<u64>, make: impl Fn(&mut Rng) -> String) {
    let mut accepted = [0, 0];
    for mut rng in seeds.map(Rng::with_seed) {
        let text = make(&mut rng);
        let Ok(grammar) = Grammar::from_text(&text) else { continue };
        let (parsers, words) = (parsers(&grammar), grammar.words());
        for _ in 0..2 {
            accepted[0] +=
                usize::from(check(&parsers, &random_lattice(&mut rng, &words, 5, false), &text));
        }
        accepted[1] +=
            usize::from(check_best(&parsers, &random_lattice(&mut rng, &words, 3, true), &text));
    }
    assert!(accepted[0] >= 10 && accepted[1] >= 5, "only {accepted:?} were accepted");
}

#[test]
fn a_lig_derives_each_path() {
    check_random(0..36, |rng| write_lig(&random_lig(rng, LigShape::General)));
}

#[test]
fn a_context_free_grammar_derives_each_path() {
    check_random(0..80, |rng| {
        let mut lig = random_lig(rng, LigShape::ContextFree);
        let weighted = if rng.bool() { lig.productions.len() } else { 0 };
        (0..weighted).for_each(|number| lig.weights.set(number, 0.05 + rng.f64() / 4.0));
        write_lig(&lig)
    });
}

#[test]
fn a_tag_derives_each_path() {
    check_random(0..40, |rng| tag_text(&random_tag(rng, &TagOptions::default())));
}

/// A lattice with these sentences among its paths, and with arcs between them.
fn around(rng: &mut Rng, sentences: &[&str], cycles: bool) -> Lattice {
    let (mut lattice, weight) =
        (Lattice::new("around", 0), |rng: &mut Rng| Some(Weight::new(0.1 + rng.f64() / 2.0)));
    for sentence in [(); 2].map(|()| *rng.choice(sentences).unwrap()) {
        let words: Vec<_> = sentence.split(' ').collect();
        for (from, &word) in (0..).zip(&words) {
            lattice.add_arc(from, from + 1, word, weight(rng));
        }
        let (from, last) = (rng.u32(..words.len() as u32), words.len() as u32);
        lattice.add_arc(from, from + 1, Reads::Nothing, weight(rng)).set_final(last, weight(rng));
        if cycles {
            lattice.add_arc(from + 1, from.saturating_sub(1), Reads::Nothing, weight(rng));
        }
    }
    lattice
}

const GRAMMARS: [(&str, &[&str]); 3] = [
    (
        "grammars/english.tag",
        &[
            "the dog likes the dog",
            "the old dogs often sleep",
            "Mary does like cats",
            "John likes Mary",
        ],
    ),
    (
        "grammars/dutch.tag",
        &[
            "dat Jan Marie zag zwemmen",
            "dat Marie boeken leest",
            "dat Jan Piet Marie zag laten zwemmen",
        ],
    ),
    (
        "grammars/questions.fcfg",
        &["this owl naps", "she feeds the sheep", "do they feed her", "the sheep nap"],
    ),
];

#[test]
fn lexicons_and_features_hold_on_each_path() {
    let mut rng = Rng::with_seed(1);
    for (file, sentences) in GRAMMARS {
        let parsers = parsers(&Grammar::load(fixtures().join(file)).unwrap());
        let accepted =
            (0..4).filter(|_| check(&parsers, &around(&mut rng, sentences, false), file)).count();
        assert_eq!(accepted, 4, "{file}");
        check_best(&parsers, &around(&mut rng, sentences, true), file);
    }
}

#[test]
fn a_sentence_as_a_lattice_has_the_same_table() {
    let grammar = Grammar::load(fixtures().join("grammars/anbncndn.lig")).unwrap();
    let parser = Parser::new(&grammar, &Strategy::default(), &Options::new()).unwrap();
    for words in [&["a", "a", "b", "b", "c", "c", "d", "d"][..], &["a", "b", "x", "d"], &[]] {
        let [one, other] = [Sentence::from_words(words.to_vec()), Lattice::of_words(words).into()]
            .map(|input| {
                let parse = parser.parse_sentence(&input).unwrap();
                let items: Vec<_> =
                    parse.listing().unwrap().map(|item| item.unwrap().item).collect();
                (parse.derivations().clone(), parse.call_items(), parse.return_items(), items)
            });
        assert_eq!(one, other);
    }
}
