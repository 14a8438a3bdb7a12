//! Which trees a sentence selects.

use spinal_deduce::{Budget, LimitReached, Limits};
use spinal_formats::write_tag;
use spinal_lexicon::{TagGrammar, WholeLexiconError, Word};

use super::{counts, english, grammar, parse, select};

const CANS: &str = r#"
    clause = (S NP! V<>)   noun = (NP N<>)   compound = (N N<> N*)   adverb = (S S* Adv<> "so")
    %word "can" = clause, noun, compound
    %word "So" = noun
    %word "very" = adverb
    %default = noun"#;

fn tree_names(grammar: &TagGrammar, sentence: &str) -> Vec<String> {
    select(grammar, sentence).tag().trees().map(|(_, tree)| tree.name.clone()).collect()
}

#[test]
fn trees_that_cannot_fit_are_dropped() {
    let english = english();
    assert_eq!(
        tree_names(&english, "Sue wakes him up"),
        ["name[Sue]", "particle-after[wakes+up]", "pronoun[him]"]
    );
    assert_eq!(
        tree_names(&english, "dogs sleep"),
        ["bare-noun[dogs]", "intransitive[sleep]", "who-intransitive[sleep]"]
    );
    assert!(tree_names(&english, "Sue up wakes him").is_empty());
    let unpruned = english.select_unpruned(&["sleep", "dogs"].map(Word::plain), &Budget::default());
    assert_eq!(unpruned.unwrap().tag().trees().len(), 4);
}

#[test]
fn a_repeated_word_is_tied_to_each_position() {
    let cans = grammar(CANS);
    assert_eq!(counts(&cans, "can can can"), "1 of 1");
    assert_eq!(counts(&cans, "can can can can"), "2 of 2");
    let selection = select(&cans, "can can");
    assert_eq!(tree_names(&cans, "can can"), ["noun[can#1]", "clause[can#2]"]);
    assert_eq!(selection.word_of(selection.input().at(1)[0]), "can");
}

#[test]
fn tags_narrow_a_word_at_its_own_position() {
    let cans = grammar(CANS);
    assert_eq!(counts(&cans, "can/N can/V"), "1 of 1");
    assert_eq!(counts(&cans, "can/V can/N"), "0 of 0");
    assert_eq!(counts(&cans, "can/Unheard can"), "1 of 1");
    assert_eq!(select(&cans, "can/Adv can").unknown_words().collect::<Vec<_>>(), [0]);
    assert!(cans.knows_tag("N") && !cans.knows_tag("Unheard"));
}

#[test]
fn words_fall_back_to_lower_case_and_then_to_the_defaults() {
    let cans = grammar(CANS);
    assert_eq!(counts(&cans, "So CAN Very So"), "1 of 1");
    assert_eq!(select(&cans, "Tin Can").guessed_words().collect::<Vec<_>>(), [0]);
    assert_eq!(counts(&cans, "Tin Can"), "1 of 1");
    assert_eq!(select(&cans, "can tin/V").unknown_words().collect::<Vec<_>>(), [1]);
}

#[test]
fn punctuation_and_clitics_are_set_apart_before_a_word_is_guessed() {
    let text = r#"clause = (S NP! V<> ".")   noun = (NP N<>)
                  %word "naps" "'s" = clause   %word "Dr" "e.g." = noun   %default = noun, clause"#;
    let grammar = grammar(text);
    let words = |sentence| select(&grammar, sentence).words().collect::<Vec<_>>().join(" ");
    assert_eq!(words("Rex’s."), "Rex ’s .");
    assert_eq!(
        words("Dr. E.g. etc. naps. naps, o'clock."),
        "Dr. E.g. etc. naps . naps , o'clock ."
    );
    assert_eq!(counts(&grammar, "Rex naps."), "1 of 1");
    assert_eq!(counts(&grammar, "Rex/N naps./V"), "1 of 1");
    assert_eq!(counts(&grammar, "Rex/V naps./V"), "0 of 0");
}

#[test]
fn a_first_capital_adds_the_readings_of_the_lower_case() {
    let text = r#"ask = (S V<> NP!)   quoted = (S "(" S*)   name = (NP N<>)   say = (S NP! V<>)
                  %word "Will" = name   %word "will" = ask, say"#;
    let grammar = grammar(text);
    for (sentence, count) in [
        ("Will Will", "1 of 1"),
        ("(Will Will", "1 of 1"),
        ("Will will", "1 of 1"),
        ("will will", "0 of 0"),
    ] {
        assert_eq!(counts(&grammar, sentence), count, "{sentence}");
    }
}

#[test]
fn a_terminal_gives_its_word_whatever_that_looks_like() {
    let grammar = grammar(r#"t = (S N<> S!)   e = (S ε)   %default = t"#);
    let selection = select(&grammar, "a a a#2 a#1");
    let words = (0..4).map(|position| selection.word_of(selection.input().at(position)[0]));
    assert_eq!(words.collect::<Vec<_>>(), ["a", "a", "a#2", "a#1"]);
}

#[test]
fn a_selection_and_its_forest_outlive_their_grammar_on_any_thread() {
    fn is_owned<T: Send + Sync + 'static>() {}
    is_owned::<spinal_lexicon::FeatureForest>();
    let selection = select(&grammar(CANS), "can can");
    let trees = std::thread::spawn(move || selection.tag().trees().len());
    assert_eq!(trees.join().unwrap(), 2);
}

#[test]
fn a_grammar_without_anchors_is_its_own_selection() {
    let plain = grammar(r#"t = (S "a")"#);
    let selection = select(&plain, "a A");
    assert!(std::ptr::eq(selection.tag(), plain.templates()));
    assert_eq!(selection.unknown_words().collect::<Vec<_>>(), [1]);
}

#[test]
fn written_selections_have_the_same_featureless_derivations() {
    let cans = grammar(CANS);
    for sentence in
        ["can can can can", "can/N can can/N can/V", "So can very So very so", "can/V can/N", "can"]
    {
        let (tag, words) = select(&cans, sentence).untied(&Budget::default()).unwrap();
        let written = grammar(&write_tag(&tag));
        let words: Vec<_> = words.iter().map(|word| Word::plain(word)).collect();
        let selection = written.select(&words, &Budget::default()).unwrap();
        let parsed = super::parse_with(&selection, super::DEFAULT, &Budget::default()).unwrap();
        assert_eq!(parsed.count, parse(&cans, sentence).featureless, "{sentence}");
    }
}

#[test]
fn a_small_lexicon_is_anchored_whole_and_a_large_one_refused() {
    let whole = write_tag(grammar(CANS).select_all(&Budget::default()).unwrap().tag());
    assert_eq!(counts(&grammar(&whole), "can can can can very so"), "2 of 2");
    let words: String = (0..6_000).map(|number| format!("\"w{number}\" ")).collect();
    let large = grammar(&format!("t = (S V<>) %word {words} = t"));
    assert!(matches!(
        large.select_all(&Budget::default()),
        Err(WholeLexiconError::TooLarge { words: 6_000, .. })
    ));
}

#[test]
fn co_anchors_that_multiply_reach_the_budget() {
    let text =
        r#"t = (S A<> A{b}<> A{c}<> A{d}<> A{e}<>)  %word "a" = t {b} "a" {c} "a" {d} "a" {e} "a""#;
    let mut limits = Limits::default();
    limits.max_memory = Some(1 << 20);
    let result = grammar(text).select(&[Word::plain("a"); 500], &Budget::new(limits)).map(drop);
    assert_eq!(result, Err(LimitReached::Memory(1 << 20)));
}
