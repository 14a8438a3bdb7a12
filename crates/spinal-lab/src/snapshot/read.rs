//! Reading a snapshot: line by line if it is laid out as spinal writes it, and otherwise whole.
//!
//! Every byte read is put aside, so a file that an editor or a formatter has changed can be read
//! again from its start as any RON, even from a pipe.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;

use flate2::bufread::MultiGzDecoder;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use spinal_automata::read_versioned;
use spinal_deduce::Budget;
use spinal_formats::{Diagnostic, MAX_FILE_BYTES, Source, normalize};

use super::Snapshot;
use super::layout::{self, ItemReader, MadeWith, NEWEST_VERSION};
use super::stored::{CHUNK_BYTES, StoredTable};
use crate::listing::Heading;
use crate::spool::{Chunk, Spool};
use crate::{Error, Item};

const GZIP: [u8; 2] = [0x1f, 0x8b];
/// Any RON takes about this many times its bytes while it is read.
const WHOLE_READING: u64 = 8;
const LONGEST_LINE: u64 = 64 << 20;

pub(super) fn unreadable(name: &str, error: &io::Error) -> Error {
    Diagnostic::error(format!("cannot read the file: {error}")).in_file(name).into()
}

pub(super) fn starts_as_snapshot(file: impl Read) -> bool {
    let mut start = Vec::new();
    let _ = file.take(4096).read_to_end(&mut start);
    // This also passes over a byte-order mark, and the zeros of UTF-16.
    let text: String = start
        .iter()
        .filter(|byte| (1..128).contains(*byte))
        .map(|&byte| char::from(byte))
        .collect();
    let first =
        text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("//"));
    let opens = |line: &str| line.trim_start_matches("Snapshot").trim_start().starts_with('(');
    start.starts_with(&GZIP) || (first.is_some_and(opens) && text.contains("version"))
}

pub(super) fn snapshot(name: &str, file: impl Read, budget: &Budget) -> Result<Snapshot, Error> {
    let mut file = BufReader::with_capacity(CHUNK_BYTES, file);
    let is_packed =
        file.fill_buf().map_err(|error| unreadable(name, &error))?.starts_with(&GZIP[..1]);
    let input: Box<dyn BufRead> = match is_packed {
        true => Box::new(BufReader::with_capacity(CHUNK_BYTES, MultiGzDecoder::new(file))),
        false => Box::new(file),
    };
    let mut lines = Lines::new(name, input, budget);
    match lines.snapshot() {
        Ok(snapshot) => Ok(snapshot),
        Err(Stop::Failed(error)) => Err(error),
        Err(Stop::Unexpected(wanted)) => lines.whole(wanted),
    }
}

enum Stop {
    /// The line is not this, which the usual layout has there.
    Unexpected(&'static str),
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

struct Lines<'a> {
    name: &'a str,
    input: Box<dyn BufRead + 'a>,
    budget: &'a Budget,
    spool: Arc<Spool>,
    /// All that was read: these chunks, and then `recent`, whose last line starts at `start`.
    chunks: Vec<Chunk>,
    recent: Vec<u8>,
    start: usize,
    number: usize,
    bytes: u64,
}

fn lost_lines(size: u64, found: u64) -> String {
    format!("this snapshot is damaged: the table should have {size} items, and has {found}")
}

impl<'a> Lines<'a> {
    fn new(name: &'a str, input: Box<dyn BufRead + 'a>, budget: &'a Budget) -> Self {
        let (spool, chunks, recent) = Default::default();
        Self { name, input, budget, spool, chunks, recent, start: 0, number: 0, bytes: 0 }
    }

    /// The next line, trimmed; empty at the end.
    fn next(&mut self) -> Result<&str, Stop> {
        if self.recent.len() > CHUNK_BYTES {
            self.put_aside()?;
        }
        (self.start, self.number) = (self.recent.len(), self.number + 1);
        let length = (&mut self.input).take(LONGEST_LINE).read_until(b'\n', &mut self.recent);
        self.bytes += length.map_err(|error| unreadable(self.name, &error))? as u64;
        self.budget.check_memory(self.recent.len() + size_of_val(&self.chunks[..]))?;
        let line =
            str::from_utf8(&self.recent[self.start..]).map_err(|_| Stop::Unexpected("UTF-8"))?;
        let line = line.trim_start_matches('\u{feff}').trim_ascii();
        // Spinal's own signs start with this byte, and no normal form changes them.
        let may_change = line.bytes().any(|byte| byte >= 0xc0 && byte != 0xe2);
        if may_change && normalize(line) != line {
            Err(Stop::Unexpected("composed letters"))
        } else {
            Ok(line)
        }
    }

    fn put_aside(&mut self) -> io::Result<()> {
        self.chunks.push(self.spool.put(&self.recent)?);
        self.recent.clear();
        self.start = 0;
        Ok(())
    }

    fn expect(&mut self, wanted: &'static str) -> Result<(), Stop> {
        if self.next()? == wanted { Ok(()) } else { Err(Stop::Unexpected(wanted)) }
    }

    fn field<T: DeserializeOwned>(&mut self, name: &'static str) -> Result<T, Stop> {
        let text = self.next()?.strip_prefix(name).and_then(|rest| rest.strip_suffix(','));
        text.and_then(layout::value).ok_or(Stop::Unexpected(name))
    }

