//! Sentence files and arguments, and the gallery's own test files.

use spinal_formats::{Expectation, MAX_WORDS, Sentence, SentenceReader, Source, read_lig};
use spinal_grammar::Input;
use spinal_testkit::{brute_force, fixtures};

fn read(reader: &SentenceReader, text: &str) -> Vec<Sentence> {
    reader.read_file(&Source::from_text("s.txt", text)).unwrap().value
}

fn words(terminals: &[&str], text: &str) -> Vec<String> {
    let sentences = read(&SentenceReader::new(terminals.iter().copied()), text);
    sentences.iter().map(|sentence| sentence.words().join("|")).collect()
}

#[test]
fn lines_comments_and_the_empty_sentence() {
    let text = "# note\n\n  the\u{A0}dog \r\nε\n2 : dog";
    assert_eq!(words(&["the", "dog"], text), ["the|dog", "", "2|:|dog"]);
    let lines = read(&SentenceReader::new(["dog"]), text).into_iter().map(|one| one.line());
    assert!(lines.eq([Some(3), Some(4), Some(5)]));
    assert_eq!(words(&["#", "ε"], "# ε\nε"), ["#|ε", "ε"]);
}

#[test]
fn only_one_character_terminals_split_a_sentence() {
    assert_eq!(words(&["a", "é"], "ae\u{301}x\naa a"), ["a|é|x", "aa|a"]);
    assert_eq!(words(&["a", "aa"], "aa"), ["aa"]);
    let argument =
        |text| SentenceReader::new(["a", "é"]).read_argument(text).unwrap().words().to_vec();
    assert_eq!(argument(" ae\u{301}\n"), ["a", "é"]);
    assert!(argument("").is_empty());
}

#[test]
fn curly_quotes_are_straightened_only_to_match_the_grammar() {
    assert_eq!(words(&["o'clock", "’s", "'s"], "o’clock ’s l’eau"), ["o'clock|’s|l’eau"]);
}

#[test]
fn expectations() {
    let reader = SentenceReader::new(["go", "*"]).expectations(true);
    let count = |digits: &str| Expectation::Derivations(digits.into());
    let huge = "9".repeat(60);
    for (line, expectation, length) in [
        ("go", Expectation::Accepted, 1),
        ("* go", Expectation::Rejected, 1),
        ("*", Expectation::Accepted, 1),
        ("012 : go go", count("12"), 2),
        ("00\t:\tε", count("0"), 0),
        ("3: * go", count("3"), 2),
        (&format!("{huge} : go"), count(&huge), 1),
        ("infinite : go", Expectation::Infinite, 1),
        ("go : go", Expectation::Accepted, 3),
    ] {
        let sentence = read(&reader, line).remove(0);
        assert_eq!(
            (sentence.expectation(), sentence.words().len()),
            (&expectation, length),
            "{line}"
        );
    }
}

#[test]
fn a_star_needs_no_space_unless_the_grammar_could_mean_it() {
    for (terminals, line, expectation, words) in [
        (["hum", "bees"], "*hum bees", Expectation::Rejected, "hum bees"),
        (["hum", "bees"], "∗ hum", Expectation::Rejected, "hum"),
        (["a", "b"], "*ab", Expectation::Rejected, "a b"),
        (["a", "*"], "*a", Expectation::Accepted, "* a"),
        (["*p", "go"], "*p go", Expectation::Accepted, "*p go"),
    ] {
        let sentence = read(&SentenceReader::new(terminals).expectations(true), line).remove(0);
        assert_eq!(
            (sentence.expectation(), &sentence.words().join(" ")[..]),
            (&expectation, words)
        );
    }
}

#[test]
fn tags_follow_the_last_slash() {
    let reader = SentenceReader::new(["a"]).tagged(true);
    let sentence = reader.read_argument("1/2/CD //SYM").unwrap();
    assert_eq!(sentence.words(), ["1/2", "/"]);
    assert_eq!(sentence.tags().unwrap(), ["CD", "SYM"]);
    assert_eq!(reader.read_argument("a/D dog").unwrap().tags().unwrap(), ["D", ""]);
    let errors = reader.read_file(&Source::from_text("s", "a dog\na/D\n a/")).unwrap_err();
    let places: Vec<_> = errors.iter().map(|error| (error.line(), error.column())).collect();
    assert_eq!(places, [(Some(1), Some(1)), (Some(3), Some(2))]);
}

