use std::collections::BTreeSet;

use fastrand::Rng;
use spinal_chart::single_wrap::parse;
use spinal_deduce::{Budget, LimitReached, Limits};
use spinal_forest::{Count, Proofs};
use spinal_grammar::tag::{Derivation, DerivedTree, Tag};
use spinal_grammar::{DenseId, Input, Terminal};
use spinal_testkit::{TagOptions, conformance, enumerate_tag, fixtures, random_tag, tag_text};

use super::{General, classify, default_schema, single_wrap, tag, tag_file, words};

/// Whether the adjunction of an instance wraps, by the definition and not by the classifier.
fn wraps(tag: &Tag, derivation: &Derivation, instance: usize) -> bool {
    let instance = &derivation.instances[instance];
    let tree = tag.tree(instance.tree);
    let (foot, children) = (tree.foot.unwrap(), &tag.node(tree.root).children);
    let light = children.first() == Some(&foot) || children.last() == Some(&foot);
    !light
        || instance.attached_at(foot).is_some()
        || instance.attached_at(tree.root).is_some_and(|above| wraps(tag, derivation, above))
}

/// The most adjunctions that wrap on one elementary spine.
fn most_wraps(tag: &Tag, derivation: &Derivation) -> usize {
    let on_each_spine = derivation.instances.iter().map(|instance| {
        let on_spine = instance.attachments.iter().filter(|at| tag.node(at.site).on_spine);
        on_spine.filter(|at| wraps(tag, derivation, at.instance)).count()
    });
    on_each_spine.max().unwrap()
}

/// Some sentences of the grammar, short and long, and as many random strings.
fn samples(rng: &mut Rng, tag: &Tag) -> Vec<Input> {
    let language = [5, 3].into_iter().find_map(|length| enumerate_tag(tag, length));
    let mut strings = rng.choose_multiple(language.unwrap_or_default().into_keys(), 4);
    for _ in 0..3 {
        let length = rng.usize(..7);
        strings.push((0..length).map(|_| Terminal::new(rng.usize(..2))).collect());
    }
    strings.into_iter().map(Input::from_iter).collect()
}

fn random_grammars(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (Rng, Tag)> {
    seeds.map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let one_spine_site = [0.0, 0.5, 1.0][rng.usize(..3)];
        let selective = [0.1, 0.5, 0.9][rng.usize(..3)];
        let options =
            TagOptions { one_spine_site, selective, wordless: 0.08, ..Default::default() };
        let tag = random_tag(&mut rng, &options);
        (rng, tag)
    })
}

#[test]
fn conformance_cases_hold() {
    let schema = default_schema();
    for case in conformance("single-wrap.jsonl") {
        let tag = tag_file(&case.grammar);
        let input = words(&tag, &case.words.join(" "));
        assert_eq!(classify(&tag).in_class(), case.fields["in_class"], "{case}");
        assert_eq!(
            single_wrap(&tag, &input).count.to_string(),
            case.fields["restricted"],
            "{case}"
        );
        let all = General::new(&tag, &schema).parse(&input).count;
        assert_eq!(all.to_string(), case.fields["derivations"], "{case}");
    }
}

#[test]
fn admitted_grammars_have_the_general_parsers_derivations() {
    let schema = default_schema();
    let (mut grammars, mut listed, mut nested, mut infinite) = (0, 0, 0, 0);
    for (mut rng, tag) in random_grammars(0..4_000).filter(|(_, tag)| classify(tag).in_class()) {
        grammars += 1;
        let general = General::new(&tag, &schema);
        for input in samples(&mut rng, &tag) {
            let found = single_wrap(&tag, &input);
            assert_eq!(found, general.parse(&input), "{input:?}\n{}", tag_text(&tag));
            infinite += usize::from(found.count == Count::INFINITE);
            for derivation in found.listed.iter().flatten() {
                listed += 1;
                nested += most_wraps(&tag, derivation);
            }
        }
    }
    let coverage =
        format!("{grammars} grammars, {listed} listed, {nested} nested, {infinite} infinite");
    assert!(grammars > 2_000 && listed > 20_000 && nested > 2_000 && infinite > 100, "{coverage}");
}

#[test]
fn refused_grammars_keep_the_derivations_that_wrap_once_a_spine() {
    let schema = default_schema();
    let (mut kept, mut dropped) = (0, 0);
    for (mut rng, tag) in random_grammars(0..4_000).filter(|(_, tag)| !classify(tag).in_class()) {
        let general = General::new(&tag, &schema);
        for input in samples(&mut rng, &tag) {
            let found = single_wrap(&tag, &input);
            let Some(mut all) = general.parse(&input).listed else { continue };
            dropped += all.extract_if(.., |derivation| most_wraps(&tag, derivation) > 1).count();
            kept += all.len();
            assert_eq!(found.listed, Some(all), "{input:?}\n{}", tag_text(&tag));
        }
    }
    assert!(kept > 10_000 && dropped > 1_000, "{kept} kept, {dropped} dropped");
}

