//! Loading with no access to files, and what else a caller is told as data.

use std::fs;
use std::sync::{Arc, Mutex};

use spinal_formats::{Files, LoadOptions, Remedy, Source, load, load_source};
use spinal_testkit::fixtures;

use crate::tag::first;

fn with(files: Files) -> LoadOptions {
    let mut options = LoadOptions::default();
    options.files = files;
    options
}

#[test]
fn a_refusal_is_the_same_whether_or_not_the_file_is_on_disk() {
    let folder = fixtures().join("formats/tulipac");
    let nothing = Files::supplied(|_| None);
    for (files, cause) in
        [(Files::refused(), "there is no access to files"), (nothing, "no such file was supplied")]
    {
        let options = with(files);
        for name in ["trees.tag", "absent.tag", ".."] {
            let main = folder.join("main.tag").display().to_string();
            let source = Source::from_text(main, format!("#include '{name}'"));
            let error = first(&load_source(&source, &options).unwrap_err());
            assert_eq!(error, format!("1:10 cannot include {name}: {cause}"));
        }
        for path in [folder.join("french.tag"), fixtures().join("formats/xtag")] {
            assert!(first(&load(path, &options).unwrap_err()).ends_with(cause));
        }
    }
}

#[test]
fn supplied_files_are_asked_for_once_by_their_plain_names() {
    let asked = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&asked);
    let options = with(Files::supplied(move |name| {
        log.lock().unwrap().push(name.to_owned());
        Some(match name {
            "g/main.tag" => "#include './parts/words.tag' #include 'trees.tag'".into(),
            "g/parts/words.tag" => "#include '../trees.tag' word 'hello': t".into(),
            _ => "tree t: S+".into(),
        })
    }));
    assert!(load("g/main.tag", &options).unwrap().files.is_empty());
    assert_eq!(*asked.lock().unwrap(), ["g/main.tag", "g/parts/words.tag", "g/trees.tag"]);
    let cycle = with(Files::from_iter([("./a", "#include 'b'"), ("b", "#include 'x/../a'")]));
    assert!(first(&load("a", &cycle).unwrap_err()).contains("form a cycle"));
}

#[test]
fn an_xmg_lexicon_may_be_supplied_and_its_lack_has_a_remedy() {
    let text = |name| fs::read_to_string(fixtures().join("formats/xmg").join(name)).unwrap();
    let names = ["grammar.xml", "lemmas.xml", "morphs.xml"];
    let mut options = with(names.map(|name| (name, text(name))).into_iter().collect());
    let remedies = |options: &LoadOptions| {
        let warnings = load("grammar.xml", options).unwrap().warnings;
        assert!(!warnings.to_string().contains(" --l"));
        warnings.iter().filter_map(|warning| warning.remedy()).collect::<Vec<_>>()
    };
    assert_eq!(remedies(&options), [Remedy::GiveLexicon]);
    (options.lemmas, options.morphs) = (Some(names[1].into()), Some(names[2].into()));
    assert_eq!(remedies(&options), []);
    options.lemmas = Some(fixtures().join("formats/xmg/lemmas.xml"));
    assert!(first(&load("grammar.xml", &options).unwrap_err()).ends_with("was supplied"));
}

#[test]
fn a_start_symbol_that_nothing_names_is_a_guess() {
    for (text, start, is_guess) in [
        ("S -> a", None, true),
        ("S -> a", Some("S"), false),
        ("%start S\nS -> a", None, false),
        ("t = (S ε)", None, true),
        ("t = (S ε)", Some("S"), false),
        ("%start S t = (S ε)", None, false),
        ("tree t: S+ word a: t", None, false),
        ("tree t: VP+ word a: t", None, true),
    ] {
        let mut options = LoadOptions::default();
        options.start = start.map(str::to_owned);
        let loaded = load_source(&Source::from_text("g", text), &options).unwrap();
        assert_eq!(loaded.start_is_guessed, is_guess, "{text}");
    }
}
