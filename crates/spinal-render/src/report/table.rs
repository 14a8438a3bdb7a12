//! One table of items: its map by span, which counts them all, and as many of them as fit.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use indexmap::IndexSet;
use serde::Serialize;
use spinal_lab::{ItemKind, Row, Table};

/// The most rows of a map. Past that, each stands for several positions.
const MOST_BANDS: usize = 32;

#[derive(Serialize)]
pub(super) struct TableData {
    count: usize,
    band: usize,
    cells: Vec<[usize; 4]>,
    texts: Vec<String>,
    items: Vec<ItemData>,
}

/// As `Table.items` in `web/types.d.ts`.
#[derive(Serialize)]
struct ItemData(
    usize,
    usize,
    usize,
    u8,
    u8,
    String,
    usize,
    usize,
    String,
    Vec<usize>,
    Vec<usize>,
    Vec<String>,
);

/// `room` bounds the items embedded. They keep their numbers.
pub(super) fn gather(table: &Table, words: usize, room: usize) -> TableData {
    let (band, mut cells) = ((words + 1).div_ceil(MOST_BANDS), BTreeMap::<_, [usize; 2]>::new());
    // Each item with its rank among the useful or the useless ones of its cell, from the last.
    let rank = |row: Row| {
        let count = &mut cells.entry((row.start / band, row.end / band)).or_default()
            [usize::from(row.useful)];
        *count += 1;
        (row.useful, Reverse(*count), row.number)
    };
    let mut ranked: Vec<_> = table.rows().rev().map(rank).collect();
    ranked.sort_unstable();
    // Useful items come first, from every cell in turn, each with all that it rests on.
    let (mut wanted, mut chosen) =
        (ranked.iter().map(|&(.., number)| number).collect::<Vec<_>>(), BTreeMap::new());
    while let Some(number) = wanted.pop().filter(|_| chosen.len() < room) {
        if let Some(row) = (!chosen.contains_key(&number)).then(|| table.row(number)).flatten() {
            wanted.extend(row.conditions.iter().chain(&row.parts));
            chosen.insert(number, row);
        }
    }
    let mut texts = IndexSet::new();
    let item = |row: Row| {
        let [at, rule] = [row.at.as_deref().unwrap_or(""), row.rule]
            .map(|text| texts.insert_full(text.to_owned()).0);
        let (useful, call) = (u8::from(row.useful), u8::from(row.kind == ItemKind::Call));
        ItemData(
            row.number,
            row.start,
            row.end,
            useful,
            call,
            row.item,
            at,
            rule,
            row.transitions.join(" "),
            row.parts,
            row.conditions,
            [row.inside, row.share].iter().flatten().map(ToString::to_string).collect(),
        )
    };
    let items = chosen.into_values().map(item).collect();
    let cells = cells
        .into_iter()
        .map(|((row, column), [useless, useful])| [row, column, useless + useful, useful]);
    TableData {
        count: ranked.len(),
        band,
        cells: cells.collect(),
        texts: texts.into_iter().collect(),
        items,
    }
}
