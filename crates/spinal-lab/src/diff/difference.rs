//! The items that only one of two tables has, found by merging them span by span.
//!
//! Tables of one strategy are compared item for item. Two strategies name the same nonterminal or
//! index differently, and need not have heads at all. What their items share is the production,
//! the dot, the span and the gap, so they are compared on that; items on a bare nonterminal follow
//! from those and are left out.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;

use super::groups::{Group, Groups};
use crate::parallel::Weighty;
use crate::{Error, Item, Listing, Options};

/// How many items of one production, or of one rule, only the left side has, and only the right.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Difference, Grammar, Options, Parser, Strategy};
/// # let parser = |text| Parser::new(&Grammar::from_text(text)?, &Strategy::default(), &Options::new());
/// # let [old, new] = [parser("S -> 'a'")?, parser("S -> 'a' | S 'b'")?];
/// # let difference = Difference::new(old.parse("a b")?.listing()?, new.parse("a b")?.listing()?)?;
/// let [lost, gained] = difference.rules["scan"];
/// assert!(gained > lost);
/// # Ok::<(), spinal::Error>(())
/// ```
pub type Tally = BTreeMap<String, [u64; 2]>;

/// How two tables for one sentence differ. Each pair has the left side first.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Difference, Grammar, Options, Parser, Strategy};
/// let parser = |text| Parser::new(&Grammar::from_text(text)?, &Strategy::default(), &Options::new());
/// let [old, new] = [parser("S -> 'a'")?, parser("S -> 'a' | S 'b'")?];
/// let difference = Difference::new(old.parse("a b")?.listing()?, new.parse("a b")?.listing()?)?;
/// assert!(!difference.same && difference.derivations == ["0", "1"]);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The sentence.
    pub sentence: String,
    /// The strategies.
    pub strategies: [String; 2],
    /// Whether nothing compared differs.
    pub same: bool,
    /// The numbers of derivations.
    pub derivations: [String; 2],
    /// The numbers of items.
    pub items: [u64; 2],
    /// Whether only production, dot, span and gap were compared.
    pub projected: bool,
    /// How many of the things compared both sides have.
    pub common: u64,
    /// How many only one side has.
    pub only: [u64; 2],
    /// Those by the production that they are within.
    pub productions: Tally,
    /// Those by the rule that gave them.
    pub rules: Tally,
    pub(super) groups: Groups,
}

/// `S -> a • b` as `S -> a b`.
fn without_dot(at: &str) -> String {
    at.strip_suffix(" •").map_or_else(|| at.replacen(" • ", " ", 1), str::to_owned)
}

pub(super) fn add(tally: &mut Tally, name: &str, more: [u64; 2]) {
    let counts = tally.entry(name.into()).or_default();
    *counts = [0, 1].map(|side| counts[side] + more[side]);
}

impl Difference {
    /// Compares two tables.
    pub fn new(left: Listing, right: Listing) -> Result<Self, Error> {
        Ok(Self::merge(vec![left, right], usize::MAX)?.remove(0).1)
    }

    /// Compares every two of some tables in one pass, and lists at most `most` items of each side
    /// of a pair. A pair comes with the places of its tables, which must fit in memory together.
    pub fn among(
        tables: Vec<Listing>,
        most: usize,
        options: &Options,
    ) -> Result<Vec<([usize; 2], Self)>, Error> {
        options.budget().check_memory(tables.iter().map(|table| table.held).sum())?;
        Self::merge(tables, most)
    }

