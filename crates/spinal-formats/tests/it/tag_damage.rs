//! Damaged TAG files get an error that names the file, or a grammar that can be used.

use std::fs;

use spinal_deduce::Budget;
use spinal_formats::{
    Diagnostics, Grammar, LoadOptions, Loaded, Source, load_source, read_tag, write_tag,
};
use spinal_lexicon::Word;
use spinal_testkit::fixtures;

use crate::damage::damage;
use crate::tag_foreign::{copy_of, load_folder};

const INSERTIONS: [&str; 30] = [
    "(", ")", "[", "]", "{", "}", "<", ">", "<>", "*", "!", "+", "@", "=", ",", ":", "/", "?", "&",
    "\"", "'", "#", "%", " ", " ", "\n", "\\", "\u{6}", "é", "<!--",
];

/// Whether the grammar was read, after trying it.
fn is_usable(result: Result<Loaded<Grammar>, Diagnostics>) -> bool {
    match result.map(|loaded| loaded.value) {
        Ok(Grammar::Tag(grammar)) => {
            let budget = Budget::default();
            let words: Vec<_> = grammar.known_words().step_by(3).take(8).map(Word::plain).collect();
            let (selected, _) = grammar.select(&words, &budget).unwrap().untied(&budget).unwrap();
            for tag in [&selected, grammar.select_all(&budget).unwrap().tag()] {
                let text = write_tag(tag);
                let back = read_tag(&Source::from_text("back", &text), None)
                    .unwrap_or_else(|errors| panic!("{errors}"));
                assert_eq!(back.value.templates().nodes().len(), tag.nodes().len());
            }
            true
        }
        Ok(Grammar::Lig(_) | Grammar::Features(_) | Grammar::Ccg(_) | Grammar::Head(_)) => true,
        Err(errors) => {
            assert!(
                errors.has_errors() && errors.iter().all(|error| error.file().is_some()),
                "{errors}"
            );
            false
        }
    }
}

#[test]
fn a_damaged_tag_file_is_refused_or_usable() {
    let clean = fs::read(fixtures().join("grammars/english.tag")).unwrap();
    let usable = |&seed: &u64| {
        let source = Source::from_bytes("damaged.tag", damage(&clean, &INSERTIONS, seed));
        is_usable(source.and_then(|source| load_source(&source, &LoadOptions::default())))
    };
    assert!((50..1950).contains(&(0..2000).filter(usable).count()));
}

#[test]
fn every_damaged_foreign_file_is_refused_or_usable() {
    let xtag = "grammar/small.trees syntax/lexicon.flat syntax/defaults.dat syntax/templates.lex \
                morphology/forms.flat syntax_morph.mapping small.gram";
    for (format, files) in [
        ("tulipac", "french.tag trees.tag"),
        ("xmg", "grammar.xml lemmas.xml morphs.xml"),
        ("xtag", xtag),
    ] {
        let copy = copy_of(format);
        for path in files.split_whitespace().map(|file| copy.path().join(file)) {
            let clean = fs::read(&path).unwrap();
            let usable = |&seed: &u64| {
                fs::write(&path, damage(&clean, &INSERTIONS, seed)).unwrap();
                is_usable(load_folder(format, copy.path()))
            };
            assert!((1..300).contains(&(0..300).filter(usable).count()), "{}", path.display());
            fs::write(&path, clean).unwrap();
        }
    }
}
