//! The items of a difference, which may be millions, and so are put aside until they are read.

use std::io;
use std::sync::Arc;

use serde::ser::{Error as _, SerializeSeq};
use serde::{Deserialize, Serialize, Serializer};

use crate::spool::{Chunk, Spool};
use crate::{Error, Item};

/// The items of one rule at one span that only one side has.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Difference, Grammar, Options, Parser, Strategy};
/// # let parser = |text| Parser::new(&Grammar::from_text(text)?, &Strategy::default(), &Options::new());
/// # let [old, new] = [parser("S -> 'a'")?, parser("S -> 'a' | S 'b'")?];
/// let difference = Difference::new(old.parse("a b")?.listing()?, new.parse("a b")?.listing()?)?;
/// for group in difference.groups() {
///     let group = group?;
///     assert!(group.end <= 2 && group.left.len() + group.right.len() > 0);
/// }
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Group {
    /// The rule that gave them.
    pub rule: String,
    /// Where they start.
    pub start: usize,
    /// Where they end.
    pub end: usize,
    /// Those only on the left.
    pub left: Vec<String>,
    /// Those only on the right.
    pub right: Vec<String>,
}

impl Group {
    pub(super) fn at(Item { rule, span: (start, end), .. }: &Item) -> Self {
        Self {
            rule: rule.to_string(),
            start: *start,
            end: *end,
            left: Vec::new(),
            right: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Groups {
    spool: Arc<Spool>,
    index: Vec<((String, usize, usize), Chunk)>,
}

impl Groups {
    /// Adds a group, unless it lists nothing.
    pub(super) fn push(&mut self, group: &Group) -> io::Result<()> {
        if group.left.len() + group.right.len() > 0 {
            let chunk = self.spool.put(&serde_json::to_vec(group)?)?;
            self.index.push(((group.rule.clone(), group.start, group.end), chunk));
        }
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.index.len()
    }

    pub(super) fn sort(&mut self) {
        self.index.sort_by(|one, other| one.0.cmp(&other.0));
    }

    pub(super) fn get(&self, place: usize) -> Result<Group, Error> {
        Ok(serde_json::from_slice(&self.spool.get(self.index[place].1)?)
            .map_err(io::Error::from)?)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Result<Group, Error>> {
        (0..self.len()).map(|place| self.get(place))
    }

    pub(super) fn bytes(&self) -> usize {
        self.index.iter().map(|(_, chunk)| 96 + chunk.bytes()).sum()
    }
}

impl Serialize for Groups {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(self.len()))?;
        self.iter()
            .try_for_each(|group| list.serialize_element(&group.map_err(S::Error::custom)?))?;
        list.end()
    }
}
