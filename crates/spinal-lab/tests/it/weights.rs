//! Sums, best derivations and expected counts under every strategy, against enumeration.

use spinal_formats::{write_lig, write_tag};
use spinal_grammar::tag::{Derivation, Tag};
use spinal_grammar::{DenseId, Input};
use spinal_lab::{ErrorKind, Grammar, Options, Parse, Parser, Sentence, Strategy, Weight};
use spinal_testkit::{
    LigShape, TagDerivations, TagOptions, all_strings, brute_force, enumerate_tag, random_lig,
    random_tag,
};

/// A derivation by the definition: its weight, and the productions or trees that it uses.
type Listed = (f64, Vec<usize>);

const WEIGHTS: [f64; 8] = [0.0, 0.125, 0.3, 0.5, 0.5, 0.7, 1.0, 2.5];

fn parsers(grammar: &Grammar) -> Vec<Parser> {
    let plain = Strategy::built_in().iter().map(|strategy| (strategy.clone(), Options::new()));
    let usual = Strategy::named("u-earley-earley").unwrap().remove(0);
    let others = [Options::new().reduce(true), Options::new().paper_rules(true)];
    let all = plain.chain(others.map(|options| (usual.clone(), options)));
    let applicable = |(strategy, options)| match Parser::new(grammar, &strategy, &options) {
        Err(refusal) if refusal.kind() == ErrorKind::Usage => None,
        parser => Some(parser.unwrap()),
    };
    all.filter_map(applicable).collect()
}

fn is_close(found: f64, expected: f64) -> bool {
    found == expected || (found - expected).abs() <= 1e-9 * expected
}

fn parse(grammar: &Grammar, strategy: &str, sentence: &str) -> Parse {
    let strategy = &Strategy::named(strategy).unwrap()[0];
    Parser::new(grammar, strategy, &Options::new()).unwrap().parse(sentence).unwrap()
}

fn check(parsers: &[Parser], sentence: &Sentence, mut listed: Vec<Listed>, text: &str) {
    listed.sort_by(|one, other| other.0.total_cmp(&one.0));
    let (sum, mut first_order): (f64, _) = (listed.iter().map(|(weight, _)| weight).sum(), None);
    for parser in parsers {
        let place = format!("{} on {sentence} with\n{text}", parser.strategy().name());
        let parse = match parser.parse_sentence(sentence) {
            Err(endless) if endless.is_limit() && place.starts_with("lr-backtrack") => continue,
            parse => parse.unwrap(),
        };
        assert!(is_close(parse.weight().unwrap().to_f64(), sum), "{place}");
        let trees: Vec<_> = parse.all_trees().map(Result::unwrap).collect();
        assert_eq!(trees.len(), listed.len(), "{place}");
        for (tree, (weight, _)) in trees.iter().zip(&listed) {
            assert!(is_close(tree.weight().unwrap().to_f64(), *weight), "{place}");
        }
        assert!(*first_order.get_or_insert_with(|| trees.clone()) == trees, "{place}");
        let counts = parse.expected_counts().unwrap();
        assert_eq!(counts.is_some(), sum > 0.0, "{place}");
        for (rule, found) in counts.into_iter().flatten().enumerate() {
            let uses = |(weight, rules): &Listed| {
                weight * rules.iter().filter(|&&one| one == rule).count() as f64
            };
            assert!(is_close(found, listed.iter().map(uses).sum::<f64>() / sum), "{place}");
        }
    }
}

#[test]
fn ligs_weigh_as_their_derivations_do() {
    let (mut random, mut ambiguous) = (fastrand::Rng::with_seed(1), 0);
    let shapes = [LigShape::Normal, LigShape::General, LigShape::ContextFree];
    for shape in shapes.into_iter().cycle().take(45) {
        let mut lig = random_lig(&mut random, shape);
        lig.weights = lig.productions.iter().map(|_| random.choice(WEIGHTS)).collect();
        let text = write_lig(&lig);
        let parsers = parsers(&Grammar::from_text(&text).unwrap());
        for word in all_strings(&lig.vocabulary.terminals, 3) {
            let words: Vec<_> =
                word.iter().map(|&one| lig.vocabulary.terminals.name(one)).collect();
            let input = Input::from_words(&lig.vocabulary.terminals, &words);
            let derivations = brute_force(&lig, &input).derivations(60).unwrap_or_default();
            let weighed = derivations.iter().map(|derivation| {
                let rules: Vec<_> =
                    derivation.iter().map(|production| production.index()).collect();
                (rules.iter().map(|&rule| lig.weights.get(rule)).product(), rules)
            });
            if !derivations.is_empty() {
                check(&parsers, &Sentence::from_words(words), weighed.collect(), &text);
            }
            ambiguous += usize::from(derivations.len() > 1);
        }
    }
    assert!(ambiguous > 10, "{ambiguous}");
}

