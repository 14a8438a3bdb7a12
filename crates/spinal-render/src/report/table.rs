//! One table of items: its map by span, which counts them all, and as many of them as fit.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use indexmap::IndexSet;
use serde::Serialize;
use spinal_lab::{ItemKind, Parse, Row, Table};

/// The most rows of a map. Past that, each stands for several positions.
const MOST_BANDS: usize = 32;

#[derive(Serialize)]
pub(super) struct TableData {
    count: usize,
    band: usize,
    /// For a lattice, the state at each position.
    states: Option<Vec<u32>>,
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

/// Where the positions of an input lie on its map.
pub(super) struct Map {
    /// How many positions a row or column stands for.
    pub(super) band: usize,
    pub(super) states: Option<Vec<u32>>,
    places: BTreeMap<usize, usize>,
}

impl Map {
    pub(super) fn of(parse: &Parse) -> Self {
        let states = parse.states();
        Self {
            band: states.map_or(parse.words().len() + 1, <[_]>::len).div_ceil(MOST_BANDS).max(1),
            states: states.map(<[_]>::to_vec),
            places: states.into_iter().flatten().map(|&state| state as usize).zip(0..).collect(),
        }
    }

    pub(super) fn cell(&self, start: usize, end: usize) -> [usize; 2] {
        [start, end].map(|position| self.places.get(&position).unwrap_or(&position) / self.band)
    }
}

/// `room` bounds the items embedded. They keep their numbers.
pub(super) fn gather(table: &Table, parse: &Parse, room: usize) -> TableData {
    let (map, mut cells) = (Map::of(parse), BTreeMap::<_, [usize; 2]>::new());
    // Each item with its rank among the useful or the useless ones of its cell, from the last.
    let rank = |row: Row| {
        let count =
            &mut cells.entry(map.cell(row.start, row.end)).or_default()[usize::from(row.useful)];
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
    let cells = cells
        .into_iter()
        .map(|([row, column], [useless, useful])| [row, column, useless + useful, useful]);
    TableData { count: ranked.len(), cells: cells.collect(), ..listed(chosen, map) }
}

/// No map, but `room` items of one cell, the useful first, and the `wanted` one; and their antecedents.
pub(super) fn of_cell(
    table: &Table,
    parse: &Parse,
    cell: [usize; 2],
    wanted: Option<usize>,
    room: usize,
) -> TableData {
    let map = Map::of(parse);
    let within = table.rows().filter(|row| map.cell(row.start, row.end) == cell);
    let mut ranked: Vec<_> = within.map(|row| (!row.useful, row.number)).collect();
    ranked.sort_unstable();
    let numbers = ranked.iter().take(room).map(|&(_, number)| number).chain(wanted);
    let with_antecedents = numbers.filter_map(|number| table.row(number)).flat_map(|row| {
        let antecedents = row.parts.iter().chain(&row.conditions);
        let antecedents: Vec<_> = antecedents.filter_map(|&number| table.row(number)).collect();
        antecedents.into_iter().chain([row])
    });
    listed(with_antecedents.map(|row| (row.number, row)).collect(), map)
}

fn listed(rows: BTreeMap<usize, Row>, Map { band, states, .. }: Map) -> TableData {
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
    let items = rows.into_values().map(item).collect();
    TableData {
        count: 0,
        band,
        states,
        cells: Vec::new(),
        texts: texts.into_iter().collect(),
        items,
    }
}
