use spinal_deduce::Budget;
use spinal_grammar::tag::{Node, NodeKind};
use spinal_lab::{Cause, ErrorKind, Options, Parser, Strategy};
use spinal_testkit::{TagOptions, fixtures, random_tag};

use super::{load, parser, read, sentence};

/// This also puts features on the forests of the LR and single-wrap parsers.
#[test]
fn every_strategy_meets_the_gallerys_test_files_with_the_same_trees() {
    let (mut files, mut runs) = (0, 0);
    for path in
        std::fs::read_dir(fixtures().join("grammars")).unwrap().map(|entry| entry.unwrap().path())
    {
        if path.extension().unwrap() == "txt" {
            continue;
        }
        let (grammar, options) = (load(&path), Options::new().trees(20).expectations(true));
        let sentences = grammar.sentences(path.with_extension("txt"), &options).unwrap();
        let sentences: Vec<_> = sentences.map(Result::unwrap).collect();
        let applicable = |strategy| match Parser::new(&grammar, strategy, &options) {
            Err(refusal) if refusal.kind() == ErrorKind::Usage => None,
            parser => Some(parser.unwrap()),
        };
        let parsers: Vec<_> = Strategy::built_in().iter().filter_map(applicable).collect();
        assert!(parsers.len() >= 17);
        for sentence in sentences.iter().filter(|sentence| sentence.words().len() <= 12) {
            let mut first_trees = None;
            for parser in &parsers {
                let place =
                    format!("{} on {sentence} with {}", parser.strategy().name(), grammar.name());
                let run = parser.run(sentence).unwrap();
                let is_endless = run
                    .limit
                    .as_ref()
                    .is_some_and(|limit| matches!(limit.details(), Cause::Endless { .. }));
                if is_endless && run.strategy == "lr-backtrack" {
                    continue;
                }
                assert!(run.passed(), "{place}: {:?}", run.derivations);
                let mut trees: Vec<_> =
                    run.trees().unwrap().map(|tree| tree.unwrap().derived().to_owned()).collect();
                trees.sort();
                if trees.len() < 20 {
                    assert_eq!(first_trees.get_or_insert_with(|| trees.clone()), &trees, "{place}");
                }
                runs += 1;
            }
        }
        files += 1;
    }
    assert!(files >= 14 && runs > 2_000, "{files} files, {runs} runs");
}

#[test]
fn two_derivations_of_one_derived_tree_are_marked() {
    let shown = |grammar: &str, text| {
        let trees = parser(&read(grammar), "u-earley-earley")
            .parse(text)
            .unwrap()
            .all_trees()
            .map(Result::unwrap);
        let show = |tree: spinal_lab::Tree| {
            format!("{:?} {} {:?}", tree.derivation(), tree.derived(), tree.same_tree_as())
        };
        trees.map(show).collect::<Vec<_>>()
    };
    assert_eq!(
        shown("alpha = (S \"a\")  one = (S@NA \"b\" S*)  other = (S@NA \"b\" S*)", "b a"),
        [
            "Some(\"(alpha (one@0))\") (S b (S a)) None",
            "Some(\"(alpha (other@0))\") (S b (S a)) Some(1)"
        ]
    );
    assert_eq!(
        shown("S[..] -> \"b\" S[..]\nS[] -> \"b\" S[]\nS[] -> ε", "b"),
        ["None (S b (S)) None", "None (S b (S)) Some(1)"]
    );
}

#[test]
fn a_tags_dead_sites_are_the_dead_stacks_of_its_lig() {
    let (mut random, budget) = (fastrand::Rng::with_seed(31), Budget::default());
    let (mut dead, mut empty) = (0, 0);
    for _ in 0..1_000 {
        let tag = random_tag(&mut random, &TagOptions::default());
        let (completion, analysis) = (
            tag.completion(),
            tag.to_lig(&Budget::default()).unwrap().lig.analyze(&budget).unwrap(),
        );
        let text = spinal_testkit::tag_text(&tag);
        assert_eq!(completion.is_language_empty, analysis.is_language_empty(), "{text}");
        // The translation leaves out a tree with a site for which there is no tree at all.
        let is_bare = |(_, node): (_, &Node)| match node.kind {
            NodeKind::Substitution(label) => tag.initial_trees(label).is_empty(),
            _ => node.adjunction.is_unsatisfiable(),
        };
        let (in_tag, in_lig) = (
            completion.dead_site.is_some() || completion.is_language_empty,
            analysis.dead_stack(&budget).unwrap().is_some(),
        );
        assert!(in_tag == in_lig || (in_tag && tag.nodes().any(is_bare)), "{text}");
        dead += usize::from(completion.dead_site.is_some());
        empty += usize::from(completion.is_language_empty);
    }
    assert!((50..950).contains(&dead) && empty > 10, "{dead} dead, {empty} empty");
}

#[test]
fn a_sentence_of_the_greatest_length_needs_no_deep_stack() {
    let words = ["a", "b", "c", "d"].map(|word| format!("{word} ").repeat(15_000)).concat();
    for grammar in ["grammars/anbncndn.lig", "grammars/counting.tag"] {
        let parse =
            parser(&load(grammar), "u-earley-earley").parse_sentence(&sentence(&words)).unwrap();
        assert_eq!(parse.derivations().to_u64(), Some(1));
        assert_eq!(
            parse.all_trees().next().unwrap().unwrap().derived().matches(" d").count(),
            15_000
        );
    }
}
