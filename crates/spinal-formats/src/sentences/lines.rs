//! The lines of a stream, each decoded as soon as its end has arrived.
//!
//! The guesses are those of a whole file, made on what has arrived. Only the choice between UTF-8
//! and Windows-1252 rests on more than a file's start, so a file on disk is tallied beforehand.

use std::io::{ErrorKind, Read};

use encoding_rs::{Decoder, DecoderResult, UTF_8, WINDOWS_1252};

use crate::decode::{DAMAGED_UTF16, SAMPLE, Utf8Tally, ZERO_BYTES};
use crate::decode::{check_start, declared_encoding, stray_byte};
use crate::source::{not_text, refusal, unreadable};
use crate::{Diagnostic, Source};

/// The longest line that is read, in bytes.
const LONGEST_LINE: usize = 16 << 20;
const CHUNK: usize = 64 << 10;
const LINE_ENDS: [char; 5] = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];

enum Reading {
    /// Too little has arrived to tell.
    Undecided,
    /// UTF-8 or Windows-1252, by the tally.
    Unmarked,
    MarkedUtf8,
    Utf16(Decoder),
}

/// Why no more lines come. It is said once those before it have been taken.
enum Stop {
    End,
    Unreadable(std::io::Error),
    NotText(String),
    StrayByte(u8),
    Mixed,
    LongLine,
}

pub(super) struct Lines<R> {
    name: String,
    input: R,
    reading: Reading,
    chunk: Vec<u8>,
    /// What has arrived and is not yet decoded.
    bytes: Vec<u8>,
    tally: Utf8Tally,
    /// Whether the tally was taken beforehand, of the whole input.
    is_tallied: bool,
    /// Whether `text` is Windows-1252 read by a guess.
    is_guessed: bool,
    text: String,
    /// How much of `text` has been handed out, and how much is known to hold no other line end.
    taken: usize,
    searched: usize,
    follows_return: bool,
    /// The lines handed out, and their bytes.
    before: (usize, usize),
    stop: Option<Stop>,
}

/// The tally of all of `input`.
pub(super) fn tally(mut input: impl Read) -> std::io::Result<Utf8Tally> {
    let (mut tally, mut bytes) = (Utf8Tally::default(), Vec::new());
    while input.by_ref().take(CHUNK as u64).read_to_end(&mut bytes)? > 0 {
        // A character may go on in the next chunk.
        let cut = bytes.iter().rev().take(4).position(|&byte| byte >= 0xC0);
        let whole = bytes.len() - cut.map_or(0, |back| back + 1);
        tally.add(bytes.drain(..whole).as_slice());
    }
    tally.add(&bytes);
    Ok(tally)
}

