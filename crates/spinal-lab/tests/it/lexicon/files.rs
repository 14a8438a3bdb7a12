//! Grammars in every format through the whole pipeline: our own small ones, and other people's.

use std::path::Path;
use std::sync::LazyLock;

use spinal_deduce::Budget;
use spinal_lab::{Grammar, LoadOptions, Options, Parse, Parser, Sentence, Strategy};
use spinal_testkit::{corpora, fixtures};

pub(super) static XTAG: LazyLock<Grammar> =
    LazyLock::new(|| load(&corpora().join("xtag-english"), None));

/// A grammar, with the lemma and morph files beside it that `lexicon` names.
pub(super) fn load(path: &Path, lexicon: Option<[&str; 2]>) -> Grammar {
    let beside = |name| path.with_file_name(name);
    let options = lexicon.map_or_else(LoadOptions::new, |[lemmas, morphs]| {
        LoadOptions::new().xmg_lexicon(beside(lemmas), beside(morphs))
    });
    Grammar::load_with(path, &options).unwrap_or_else(|error| panic!("{error}"))
}

/// No sentence may take over 2 GB.
pub(super) fn parsers(grammar: &Grammar, strategies: &str, no_features: bool) -> Vec<Parser> {
    let options = Options::new().no_features(no_features).max_memory(2_000_000_000);
    let strategies = Strategy::named(strategies).unwrap();
    strategies.iter().map(|strategy| Parser::new(grammar, strategy, &options).unwrap()).collect()
}

fn parse(grammar: &Grammar, sentence: &Sentence, no_features: bool) -> Parse {
    parsers(grammar, "u-earley-earley", no_features)[0].parse_sentence(sentence).unwrap()
}

fn sentence(grammar: &Grammar, text: &str) -> Sentence {
    grammar.sentence(text, &Options::new()).unwrap()
}

pub(super) fn sentences(grammar: &Grammar, file: &Path, options: &Options) -> Vec<Sentence> {
    grammar.sentences(file, options).unwrap().collect::<Result<_, _>>().unwrap()
}

/// The lines of the sentences that are rejected.
fn rejected(grammar: &Grammar, sentences: &[Sentence], no_features: bool) -> Vec<usize> {
    let rejected =
        sentences.iter().filter(|sentence| !parse(grammar, sentence, no_features).accepted());
    rejected.filter_map(|sentence| sentence.line()).collect()
}

fn xtag_sentences(name: &str) -> Vec<Sentence> {
    let file = corpora().join("xtag-english/sentences").join(name);
    sentences(&XTAG, &file, &Options::new().tagged(true))
}

/// Those of `sentences` that are on these lines, without their tags.
fn untagged(sentences: Vec<Sentence>, lines: &[usize]) -> Vec<Sentence> {
    let chosen = |sentence: &Sentence| sentence.line().is_some_and(|line| lines.contains(&line));
    let without_tags =
        |one: Sentence| Sentence::from_words(one.words()).with_line(one.line().unwrap());
    sentences.into_iter().filter(chosen).map(without_tags).collect()
}

/// A grammar in each format, with its lexicon if that is apart, and its test file.
pub(super) const FORMATS: [(&str, Option<[&str; 2]>, &str); 5] = [
    ("grammars/english.tag", None, "grammars/english.txt"),
    ("formats/tulipac/french.tag", None, "formats/tulipac/french.txt"),
    ("formats/xmg/grammar.xml", Some(["lemmas.xml", "morphs.xml"]), "formats/xmg/sentences.txt"),
    ("formats/xtag", None, "formats/xtag/sentences.txt"),
    ("formats/xtag/small.gram", None, "formats/xtag/sentences.txt"),
];

