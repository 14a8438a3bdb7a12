//! Text made safe for a terminal, and for one without Unicode.

use std::borrow::Cow;
use std::io::{self, Write};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Charset {
    #[default]
    Unicode,
    Ascii,
}

/// The signs that spinal itself writes.
fn in_ascii(sign: char) -> Option<&'static str> {
    Some(match sign {
        '↦' => "|->",
        '→' => "->",
        '⇒' => "=>",
        '←' => "<-",
        '↓' => "!",
        '↑' => "^",
        '∇' => "#",
        '□' => "BOX",
        '◇' => "<>",
        '⊥' => "_|_",
        '⊤' => "TOP",
        'ε' => "eps",
        'η' => "eta",
        'Γ' => "Gamma",
        '•' => "*",
        '…' => "...",
        'µ' => "u",
        '─' => "-",
        '│' => "|",
        '┌' | '┐' | '┬' | '┴' | '┼' | '├' | '┤' => "+",
        '└' => "`",
        '║' | '╓' | '╖' | '╥' | '╫' | '╟' | '╢' => "#",
        '═' => "=",
        _ => return None,
    })
}

impl Charset {
    /// Control characters, and in ASCII any letter that is not, are written `\u{…}` as in grammars.
    pub(crate) fn apply(self, text: &str) -> Cow<'_, str> {
        let passes = |letter: char| {
            (!letter.is_control() || letter == '\n') && (self == Self::Unicode || letter.is_ascii())
        };
        if text.chars().all(passes) {
            return text.into();
        }
        let mut written = String::new();
        for letter in text.chars() {
            match in_ascii(letter) {
                _ if passes(letter) => written.push(letter),
                Some(sign) => written.push_str(sign),
                None => written.extend(letter.escape_unicode()),
            }
        }
        written.into()
    }

    /// A grammar has its own escapes, and `""` for ε, so that it still reads as the same.
    pub(crate) fn grammar(self, text: String) -> String {
        if self == Self::Unicode {
            return text;
        }
        let tokens = text.split_inclusive([' ', '\n']).map(|token| match token.strip_prefix('ε') {
            Some(rest) if rest.trim_matches([')', ' ', '\n']).is_empty() => format!("\"\"{rest}"),
            _ => token
                .chars()
                .map(|letter| {
                    if letter.is_ascii() {
                        letter.into()
                    } else {
                        letter.escape_unicode().to_string()
                    }
                })
                .collect(),
        });
        tokens.collect()
    }
}

/// JSON has its own escapes, which change no value.
pub(crate) struct AsciiJson;

impl serde_json::ser::Formatter for AsciiJson {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        text.encode_utf16().try_for_each(|unit| {
            match u8::try_from(unit).ok().filter(u8::is_ascii) {
                Some(byte) => out.write_all(&[byte]),
                None => write!(out, "\\u{unit:04x}"),
            }
        })
    }
}
