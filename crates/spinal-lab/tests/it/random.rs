//! Random sentences come as often as the parser's weights say.

use std::collections::BTreeMap;

use spinal_formats::{write_lig, write_tag};
use spinal_lab::{Cause, Grammar, LoadOptions, Monitor, Options, Parser, Sentence, Strategy};
use spinal_testkit::{LigShape, TagOptions, random_lig, random_tag};

const DRAWS: usize = 3_000;
const LONGEST: usize = 4;

fn drawn(grammar: &Grammar, seed: u64, count: usize) -> Vec<Sentence> {
    let all = grammar.random_sentences(seed, &Options::new()).unwrap();
    all.take(count).map(Result::unwrap).collect()
}

/// Compares the frequency of each short sentence with its weight, and gives how many there are.
fn check(grammar: &Grammar, text: &str) -> usize {
    let options = Options::new();
    let parser = Parser::new(grammar, &Strategy::named("auto").unwrap()[0], &options).unwrap();
    let mut weights = BTreeMap::new();
    let note = |sentence: Sentence| {
        let weight = parser.parse_sentence(&sentence).unwrap().weight().unwrap().to_f64();
        weights.insert(sentence.to_string(), (weight, 0.0));
        std::ops::ControlFlow::<()>::Continue(())
    };
    grammar.generate(LONGEST, &options, note).unwrap();
    let short: f64 = weights.values().map(|(weight, _)| weight).sum();
    let total = grammar.summary(&options).unwrap().weights.unwrap().total.unwrap().to_f64();
    if total.is_infinite() || short <= 0.1 * total {
        return 0;
    }
    for sentence in grammar.random_sentences(1, &options).unwrap().max_length(LONGEST).take(DRAWS) {
        let sentence = sentence.unwrap().to_string();
        weights.get_mut(&sentence).unwrap_or_else(|| panic!("{sentence} from\n{text}")).1 += 1.0;
    }
    for (sentence, &(weight, found)) in &weights {
        let mean = DRAWS as f64 * weight / short;
        let leeway = 4.5 * mean.sqrt() + if mean > 0.0 { 2.0 } else { 0.0 };
        assert!((found - mean).abs() <= leeway, "`{sentence}`: {found} for {mean} in\n{text}");
    }
    weights.len()
}

#[test]
fn ligs_give_each_sentence_its_share() {
    let (mut random, mut sentences) = (fastrand::Rng::with_seed(3), 0);
    for shape in [LigShape::Normal, LigShape::General].into_iter().cycle().take(60) {
        let mut lig = random_lig(&mut random, shape);
        lig.weights =
            lig.productions.iter().map(|_| random.choice([0.0, 0.2, 0.3, 0.5, 1.5])).collect();
        let text = write_lig(&lig);
        sentences += check(&Grammar::from_text(&text).unwrap(), &text);
    }
    assert!(sentences > 100, "{sentences}");
}

#[test]
fn tags_give_each_sentence_its_share() {
    let (mut random, mut sentences) = (fastrand::Rng::with_seed(4), 0);
    for _ in 0..60 {
        let mut tag = random_tag(&mut random, &TagOptions::default());
        tag.weights.trees = tag.trees().map(|_| random.choice([0.02, 0.05, 0.1])).collect();
        let labelled = tag.nodes().filter(|(_, node)| node.kind.label().is_some());
        for site in labelled.map(|(site, _)| Some(site)).chain([None]).collect::<Vec<_>>() {
            let choices = tag.choices(site).map(|choice| (choice, random.f64())).collect();
            tag.weights.sites.extend(random.bool().then_some((site, choices)));
        }
        let text = write_tag(&tag);
        sentences += check(&Grammar::from_text(&text).unwrap(), &text);
    }
    assert!(sentences > 100, "{sentences}");
}

#[test]
fn features_take_their_share_away() {
    let phrases = "S -> N[n=?n] V[n=?n]\nN[n=1] -> 'sheep' [0.1] | 'cow' [0.3]\n\
                   N[n=2] -> 'sheep' [0.6]\nV[n=1] -> 'is' [0.5]\nV -> 'ate' [0.2]";
    let trees = r#"clause = (S NP![n=?n] V<>[n=?n])  one = (NP[n=1] N<>)  many = (NP[n=2] N<>)
                   %word "sheep" "cow" = one [0.2]  %word "sheep" = many [0.6]
                   %word "is" = clause [n=1] [0.5]  %word "ate" = clause [0.2]"#;
    for (name, text) in [("g.fcfg", phrases), ("g.tag", trees)] {
        assert_eq!(
            check(&Grammar::from_text_with(name, text, &LoadOptions::new()).unwrap(), text),
            4
        );
    }
}

#[test]
fn the_gallery_gives_its_own_sentences_and_the_seed_decides_which() {
    for name in ["copy.lig", "dead-stack.lig", "dutch.tag", "english.tag", "questions.fcfg"] {
        let grammar =
            Grammar::load(spinal_testkit::fixtures().join("grammars").join(name)).unwrap();
        let strategy = &Strategy::named("auto").unwrap()[0];
        let parser = Parser::new(&grammar, strategy, &Options::new()).unwrap();
        let sentences = drawn(&grammar, 1, 20);
        assert!(
            sentences.iter().all(|one| parser.parse_sentence(one).unwrap().accepted()),
            "{name}"
        );
        assert_eq!(sentences, drawn(&grammar, 1, 20));
        assert!(sentences != drawn(&grammar, 2, 20) || name == "dead-stack.lig", "{name}");
    }
}

#[test]
fn what_cannot_be_drawn_is_an_error() {
    for text in ["S -> S S [1] | 'a'", "S -> 'a' [0]", "S -> S 'a'"] {
        let error =
            Grammar::from_text(text).unwrap().random_sentences(0, &Options::new()).unwrap_err();
        assert!(matches!(error.details(), Cause::NoDistribution { .. }), "{error}");
    }
    let (grammar, monitor) = (Grammar::from_text("S -> 'a' 'a'").unwrap(), Monitor::default());
    let all = grammar.random_sentences(0, &Options::new().monitor(&monitor)).unwrap();
    monitor.cancel();
    let results: Vec<_> = all.max_length(1).collect();
    assert!(matches!(&results[..], [Err(error)] if error.is_limit()));
}