#[test]
fn a_word_may_match_several_terminals() {
    let tag = tag(r#"x = (S "x")  y = (S "y")  l = (S "x" S*)  w = (S@NA "y" (S S*) "x")"#);
    let mut input = Input::default();
    (0..5).for_each(|_| input.push(tag.terminals().iter().map(|(terminal, _)| terminal)));
    let found = single_wrap(&tag, &input);
    // Either initial tree, under llll, llw, lw(l), w(ll) or w(w).
    assert_eq!(found.count, Count::from(10));
    assert_eq!(found, General::new(&tag, &default_schema()).parse(&input));
}

#[test]
fn work_is_a_polynomial_of_degree_five_and_space_one_of_degree_four() {
    let tag = tag_file(fixtures().join("grammars/dense-wrap.tag"));
    let runs =
        (8..=16).map(|n| parse(&tag, &words(&tag, &"a ".repeat(n)), false, &Budget::default()));
    let (work, items): (Vec<_>, Vec<_>) = runs
        .map(Result::unwrap)
        .map(|run| {
            (
                run.statistics.iter().map(|rule| rule.applications as i64).sum::<i64>(),
                run.items as i64,
            )
        })
        .unzip();
    let degree = |mut values: Vec<i64>| {
        let mut degree = 0;
        while values.iter().any(|&value| value != values[0]) {
            values = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
            degree += 1;
        }
        degree
    };
    assert_eq!((degree(work), degree(items)), (5, 4));
}

#[test]
fn a_few_of_very_many_derivations_are_listed() {
    let tag = tag_file(fixtures().join("grammars/dense-wrap.tag"));
    let budget = Budget::default();
    let chart = parse(&tag, &words(&tag, &"a ".repeat(20)), true, &budget).unwrap().chart.unwrap();
    let count = chart.count(&budget).unwrap();
    let little = Budget::new({
        let mut limits = Limits::default();
        limits.max_memory = Some(1 << 20);
        limits
    });
    let proofs = Proofs::new(&chart, chart.root().unwrap(), &count, &little).take(20);
    let derivations: BTreeSet<_> =
        proofs.map(|proof| Derivation::from_proof(&tag, &proof.unwrap()).unwrap()).collect();
    assert_eq!(derivations.len(), 20);
    assert!(derivations.iter().all(|one| DerivedTree::new(&tag, one).words().count() == 20));
}

#[test]
fn a_limit_stops_the_guessing_of_gaps() {
    let tag = tag_file(fixtures().join("grammars/copying.tag"));
    let mut limits = Limits::default();
    limits.max_items = Some(100_000);
    let run = parse(&tag, &words(&tag, &"a ".repeat(60_000)), true, &Budget::new(limits));
    assert_eq!(run.err(), Some(LimitReached::Items(100_000)));
}

#[test]
fn reading_stops_at_an_unknown_word() {
    let tag = tag(r#"alpha = (S "c")  l = (S "a" S*)"#);
    let read =
        |sentence| parse(&tag, &words(&tag, sentence), false, &Budget::default()).unwrap().read;
    assert_eq!([read("a c"), read("c a a"), read("a x c"), read("")], [2, 3, 1, 0]);
}

#[test]
fn the_table_shows_each_item_with_its_rule() {
    let tag = tag_file(fixtures().join("grammars/counting.tag"));
    let budget = Budget::default();
    let run = parse(&tag, &words(&tag, "a a b b c c d d"), true, &budget).unwrap();
    let chart = run.chart.unwrap();
    let rows = chart.rows(&tag, false, &budget).unwrap();
    assert_eq!(rows.len(), run.items);
    let useful = chart.rows(&tag, true, &budget).unwrap();
    assert!(useful.iter().eq(rows.iter().filter(|row| row.useful)));
    let lines: Vec<_> = useful
        .iter()
        .filter(|row| row.rule != "word")
        .map(|row| {
            let from: Vec<_> = row.antecedents.iter().map(|&at| &*rows[at].text).collect();
            let gap = row.gap.map_or(String::new(), |(p, q)| format!("{p},{q},"));
            let (i, j) = row.span;
            format!("{} {i},{gap}{j} {} [{}]", row.text, row.rule, from.join(" "))
        })
        .collect();
    let expected = [
        "ε 4,4 empty []",
        "Bot(alpha.0) 4,4 children [ε]",
        "Top(beta.2.2) 3,3,5,5 foot []",
        "Ascending(beta.2.2) 2,3,5,5 ascend [Top(beta.2.2) \"b\"]",
        "Bot(beta.2) 2,3,5,6 ascend [Ascending(beta.2.2) \"c\"]",
        "Top(beta.2) 2,3,5,6 skip [Bot(beta.2)]",
        "Ascending(beta.2) 1,3,5,6 ascend [Top(beta.2) \"a\"]",
        "Top(beta.0) 1,3,5,7 ascend [Ascending(beta.2) \"d\"]",
        "Wrap({beta}) 1,3,5,7 wrap [Top(beta.0)]",
        "Descending(beta.2, beta.2.2) 1,4,5,7 descend [Wrap({beta}) \"b\"]",
        "Top(beta.2) 1,4,4,7 descend [Descending(beta.2, beta.2.2) \"c\"]",
        "Ascending(beta.2) 0,4,4,7 ascend [Top(beta.2) \"a\"]",
        "Top(beta.0) 0,4,4,8 ascend [Ascending(beta.2) \"d\"]",
        "Wrap({beta}) 0,4,4,8 wrap [Top(beta.0)]",
        "Top(alpha.0) 0,8 fill [Bot(alpha.0) Wrap({beta})]",
        "Initial(S) 0,8 initial [Top(alpha.0)]",
    ];
    assert_eq!(lines, expected);
}
