//! Other tools' formats: telling them apart, their irregularities and their errors.

use std::fs;
use std::path::Path;

use spinal_formats::{
    Diagnostics, Files, Format, Grammar, LoadOptions, Loaded, Source, load, load_source,
};
use spinal_testkit::fixtures;
use tempfile::TempDir;

use crate::tag::first;

/// A copy of a folder of `fixtures/formats`.
pub(crate) fn copy_of(format: &str) -> TempDir {
    let copy = TempDir::new().unwrap();
    let mut folders = vec![(fixtures().join("formats").join(format), copy.path().to_owned())];
    while let Some((from, to)) = folders.pop() {
        fs::create_dir_all(&to).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            if entry.path().is_dir() {
                folders.push((entry.path(), to.join(entry.file_name())));
            } else {
                fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
            }
        }
    }
    copy
}

/// Loads the grammar in such a folder.
pub(crate) fn load_folder(format: &str, folder: &Path) -> Result<Loaded<Grammar>, Diagnostics> {
    let mut options = LoadOptions::default();
    if format == "xmg" {
        options.lemmas = Some(folder.join("lemmas.xml"));
        options.morphs = Some(folder.join("morphs.xml"));
    }
    let name = [("xmg", "grammar.xml"), ("tulipac", "french.tag")]
        .into_iter()
        .find(|pair| pair.0 == format);
    load(name.map_or(folder.to_owned(), |(_, name)| folder.join(name)), &options)
}

fn error_in(text: &str) -> String {
    first(&load_source(&Source::from_text("test", text), &LoadOptions::default()).unwrap_err())
}

/// A copy of a folder with one change to one file.
fn changed(format: &str, file: &str, old: &str, new: &str) -> TempDir {
    let copy = copy_of(format);
    let text = fs::read_to_string(copy.path().join(file)).unwrap();
    assert!(text.contains(old), "{old}");
    fs::write(copy.path().join(file), text.replacen(old, new, 1)).unwrap();
    copy
}

/// The first error after such a change.
fn error_after(format: &str, file: &str, old: &str, new: &str) -> String {
    let copy = changed(format, file, old, new);
    let errors = load_folder(format, copy.path()).unwrap_err();
    assert!(
        errors.iter().next().unwrap().file().unwrap().ends_with(".tag")
            || errors.to_string().contains(file)
    );
    first(&errors)
}

#[test]
fn a_text_that_loads_as_what_it_looks_like_is_taken_so_whatever_its_name() {
    for (name, text, format) in [
        ("a.lig", "%start S\n# x -> y\nalpha = (S \"->\")", Format::Tag),
        ("a.tag", "%start S\nS -> \"=\" \"(\"", Format::Lig),
        ("a.tag", "/* c */ tree t:\n S+", Format::Tulipac),
        ("a.cfg", "// c\n#include b tree t: S+", Format::Tulipac),
        ("a.tag", "#include 'b'", Format::Tulipac),
        ("a.tag", "#include the trees\ntree = (S ε)", Format::Tag),
        ("-", "det = Det<>\n%word \"a\" = det", Format::Tag),
        ("-", "alpha =\n  (S ε)", Format::Tag),
        ("-", "%start S alpha = (S ε)", Format::Tag),
        ("-", "word -> \"a\"", Format::Lig),
        ("-", "<S> -> \"a\"", Format::Lig),
        (
            "-",
            "\n<grammar><entry><tree><node type='anchor'/></tree></entry></grammar>",
            Format::Xmg,
        ),
        ("A.TAG", "alpha\n= (S ε)", Format::Tag),
    ] {
        let (source, mut options) = (Source::from_text(name, text), LoadOptions::default());
        options.files = Files::from_iter([("b", "tree u: S+")]);
        assert!(load_source(&source, &options).is_ok(), "{text}");
        for other in [Format::Lig, Format::Tag, Format::Tulipac, Format::Xmg] {
            options.from = other.to_string().parse().ok();
            assert_eq!(load_source(&source, &options).is_ok(), other == format, "{other}: {text}");
        }
    }
}

#[test]
fn irregularities_are_counted() {
    let warnings = |format| {
        let warnings =
            load_folder(format, &fixtures().join("formats").join(format)).unwrap().warnings;
        warnings
            .iter()
            .map(|one| format!("{}; {}", one.message(), one.help().unwrap_or("once")))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        warnings("xmg"),
        [
            "a family that is not declared is ignored: weatherVerb; this is the first of 2 such places"
        ]
    );
    assert_eq!(
        warnings("xtag"),
        [
            "equations about a node that the tree lacks are ignored: NP_9 in plain; once",
            "the foot, not the mark on its name, makes this tree initial or auxiliary: owner; once",
        ]
    );
    assert!(warnings("tulipac").is_empty());
}

#[test]
fn tulipac_errors_name_the_place_and_the_cause() {
    for (text, expected) in [
        (
            "tree t: S { V+ } }",
            "1:18 expected `tree`, `family`, `word`, `lemma` or `#include`, but found `}`",
        ),
        ("tree t: S { V+\ntree u: S+", "1:11 this brace is never closed"),
        ("tree t: S+\nword 'a': <f>", "2:12 the family f is not declared"),
        ("tree t: S+\nfamily f: {t}\nfamily f: {t}", "3:8 the family f is declared twice"),
        ("family f: {t}", "1:12 the tree t is not declared"),
        ("tree t: S { S* V+ S* }", "1:19 the tree t has two feet"),
        ("tree t: S { V+ N* }", "1:16 the foot of t is labelled N, but its root S"),
        ("tree t: S+ /* open", "1:12 this comment is never closed"),
    ] {
        assert_eq!(error_in(text), expected, "{text}");
    }
}

