//! From bytes to normalised text, in time linear in their number.
//!
//! A byte-order mark decides the encoding. Without one, zero bytes in every other place mean
//! UTF-16, valid UTF-8 is UTF-8, XML is as it declares, and the rest is Windows-1252, which covers
//! printable Latin-1.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// How many leading bytes the guesses look at.
pub(crate) const SAMPLE: usize = 4096;

pub(crate) const DAMAGED_UTF16: &str = "the file is in UTF-16, but is damaged or cut short";
pub(crate) const ZERO_BYTES: &str = "the file is binary: it holds zero bytes";

/// Files that are often mistaken for text, by their first bytes.
const SIGNATURES: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "a zip archive or an office document"),
    (b"\xD0\xCF\x11\xE0", "an office document"),
    (b"\x1F\x8B", "compressed with gzip"),
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "a rich-text document"),
    (b"\x89PNG", "a picture"),
    (b"\xFF\xFE\0\0", "in UTF-32"),
    (b"\0\0\xFE\xFF", "in UTF-32"),
];

/// Fails with the cause if a file that starts with these bytes cannot be text.
pub(crate) fn check_start(bytes: &[u8]) -> Result<(), String> {
    if let Some((_, kind)) = SIGNATURES.iter().find(|(mark, _)| bytes.starts_with(mark)) {
        return Err(format!("the file is {kind}"));
    }
    if declared_encoding(bytes).is_some() {
        return Ok(());
    }
    check_not_binary(&bytes[..bytes.len().min(SAMPLE)])
}

/// The text of `bytes` and whether its code page was a guess, or why they are not text.
pub(crate) fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, bool), String> {
    check_start(bytes)?;
    // Editors save XML in UTF-8 and leave its old declaration, so valid UTF-8 comes first.
    if let Some(encoding) = named_in_xml(bytes).filter(|_| str::from_utf8(bytes).is_err()) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        let text =
            text.ok_or(format!("the file says that it is in {}, but is not", encoding.name()))?;
        return check_not_binary(text.as_bytes()).map(|()| (text, false));
    }
    let mut guessed = false;
    let text = match declared_encoding(bytes) {
        Some((encoding, mark)) if encoding == UTF_8 => utf8(&bytes[mark..])?.into(),
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or(DAMAGED_UTF16)?,
        None => match utf8(bytes) {
            Ok(text) => text.into(),
            Err(cause) if Utf8Tally::default().add(bytes).is_mostly_utf8() => return Err(cause),
            Err(_) => {
                guessed = true;
                WINDOWS_1252.decode_without_bom_handling(bytes).0
            }
        },
    };
    check_not_binary(text.as_bytes())?;
    Ok((text, guessed))
}

fn utf8(bytes: &[u8]) -> Result<&str, String> {
    str::from_utf8(bytes).map_err(|error| {
        let place = error.valid_up_to();
        let line = 1 + bytes[..place].iter().filter(|&&byte| byte == b'\n').count();
        stray_byte(bytes[place], line)
    })
}

pub(crate) fn stray_byte(byte: u8, line: usize) -> String {
    format!("the file is in UTF-8, but byte 0x{byte:02X} on line {line} is not")
}

/// How many bytes beyond ASCII are valid UTF-8, and how many are not.
#[derive(Clone, Copy, Default)]
pub(crate) struct Utf8Tally {
    valid: usize,
    invalid: usize,
}

impl Utf8Tally {
    pub(crate) fn add(&mut self, bytes: &[u8]) -> &Self {
        for chunk in bytes.utf8_chunks() {
            self.valid += chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count();
            self.invalid += chunk.invalid().len();
        }
        self
    }

    /// Reading a mixed file as Windows-1252 would garble its UTF-8 part without a word.
    pub(crate) fn is_mostly_utf8(&self) -> bool {
        self.valid >= self.invalid
    }
}

/// The encoding that the start of a file shows, with the length of its byte-order mark.
pub(crate) fn declared_encoding(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0)))
}

/// The code page that an XML declaration names.
fn named_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(SAMPLE)]);
    let (declaration, _) = start.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?.to_lowercase();
    // The web's list of labels has `l9`, but not `latin-9`.
    let label = label.replace("latin-", "l").replace("latin9", "l9");
    let encoding = Encoding::for_label_no_replacement(label.as_bytes());
    encoding.filter(|&encoding| encoding != UTF_8 && encoding.is_ascii_compatible())
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>();
    let is_text = |byte: u8| byte >= b' ' || byte.is_ascii_whitespace();
    let narrow = |high: usize| {
        units.iter().filter(|unit| unit[high] == 0 && is_text(unit[1 - high])).count()
    };
    let (little, big) = (narrow(1), narrow(0));
    // Even in other scripts, spaces and line ends make up a good part of a text.
    let evident = |most: usize, other: usize| most > 4 * other && most * 10 >= units.len();
    if units.contains(&[0, 0]) {
        None
    } else if evident(little, big) {
        Some(UTF_16LE)
    } else {
        evident(big, little).then_some(UTF_16BE)
    }
}

fn check_not_binary(bytes: &[u8]) -> Result<(), String> {
    if bytes.contains(&0) {
        return Err(ZERO_BYTES.into());
    }
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    // XTAG marks its names with 2, 3 and 6.
    let is_control = |byte: &&u8| **byte < b' ' && !matches!(byte, 2 | 3 | 6 | 9..=13);
    let controls = sample.iter().filter(is_control).count();
    if controls > 2 && controls * 20 > sample.len() {
        return Err("the file is binary: it is full of control characters".into());
    }
    Ok(())
}

/// `text` as every reader sees it: in NFC, with `\n` for each kind of line end, a plain space for
/// a non-breaking one, and no byte-order marks or zero-width spaces.
pub fn normalize(text: &str) -> String {
    let text = text.strip_suffix('\u{1A}').unwrap_or(text);
    if text.is_ascii() && !text.contains('\r') {
        return text.to_owned();
    }
    let mut plain = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\r' if characters.peek() == Some(&'\n') => {}
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => plain.push('\n'),
            '\u{A0}' | '\u{2007}' | '\u{202F}' => plain.push(' '),
            '\u{FEFF}' | '\u{200B}' | '\u{2060}' => {}
            other => plain.push(other),
        }
    }
    match is_nfc_quick(plain.chars()) {
        IsNormalized::Yes => plain,
        _ => plain.nfc().collect(),
    }
}
