//! Random lexicons, against the definition and against the meanings of their derivations.

use std::collections::BTreeSet;
use std::rc::Rc;

use fastrand::Rng;
use spinal_deduce::Budget;
use spinal_formats::{Source, load_source, write_lig};
use spinal_lab::{Grammar, LabelledTree, LoadOptions, Node};

use super::naive::{Category, Lexicon, Slash, function};
use super::{parser, proofs, read_with};

const WORDS: [&str; 3] = ["a", "b", "c"];

#[derive(Clone, Copy)]
struct Shape {
    features: bool,
    marks: bool,
}

fn category(random: &mut Rng, shape: Shape, arguments: usize) -> Category {
    let features = if shape.features && random.u8(..3) == 0 { random.u8(1..4) } else { 0 };
    let target = Category::Atom(if random.u8(..4) == 0 { 'A' } else { 'S' }, features);
    (0..arguments).fold(target, |result, _| {
        let marks = if shape.marks { ["", "", "", "", ".", ","][random.usize(..6)] } else { "" };
        let slash = Slash { sign: if random.bool() { '/' } else { '\\' }, marks };
        let inner = usize::from(random.u8(..6) == 0);
        function(&result, slash, &category(random, shape, inner))
    })
}

fn lexicon(random: &mut Rng, shape: Shape, optional: &[&'static str], degree: usize) -> Lexicon {
    let mut entries = Vec::new();
    for arguments in [0, 0, 1, 1, 1, 2, 2, 3] {
        let entry = (WORDS[random.usize(..3)], category(random, shape, arguments));
        entries.extend(Some(entry.clone()).filter(|_| !entries.contains(&entry)));
    }
    let chosen = optional.iter().copied().filter(|_| random.u8(..4) > 0);
    Lexicon { entries, combinators: chosen.chain(["application"]).collect(), degree }
}

fn sentence(random: &mut Rng) -> Vec<&'static str> {
    (0..random.usize(2..6)).map(|_| WORDS[random.usize(..3)]).collect()
}

fn brackets(tree: &LabelledTree, node: &Node) -> String {
    let children = node.children.iter().map(|&child| brackets(tree, &tree.nodes()[child]));
    let children = children.collect::<Vec<_>>().join(" ");
    match node.combinator.as_deref() {
        None => node.label.clone(),
        Some(Node::ENTRY) => children,
        Some(rule) => format!("({rule}:{} {children})", node.label),
    }
}

const OPTIONAL: [&str; 4] = ["composition", "crossed", "substitution", "raising"];

#[test]
fn the_proofs_are_those_of_the_definition() {
    let (mut random, mut accepted, mut rules) = (Rng::with_seed(17), 0, BTreeSet::new());
    for round in 0..400 {
        let shape = Shape { features: round % 2 == 0, marks: round % 3 == 0 };
        let degree = [1, 1, 2, 2, 3][round % 5];
        let mut lexicon =
            lexicon(&mut random, shape, &OPTIONAL[..if degree == 3 { 3 } else { 4 }], degree);
        // At degree 1 the values of `var` are all that unification could give it.
        if degree == 1 && random.bool() {
            lexicon.entries.push(("c", Category::Conjunction));
        }
        let text = lexicon.text();
        let grammar = Grammar::from_text(&text).unwrap();
        let parsers = ["auto", ["u-earley-earley", "r-earley-bu", "l-earley-td"][round % 3]]
            .map(|name| parser(&grammar, name));
        for words in (0..12).map(|_| sentence(&mut random)) {
            let expected = lexicon.derivations(&words);
            accepted += usize::from(!expected.is_empty());
            for parser in &parsers {
                let proofs = proofs(parser, &words.join(" "));
                let mut found: Vec<_> =
                    proofs.iter().map(|proof| brackets(proof, &proof.nodes()[0])).collect();
                found.sort();
                assert_eq!(
                    found,
                    expected,
                    "{words:?} under {} with\n{text}",
                    parser.strategy().name()
                );
                rules.extend(
                    proofs
                        .iter()
                        .flat_map(LabelledTree::nodes)
                        .filter_map(|node| node.combinator.clone()),
                );
            }
        }
    }
    let used = ["<", ">", "<B", ">Bx", ">B2", "<B2x", ">S", "<S", ">Sx", "<Sx", ">T", "<T"];
    assert!(
        accepted > 500 && used.iter().all(|&rule| rules.contains(rule)),
        "{accepted} {rules:?}"
    );
}