fn weigh(tag: &Tag, Derivation { instances }: &Derivation) -> Listed {
    let mut weight = tag.weights.of_choice(None, Some(instances[0].tree));
    for instance in instances {
        weight *= tag.weights.trees.get(instance.tree.index());
        for site in tag.tree(instance.tree).nodes() {
            let choice = instance.attached_at(site).map(|place| instances[place].tree);
            weight *= tag.weights.of_choice(Some(site), choice);
        }
    }
    (weight, instances.iter().map(|instance| instance.tree.index()).collect())
}

#[test]
fn tags_weigh_as_their_derivations_do_and_so_do_their_ligs() {
    let (mut random, mut ambiguous) = (fastrand::Rng::with_seed(2), 0);
    for round in 0..60 {
        let mut tag = random_tag(&mut random, &TagOptions::default());
        tag.weights.trees =
            tag.trees().map(|_| random.choice(WEIGHTS[1..].iter().copied())).collect();
        let labelled = tag.nodes().filter(|(_, node)| node.kind.label().is_some());
        let sites: Vec<_> = labelled.map(|(site, _)| Some(site)).chain([None]).collect();
        for site in sites.into_iter().filter(|_| round % 3 != 0) {
            let choices = tag.choices(site).map(|choice| (choice, random.choice(WEIGHTS).unwrap()));
            let choices = choices.collect();
            tag.weights.sites.extend(random.bool().then_some((site, choices)));
        }
        let text = write_tag(&tag);
        let grammar = Grammar::from_text(&text).unwrap();
        let lig =
            Grammar::from_text(&grammar.to_lig_text(false, &Options::new()).unwrap()).unwrap();
        let total = |grammar: &Grammar| grammar.summary(&Options::new()).unwrap().weights?.total;
        if let Some((ours, theirs)) = total(&grammar).zip(total(&lig)) {
            assert!(is_close(ours.to_f64(), theirs.to_f64()), "{ours} and {theirs} for\n{text}");
        }
        let parsers = parsers(&grammar);
        for (word, derivations) in enumerate_tag(&tag, 5).into_iter().flatten().rev().take(3) {
            let TagDerivations::Listed(derivations) = derivations else { continue };
            let listed: Vec<_> = derivations.iter().map(|one| weigh(&tag, one)).collect();
            let sum: f64 = listed.iter().map(|(weight, _)| weight).sum();
            let sentence = Sentence::from_words(word.iter().map(|&one| tag.terminals().name(one)));
            let converted = parse(&lig, "auto", &sentence.to_string()).weight().unwrap();
            assert!(is_close(converted.to_f64(), sum), "{sentence} with\n{text}");
            if listed.len() <= 60 {
                ambiguous += usize::from(listed.len() > 1);
                check(&parsers, &sentence, listed, &text);
            }
        }
    }
    assert!(ambiguous > 10, "{ambiguous}");
}

#[test]
fn the_totals_of_three_grammars_are_the_known_ones() {
    for (text, total, normalised, three) in [
        ("S -> S S [0.5] | 'a' [0.5]", "1", true, "0.0625"),
        ("S -> S S [0.6] | 'a' [0.4]", "0.666667", true, "0.04608"),
        ("S -> S S [1] | 'a'", "infinite", false, "2"),
    ] {
        let grammar = Grammar::from_text(text).unwrap();
        let weights = grammar.summary(&Options::new()).unwrap().weights.unwrap();
        assert_eq!(
            (&weights.total.unwrap().to_string()[..], weights.normalised),
            (total, Some(normalised))
        );
        assert_eq!(parse(&grammar, "auto", "a a a").weight().unwrap().to_string(), three);
    }
}

#[test]
fn a_long_sentence_does_not_underflow() {
    let grammar = Grammar::from_text("S -> S 'a' [0.01] | 'a' [0.01]").unwrap();
    for strategy in ["auto", "u-earley-earley"] {
        let parse = parse(&grammar, strategy, &"a ".repeat(2000));
        for weight in [parse.weight().unwrap(), parse.best_weight().unwrap()] {
            assert!((weight.ln() - 2000.0 * 0.01f64.ln()).abs() < 1e-6);
        }
    }
}

#[test]
fn weights_past_the_range_of_a_double_cancel_out() {
    for (one, other) in [("1e-200", "1e200"), ("1e200", "1e-200"), ("1e-160", "1e160")] {
        let text = format!("S -> A A B B \n A -> 'a' [{one}] \n B -> 'b' [{other}]");
        for parser in parsers(&Grammar::from_text(&text).unwrap()) {
            assert!(is_close(parser.parse("a a b b").unwrap().weight().unwrap().to_f64(), 1.0));
        }
    }
}

