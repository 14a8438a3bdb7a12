//! A table that was read, with its item lines put aside.

use std::io;
use std::sync::Arc;

use spinal_deduce::Budget;

use super::layout::ItemReader;
use crate::listing::{Heading, ITEM_BYTES, Items};
use crate::spool::{Chunk, Spool};
use crate::{Error, Item, Listing};

/// About how many bytes of lines are handled at a time.
pub(super) const CHUNK_BYTES: usize = 128 << 10;

#[derive(Debug)]
pub(crate) struct StoredTable {
    pub(crate) heading: Heading,
    pub(super) size: u64,
    pub(super) are_dotted: bool,
    pub(super) spool: Arc<Spool>,
    /// Whole item lines as the file has them, by rising end and start.
    pub(super) chunks: Vec<Chunk>,
}

impl StoredTable {
    pub(crate) fn listing(self: &Arc<Self>, budget: Budget) -> Listing {
        let (table, mut reader) = (self.clone(), ItemReader::default());
        let mut chunks = (0..self.chunks.len()).map(move |number| -> io::Result<Vec<Item>> {
            let lines = String::from_utf8(table.spool.get(table.chunks[number])?)
                .map_err(io::Error::other)?;
            Ok(lines.lines().filter_map(|line| reader.read(line.trim())).collect())
        });
        let mut read = Vec::new().into_iter().peekable();
        let mut next_span = move || -> Result<Option<Vec<Item>>, Error> {
            let mut span: Vec<Item> = Vec::new();
            loop {
                while let Some(item) = read
                    .next_if(|item: &Item| span.first().is_none_or(|first| first.span == item.span))
                {
                    span.push(item);
                }
                budget.check_memory(span.len() * ITEM_BYTES)?;
                match read.peek().is_none().then(|| chunks.next()).flatten() {
                    Some(items) => read = items?.into_iter().peekable(),
                    None => return Ok((!span.is_empty()).then_some(span)),
                }
            }
        };
        let spans = Box::new(std::iter::from_fn(move || next_span().transpose()));
        Listing::new(
            self.heading.clone(),
            Items { size: self.size, are_dotted: self.are_dotted, spans },
            0,
        )
    }
}
