//! Item tables in a versioned RON file: one item a line, in an order that git diffs well.

use std::fmt::Write;

use ron::extensions::Extensions;
use serde::{Deserialize, Serialize};
use spinal_automata::read_versioned;
use spinal_formats::{Sentence, Source};

use crate::{Error, Grammar, ItemRow, Naming, Parser, Request, Settings};

const FORMAT_VERSION: u32 = 1;

/// An item, with nothing in it that an edit to another production would change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StoredItem {
    /// Where it starts and ends.
    pub span: (usize, usize),
    /// Where its gap does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<(usize, usize)>,
    /// A rule that gives it. This is no part of what the item is.
    pub rule: String,
    /// The production that it is within, with a dot.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<String>,
    /// The item, with productions by content.
    pub item: String,
}

impl StoredItem {
    /// Items in the canonical order, from a table named [by content](Naming::ByContent).
    pub fn sorted(rows: Vec<ItemRow>) -> Vec<Self> {
        let stored = |row: ItemRow| Self {
            span: row.span,
            gap: row.gap,
            rule: row.rule.into(),
            at: row.dotted,
            item: row.text,
        };
        let mut items: Vec<_> = rows.into_iter().map(stored).collect();
        items.sort_by(|one, other| one.order().cmp(&other.order()));
        items
    }

    fn order(&self) -> impl Ord {
        (self.span.1, self.span.0, &self.at, self.gap, &self.item)
    }
}

/// The table of one strategy on one sentence.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StoredTable {
    /// The sentence.
    pub sentence: String,
    /// The strategy.
    pub strategy: String,
    /// The number of derivations, or `infinite`.
    pub derivations: String,
    /// The number of items, so that a lost line is noticed.
    pub size: usize,
    /// The items.
    pub items: Vec<StoredItem>,
}

impl StoredTable {
    /// Parses `sentence`.
    pub fn new(parser: &Parser, sentence: &Sentence) -> Result<Self, Error> {
        let items = StoredItem::sorted(parser.table(sentence, Naming::ByContent)?);
        let derivations = parser
            .parse(sentence, Request::default())?
            .derivations
            .map(|count| count.to_string())
            .unwrap_or_default();
        Ok(Self {
            sentence: sentence.to_string(),
            strategy: parser.strategy().name().into(),
            derivations,
            size: items.len(),
            items,
        })
    }
}

/// The choices under which tables were made, so that a check can make them alike.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MadeWith {
    /// Whether the grammar was reduced.
    pub reduce: bool,
    /// Whether `single-wrap` was restricted.
    pub restrict: bool,
    /// Whether features were left aside.
    pub no_features: bool,
    /// Whether the sentences are tagged.
    pub tagged: bool,
    /// The start symbol, if not the grammar's.
    pub start: Option<String>,
    /// The root's features, if not the grammar's.
    pub root_features: Option<String>,
}

impl MadeWith {
    /// `given`, with the switches that were on.
    pub fn settings(&self, given: Settings) -> Settings {
        Settings {
            reduce: given.reduce || self.reduce,
            restrict: given.restrict || self.restrict,
            no_features: given.no_features || self.no_features,
            ..given
        }
    }
}

/// Stored tables.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Snapshot {
    version: u32,
    /// How they were made.
    pub made_with: MadeWith,
    /// The tables.
    pub tables: Vec<StoredTable>,
}

impl Snapshot {
    /// A snapshot in the present format.
    pub fn new(made_with: MadeWith, tables: Vec<StoredTable>) -> Self {
        Self { version: FORMAT_VERSION, made_with, tables }
    }

    /// The sentences of its tables, each as often as one strategy has it.
    pub fn sentences(&self, grammar: &Grammar) -> Result<Vec<Sentence>, Error> {
        let reader = grammar.sentence_reader().tagged(self.made_with.tagged);
        let of_first = self.tables.iter().filter(|table| table.strategy == self.tables[0].strategy);
        of_first.map(|table| Ok(reader.read_argument(&table.sentence)?)).collect()
    }

    /// Reads a snapshot.
    pub fn read(source: &Source) -> Result<Self, Error> {
        let fail = |(offset, message): (usize, String)| {
            Error::Input(source.error(offset..offset, message).into())
        };
        let snapshot: Self =
            read_versioned(source.text(), "snapshot", FORMAT_VERSION).map_err(fail)?;
        match snapshot.tables.iter().enumerate().find(|(_, table)| table.size != table.items.len())
        {
            Some((number, StoredTable { size, items, .. })) => {
                let place = source
                    .text()
                    .match_indices("  size:")
                    .nth(number)
                    .map_or(0, |(offset, _)| offset + 2);
                Err(fail((
                    place,
                    format!(
                        "this snapshot is damaged: the table should have {size} items, and has {}",
                        items.len()
                    ),
                )))
            }
            None => Ok(snapshot),
        }
    }

    /// The text of its file.
    pub fn to_text(&self) -> String {
        fn ron(value: &impl Serialize) -> String {
            let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
            options.to_string(value).expect("numbers and strings can be written")
        }
        let (version, made_with) = (self.version, ron(&self.made_with));
        let mut text =
            format!("Snapshot(\n  version: {version},\n  made_with: {made_with},\n  tables: [\n");
        for StoredTable { sentence, strategy, derivations, size, items } in &self.tables {
            let (sentence, strategy, derivations) =
                (ron(sentence), ron(strategy), ron(derivations));
            let _ =
                writeln!(text, "    (\n      sentence: {sentence},\n      strategy: {strategy},");
            let _ = writeln!(
                text,
                "      derivations: {derivations},\n      size: {size},\n      items: ["
            );
            items.iter().for_each(|item| text.extend(["        ", &ron(item), ",\n"]));
            text.push_str("      ],\n    ),\n");
        }
        text + "  ],\n)\n"
    }
}