#[test]
fn cycles_are_solved_and_a_heavy_one_leaves_no_best() {
    for (text, sum, best, first) in [
        ("S -> S [0.5] | 'a' [0.25]", "0.5", "0.25", "0.25 0.125 0.0625"),
        ("S -> S S [0.5] | [0.5] | 'a' [0]", "0", "0", "0 0 0"),
        ("S -> S [1] | 'a' [0.25]", "infinite", "0.25", "0.25 0.25 0.25"),
        ("S -> T [10] | 'a' [3] \n T -> S [0.1]", "infinite", "3", "3 3 3"),
        ("S -> T [4] | 'a' [1] \n T -> S [0.125] | 'a' [0.5]", "6", "2", "2 1 1"),
        ("S -> S [2] | 'a' [0.25]", "infinite", "infinite", "0.25 0.5 1"),
        ("S -> T [0] | 'a' [0.5] \n T -> T [2] | 'a'", "0.5", "0.5", "0.5 0 0"),
    ] {
        for parser in parsers(&Grammar::from_text(text).unwrap()) {
            let parse = parser.parse("a").unwrap();
            let trees =
                parse.all_trees().take(3).map(|tree| tree.unwrap().weight().unwrap().to_string());
            let [found_sum, found_best] =
                [parse.weight().unwrap(), parse.best_weight().unwrap()].map(|one| one.to_string());
            let found = (&found_sum[..], &found_best[..], &trees.collect::<Vec<_>>().join(" ")[..]);
            assert_eq!(found, (sum, best, first), "{} with {text}", parser.strategy().name());
        }
    }
}

#[test]
fn entries_and_forms_weigh_their_trees_and_features_come_first() {
    let grammar = Grammar::from_text(
        r#"clause = (S NP![num=?n] (VP V<>[num=?n])) [0.5]
           one = (NP[num=sg] N<>)
           many = (NP[num=pl] N<>)
           %word "sheep" = one [0.25]
           %word "sheep" = many [0.75]
           %lemma "graze" = clause [0.5]
           %form "grazes" = "graze" [num=sg] [0.1]
           %form "grazed" = "graze" [0.2]
           %site clause 1 = one [0.8], many [0.2]"#,
    )
    .unwrap();
    for parser in parsers(&grammar) {
        let weight = |sentence| parser.parse(sentence).unwrap().weight().unwrap().to_string();
        assert_eq!([weight("sheep grazes"), weight("sheep grazed")], ["0.005", "0.0175"]);
    }
    assert_eq!(parse(&grammar, "auto", "sheep grazed").way(), Some("outward"));
    let plain = Grammar::from_text(&grammar.to_tag_text(&Options::new()).unwrap()).unwrap();
    assert_eq!(parse(&plain, "lr", "sheep grazed").weight().unwrap().to_string(), "0.0175");
}

#[test]
fn an_edited_table_keeps_its_weights() {
    let text = r#"a = (S "a") [0.5]  b = (S@NA "b" S*) [0.25]  c = (S "c" S*)  %site a 0 = b [0.5], ε [0.5]"#;
    let grammar = Grammar::from_text(text).unwrap();
    let mut parser =
        Parser::new(&grammar, &Strategy::named("lr").unwrap()[0], &Options::new()).unwrap();
    parser.remove_tree("c").unwrap();
    assert_eq!(parser.parse("b a").unwrap().weight(), Some(Weight::new(0.0625)));
}

#[test]
fn a_tables_shares_are_those_of_the_derivations() {
    let stochastic = spinal_testkit::fixtures().join("grammars/telescope.tag");
    let plain = r#"a = (S "a") [0.5]  l = (S "a" S*) [0.1]  r = (S S* "a") [0.3]"#;
    for (grammar, sentence, expected) in [
        (
            Grammar::load(stochastic).unwrap(),
            "Kim saw stars with telescopes",
            ["0.272727", "0.727273"],
        ),
        (Grammar::from_text(plain).unwrap(), "a a", ["0.25", "0.75"]),
    ] {
        for parser in parsers(&grammar) {
            let parse = parser.parse(sentence).unwrap();
            let Ok(table) = parse.table() else { continue };
            let shares: Vec<_> =
                table.rows().filter_map(|row| Some((row.useful, row.share?))).collect();
            let name = parser.strategy().name();
            assert!(shares.iter().all(|(useful, share)| *useful != share.is_zero()), "{name}");
            let is_among = |share| shares.iter().any(|(_, found)| found.to_string() == share);
            assert!(
                expected.into_iter().all(is_among) || (name == "single-wrap" && shares.is_empty()),
                "{name}"
            );
        }
    }
}
