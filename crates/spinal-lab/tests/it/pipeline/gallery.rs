use spinal_grammar::tag::{Node, NodeKind};
use spinal_lab::{Budget, Error, Parser, Request, Settings, Source, Strategy};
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
        let (grammar, source) = (load(&path), Source::read(path.with_extension("txt")).unwrap());
        let sentences =
            grammar.sentence_reader().expectations(true).read_file(&source).unwrap().value;
        let applicable = |strategy| match Parser::new(&grammar, strategy, Settings::default()) {
            Err(Error::Usage(_)) => None,
            parser => Some(parser.unwrap()),
        };
        let parsers: Vec<_> = Strategy::built_in().iter().filter_map(applicable).collect();
        assert!(parsers.len() >= 17);
        for sentence in sentences.iter().filter(|sentence| sentence.words.len() <= 12) {
            let mut first_trees = None;
            for parser in &parsers {
                let place =
                    format!("{} on {sentence} with {}", parser.strategy().name(), grammar.name());
                let outcome =
                    match parser.parse(sentence, Request { trees: 20, ..Request::default() }) {
                        Err(Error::Endless(_)) if parser.strategy().name() == "lr-backtrack" => {
                            continue;
                        }
                        outcome => outcome.unwrap(),
                    };
                assert!(outcome.meets(&sentence.expectation), "{place}: {:?}", outcome.derivations);
                let mut trees: Vec<_> =
                    outcome.analyses.iter().map(|analysis| analysis.derived.brackets()).collect();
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
    let grammar = read("alpha = (S \"a\")  one = (S@NA \"b\" S*)  other = (S@NA \"b\" S*)");
    let analyses = parser(&grammar, "u-earley-earley")
        .parse(&sentence("b a"), Request { trees: 5, ..Request::default() })
        .unwrap()
        .analyses;
    let shown: Vec<_> = analyses
        .iter()
        .map(|analysis| {
            (
                analysis.derivation.as_ref().unwrap().brackets(),
                analysis.derived.brackets(),
                analysis.same_tree_as,
            )
        })
        .collect();
    let expected = [("(alpha (one@0))", None), ("(alpha (other@0))", Some(0))];
    assert_eq!(
        shown,
        expected.map(|(derivation, same)| (derivation.to_owned(), "(S b (S a))".to_owned(), same))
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
        let outcome = parser(&load(grammar), "u-earley-earley")
            .parse(&sentence(&words), Request { trees: 1, ..Request::default() })
            .unwrap();
        assert_eq!(outcome.derivations.unwrap().to_u64(), Some(1));
        assert_eq!(outcome.analyses[0].derived.brackets().matches(" d").count(), 15_000);
    }
}