    fn merge(mut tables: Vec<Listing>, most: usize) -> Result<Vec<([usize; 2], Self)>, Error> {
        let places = (0..tables.len()).flat_map(|right| (0..right).map(move |left| [left, right]));
        let mut pairs: Vec<_> =
            places.map(|pair| (pair, Self::begun(pair.map(|place| &tables[place])))).collect();
        let mut next: Vec<_> =
            tables.iter_mut().map(Listing::next_span).collect::<Result<_, _>>()?;
        let place = |items: &Vec<Item>| (items[0].span.1, items[0].span.0);
        while let Some(first) = next.iter().flatten().map(place).min() {
            let present: Vec<_> =
                next.iter_mut().map(|items| items.take_if(|items| place(items) == first)).collect();
            for (pair, difference) in &mut pairs {
                difference
                    .add_span(pair.map(|table| present[table].as_deref().unwrap_or(&[])), most)?;
            }
            let passed: Vec<_> = present.into_iter().map(|items| items.is_some()).collect();
            for table in (0..tables.len()).filter(|&table| passed[table]) {
                next[table] = tables[table].next_span()?;
            }
        }
        pairs.iter_mut().for_each(|(_, difference)| difference.groups.sort());
        Ok(pairs)
    }

    /// The items that only one side has, by rule and then position.
    pub fn groups(&self) -> impl Iterator<Item = Result<Group, Error>> {
        self.groups.iter()
    }

    fn begun(sides: [&Listing; 2]) -> Self {
        Self {
            sentence: sides[0].sentence().into(),
            strategies: sides.map(|side| side.strategy().into()),
            same: sides[0].derivations() == sides[1].derivations(),
            derivations: sides.map(|side| side.derivations().into()),
            items: sides.map(Listing::size),
            // A strategy for TAGs has no productions, and so only its own words for an item.
            projected: sides[0].strategy() != sides[1].strategy()
                && sides.iter().all(|side| side.items.are_dotted),
            common: 0,
            only: [0, 0],
            productions: Tally::new(),
            rules: Tally::new(),
            groups: Groups::default(),
        }
    }

    fn add_span(&mut self, sides: [&[Item]; 2], most: usize) -> Result<(), Error> {
        let projected = self.projected;
        let order = |one: &Item, other: &Item| {
            let rest = || if projected { Ordering::Equal } else { one.item.cmp(&other.item) };
            (&one.at, one.gap).cmp(&(&other.at, other.gap)).then_with(rest)
        };
        let [mut left, mut right] = sides.map(|items| {
            let distinct =
                items.chunk_by(|one, other| order(one, other).is_eq()).map(|alike| &alike[0]);
            distinct.filter(|item| !projected || item.at.is_some()).peekable()
        });
        let (mut groups, mut dotted) =
            (BTreeMap::<&Arc<str>, (Group, [u64; 2])>::new(), BTreeMap::new());
        loop {
            let (side, item) = match (left.peek(), right.peek()) {
                (Some(one), Some(other)) => match order(one, other) {
                    Ordering::Equal => {
                        self.common += 1;
                        _ = (left.next(), right.next());
                        continue;
                    }
                    Ordering::Less => (0, left.next()),
                    Ordering::Greater => (1, right.next()),
                },
                (Some(_), None) => (0, left.next()),
                (None, _) => (1, right.next()),
            };
            let Some(item) = item else { break };
            (self.same, self.only[side]) = (false, self.only[side] + 1);
            item.at.iter().for_each(|at| dotted.entry(at).or_insert([0, 0])[side] += 1);
            let (group, counts) =
                groups.entry(&item.rule).or_insert_with(|| (Group::at(item), [0, 0]));
            counts[side] += 1;
            if self.only[side] <= most as u64 {
                [&mut group.left, &mut group.right][side].push(self.text(item));
            }
        }
        dotted
            .into_iter()
            .for_each(|(at, counts)| add(&mut self.productions, &without_dot(at), counts));
        for (group, counts) in groups.into_values() {
            add(&mut self.rules, &group.rule, counts);
            self.groups.push(&group)?;
        }
        Ok(())
    }

    /// What was compared of an item, beside its span.
    fn text(&self, Item { at, gap, item, .. }: &Item) -> String {
        match (at, gap) {
            (Some(at), Some((start, end))) if self.projected => {
                format!("{at}  with gap {start}-{end}")
            }
            (Some(at), _) if self.projected => at.to_string(),
            (Some(at), _) => format!("{at}  {item}"),
            (None, _) => item.clone(),
        }
    }
}

impl Weighty for Difference {
    fn bytes(&self) -> usize {
        self.groups.bytes() + 128 * self.productions.len()
    }
}
