//! A stream of sentences reads as the whole file does, and never waits for more than a line.

use std::cell::Cell;
use std::io::{Read, Result as IoResult};

use spinal_formats::{Diagnostics, Loaded, Sentence, SentenceReader, Source};

/// Gives `size` bytes at a time, and counts them.
struct Trickle<'a> {
    bytes: &'a [u8],
    size: usize,
    given: &'a Cell<usize>,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> IoResult<usize> {
        let count = self.bytes.by_ref().take(self.size as u64).read(buffer)?;
        self.given.set(self.given.get() + count);
        Ok(count)
    }
}

fn reader() -> SentenceReader {
    SentenceReader::new(["go", "café"]).expectations(true)
}

/// The sentences, and all that was said about them.
fn gathered(
    items: impl Iterator<Item = Result<Loaded<Sentence>, Diagnostics>>,
) -> (Vec<Sentence>, Diagnostics) {
    let (mut sentences, mut said) = (Vec::new(), Diagnostics::new());
    for item in items {
        said.append(item.as_ref().map_or_else(Clone::clone, |read| read.warnings.clone()));
        sentences.extend(item.ok().map(|read| read.value));
    }
    (sentences, said)
}

fn trickled(reader: &SentenceReader, bytes: &[u8], size: usize) -> (Vec<Sentence>, Diagnostics) {
    gathered(reader.stream("s", Trickle { bytes, size, given: &Cell::new(0) }))
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let mut all = vec![text.into(), marked.clone().into()];
    for text in [text, &marked] {
        all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    all.extend(text.chars().map(|one| u8::try_from(one).ok()).collect::<Option<Vec<u8>>>());
    all
}

#[test]
fn every_encoding_and_line_end_reads_as_the_whole_file_does() {
    for end in ["\n", "\r\n", "\r", "\u{2028}", "\n\r"] {
        for lines in ["|# é|go|| 2 : go\u{A0}café |* café|go", "ε|🦉 cafe\u{301} go go go|\u{1A}"]
        {
            for bytes in encodings(&lines.replace('|', end)) {
                let whole = reader().read_file(&Source::from_bytes("s", &bytes).unwrap()).unwrap();
                assert!(whole.value.len() >= 2);
                for size in [1, 2, 3, 7, 1000] {
                    let expected = (whole.value.clone(), whole.warnings.clone());
                    assert_eq!(trickled(&reader(), &bytes, size), expected, "{bytes:?} by {size}");
                }
            }
        }
    }
}

#[test]
fn a_sentence_comes_before_any_byte_of_the_next_is_asked_for() {
    for line in ["go café\n", "go café\r"] {
        for (first, both) in encodings(line).iter().zip(encodings(&line.repeat(2))) {
            let given = Cell::new(0);
            let mut sentences =
                reader().stream("s", Trickle { bytes: &both, size: 1, given: &given });
            assert_eq!(sentences.next().unwrap().unwrap().value.words(), ["go", "café"]);
            assert_eq!(given.get(), first.len());
        }
    }
}

#[test]
fn a_bad_line_has_its_place_and_the_next_is_read() {
    let (reader, text) = (reader().tagged(true), "go/V\r\n\n go go\ngo/V");
    let (sentences, said) = trickled(&reader, text.as_bytes(), 1);
    assert!(sentences.iter().map(Sentence::line).eq([Some(1), Some(4)]));
    assert_eq!(said, reader.read_file(&Source::from_text("s", text)).unwrap_err());
}

#[test]
fn what_is_no_text_ends_the_stream_as_it_refuses_a_file() {
    let zero = [b"go\n".repeat(2000), b"\0\ngo\n".to_vec()].concat();
    let damaged: [&[u8]; 5] = [
        b"caf\xC3\xA9\ncaf\xE9\ngo\n",
        b"\xEF\xBB\xBFgo\ncaf\xE9\n",
        b"\xFF\xFEg\0\n\0o",
        b"%PDF-1.4\ngo\n",
        &zero,
    ];
    for (bytes, size) in damaged.into_iter().flat_map(|bytes| [(bytes, 1), (bytes, 9000)]) {
        assert_eq!(trickled(&reader(), bytes, size).1, Source::from_bytes("s", bytes).unwrap_err());
    }
    let (sentences, said) = trickled(&reader(), b"caf\xE9\ngo\ncaf\xC3\xA9\ngo\n", 1);
    assert!(sentences.len() == 2 && said.to_string().contains("with UTF-8, by line 3"), "{said}");
}

#[test]
fn a_file_on_disk_has_its_code_page_guessed_from_all_of_it() {
    // The first line happens to be valid UTF-8 as well.
    let bytes =
        [b"CAF\xC9\x94\n", &b"go\n".repeat(50_000)[..], b"caf\xE9 caf\xE9 caf\xE9"].concat();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let whole = reader().read_file(&Source::read(&file).unwrap()).unwrap();
    assert_eq!(whole.value[0].words(), ["CAFÉ”"]);
    assert!(gathered(reader().open(&file).unwrap()) == (whole.value, whole.warnings));
}

#[test]
fn an_endless_line_is_refused() {
    let (sentences, said) = gathered(reader().stream("s", b"go\n".chain(std::io::repeat(b'a'))));
    assert_eq!(sentences.len(), 1);
    assert!(said.to_string().contains("line 2 is longer than the limit of 16 MiB"), "{said}");
}