#[test]
fn every_format_gives_what_its_test_file_expects() {
    for (grammar, lexicon, file) in FORMATS {
        let grammar = load(&fixtures().join(grammar), lexicon);
        let sentences =
            sentences(&grammar, &fixtures().join(file), &Options::new().expectations(true));
        assert!(sentences.len() >= 5);
        for parser in parsers(&grammar, "all,lr", false) {
            for sentence in &sentences {
                assert!(
                    parser.run(sentence).unwrap().passed(),
                    "{file} {} {sentence:?}",
                    parser.strategy().name()
                );
            }
        }
    }
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn xtag_has_its_known_sizes_and_few_warnings() {
    let loaded = spinal_formats::load(corpora().join("xtag-english"), &Default::default()).unwrap();
    let spinal_formats::Grammar::Tag(grammar) = loaded.value else { panic!("XTAG is a TAG") };
    let (sizes, warnings) = (grammar.sizes(), loaded.warnings);
    let auxiliary =
        grammar.templates().trees().take(sizes.trees).filter(|(_, tree)| tree.foot.is_some());
    assert_eq!((sizes.trees, auxiliary.count(), sizes.nodes), (1226, 659, 12_853));
    assert!(warnings.len() <= 4 && warnings.to_string().contains("the first of 149"), "{warnings}");
    assert!(warnings.without_routine().is_empty());
    assert!(grammar.select_all(&Budget::default()).is_err());
}

/// `docs/xtag.md` gives the cause of each miss.
#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn xtag_covers_its_grammatical_sentences() {
    let sentences = xtag_sentences("enumsentences.cleaned.tagged");
    assert_eq!((sentences.len(), rejected(&XTAG, &sentences, true)), (166, vec![]));
    let misses = rejected(&XTAG, &sentences, false);
    assert_eq!(misses, [6, 54, 57, 58, 59, 60, 68, 71, 76, 79, 86, 91, 92, 98, 103, 111]);
    assert_eq!(
        rejected(&XTAG, &untagged(sentences, &misses), false),
        [6, 57, 59, 76, 91, 98, 103, 111]
    );
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn xtag_rejects_more_starred_sentences_with_features_than_without() {
    let sentences = xtag_sentences("enumsentences.ast.cleaned.tagged");
    let (with, without) = (rejected(&XTAG, &sentences, false), rejected(&XTAG, &sentences, true));
    assert_eq!((sentences.len(), with.len(), without.len()), (44, 25, 2));
    assert_eq!(rejected(&XTAG, &untagged(sentences, &with), false).len(), 10);
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn xtag_has_comparatives_and_irregular_negations() {
    for text in
        ["John is happier than Bill", "a bigger dog barked", "he won't sleep", "he can't sleep"]
    {
        let run = parsers(&XTAG, "u-earley-earley", false)[0].run(&sentence(&XTAG, text)).unwrap();
        assert!(run.accepted == Some(true) && run.guessed_words.is_empty(), "{text}");
    }
    assert!(!parse(&XTAG, &sentence(&XTAG, "John is happy than Bill"), false).accepted());
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn xtag_reads_sentences_as_they_are_typed() {
    let good = ["The dog barks.", "I'm happy!", "Will he go?", "The public likes it ."];
    for text in good.into_iter().chain(["The dogs barks.", "he wroten't it"]) {
        assert_eq!(parse(&XTAG, &sentence(&XTAG, text), false).accepted(), good.contains(&text));
    }
    for text in ["Nixon/PropN sleep/V", "Nixon/NNP does/VBZ Mary/NNP like/VB"] {
        let tagged = XTAG.sentence(text, &Options::new().tagged(true)).unwrap();
        assert!(!parse(&XTAG, &tagged, false).accepted(), "{text}");
    }
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn every_strategy_agrees_on_a_short_xtag_sentence() {
    let counts = |parser: &Parser| {
        let parse = parser.run(&sentence(&XTAG, "who does Mary like")).unwrap();
        (parse.derivations.unwrap(), parse.featureless_derivations.unwrap())
    };
    let all: Vec<_> = parsers(&XTAG, "all", false).iter().map(counts).collect();
    assert!(all.len() == 15 && !all[0].0.is_zero() && all[0].0 != all[0].1);
    assert!(all.iter().all(|counts| *counts == all[0]), "{all:?}");
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn the_tulipac_cases_hold_with_and_without_features() {
    let folder = corpora().join("tulipac/from-tests");
    let cases = std::fs::read_to_string(folder.join("cases.tsv")).unwrap();
    let cases: Vec<Vec<_>> = cases.lines().skip(1).map(|case| case.split('\t').collect()).collect();
    assert_eq!(cases.len(), 6);
    for case in cases {
        let grammar = load(&folder.join(case[0]), None);
        let verdicts = [false, true].map(|no_features| {
            parse(&grammar, &sentence(&grammar, case[1]), no_features).accepted()
        });
        assert_eq!(verdicts, [case[2] == "accept", case[3] == "accept"], "{case:?}");
    }
    let error = Grammar::load(folder.join("../45.tag")).err().unwrap();
    assert!(error.to_string().contains("the family alphanx0Vnx1 is not declared"), "{error}");
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn the_xmg_demonstrations_parse() {
    let folder = corpora().join("xmg");
    let (singular, plural) = (Some(["lemma.xml", "morph.xml"]), Some(["lemmas.xml", "morphs.xml"]));
    for (grammar, lexicon, text, count) in [
        ("test_grammar/verbs_frames_adjunction.xml", singular, "John really loves Mary", 1),
        ("test_pizza/pizza.xml", plural, "John eats pizza", 1),
        ("test_grammar/Copy.xml", None, "a b a b", 1),
        ("test_grammar/Copy.xml", None, "a b b a", 0),
    ] {
        let grammar = load(&folder.join("tulipa").join(grammar), lexicon);
        assert_eq!(
            *parse(&grammar, &sentence(&grammar, text), false).derivations(),
            count.into(),
            "{text}"
        );
    }
    let motion = load(&folder.join("caused-motion/syn_dimension.xml"), singular);
    let corpus = sentences(&motion, &folder.join("caused-motion/corpus.txt"), &Options::new());
    // The verb of the last sentence has no transitive family.
    assert_eq!((corpus.len(), rejected(&motion, &corpus, false)), (17, vec![17]));
}
