//! Patterns against a matcher that backtracks, on every short sentence.

use fastrand::Rng;
use spinal_lab::{Grammar, Lattice, Options, Parser, Strategy};

use super::{is_close, random_lattice};

const WORDS: [&str; 3] = ["a", "b", "c"];
const LONGEST: usize = 4;

enum Pattern {
    Word(&'static str),
    Both(Box<[Self; 2]>),
    Either(Box<[Self; 2]>),
    Times(Box<Self>, usize, usize, &'static str),
}

impl Pattern {
    fn random(rng: &mut Rng, depth: usize) -> Self {
        let kind = if depth == 0 { 0 } else { rng.u8(..6) };
        let mut two = || Box::new([(); 2].map(|()| Self::random(rng, depth.saturating_sub(1))));
        match kind {
            0 => Self::Word(rng.choice(["a", "b", "_", "_", "ε", "other"]).unwrap()),
            1 | 2 => Self::Both(two()),
            3 => Self::Either(two()),
            _ => {
                let all = [
                    (0, 9, "*"),
                    (1, 9, "+"),
                    (0, 1, "?"),
                    (2, 2, "{2}"),
                    (1, 3, "{1,3}"),
                    (2, 9, "{2,}"),
                ];
                let (least, most, mark) = rng.choice(all).unwrap();
                Self::Times(Box::new(Self::random(rng, depth - 1)), least, most, mark)
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Word(word) => (*word).into(),
            Self::Both(both) => format!("{} {}", both[0].text(), both[1].text()),
            Self::Either(both) => format!("({} | {})", both[0].text(), both[1].text()),
            Self::Times(one, .., mark) => format!("({}){mark}", one.text()),
        }
    }

    fn matches(&self, words: &[&str]) -> bool {
        match self {
            Self::Word("ε") => words.is_empty(),
            Self::Word(word) => words.len() == 1 && (*word == "_" || *word == words[0]),
            Self::Both(both) => (0..=words.len())
                .any(|at| both[0].matches(&words[..at]) && both[1].matches(&words[at..])),
            Self::Either(both) => both.iter().any(|one| one.matches(words)),
            &Self::Times(ref one, least, most, _) => one.repeats(words, least, most),
        }
    }

    fn repeats(&self, words: &[&str], least: usize, most: usize) -> bool {
        let goes_on = |at| {
            self.matches(&words[..at])
                && self.repeats(&words[at..], least.saturating_sub(1), most - 1)
        };
        (least == 0 && words.is_empty())
            || (most > 0 && (usize::from(least == 0)..=words.len()).any(goes_on))
    }
}

fn sentences() -> Vec<Vec<&'static str>> {
    let longer = |all: &Vec<Vec<&'static str>>| {
        Some(all.iter().flat_map(|one| WORDS.map(|word| [&one[..], &[word]].concat())).collect())
    };
    std::iter::successors(Some(vec![vec![]]), longer).take(LONGEST + 1).flatten().collect()
}

fn parser(text: &str, strategy: &str) -> Parser {
    Parser::new(
        &Grammar::from_text(text).unwrap(),
        &Strategy::named(strategy).unwrap()[0],
        &Options::new(),
    )
    .unwrap()
}

#[test]
fn each_sentence_of_a_pattern_counts_once() {
    let parsers = ["auto", "u-td-td"]
        .map(|name| parser("S -> ε | W | W W | W W W | W W W W\nW -> 'a' | 'b' | 'c'", name));
    for mut rng in (0..150).map(Rng::with_seed) {
        let pattern = Pattern::random(&mut rng, 3);
        let (text, mut expected) = (pattern.text(), sentences());
        expected.retain(|words| pattern.matches(words));
        let lattice = Lattice::from_pattern(&text).unwrap();
        for parser in &parsers {
            assert_eq!(
                parser.parse_lattice(&lattice).unwrap().derivations().to_u64(),
                Some(expected.len() as u64),
                "{text}"
            );
            let found = parser.matches(&lattice, 200).unwrap();
            assert_eq!(
                found.into_iter().map(|one| one.words).collect::<Vec<_>>(),
                expected,
                "{text}"
            );
        }
    }
}

/// Each sentence has infinitely many derivations, so each parse gives few sentences.
#[test]
fn matches_get_past_any_ambiguity() {
    let parser = parser("S -> S S | S | 'a' | 'b' | 'c'", "auto");
    let found = parser.matches(&Lattice::from_pattern("a _* | _ b").unwrap(), 15).unwrap();
    let found: Vec<_> = found.iter().map(|one| one.words.concat()).collect();
    assert_eq!(found.join(" "), "a aa ab ac bb cb aaa aab aac aba abb abc aca acb acc");
}

#[test]
fn matches_are_distinct_and_best_first() {
    let parser = parser("S -> S S [0.2] | S [0.99] | 'a' [0.5] | 'b' [0.3]", "auto");
    for mut rng in (0..20).map(Rng::with_seed) {
        let lattice = random_lattice(&mut rng, &["a", "b"], 4, false);
        let mut best = std::collections::BTreeMap::new();
        for path in super::paths::paths(&lattice, usize::MAX) {
            let own = parser.parse(&path.words.join(" ")).unwrap().best_weight().unwrap().to_f64();
            let weight = best.entry(path.words).or_insert(0.0);
            *weight = f64::max(*weight, own * path.weight);
        }
        best.retain(|_, weight| *weight > 0.0);
        let found = parser.matches(&lattice, 100).unwrap();
        assert!(
            found.len() == best.len() && found.is_sorted_by(|one, next| one.weight >= next.weight)
        );
        assert!(found.iter().all(|one| is_close(one.weight.unwrap().to_f64(), best[&one.words])));
    }
}