    fn snapshot(&mut self) -> Result<Snapshot, Stop> {
        self.expect("Snapshot(")?;
        if !(1..=NEWEST_VERSION).contains(&self.field("version:")?) {
            return Err(Stop::Unexpected("a format version that this release reads"));
        }
        let mut snapshot = Snapshot { made_with: self.field("made_with:")?, tables: Vec::new() };
        self.expect("tables: [")?;
        loop {
            match self.next()? {
                "(" => snapshot.tables.push(Arc::new(self.table()?)),
                "]," => break,
                _ => return Err(Stop::Unexpected("a table")),
            }
        }
        self.expect(")")?;
        while self.recent.ends_with(b"\n") {
            self.expect("")?;
            if self.start == self.recent.len() {
                break;
            }
        }
        Ok(snapshot)
    }

    fn table(&mut self) -> Result<StoredTable, Stop> {
        let (sentence, strategy) = (self.field("sentence:")?, self.field("strategy:")?);
        let heading = Heading { sentence, strategy, derivations: self.field("derivations:")? };
        let (size, size_line) = (self.field("size:")?, self.number);
        self.expect("items: [")?;
        let (first_chunk, mut reader) = (self.chunks.len(), ItemReader::default());
        let (mut found, mut reached, mut are_dotted) = (0, (0, 0), false);
        loop {
            let line = self.next()?;
            if line == "]," {
                break;
            }
            let in_order = |item: &Item| reached <= (item.span.1, item.span.0);
            let item =
                reader.read(line).filter(in_order).ok_or(Stop::Unexpected("the next item"))?;
            (found, reached) = (found + 1, (item.span.1, item.span.0));
            are_dotted |= item.at.is_some();
        }
        self.expect("),")?;
        self.put_aside()?;
        if found != size {
            return Err(self
                .fault(size_line, &format!("size: {size},"), lost_lines(size, found))
                .into());
        }
        self.budget.hold(256 + heading.sentence.len() + heading.derivations.len());
        let (spool, chunks) = (self.spool.clone(), self.chunks[first_chunk..].to_vec());
        Ok(StoredTable { heading, size, are_dotted, spool, chunks })
    }

    /// An error at the line with this number and text.
    fn fault(&self, number: usize, line: &str, message: String) -> Diagnostic {
        Source::from_text(self.name, line)
            .following((number - 1, 0), false)
            .error(0..line.len(), message)
    }

    /// Reads the file again as any RON, if it is small enough. `wanted` is what the last line was not.
    fn whole(mut self, wanted: &str) -> Result<Snapshot, Error> {
        let line = String::from_utf8_lossy(&self.recent[self.start..]).into_owned();
        let too_large = |lines: &Self| {
            let message = format!("this snapshot is damaged or cut short: expected {wanted} here");
            let help = "a file this large must be laid out as spinal writes it";
            Error::from(lines.fault(lines.number, line.trim(), message).with_help(help))
        };
        let fits = |bytes: u64| {
            bytes <= MAX_FILE_BYTES
                && self.budget.check_memory((bytes * WHOLE_READING) as usize).is_ok()
        };
        let mut bytes = Vec::new();
        for &chunk in self.chunks.iter().take_while(|_| fits(self.bytes)) {
            bytes.extend(self.spool.get(chunk)?);
        }
        bytes.append(&mut self.recent);
        loop {
            self.budget.check_time()?;
            if !fits(self.bytes.max(bytes.len() as u64)) {
                return Err(too_large(&self));
            }
            let more = (&mut self.input).take(CHUNK_BYTES as u64).read_to_end(&mut bytes);
            if more.map_err(|error| unreadable(self.name, &error))? == 0 {
                return any_layout(&Source::from_bytes(self.name, bytes)?, self.spool);
            }
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Snapshot")]
struct WholeFile {
    #[serde(rename = "version")]
    _version: u32,
    made_with: MadeWith,
    tables: Vec<WholeTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "StoredTable")]
struct WholeTable {
    sentence: String,
    strategy: String,
    derivations: String,
    size: u64,
    items: Vec<Item>,
}

fn any_layout(source: &Source, spool: Arc<Spool>) -> Result<Snapshot, Error> {
    let fail =
        |(offset, message): (usize, String)| Error::from(source.error(offset..offset, message));
    let WholeFile { made_with, tables, .. } =
        read_versioned(source.text(), "snapshot", NEWEST_VERSION).map_err(fail)?;
    let store = |(number, table): (usize, WholeTable)| {
        let WholeTable { sentence, strategy, derivations, size, mut items } = table;
        if size != items.len() as u64 {
            let place =
                source.text().match_indices("size:").nth(number).map_or(0, |(offset, _)| offset);
            return Err(fail((place, lost_lines(size, items.len() as u64))));
        }
        items.sort_by(|one, other| one.order().cmp(&other.order()));
        let put = |items: &[Item]| {
            let mut lines = String::new();
            items.iter().for_each(|item| layout::write_item(item, &mut lines));
            spool.put(lines.as_bytes())
        };
        Ok(Arc::new(StoredTable {
            heading: Heading { sentence, strategy, derivations },
            size,
            are_dotted: items.iter().any(|item| item.at.is_some()),
            spool: spool.clone(),
            chunks: items.chunks(1024).map(put).collect::<Result<_, _>>()?,
        }))
    };
    Ok(Snapshot {
        made_with,
        tables: tables.into_iter().enumerate().map(store).collect::<Result<_, _>>()?,
    })
}