#[test]
fn known_punctuation_and_clitics_are_set_apart_from_unknown_tokens() {
    let terminals: Vec<_> =
        "the dog dogs I they do ca well known 3 000 U.S. eau l' 'm 's 've n't . , ( ) - ' \" ... ?"
            .split(' ')
            .collect();
    for (typed, read) in [
        ("the dog.", "the|dog|."),
        ("(the dogs), dog...", "(|the|dogs|)|,|dog|..."),
        ("I'm they’ve don't can't've", "I|'m|they|'ve|do|n't|ca|n't|'ve"),
        ("Rex's dogs' l'eau", "Rex|'s|dogs|'|l'|eau"),
        ("“dog?” dog,dogs", "\"|dog|?|\"|dog|,|dogs"),
        ("(U.S.) U.S.", "(|U.S.|)|U.S."),
        ("dog Corp. Corp., Corp.", "dog|Corp.|Corp.|,|Corp|."),
        ("dog well-known 3,000 .3 O'dog dog!", "dog|well-known|3,000|.3|O'dog|dog!"),
    ] {
        assert_eq!(words(&terminals, typed), [read]);
    }
    let reader = SentenceReader::new(terminals);
    let sentence = reader.clone().tagged(true).read_argument("The/D dog./N").unwrap();
    assert_eq!(sentence.words(), ["the", "dog", "."]);
    assert_eq!(sentence.tags().unwrap(), ["D", "N", ""]);
    assert_eq!(sentence.to_string(), "The/D dog./N");
    assert_eq!(
        reader.lexicalised(true).read_argument("The dog.").unwrap().words(),
        ["The", "dog."]
    );
}

#[test]
fn only_an_unknown_first_word_loses_its_capital() {
    let text = "The The\n( The\nWill will\nCat";
    assert_eq!(
        words(&["the", "(", "Will", "will"], text),
        ["the|The", "(|the", "Will|will", "Cat"]
    );
    assert_eq!(words(&["a", "b"], "A b"), ["A|b"]);
}

#[test]
fn the_word_limit_is_exact() {
    let reader = SentenceReader::new(["a"]);
    for word in ["a", "a "] {
        assert_eq!(reader.read_argument(&word.repeat(MAX_WORDS)).unwrap().words().len(), MAX_WORDS);
        let error = reader.read_argument(&word.repeat(MAX_WORDS + 1)).unwrap_err();
        assert!(error.to_string().contains("limit of 60000 words"));
    }
}

#[test]
fn the_gallery_meets_its_expectations_by_the_definition() {
    let mut grammars = 0;
    for entry in std::fs::read_dir(fixtures().join("grammars")).unwrap() {
        let path = entry.unwrap().path();
        if !path.extension().is_some_and(|extension| extension == "lig" || extension == "cfg") {
            continue;
        }
        let loaded = read_lig(&Source::read(&path).unwrap(), None).unwrap();
        assert!(loaded.warnings.is_empty(), "{}", loaded.warnings);
        let terminals = &loaded.value.vocabulary.terminals;
        let reader = SentenceReader::new(terminals.iter().map(|(_, word)| word)).expectations(true);
        let file = Source::read(path.with_extension("txt")).unwrap();
        for sentence in reader.read_file(&file).unwrap().value {
            let expected = match &sentence.expectation() {
                Expectation::Derivations(count) => count,
                Expectation::Rejected => "0",
                Expectation::Infinite => "infinite",
                other => panic!("{other:?} says too little"),
            };
            let found = brute_force(&loaded.value, &Input::from_words(terminals, sentence.words()));
            match found.count() {
                Some(count) => assert_eq!(count.to_string(), expected, "{path:?} {sentence:?}"),
                // Endless pushes that read nothing leave the number open, but not the verdict.
                None => assert_eq!(found.accepted(), Some(expected != "0"), "{sentence:?}"),
            }
        }
        grammars += 1;
    }
    assert!(grammars >= 8);
}