/// Only large lexicons take this way, so it is tried directly.
#[test]
fn the_rules_that_join_neighbours_give_every_derivation() {
    let (mut random, budget, mut accepted) = (Rng::with_seed(18), Budget::default(), 0);
    for round in 0..300 {
        let (shape, degree) =
            (Shape { features: round % 2 == 0, marks: round % 3 == 0 }, 1 + round % 5 / 3);
        let mut lexicon = lexicon(&mut random, shape, &OPTIONAL, degree);
        lexicon.entries.extend((degree == 1).then_some(("c", Category::Conjunction)));
        let loaded = load_source(&Source::from_text("g.ccg", lexicon.text()), &Default::default());
        let spinal_formats::Grammar::Ccg(ccg) = loaded.unwrap().value else { panic!() };
        for words in (0..10).map(|_| sentence(&mut random)) {
            let expected = lexicon.derivations(&words).len();
            let owned: Vec<_> = words.iter().map(ToString::to_string).collect();
            let lig = write_lig(&ccg.to_lig_in_order(&owned, &budget).unwrap().lig);
            if expected > 0 {
                let parse =
                    parser(&Grammar::from_text(&lig).unwrap(), "auto").parse(&words.join(" "));
                assert_eq!(
                    parse.unwrap().derivations().to_u64(),
                    Some(expected as u64),
                    "{words:?} with\n{}",
                    lexicon.text()
                );
                accepted += 1;
            }
        }
    }
    assert!(accepted > 400, "{accepted}");
}

/// A term of the lambda calculus, always in normal form.
#[derive(Clone)]
enum Meaning {
    Applied(String, Vec<Meaning>),
    Function(Rc<dyn Fn(Meaning) -> Meaning>),
}

impl Meaning {
    fn of(&self, argument: Self) -> Self {
        match self {
            Self::Applied(name, arguments) => {
                Self::Applied(name.clone(), [arguments, &[argument][..]].concat())
            }
            Self::Function(function) => function(argument),
        }
    }

    fn after(self, second: Self, degree: usize) -> Self {
        match degree {
            0 => self.of(second),
            _ => Self::Function(Rc::new(move |x| self.clone().after(second.of(x), degree - 1))),
        }
    }

    fn new(tree: &LabelledTree, node: &Node) -> Self {
        let rule = node.combinator.as_deref().unwrap();
        if rule == Node::ENTRY {
            return Self::Applied(format!("{:?}{}", node.span, node.label), Vec::new());
        }
        let mut parts: Vec<_> =
            node.children.iter().map(|&child| Self::new(tree, &tree.nodes()[child])).collect();
        parts.rotate_left(usize::from(rule.starts_with('<')));
        let (first, last) = (parts[0].clone(), parts[parts.len() - 1].clone());
        match rule[1..].trim_end_matches('x') {
            "T" => Self::Function(Rc::new(move |function| function.of(first.clone()))),
            "S" => Self::Function(Rc::new(move |x| first.of(x.clone()).of(last.of(x)))),
            "" => first.of(last),
            composition => first.after(last, composition[1..].parse().unwrap_or(1)),
        }
    }

    fn text(&self, depth: usize) -> String {
        match self {
            Self::Applied(name, arguments) => arguments
                .iter()
                .fold(name.clone(), |text, one| format!("({text} {})", one.text(depth))),
            Self::Function(_) => format!(
                "λ{}",
                self.of(Self::Applied(depth.to_string(), Vec::new())).text(depth + 1)
            ),
        }
    }
}

#[test]
fn eisners_normal_form_keeps_every_reading_and_at_degree_1_keeps_it_once() {
    let (mut random, mut dropped) = (Rng::with_seed(1996), [0, 0]);
    for round in 0..400 {
        let is_pure = round % 2 == 0;
        let (optional, degree) =
            if is_pure { (&OPTIONAL[..2], 1) } else { (&OPTIONAL[..], 1 + round % 4 / 2) };
        let text = lexicon(
            &mut random,
            Shape { features: round % 3 == 0, marks: !is_pure },
            optional,
            degree,
        )
        .text();
        let strategy = if round % 5 == 0 { "u-earley-earley" } else { "auto" };
        let parsers = [false, true]
            .map(|eisner| parser(&read_with(&text, LoadOptions::new().eisner(eisner)), strategy));
        for words in (0..10).map(|_| sentence(&mut random).join(" ")) {
            let [all, normal] = parsers.each_ref().map(|parser| proofs(parser, &words));
            let [every, kept] = [&all, &normal].map(|proofs| {
                proofs
                    .iter()
                    .map(|proof| Meaning::new(proof, &proof.nodes()[0]).text(0))
                    .collect::<BTreeSet<_>>()
            });
            assert!(
                every == kept && normal.iter().all(|proof| all.contains(proof)),
                "{words} with\n{text}"
            );
            assert!(!is_pure || normal.len() == kept.len(), "{words} with\n{text}");
            dropped[usize::from(is_pure)] += all.len() - normal.len();
        }
    }
    assert!(dropped.iter().all(|&dropped| dropped > 200), "{dropped:?}");
}