impl<R: Read> Lines<R> {
    pub(super) fn new(name: String, input: R, whole: Option<Utf8Tally>) -> Self {
        Self {
            name,
            input,
            reading: Reading::Undecided,
            chunk: vec![0; CHUNK],
            bytes: Vec::new(),
            tally: whole.unwrap_or_default(),
            is_tallied: whole.is_some(),
            is_guessed: false,
            text: String::new(),
            taken: 0,
            searched: 0,
            follows_return: false,
            before: (0, 0),
            stop: None,
        }
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// The length of the next line with its end, if it is all there.
    fn complete_line(&mut self) -> Option<usize> {
        if self.taken < self.text.len()
            && std::mem::take(&mut self.follows_return)
            && self.text[self.taken..].starts_with('\n')
        {
            self.taken += 1;
        }
        let from = self.searched.max(self.taken);
        let end = self.text[from..].match_indices(LINE_ENDS).next();
        self.searched = end.map_or(self.text.len(), |(at, end)| from + at + end.len());
        let is_last = matches!(self.stop, Some(Stop::End)) && self.taken < self.text.len();
        (end.is_some() || is_last).then_some(self.searched - self.taken)
    }

    /// Waits for more input, and decodes as much as it can.
    fn receive(&mut self) -> Result<(), Stop> {
        self.text.drain(..self.taken);
        self.searched -= std::mem::take(&mut self.taken);
        if self.text.len() + self.bytes.len() > LONGEST_LINE {
            return Err(Stop::LongLine);
        }
        let mut fresh = match self.input.read(&mut self.chunk) {
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            result => result.map_err(Stop::Unreadable)?,
        };
        self.bytes.extend_from_slice(&self.chunk[..fresh]);
        let has_ended = fresh == 0;
        if matches!(self.reading, Reading::Undecided) {
            self.decide(has_ended)?;
            fresh = self.bytes.len();
        }
        match &mut self.reading {
            Reading::Undecided => {}
            Reading::Utf16(decoder) => {
                self.text.reserve(2 * self.bytes.len() + 8);
                let (text, bytes) = (&mut self.text, &self.bytes);
                let (result, _) =
                    decoder.decode_to_string_without_replacement(bytes, text, has_ended);
                self.bytes.clear();
                if result != DecoderResult::InputEmpty {
                    return Err(Stop::NotText(DAMAGED_UTF16.to_owned()));
                }
            }
            Reading::Unmarked | Reading::MarkedUtf8 => {
                let mut ends = (self.bytes.len() - fresh..=self.bytes.len()).rev();
                let end = ends.find(|&end| has_ended || ends_line(&self.bytes[..end]));
                let lines: Vec<u8> = self.bytes.drain(..end.unwrap_or(0)).collect();
                self.decode_narrow(&lines)?;
            }
        }
        if has_ended { Err(Stop::End) } else { Ok(()) }
    }

    /// Settles the encoding once a line with something in it has arrived, or all that is sampled.
    fn decide(&mut self, has_ended: bool) -> Result<(), Stop> {
        let is_final = has_ended || self.bytes.len() >= SAMPLE;
        let start = self.bytes.trim_ascii_start();
        let has_line = || (1..=start.len()).any(|end| ends_line(&start[..end]));
        let declared = declared_encoding(&self.bytes);
        // In unmarked UTF-16, other alphabets look like control characters until more has come.
        let is_odd = || declared.is_none() && start.iter().any(|&byte| byte < b'\t');
        if !is_final && (!has_line() || is_odd()) {
            return Ok(());
        }
        check_start(&self.bytes).map_err(Stop::NotText)?;
        self.bytes.drain(..declared.map_or(0, |(_, mark)| mark));
        self.reading = match declared {
            None => Reading::Unmarked,
            Some((encoding, _)) if encoding == UTF_8 => Reading::MarkedUtf8,
            Some((encoding, _)) => Reading::Utf16(encoding.new_decoder_without_bom_handling()),
        };
        Ok(())
    }

    fn decode_narrow(&mut self, lines: &[u8]) -> Result<(), Stop> {
        if !self.is_tallied {
            self.tally.add(lines);
        }
        if matches!(self.reading, Reading::Unmarked) && !self.tally.is_mostly_utf8() {
            self.is_guessed = true;
            self.text.push_str(&WINDOWS_1252.decode_without_bom_handling(lines).0);
            return Ok(());
        }
        let Some(start) = lines.utf8_chunks().next() else { return Ok(()) };
        if self.is_guessed {
            // The tally has turned since lines were handed out.
            self.text.extend(start.valid().chars().take_while(char::is_ascii));
            return Err(Stop::Mixed);
        }
        self.text.push_str(start.valid());
        start.invalid().first().map_or(Ok(()), |&byte| Err(Stop::StrayByte(byte)))
    }

    /// Says why no more lines come, unless they simply ended.
    fn give_up(&mut self, stop: Stop) -> Option<Diagnostic> {
        (self.text, self.taken, self.searched) = Default::default();
        self.stop = Some(Stop::End);
        let (name, line) = (&self.name, self.before.0 + 1);
        Some(match stop {
            Stop::End => return None,
            Stop::Unreadable(error) => unreadable(name, &error),
            Stop::NotText(cause) => not_text(name, cause),
            Stop::StrayByte(byte) => not_text(name, stray_byte(byte, line)),
            Stop::Mixed => {
                not_text(name, format!("the file mixes Windows-1252 with UTF-8, by line {line}"))
            }
            Stop::LongLine => {
                let limit = LONGEST_LINE >> 20;
                refusal(name, format!("line {line} is longer than the limit of {limit} MiB"))
            }
        })
    }
}

fn ends_line(bytes: &[u8]) -> bool {
    LINE_ENDS.iter().any(|end| bytes.ends_with(end.encode_utf8(&mut [0; 4]).as_bytes()))
}

impl<R: Read> Iterator for Lines<R> {
    /// One line that knows its place. An error is the last item.
    type Item = Result<Source, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let length = loop {
            if let Some(length) = self.complete_line() {
                break length;
            }
            match self.stop.take() {
                Some(stop) => return self.give_up(stop).map(Err),
                None => self.stop = self.receive().err(),
            }
        };
        let text = &self.text[self.taken..][..length];
        if text.contains('\0') {
            return self.give_up(Stop::NotText(ZERO_BYTES.to_owned())).map(Err);
        }
        let line = Source::from_text(&self.name, text).following(self.before, self.is_guessed);
        self.follows_return = text.ends_with('\r');
        self.taken += length;
        self.before = (self.before.0 + 1, self.before.1 + line.text().len());
        Some(Ok(line))
    }
}
