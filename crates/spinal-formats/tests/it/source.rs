//! Decoding, and the look of diagnostics.

use spinal_formats::{Diagnostic, Diagnostics, MAX_FILE_BYTES, Source};

const CLEAN: &str = "S -> \"café\"\nS -> \"naïve\" S\n";

fn decoded(bytes: &[u8]) -> Result<String, String> {
    let source = Source::from_bytes("file", bytes);
    source.map(|source| source.text().to_owned()).map_err(|errors| errors.to_string())
}

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_text() {
    let marked = format!("\u{FEFF}{CLEAN}");
    let saved: [Vec<u8>; 11] = [
        CLEAN.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        CLEAN.chars().map(|character| character as u8).collect(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace(' ', "\u{A0}").into(),
        CLEAN.replace('é', "e\u{301}").into(),
    ];
    for bytes in saved {
        assert_eq!(decoded(&bytes).as_deref(), Ok(CLEAN), "{bytes:?}");
    }
    assert_eq!(decoded(b"\x93Fu\xDF\x94 \x85 \xE4").unwrap(), "“Fuß” … ä");
    assert_eq!(decoded(&utf16("мама мыла раму\n", u16::to_le_bytes)).unwrap(), "мама мыла раму\n");
}

#[test]
fn what_is_not_text_is_refused_with_the_cause() {
    let cases: [(&[u8], &str); 7] = [
        (b"\x7FELF\x02\x01\x01\0\0\0\0\0", "binary"),
        (b"\x01\x02\x03\x04\x05", "binary"),
        (b"PK\x03\x04", "office document"),
        (b"{\\rtf1 S -> a}", "rich-text"),
        (b"\xFF\xFE\0\0S\0\0\0", "UTF-32"),
        (b"\xFF\xFES\0 ", "cut short"),
        (b"S \xE2\x86\x92 a\nS -> caf\xE9\n", "0xE9 on line 2"),
    ];
    for (bytes, cause) in cases {
        let error = decoded(bytes).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    let endless = Source::from_reader("zeros", std::io::repeat(0));
    assert!(endless.unwrap_err().to_string().contains("binary"));
}

#[test]
fn files_that_cannot_be_read_say_why() {
    let folder = tempfile::tempdir().unwrap();
    let huge = folder.path().join("huge.lig");
    std::fs::File::create(&huge).unwrap().set_len(MAX_FILE_BYTES + 1).unwrap();
    let error = |path| Source::read(path).unwrap_err().to_string();
    assert!(error(huge).contains("256 MiB"));
    assert!(error(folder.path().into()).contains("a folder"));
    assert!(error(folder.path().join("absent")).contains("cannot read"));
}

#[test]
fn carets_lie_under_wide_characters_and_controls_are_shown() {
    let source = Source::from_text("f.lig", "\n名詞\t\u{1B} 動詞 x\n");
    let start = source.text().find('動').unwrap();
    let shown = source.error(start..start + 6, "bad \u{7}").with_help("mend it").to_string();
    let expected = [
        r"error: bad \u{7}",
        " --> f.lig:2:6",
        r"2 | 名詞 \u{1b} 動詞 x",
        "  |             ^^^^",
        "  = help: mend it",
    ];
    assert_eq!(shown, expected.join("\n"));
}

#[test]
fn long_lines_are_clipped_around_the_place() {
    let source = Source::from_text("f", format!("{0}!{0}", "x".repeat(10_000)));
    let shown = source.error(10_000..10_001, "here").to_string();
    let lines: Vec<&str> = shown.lines().collect();
    assert!(lines[2].len() < 120 && lines[1].ends_with(":1:10001"));
    assert_eq!(lines[2].find('!'), lines[3].find('^'));
}

#[test]
fn a_flood_is_counted_and_warnings_never_hide_an_error() {
    let mut all = Diagnostics::new();
    all.extend((0..25).map(|_| Diagnostic::warning("odd")));
    let mut twice = all.clone();
    twice.append(all);
    twice.push(Diagnostic::error("wrong"));
    assert_eq!((twice.len(), twice.iter().count()), (51, 11));
    assert!(twice.to_string().ends_with("error: wrong\n\nand 40 more warnings"));
}

#[test]
fn a_diagnostic_is_data() {
    let errors = spinal_formats::read_lig(&Source::from_text("g", "S -> é\r\nS -> a ]"), None);
    let expected = serde_json::json!([{
        "severity": "error", "message": "this `]` closes nothing", "help": null,
        "note": null, "remedy": null, "routine": false,
        "file": "g", "line": 2, "column": 8, "span": { "start": 15, "end": 16 },
    }]);
    assert_eq!(serde_json::to_value(errors.unwrap_err()).unwrap(), expected);
}

#[test]
fn xml_is_in_the_code_page_that_it_declares_unless_it_is_valid_utf8() {
    let words = |label: &str, bytes: &[u8]| {
        let declaration = format!("<?xml version='1.0' encoding = \"{label}\"?>");
        decoded(&[declaration.as_bytes(), bytes].concat())
            .map(|text| text[declaration.len()..].to_owned())
    };
    for (label, bytes, text) in [
        ("ISO-8859-15", &b"\xBD"[..], "œ"),
        ("Latin-9", b"\xBD", "œ"),
        ("iso-8859-1", b"\xBD", "½"),
        ("iso-8859-1", "œ".as_bytes(), "œ"),
        ("ISO-8859-2", b"\xB3", "ł"),
        ("KOI8-R", b"\xC4\xC1", "да"),
        ("Shift_JIS", b"\x94\x4C", "猫"),
    ] {
        assert_eq!(words(label, bytes).as_deref(), Ok(text), "{label}");
    }
    assert!(words("Shift_JIS", b"\x94").unwrap_err().contains("says that it is in Shift_JIS"));
}
