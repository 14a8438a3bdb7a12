//! Many differences summed up, in the order of a grammar writer's questions.

use std::ops::Range;

use serde::Serialize;

use super::difference::{Tally, add};
use super::groups::{Group, Groups};
use super::{Change, Unpaired};
use crate::Error;

/// A table that differs, without its items.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Diff, DiffSummary, Grammar, Options, Parser, Sentence, Strategy};
/// # let parser = |text| Parser::new(&Grammar::from_text(text)?, &Strategy::default(), &Options::new());
/// # let [old, new] = [parser("S -> 'a'")?, parser("S -> 'a' | S 'b'")?];
/// # let sentences = [Ok(Sentence::from_words(["a", "b"]))];
/// # let change = Diff::of_parsers(&[[old, new]], sentences)?.next().expect("one pair")?;
/// # let mut summary = DiffSummary::new(["old", "new"], 20);
/// # summary.add(&change)?;
/// let table = &summary.changed[0];
/// assert!(table.sentence == "a b" && table.derivations == ["0", "1"]);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ChangedTable {
    /// The sentence.
    pub sentence: String,
    /// The two strategies.
    pub strategies: [String; 2],
    /// The two numbers of derivations, of which 0 is a rejection.
    pub derivations: [String; 2],
    /// How many items only the left side has, and only the right.
    pub only: [u64; 2],
    #[serde(skip)]
    groups: Range<usize>,
}

/// The sum of a [`Diff`](super::Diff).
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Diff, DiffSummary, Grammar, Options, Parser, Sentence, Strategy};
/// # let parser = |text| Parser::new(&Grammar::from_text(text)?, &Strategy::default(), &Options::new());
/// # let [old, new] = [parser("S -> 'a'")?, parser("S -> 'a' | S 'b'")?];
/// # let sentences = [Ok(Sentence::from_words(["a", "b"]))];
/// # let change = Diff::of_parsers(&[[old, new]], sentences)?.next().expect("one pair")?;
/// let mut summary = DiffSummary::new(["old", "new"], 20);
/// summary.add(&change)?;
/// assert_eq!((summary.tables, summary.is_empty()), (1, false));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct DiffSummary {
    /// What the two sides are called.
    pub names: [String; 2],
    /// How many pairs of tables were compared.
    pub tables: usize,
    /// Those that differ.
    pub changed: Vec<ChangedTable>,
    /// The tables that only one side has.
    pub unpaired: Vec<Unpaired>,
    /// Whether any pair was compared only on production, dot, span and gap.
    pub projected: bool,
    /// The items of all tables on each side.
    pub items: [u64; 2],
    /// How many of the things compared both sides have.
    pub common: u64,
    /// How many only one side has.
    pub only: [u64; 2],
    /// Those by the production that they are within.
    pub productions: Tally,
    /// Those by the rule that gave them.
    pub rules: Tally,
    #[serde(skip)]
    groups: Groups,
    #[serde(skip)]
    room: usize,
}

impl DiffSummary {
    /// Nothing yet of two sides with these `names`. It will keep the first `most_items` that differ.
    pub fn new(names: [&str; 2], most_items: usize) -> Self {
        Self { names: names.map(str::to_owned), room: most_items, ..Self::default() }
    }

    /// Adds a pair of tables, or one that has no partner.
    pub fn add(&mut self, change: &Change) -> Result<(), Error> {
        let difference = match change {
            Change::Paired(difference) => difference,
            Change::Unpaired(table) => {
                self.unpaired.push(table.clone());
                return Ok(());
            }
        };
        (self.tables, self.common) = (self.tables + 1, self.common + difference.common);
        self.projected |= difference.projected;
        self.items = [0, 1].map(|side| self.items[side] + difference.items[side]);
        self.only = [0, 1].map(|side| self.only[side] + difference.only[side]);
        difference
            .productions
            .iter()
            .for_each(|(name, &more)| add(&mut self.productions, name, more));
        difference.rules.iter().for_each(|(name, &more)| add(&mut self.rules, name, more));
        let (first, mut groups) = (self.groups.len(), difference.groups());
        while let Some(mut group) = (self.room > 0).then(|| groups.next()).flatten().transpose()? {
            for items in [&mut group.left, &mut group.right] {
                items.truncate(self.room);
                self.room -= items.len();
            }
            self.groups.push(&group)?;
        }
        self.changed.extend((!difference.same).then(|| ChangedTable {
            sentence: difference.sentence.clone(),
            strategies: difference.strategies.clone(),
            derivations: difference.derivations.clone(),
            only: difference.only,
            groups: first..self.groups.len(),
        }));
        Ok(())
    }

    /// Whether nothing differs.
    pub fn is_empty(&self) -> bool {
        self.changed.is_empty() && self.unpaired.is_empty()
    }

    /// The items that were kept of one of [`Self::changed`].
    pub fn groups(&self, table: &ChangedTable) -> impl Iterator<Item = Result<Group, Error>> {
        table
            .groups
            .clone()
            .filter(|&place| place < self.groups.len())
            .map(|place| self.groups.get(place))
    }
}
