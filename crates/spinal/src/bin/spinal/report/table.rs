//! One table of items: its map by span, which counts them all, and as many of them as fit.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde_json::{Value, json};
use spinal_lab::{ItemKind, ItemRow};

use super::pool::Pool;

/// The most rows of a map. Past that, each stands for several positions.
const MOST_BANDS: usize = 32;

/// `room` bounds the items embedded. They keep the numbers that `spinal table` gives them.
pub(super) fn gather(rows: &[ItemRow], words: usize, room: usize) -> Value {
    let band = (words + 1).div_ceil(MOST_BANDS);
    let mut cells = BTreeMap::<_, [usize; 2]>::new();
    // Each item's rank among the useful or the useless ones of its cell, from the last.
    let mut ranks = vec![0; rows.len()];
    for (row, rank) in rows.iter().zip(&mut ranks).rev() {
        let counts = cells.entry((row.span.0 / band, row.span.1 / band)).or_default();
        *rank = counts[usize::from(row.useful)];
        counts[usize::from(row.useful)] += 1;
    }
    let cells: Vec<_> = (cells.iter())
        .map(|(&(row, column), &[useless, useful])| [row, column, useless + useful, useful])
        .collect();
    let mut pool = Pool::default();
    let items = rows.iter().zip(choose(rows, &ranks, room)).enumerate();
    let items = items.filter(|(_, (_, chosen))| *chosen).map(|(number, (row, _))| {
        let (dotted, rule) =
            (pool.place(row.dotted.as_deref().unwrap_or("")), pool.place(row.rule));
        let (useful, call) = (u8::from(row.useful), u8::from(row.kind == ItemKind::Call));
        let ItemRow { text, span: (start, end), transitions, parts, conditions, .. } = row;
        json!([
            number,
            start,
            end,
            useful,
            call,
            text,
            dotted,
            rule,
            transitions.join(" "),
            parts,
            conditions
        ])
    });
    let items: Value = items.collect();
    let mut table = json!({"count": rows.len(), "band": band, "cells": cells, "texts": pool.texts});
    table["items"] = items;
    table
}

/// Which items to embed: useful ones first, from every cell in turn, each with all that it rests on.
fn choose(rows: &[ItemRow], ranks: &[usize], room: usize) -> Vec<bool> {
    if rows.len() <= room {
        return vec![true; rows.len()];
    }
    // The item wanted most is on top, and its antecedents go on top of the rest.
    let mut wanted: Vec<_> = (0..rows.len()).collect();
    wanted.sort_by_key(|&place| (rows[place].useful, Reverse(ranks[place])));
    let (mut chosen, mut left) = (vec![false; rows.len()], room);
    while let Some(place) = wanted.pop().filter(|_| left > 0) {
        if !std::mem::replace(&mut chosen[place], true) {
            left -= 1;
            wanted.extend(rows[place].conditions.iter().chain(&rows[place].parts));
        }
    }
    chosen
}
