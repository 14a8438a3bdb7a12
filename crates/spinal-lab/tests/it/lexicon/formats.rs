//! The small grammars in each format, against their test files.

use spinal_formats::Source;
use spinal_testkit::fixtures;

use super::{file, parse};

#[test]
fn every_format_gives_what_its_test_file_expects() {
    for (grammar, lexicon, sentences) in [
        ("grammars/english.tag", None, "grammars/english.txt"),
        ("formats/tulipac/french.tag", None, "formats/tulipac/french.txt"),
        (
            "formats/xmg/grammar.xml",
            Some(["lemmas.xml", "morphs.xml"]),
            "formats/xmg/sentences.txt",
        ),
        ("formats/xtag", None, "formats/xtag/sentences.txt"),
        ("formats/xtag/small.gram", None, "formats/xtag/sentences.txt"),
    ] {
        let grammar = file(fixtures().join(grammar), lexicon);
        let source = Source::read(fixtures().join(sentences)).unwrap();
        let lines: Vec<_> = source
            .text()
            .lines()
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
            .collect();
        assert!(lines.len() >= 5);
        for line in lines {
            let (count, sentence) = line.split_once(" : ").unwrap_or(("0", &line[2..]));
            assert_eq!(parse(&grammar, sentence).count.to_string(), count, "{sentences}: {line}");
        }
    }
}