#[test]
fn includes_may_repeat_but_not_cycle() {
    let with = |file, new| error_after("tulipac", file, "family verbe", new);
    assert_eq!(
        with("trees.tag", "#include 'french.tag' family verbe"),
        "16:10 the includes form a cycle: french.tag is already being read"
    );
    assert!(
        with("trees.tag", "#include 'none.tag' family verbe")
            .starts_with("16:10 cannot include none.tag")
    );
    let copy = copy_of("tulipac");
    fs::write(copy.path().join("twice.tag"), "#include 'trees.tag'\n#include 'french.tag'")
        .unwrap();
    assert!(load(copy.path().join("twice.tag"), &LoadOptions::default()).is_ok());
}

#[test]
fn odd_xmg_trees_are_named_and_broken_xml_is_refused() {
    for (old, new, expected) in [
        ("type=\"lex\" name=\"Word\"", "type=\"foot\"", "the tree again_4 has two feet"),
        (
            "type=\"std\" name=\"Object\"",
            "type=\"foot\"",
            "the foot of transitive_1 is labelled np, but its root s",
        ),
        ("name=\"noun_3\"", "name=\"again_4\"", "the name again_4 is taken"),
        ("type=\"subst\"", "type=\"odd\"", "intransitive_0, a node has an unknown type"),
        ("type=\"subst\"", "type=\"anchor\"", "intransitive_0, there is a second anchor"),
        ("name=\"cat\"", "name=\"kat\"", "intransitive_0, a node has no `cat`"),
        ("name=\"cat\"", "", "intransitive_0 is skipped: <f> needs the attribute name"),
    ] {
        let copy = changed("xmg", "grammar.xml", old, new);
        let warning = first(&load_folder("xmg", copy.path()).unwrap().warnings);
        assert!(warning.contains(expected) && !warning.starts_with("0:"), "{warning}");
    }
    let entries = ["a", "b", "c"].map(|name| format!("<entry name='{name}'/>")).concat();
    let copy = changed("xmg", "grammar.xml", "<entry", &(entries.clone() + "<entry"));
    let warnings = load_folder("xmg", copy.path()).unwrap().warnings;
    assert_eq!(warnings.iter().next().unwrap().help(), Some("likewise b, c"));
    assert_eq!(error_in(&format!("<grammar>{entries}</grammar>")), "1:10 its entry has no nodes");
    let error = error_after("xmg", "grammar.xml", "</family>", "</famil>");
    assert!(error.contains("this is not well-formed XML") && !error.starts_with("0:"), "{error}");
    assert_eq!(error_in("<mcgrammar/>"), "1:1 this is not an XMG grammar: it has no <entry>");
}

#[test]
fn xml_entities_are_refused() {
    for declaration in
        ["<!ENTITY a SYSTEM \"other.xml\">", "<!ENTITY a \"&b;&b;\">", "<!ENTITY % a \"\">"]
    {
        let text = format!("<!DOCTYPE grammar [{declaration}]><grammar>&a;</grammar>");
        assert_eq!(error_in(&text), "1:20 entities are not read: write out their text instead");
    }
}

#[test]
fn xtag_errors_name_the_place_and_the_cause() {
    for (file, old, new, expected) in [
        ("grammar/small.trees", ":SHAPE NIL)", ":SHAPE NIL))", "this parenthesis closes nothing"),
        ("syntax/templates.lex", "<case> = nom", "<case> nom", "this equation has no `=`"),
        ("small.gram", "\"<mode>", "<mode>", "expected the start feature in quotes"),
        (
            "syntax/lexicon.flat",
            "<<POS>>V",
            "",
            "an entry needs an <<ENTRY>>, and a <<POS>> after each",
        ),
        ("syntax/templates.lex", "ger! ;", "ger ;", "this template does not end in `!`"),
        ("morphology/forms.flat", "on\tPrep", "", "expected a form, a lemma and a part of speech"),
    ] {
        let error = error_after("xtag", file, old, new);
        assert!(error.ends_with(expected) && !error.starts_with("0:"), "{error}");
    }
    let errors = load(fixtures().join("formats"), &LoadOptions::default()).unwrap_err();
    assert!(first(&errors).contains("not an XTAG folder"));
}

#[test]
fn every_format_refuses_deep_nesting() {
    let tulipac = |depth| format!("tree t: {}V+{}", "S { ".repeat(depth), "}".repeat(depth));
    let xml = |depth: usize| {
        format!("<grammar>{}{}</grammar>", "<a b='/>'>".repeat(depth - 1), "</a>".repeat(depth - 1))
    };
    assert!(
        load_source(&Source::from_text("deep", tulipac(1000)), &LoadOptions::default()).is_ok()
    );
    assert!(error_in(&xml(1000)).contains("not an XMG grammar"));
    let after_odd_quote =
        format!("<!DOCTYPE grammar [<!ELEMENT a '>]>{}", xml(100_000).replace('\'', "\""));
    assert!(error_in(&after_odd_quote).contains("1,000 levels"));
    let lisp = error_after("xtag", "grammar/small.trees", "(", &"(".repeat(100_000));
    for error in [error_in(&tulipac(1001)), error_in(&xml(1001)), error_in(&xml(100_000)), lisp] {
        assert!(error.contains("1,000 levels"), "{error}");
    }
}
