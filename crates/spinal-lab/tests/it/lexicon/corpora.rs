//! Other people's grammars.

use std::sync::LazyLock;

use spinal_deduce::{Budget, Limits};
use spinal_formats::{LoadOptions, Source, load};
use spinal_lexicon::TagGrammar;
use spinal_testkit::corpora;

use super::{DEFAULT, SCHEMATA, counts, file, parse, parse_with, select};

static XTAG: LazyLock<TagGrammar> = LazyLock::new(|| file(corpora().join("xtag-english"), None));

fn lines(path: &str) -> Vec<String> {
    Source::read(corpora().join(path)).unwrap().text().lines().map(str::to_owned).collect()
}

/// The number of sentences in an XTAG file, and the lines of those that are rejected with features
/// and without. None may take over 2 GB.
fn rejected(name: &str, change: fn(&str) -> &str) -> (usize, Vec<usize>, Vec<usize>) {
    let mut limits = Limits::default();
    limits.max_memory = Some(2_000_000_000);
    let sentences = lines(&format!("xtag-english/sentences/{name}"));
    let (mut with, mut without) = (Vec::new(), Vec::new());
    for (line, sentence) in (1..).zip(&sentences) {
        let sentence = sentence.split_whitespace().map(change).collect::<Vec<_>>().join(" ");
        let parsed = parse_with(&select(&XTAG, &sentence), DEFAULT, &Budget::new(limits)).unwrap();
        let verdicts = parsed.verdicts();
        assert_eq!(verdicts == (false, true), !parsed.clashes.is_empty(), "line {line}");
        with.extend((!verdicts.0).then_some(line));
        without.extend((!verdicts.1).then_some(line));
    }
    (sentences.len(), with, without)
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn xtag_has_its_known_sizes_and_few_warnings() {
    let sizes = XTAG.sizes();
    assert_eq!(
        (sizes.trees, sizes.initial, sizes.auxiliary, sizes.nodes),
        (1226, 567, 659, 12_853)
    );
    let warnings = load(corpora().join("xtag-english"), &LoadOptions::default()).unwrap().warnings;
    assert!(warnings.len() <= 4 && warnings.to_string().contains("the first of 149"), "{warnings}");
    assert!(XTAG.select_all(&Budget::default()).is_err());
}

/// `docs/xtag.md` gives the cause of each miss.
#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn xtag_covers_its_grammatical_sentences() {
    let misses = vec![54, 57, 58, 59, 60, 68, 71, 76, 79, 85, 86, 91, 92, 98, 103, 111, 164];
    assert_eq!(rejected("enumsentences.cleaned.tagged", |word| word), (166, misses, vec![85]));
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn xtag_rejects_more_starred_sentences_with_features_than_without() {
    let (sentences, with, without) = rejected("enumsentences.ast.cleaned.tagged", |word| word);
    assert_eq!((sentences, with.len(), without.len()), (44, 25, 2));
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn every_strategy_agrees_on_a_short_xtag_sentence() {
    let selection = select(&XTAG, "who does Mary like");
    let parse = |strategy| parse_with(&selection, strategy, &Budget::default()).unwrap();
    let expected = parse(DEFAULT);
    assert!(!expected.derivations.is_empty() && expected.count != expected.featureless);
    for schema in SCHEMATA.iter() {
        let found = parse(schema.name());
        assert_eq!(
            (&found.derivations, &found.featureless),
            (&expected.derivations, &expected.featureless)
        );
    }
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn the_tulipac_cases_hold_with_and_without_features() {
    let cases = lines("tulipac/from-tests/cases.tsv");
    assert_eq!(cases.len(), 1 + 6);
    for case in &cases[1..] {
        let fields: Vec<_> = case.split('\t').collect();
        let grammar = file(corpora().join("tulipac/from-tests").join(fields[0]), None);
        assert_eq!(
            parse(&grammar, fields[1]).verdicts(),
            (fields[2] == "accept", fields[3] == "accept"),
            "{case}"
        );
    }
    let errors = load(corpora().join("tulipac/45.tag"), &LoadOptions::default()).unwrap_err();
    assert!(errors.to_string().contains("the family alphanx0Vnx1 is not declared"), "{errors}");
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn the_xmg_demonstrations_parse() {
    let xmg = |path: &str, lexicon| file(corpora().join("xmg").join(path), lexicon);
    let adjunction =
        xmg("tulipa/test_grammar/verbs_frames_adjunction.xml", Some(["lemma.xml", "morph.xml"]));
    assert_eq!(counts(&adjunction, "John really loves Mary"), "1 of 1");
    let pizza = xmg("tulipa/test_pizza/pizza.xml", Some(["lemmas.xml", "morphs.xml"]));
    assert_eq!(counts(&pizza, "John eats pizza"), "1 of 1");
    let copy = xmg("tulipa/test_grammar/Copy.xml", None);
    assert_eq!([counts(&copy, "a b a b"), counts(&copy, "a b b a")], ["1 of 1", "0 of 0"]);
    let motion = xmg("caused-motion/syn_dimension.xml", Some(["lemma.xml", "morph.xml"]));
    let corpus = lines("xmg/caused-motion/corpus.txt");
    let missed: Vec<_> = (1..)
        .zip(&corpus)
        .filter(|(_, sentence)| parse(&motion, sentence).count.is_zero())
        .map(|(line, _)| line)
        .collect();
    // The verb of the last sentence has no transitive family.
    assert_eq!((corpus.len(), missed), (17, vec![17]));
}
