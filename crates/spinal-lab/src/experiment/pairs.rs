//! Every pair among many tables of one sentence, compared as [`diff`](super::diff()) compares two.
//!
//! A table is kept only as its sorted keys, so a pair costs one merge. Its whole items are listed
//! again only if it meets a table that has no productions to be compared on.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use spinal_formats::Sentence;

use super::diff::key;
use crate::{Error, ItemRow, Naming, Parser};

/// A span, and what is compared of an item there.
pub type ItemKey = ((usize, usize), String);

/// How two tables differ, in short.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PairDifference<'t> {
    /// Whether only production, dot, span and gap were compared.
    pub projected: bool,
    /// How many of the things compared both sides have.
    pub common: usize,
    /// Those only on the left, and those only on the right, by span.
    pub only: [Vec<&'t ItemKey>; 2],
}

/// One strategy's table, ready to be compared with many others.
pub struct ComparedTable<'a> {
    parser: &'a Parser,
    sentence: &'a Sentence,
    projected: BTreeSet<ItemKey>,
    whole: OnceCell<Result<BTreeSet<ItemKey>, Error>>,
}

impl<'a> ComparedTable<'a> {
    /// `rows` are the parser's table for `sentence`, under either naming.
    pub fn new(parser: &'a Parser, sentence: &'a Sentence, rows: &[ItemRow]) -> Self {
        Self { parser, sentence, projected: keys(rows, true), whole: OnceCell::new() }
    }

    /// Compares this table, on the left, with another.
    pub fn difference<'t>(&'t self, right: &'t Self) -> Result<PairDifference<'t>, Error> {
        let projected = self.parser.strategy().name() != right.parser.strategy().name()
            && [self, right].iter().all(|table| !table.projected.is_empty());
        let (left, right) = match projected {
            true => (&self.projected, &right.projected),
            false => (self.whole()?, right.whole()?),
        };
        let only: [Vec<_>; 2] =
            [left.difference(right).collect(), right.difference(left).collect()];
        Ok(PairDifference { projected, common: left.len() - only[0].len(), only })
    }

    fn whole(&self) -> Result<&BTreeSet<ItemKey>, Error> {
        let list = || Ok(keys(&self.parser.table(self.sentence, Naming::ByContent)?, false));
        self.whole.get_or_init(list).as_ref().map_err(Error::clone)
    }
}

fn keys(rows: &[ItemRow], projected: bool) -> BTreeSet<ItemKey> {
    let text = |row: &ItemRow| key(row.dotted.as_deref(), row.gap, &row.text, projected);
    rows.iter().filter_map(|row| Some((row.span, text(row)?))).collect()
}
