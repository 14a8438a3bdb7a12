//! `auto`, which unifies while it parses, against a named strategy, which unifies afterwards.

use spinal_lab::{Grammar, Options, Parse, Reason, Sentence};
use spinal_testkit::{corpora, fixtures};

use super::files::{FORMATS, XTAG, load, parsers, sentences};

/// Every tree with its features, in the order listed, unless they are very many.
fn trees(parse: &Parse) -> Vec<String> {
    let most = if parse.derivations().to_u64().is_some_and(|count| count <= 200) { 200 } else { 0 };
    parse
        .all_trees()
        .take(most)
        .map(Result::unwrap)
        .map(|tree| format!("{:?} {:?}", tree.derivation(), tree.derived_tree()))
        .collect()
}

/// Gives how many of `sentences` are accepted.
fn assert_alike(grammar: &Grammar, sentences: &[Sentence], no_features: bool) -> usize {
    let [auto, named] =
        ["auto", "u-earley-earley"].map(|name| parsers(grammar, name, no_features).remove(0));
    let is_accepted = |sentence: &&Sentence| {
        let [ours, theirs] = [&auto, &named].map(|parser| parser.parse_sentence(sentence).unwrap());
        assert_eq!(ours.way(), Some("outward"), "{sentence}");
        assert_eq!(ours.derivations(), theirs.derivations(), "{sentence}");
        assert_eq!(trees(&ours), trees(&theirs), "{sentence}");
        ours.accepted()
    };
    sentences.iter().filter(is_accepted).count()
}

#[test]
fn every_format_has_the_same_trees_and_rejections() {
    for (grammar, lexicon, file) in FORMATS {
        let grammar = load(&fixtures().join(grammar), lexicon);
        let all = sentences(&grammar, &fixtures().join(file), &Options::new().expectations(true));
        assert!(assert_alike(&grammar, &all, false) > 1 && assert_alike(&grammar, &all, true) > 1);
        let [auto, named] = ["auto", "lr"].map(|name| parsers(&grammar, name, false).remove(0));
        for sentence in &all {
            let [ours, theirs] =
                [&auto, &named].map(|parser| parser.parse_sentence(sentence).unwrap().rejection());
            assert_eq!(ours.unwrap(), theirs.unwrap(), "{sentence}");
        }
    }
}

#[test]
fn features_that_grow_for_ever_in_a_useless_phrase_stop_nothing() {
    let text = "start = (S \"a\")  seed = (X[f=nil] ε)  grow = (X[f=[g=?x]] X![f=?x])";
    let parse = parsers(&Grammar::from_text(text).unwrap(), "auto", false)[0].parse("a").unwrap();
    assert_eq!(parse.derivations(), &1.into());
    assert_ne!(parse.way(), Some("outward"));
}

#[test]
fn a_long_sentence_with_a_phrase_at_every_span_goes_to_a_parser_that_predicts() {
    let grammar =
        Grammar::from_text("one = (S[f=x] \"a\")  more = (S[f=?f] S![f=?f] \"a\")").unwrap();
    let parse = parsers(&grammar, "auto", false)[0].parse(&"a ".repeat(3_000)).unwrap();
    assert!(parse.derivations() == &1.into() && parse.way() != Some("outward"));
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn xtags_sentence_files_have_the_same_trees() {
    for (file, accepted) in
        [("cleaned.tagged", 150), ("ast.cleaned.tagged", 19), ("cleaned", 156), ("ast.cleaned", 37)]
    {
        let path = corpora().join(format!("xtag-english/sentences/enumsentences.{file}"));
        let all = sentences(&XTAG, &path, &Options::new().tagged(file.ends_with("tagged")));
        assert_eq!(assert_alike(&XTAG, &all, false), accepted, "{file}");
    }
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn news_parses_as_it_would_with_its_punctuation_set_apart() {
    let auto = parsers(&XTAG, "auto", false).remove(0);
    let text = std::fs::read_to_string(fixtures().join("workloads/news.txt")).unwrap();
    let mut accepted = 0;
    for typed in text.lines() {
        let apart = typed.replace(',', " ,").replace('.', " .").replace("'s", " 's");
        let [ours, theirs] = [typed, &apart].map(|sentence| auto.parse(sentence).unwrap());
        assert_eq!(ours.words(), apart.split(' ').collect::<Vec<_>>());
        assert_eq!(ours.derivations(), theirs.derivations(), "{typed}");
        accepted += usize::from(ours.accepted());
    }
    assert_eq!(accepted, 14);
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn a_word_that_lacks_the_tree_that_is_needed_is_named() {
    let rejection = |text| {
        let sentence = XTAG.sentence(text, &Options::new().tagged(true)).unwrap();
        let parse = parsers(&XTAG, "auto", false)[0].parse_sentence(&sentence).unwrap();
        parse.rejection().unwrap().unwrap()
    };
    let stranded = rejection("wages/N have/V not/Adv risen/V since/Prep the/Det recession/N");
    assert_eq!(stranded.stranded_words.iter().map(|word| word.position).collect::<Vec<_>>(), [4]);
    assert_eq!(stranded.fragments.iter().map(|one| one.words.len()).collect::<Vec<_>>(), [4, 1, 2]);
    let text = "the/Det mayors/N says/V that/Comp the/Det city/N would/V repair/V the/Det bridge/N";
    let Reason::Features { clashes, .. } = rejection(text).reason else {
        panic!("features reject")
    };
    assert!(clashes[0].contains("agr."), "{clashes:?}");
}
