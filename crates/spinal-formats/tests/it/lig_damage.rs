//! Damaged grammar and sentence files get an error or a sound value, never a panic.

use spinal_deduce::Budget;
use spinal_formats::{SentenceReader, Source, read_lig, write_lig};
use spinal_testkit::fixtures;

use crate::damage::damage;

const INSERTIONS: [&str; 22] = [
    "[",
    "]",
    "..",
    "|",
    "->",
    "\"",
    "'",
    "“",
    "\\",
    "\\\n",
    "\\u{",
    "\\u{d800}",
    "%start ",
    "#",
    "\n",
    "\r",
    "ε",
    "\u{301}",
    "/",
    " : ",
    "* ",
    "\u{FEFF}",
];

/// Damaged copies of a gallery file, as far as they still decode.
fn damaged(name: &str) -> impl Iterator<Item = Source> {
    let clean = std::fs::read(fixtures().join("grammars").join(name)).unwrap();
    (0..2000).filter_map(move |seed| {
        Source::from_bytes("damaged", damage(&clean, &INSERTIONS, seed)).ok()
    })
}

#[test]
fn a_damaged_grammar_is_refused_or_usable() {
    let (mut read, mut refused) = (0, 0);
    for source in ["cross-serial.lig", "copy.lig", "catalan.cfg"].into_iter().flat_map(damaged) {
        match read_lig(&source, None) {
            Ok(loaded) => {
                let text = write_lig(&loaded.value);
                let back = read_lig(&Source::from_text("back", &text), None).unwrap().value;
                assert_eq!(write_lig(&back), text);
                back.normal_form(&Budget::default()).unwrap().reduce(&Budget::default()).unwrap();
                read += 1;
            }
            Err(errors) => {
                assert!(errors.has_errors() && errors.to_string().contains("--> damaged"));
                refused += 1;
            }
        }
    }
    assert!(read > 1000 && refused > 1000, "{read} {refused}");
}

#[test]
fn a_damaged_sentence_file_has_words_or_errors_with_places() {
    let mut sentences = 0;
    for (turn, source) in damaged("cross-serial.txt").chain(damaged("catalan.txt")).enumerate() {
        let reader = SentenceReader::new(["a"]).expectations(turn % 2 == 0).tagged(turn % 3 == 0);
        match reader.read_file(&source) {
            Ok(loaded) => {
                let mut words = loaded.value.iter().flat_map(|sentence| sentence.words());
                assert!(words.all(|word| !word.is_empty() && !word.contains(char::is_whitespace)));
                sentences += loaded.value.len();
            }
            Err(errors) => assert!(errors.iter().all(|error| error.line().is_some())),
        }
    }
    assert!(sentences > 1000);
}
