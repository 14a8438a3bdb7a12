//! A table as the paper prints it: numbered items, each with its rule and antecedents.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::Serialize;

use crate::{Count, Error, Weight};

/// The two kinds of item.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, ItemKind, Options, Parser, Strategy};
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// # let table = parser.parse("a b")?.table()?;
/// let calls = table.rows().filter(|row| row.kind == ItemKind::Call).count();
/// assert_eq!(calls as u64, table.summary().call_items);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ItemKind {
    /// On the way down.
    Call,
    /// On the way up.
    Return,
}

/// An item with one inference that gives it.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let table = parser.parse("a b")?.table()?;
/// let scans = table.rows().filter(|row| row.rule == "scan" && row.useful);
/// assert_eq!(scans.map(|row| row.end).collect::<Vec<_>>(), [1, 1, 2]);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// Its number in the table, from 0.
    pub number: usize,
    /// The item, with productions by number.
    pub item: String,
    /// Its kind.
    pub kind: ItemKind,
    /// Where it starts.
    pub start: usize,
    /// Where it ends.
    pub end: usize,
    /// Where its gap starts and ends.
    pub gap: Option<(usize, usize)>,
    /// Whether it is part of a derivation, features aside.
    pub useful: bool,
    /// The rule.
    pub rule: &'static str,
    /// The names of the transitions that the rule used.
    pub transitions: Vec<String>,
    /// The numbers of the antecedents whose derivations are part of this one's.
    pub parts: Vec<usize>,
    /// The numbers of the antecedents that need only hold.
    pub conditions: Vec<usize>,
    /// The production that it is within, with a dot after what is done.
    pub at: Option<Arc<str>>,
    /// If the grammar has weights, the sum over the item's own derivations, features aside.
    #[serde(rename = "log_inside", skip_serializing_if = "Option::is_none")]
    pub inside: Option<Weight>,
    /// The share of the sentence's weight that uses it. A derivation that uses it twice counts twice.
    #[serde(serialize_with = "as_number", skip_serializing_if = "Option::is_none")]
    pub share: Option<Weight>,
}

fn as_number<S: serde::Serializer>(
    share: &Option<Weight>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    share.map(Weight::to_f64).serialize(serializer)
}

impl Row {
    /// The row of a method that has only return items, and no transitions.
    pub(crate) fn found(item: String, (start, end): (usize, usize), rule: &'static str) -> Self {
        Self {
            number: 0,
            item,
            kind: ItemKind::Return,
            start,
            end,
            gap: None,
            useful: false,
            rule,
            transitions: Vec::new(),
            parts: Vec::new(),
            conditions: Vec::new(),
            at: None,
            inside: None,
            share: None,
        }
    }
}

/// A method's items in order of derivation, written out on demand.
pub(crate) trait Rows: Send + Sync {
    fn count(&self) -> usize;
    fn is_useful(&self, place: usize) -> bool;
    fn row(&self, place: usize) -> Row;
}

impl Rows for Vec<Row> {
    fn count(&self) -> usize {
        self.len()
    }

    fn is_useful(&self, place: usize) -> bool {
        self[place].useful
    }

    fn row(&self, place: usize) -> Row {
        self[place].clone()
    }
}

/// Rows with the inside weight and the share of each.
pub(crate) struct WeightedRows(pub(crate) Arc<dyn Rows>, pub(crate) Vec<(Weight, Option<Weight>)>);

impl Rows for WeightedRows {
    fn count(&self) -> usize {
        self.0.count()
    }

    fn is_useful(&self, place: usize) -> bool {
        self.0.is_useful(place)
    }

    fn row(&self, place: usize) -> Row {
        let (inside, share) = self.1[place];
        Row { inside: Some(inside), share, ..self.0.row(place) }
    }
}

/// What a [`Table`] is of, and how large all of it is.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// # let table = parser.parse("a b")?.table()?;
/// let summary = table.summary();
/// assert!(summary.useful_items < summary.call_items + summary.return_items);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TableSummary {
    /// The sentence.
    pub sentence: String,
    /// Its line, if it has one.
    pub line: Option<usize>,
    /// The strategy.
    pub strategy: String,
    /// The number of derivations.
    pub derivations: Count,
    /// If the grammar has weights, the sum over the derivations.
    #[serde(rename = "log_weight", skip_serializing_if = "Option::is_none")]
    pub weight: Option<Weight>,
    /// Whether features, which play no part in the table, were unified for that number.
    pub unified: bool,
    /// The call items.
    pub call_items: u64,
    /// The return items.
    pub return_items: u64,
    /// The items that are part of a derivation.
    pub useful_items: u64,
    /// Whether the rows are those alone.
    pub only_useful: bool,
}

/// The items for a sentence, each after its antecedents. Rows are written when they are asked for.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let table = parser.parse("a b")?.table()?;
/// let last = table.rows().rfind(|row| row.useful).expect("the goal");
/// assert!(table.why(last.number)?.rows().len() < table.rows().len());
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone)]
pub struct Table {
    summary: TableSummary,
    rows: Arc<dyn Rows>,
    /// The place in `rows` of each number, unless the two are the same.
    places: Option<Arc<[usize]>>,
    /// The numbers shown, unless all are.
    shown: Option<Arc<[usize]>>,
}

impl Table {
    pub(crate) fn new(mut summary: TableSummary, rows: Arc<dyn Rows>) -> Self {
        let useful = || (0..rows.count()).filter(|&place| rows.is_useful(place));
        summary.useful_items = useful().count() as u64;
        let places = summary.only_useful.then(|| useful().collect());
        Self { summary, rows, places, shown: None }
    }

    /// What it is of.
    pub fn summary(&self) -> &TableSummary {
        &self.summary
    }

    fn count(&self) -> usize {
        self.places.as_ref().map_or(self.rows.count(), |places| places.len())
    }

    /// The row with this number.
    pub fn row(&self, number: usize) -> Option<Row> {
        let Some(places) = &self.places else {
            return (number < self.count()).then(|| Row { number, ..self.rows.row(number) });
        };
        let row = self.rows.row(*places.get(number)?);
        let numbers = |antecedents: &[usize]| {
            antecedents.iter().filter_map(|place| places.binary_search(place).ok()).collect()
        };
        Some(Row {
            number,
            parts: numbers(&row.parts),
            conditions: numbers(&row.conditions),
            ..row
        })
    }

    /// The rows in turn.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row> + DoubleEndedIterator {
        let count = self.shown.as_ref().map_or(self.count(), |shown| shown.len());
        (0..count).map(|next| {
            let number = self.shown.as_ref().map_or(next, |shown| shown[next]);
            self.row(number).expect("only numbers of the table are shown")
        })
    }

    /// The same table, showing only the item with this number and all that it rests on.
    pub fn why(&self, number: usize) -> Result<Self, Error> {
        let Some(&place) = self
            .places
            .as_ref()
            .map_or((number < self.count()).then_some(&number), |places| places.get(number))
        else {
            return Err(Error::no_such("item", number, self.count(), 0));
        };
        let (mut found, mut unvisited) = (BTreeSet::from([place]), vec![place]);
        while let Some(place) = unvisited.pop() {
            let Row { parts, conditions, .. } = self.rows.row(place);
            unvisited
                .extend(parts.into_iter().chain(conditions).filter(|&ground| found.insert(ground)));
        }
        let number_of =
            |place| self.places.as_ref().map_or(Some(place), |all| all.binary_search(&place).ok());
        Ok(Self { shown: Some(found.into_iter().filter_map(number_of).collect()), ..self.clone() })
    }
}
