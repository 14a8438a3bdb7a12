//! What works on any LIG works on a CCG and on a head grammar.

use std::ops::ControlFlow;

use spinal_lab::{Grammar, LoadOptions, Options, Parser, Sentence, Snapshot, Strategy};
use spinal_testkit::fixtures;

use super::{count, parser, read_with};

fn gallery(name: &str) -> Grammar {
    Grammar::load(fixtures().join("grammars").join(name)).unwrap()
}

fn generated(grammar: &Grammar, length: usize) -> Vec<String> {
    let mut sentences = Vec::new();
    let take = |sentence: Sentence| {
        sentences.push(sentence.words().join(" "));
        ControlFlow::<()>::Continue(())
    };
    grammar.generate(length, &Options::new(), take).unwrap();
    sentences
}

/// The strings of a and b of these lengths, shortest first and then in alphabetical order.
pub(crate) fn strings(
    lengths: std::ops::RangeInclusive<usize>,
) -> impl Iterator<Item = Vec<&'static str>> {
    lengths.flat_map(|length| {
        (0..1usize << length)
            .map(move |bits| (0..length).rev().map(|at| ["a", "b"][bits >> at & 1]).collect())
    })
}

#[test]
fn the_four_formalisms_accept_the_same_strings() {
    let twice: Vec<_> = strings(1..=6).map(|half| half.repeat(2).join(" ")).collect();
    for name in ["twice.lig", "twice.tag", "twice.ccg", "twice.hg"] {
        let grammar = gallery(name);
        assert_eq!(generated(&grammar, 12), twice, "{name}");
        let parser = parser(&grammar, "auto");
        for sentence in strings(0..=8).map(|words| words.join(" ")) {
            let count = parser.parse(&sentence).unwrap().derivations().to_u64();
            assert_eq!(count, Some(twice.contains(&sentence).into()), "{name} on {sentence}");
        }
    }
}

const WEIGHTED: &str =
    ":- S, N\nvery => S/S [0.5]\nvery => N [3]\nwell => S [0.25]\nwell => S\\N [0.1] {well}";

#[test]
fn entries_weigh_and_rules_do_not() {
    let grammar = read_with(WEIGHTED, LoadOptions::new());
    for strategy in ["auto", "r-td-bu"] {
        let parse = parser(&grammar, strategy).parse("very very well").unwrap();
        // Two derivations with S/S twice, and two with S/S and N; crossed composition cannot help.
        let (chain, subject) = (2.0 * 0.5 * 0.5 * 0.25, 0.5 * 3.0 * 0.1 + 3.0 * 0.5 * 0.1);
        assert!((parse.weight().unwrap().to_f64() - chain - subject).abs() < 1e-12);
        let best = parse.all_trees().next().unwrap().unwrap();
        assert!((best.weight().unwrap().to_f64() - 0.15).abs() < 1e-12);
        let uses = parse.expected_counts().unwrap().unwrap();
        assert!(
            uses.len() == 4 && (uses[1] - subject / (chain + subject)).abs() < 1e-12,
            "{uses:?}"
        );
    }
    assert_eq!(grammar.rule_names()[3], "well => S\\N");
}

#[test]
fn the_lig_of_the_whole_lexicon_has_the_same_counts_and_weights() {
    let sentences =
        ["Ada wrote and Boris burned the long poem", "Ada says Boris slept today", "Ada wrote"];
    for eisner in [false, true] {
        let path = fixtures().join("grammars/extraction.ccg");
        let grammar = Grammar::load_with(path, &LoadOptions::new().eisner(eisner)).unwrap();
        let lig =
            Grammar::from_text(&grammar.to_lig_text(false, &Options::new()).unwrap()).unwrap();
        assert_eq!(
            sentences.map(|one| count(&lig, one)),
            sentences.map(|one| count(&grammar, one))
        );
    }
    let grammar = read_with(WEIGHTED, LoadOptions::new().degree(2));
    let lig = Grammar::from_text(&grammar.to_lig_text(false, &Options::new()).unwrap()).unwrap();
    let [own, converted] = [grammar, lig]
        .map(|one| parser(&one, "auto").parse("very very very well").unwrap().weight().unwrap());
    assert!((own.to_f64() / converted.to_f64() - 1.0).abs() < 1e-12);
}

#[test]
fn a_rejection_is_explained_by_the_whole_lexicon() {
    let parse =
        parser(&gallery("extraction.ccg"), "auto").parse("Ada wrote the long wrote").unwrap();
    let rejection = parse.rejection().unwrap().unwrap();
    assert!(
        rejection.viable_prefix == 4 && rejection.next_words.contains(&"poem".to_owned()),
        "{rejection:?}"
    );
}

#[test]
fn the_plainest_proof_comes_first() {
    for strategy in ["auto", "u-earley-earley"] {
        let parse =
            parser(&gallery("extraction.ccg"), strategy).parse("Ada wrote the poem").unwrap();
        let first = parse.all_trees().next().unwrap().unwrap();
        assert_eq!(
            first.derivation(),
            Some("(< (NP Ada) (> (-LRB-S\\NP-RRB-/NP wrote) (> (NP/N the) (N poem))))")
        );
    }
}

#[test]
fn a_snapshot_remembers_the_rules() {
    let chosen = LoadOptions::new()
        .degree(2)
        .eisner(true)
        .combinators(spinal_lab::Combinator::ALL[..2].to_vec());
    let parsers = |options| {
        [Parser::new(&read_with(WEIGHTED, options), &Strategy::default(), &Options::new()).unwrap()]
    };
    let write = |options| {
        let (mut file, sentences) =
            (Vec::new(), [Ok(Sentence::from_words(["very", "very", "well"]))]);
        Snapshot::write(&parsers(options), sentences, false, &mut file).unwrap();
        file
    };
    let file = write(chosen);
    let stored = Snapshot::read("stored", &file[..], &Options::new()).unwrap();
    assert!(
        write(stored.load_options(&LoadOptions::new())) == file
            && write(LoadOptions::new()) != file
    );
}
