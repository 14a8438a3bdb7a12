//! A table as snapshots and differences see it: items by content, in a fixed order, as a stream.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::table::Rows;

/// What an [`Item`] is reckoned to take in memory, with its text and its place in a vector.
pub(crate) const ITEM_BYTES: usize = 256;

/// An item, with nothing in it that an edit to another production would change.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let first = parser.parse("a b")?.listing()?.next().expect("an item")?;
/// assert_eq!((first.span, &*first.rule, &*first.item), ((0, 0), "init", "[- | I,I,0,0 | -]"));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "StoredItem")]
#[non_exhaustive]
pub struct Item {
    /// Where it starts and ends.
    pub span: (usize, usize),
    /// Where its gap does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<(usize, usize)>,
    /// A rule that gives it. This is no part of what the item is.
    pub rule: Arc<str>,
    /// The production that it is within, with a dot after what is done.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<Arc<str>>,
    /// The item. Its own production is left out, and any other is written in braces.
    pub item: String,
}

impl Item {
    pub(crate) fn order(&self) -> impl Ord {
        (self.span.1, self.span.0, &self.at, self.gap, &self.item)
    }
}

/// The items of one span after those of another.
pub(crate) type Spans = Box<dyn Iterator<Item = Result<Vec<Item>, Error>> + Send>;

/// A method's items, before it is known what they are of.
pub(crate) struct Items {
    pub(crate) size: u64,
    /// Whether items say which production they are within.
    pub(crate) are_dotted: bool,
    pub(crate) spans: Spans,
}

impl Items {
    pub(crate) fn in_memory(mut items: Vec<Item>) -> Self {
        items.sort_unstable_by(|one, other| other.order().cmp(&one.order()));
        let (size, are_dotted) = (items.len() as u64, items.iter().any(|item| item.at.is_some()));
        let spans = std::iter::from_fn(move || {
            let span = items.last()?.span;
            Some(Ok(std::iter::from_fn(|| items.pop_if(|item| item.span == span)).collect()))
        });
        Self { size, are_dotted, spans: Box::new(spans) }
    }

    /// The items of a method that names them in one way only.
    pub(crate) fn of_rows(rows: &dyn Rows, only_useful: bool) -> Self {
        let listed = (0..rows.count()).filter(|&place| !only_useful || rows.is_useful(place));
        let items = listed.map(|place| rows.row(place)).map(|row| Item {
            span: (row.start, row.end),
            gap: row.gap,
            rule: row.rule.into(),
            at: row.at,
            item: row.item,
        });
        Self::in_memory(items.collect())
    }
}

/// What a table of items is of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Heading {
    pub(crate) sentence: String,
    pub(crate) strategy: String,
    pub(crate) derivations: String,
}

/// The items of one strategy on one sentence, by rising end, start, production and text.
///
/// Only the items of one span are in memory at a time.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let listing = parser.parse("a b")?.listing()?;
/// assert_eq!((listing.derivations().to_owned(), listing.size()), ("1".into(), listing.count() as u64));
/// # Ok::<(), spinal::Error>(())
/// ```
pub struct Listing {
    pub(crate) heading: Heading,
    pub(crate) items: Items,
    /// The bytes that it keeps in memory.
    pub(crate) held: usize,
    begun: std::vec::IntoIter<Item>,
}

impl Listing {
    pub(crate) fn new(heading: Heading, items: Items, held: usize) -> Self {
        Self { heading, items, held, begun: Vec::new().into_iter() }
    }

    /// The sentence.
    pub fn sentence(&self) -> &str {
        &self.heading.sentence
    }

    /// The strategy.
    pub fn strategy(&self) -> &str {
        &self.heading.strategy
    }

    /// The number of derivations, or `infinite`.
    pub fn derivations(&self) -> &str {
        &self.heading.derivations
    }

    /// How many items it has in all.
    pub fn size(&self) -> u64 {
        self.items.size
    }

    /// The rest of the present span's items, or else those of the next span.
    pub(crate) fn next_span(&mut self) -> Result<Option<Vec<Item>>, Error> {
        if self.begun.len() > 0 {
            return Ok(Some(std::mem::take(&mut self.begun).collect()));
        }
        let next = self.items.spans.next().transpose();
        let mut span = next.inspect_err(|_| self.items.spans = Box::new(std::iter::empty()))?;
        span.iter_mut()
            .for_each(|items| items.sort_unstable_by(|one, other| one.order().cmp(&other.order())));
        Ok(span)
    }
}

impl Iterator for Listing {
    type Item = Result<Item, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.begun.len() == 0 {
            match self.next_span().transpose()? {
                Ok(items) => self.begun = items.into_iter(),
                Err(error) => return Some(Err(error)),
            }
        }
        self.begun.next().map(Ok)
    }
}
