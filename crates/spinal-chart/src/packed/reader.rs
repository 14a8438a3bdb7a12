//! A table that grows and shrinks by a word at a time, so that an input shares it with its extensions.
//!
//! No rule changes an entry that ends before the present position. So the entries, heads, gaps and
//! callers of the last word are the last that were numbered, and taking it back is truncation.

use spinal_automata::Transitions;
use spinal_deduce::{Budget, Checkpoint, Deduction, LimitReached, System};
use spinal_grammar::Terminal;

use super::entry::Key;
use super::rules;
use super::system::PackedRules;
use crate::item::Stretch;
use crate::step::Rule;

/// A parser part of the way through an input, of which it has read every word.
///
/// It [spends](Budget::spend) its work, so every call must be given the same budget. After an
/// error it is of no more use.
pub trait WordReader<E = LimitReached> {
    /// Whether it would read `word` next.
    fn can_read(&mut self, word: Terminal, budget: &Budget) -> Result<bool, E>;
    /// Reads a word that it can.
    fn push(&mut self, word: Terminal, budget: &Budget) -> Result<(), E>;
    /// Takes back the last word, if there is one.
    fn pop(&mut self);
}

/// The [`WordReader`] of any automaton. A word costs one column of the packed table.
pub struct TableReader<T: Transitions> {
    rules: PackedRules<T>,
    deduction: Deduction<PackedRules<T>>,
    /// One more than there are words.
    columns: Vec<Column>,
    /// What each word that can be read would make of a cell; by column, then sorted by word.
    scans: Vec<(Terminal, Stretch)>,
}

/// How much there was of everything when a position was finished.
struct Column {
    table: Checkpoint,
    entries: usize,
    callers: usize,
    heads: usize,
    gaps: usize,
    scans: std::ops::Range<usize>,
}

impl<T: Transitions> TableReader<T> {
    /// Starts `automaton`, which must offer the scans of every word that will be asked about.
    pub fn new(automaton: T, budget: &Budget) -> Result<Self, LimitReached> {
        let (mut rules, mut deduction) =
            (PackedRules::new(automaton, None, false), Deduction::default());
        rules.axioms(&mut deduction.table);
        let mut reader = Self { rules, deduction, columns: Vec::new(), scans: Vec::new() };
        reader.finish_column(budget)?;
        Ok(reader)
    }

    fn finish_column(&mut self, budget: &Budget) -> Result<(), LimitReached> {
        let Self { rules, deduction, columns, scans } = self;
        deduction.close(rules, budget)?;
        let (table, first_scan) = (&deduction.table, scans.len());
        for (_, key, rows) in table.iter_from(columns.last().map_or(0, |last| last.entries)) {
            if let Key::Cell(cell) = key
                && rules::can_scan(rows)
            {
                let offered = rules.automaton.scans(cell.top).iter();
                scans.extend(
                    offered
                        .filter_map(|scan| Some((scan.word?, cell.until(scan.to, cell.end + 1)))),
                );
            }
        }
        scans[first_scan..].sort_by_key(|&(word, _)| word);
        budget.spend(scans.len() - first_scan);
        columns.push(Column {
            table: deduction.checkpoint(),
            entries: table.entry_count(),
            callers: rules.callers.entry_count(),
            heads: rules.heads.count(),
            gaps: rules.gaps.count(),
            scans: first_scan..scans.len(),
        });
        budget.check_memory(size_of_val(&scans[..]) + size_of_val(&columns[..]))
    }

    /// The places in `scans` of those that read `word` next.
    fn scans_of(&self, word: Terminal) -> std::ops::Range<usize> {
        let start = self.columns[self.columns.len() - 1].scans.start;
        let last = &self.scans[start..];
        start + last.partition_point(|scan| scan.0 < word)
            ..start + last.partition_point(|scan| scan.0 <= word)
    }
}

impl<T: Transitions, E: From<LimitReached>> WordReader<E> for TableReader<T> {
    fn can_read(&mut self, word: Terminal, _: &Budget) -> Result<bool, E> {
        Ok(!self.scans_of(word).is_empty())
    }

    fn push(&mut self, word: Terminal, budget: &Budget) -> Result<(), E> {
        for &(_, cell) in &self.scans[self.scans_of(word)] {
            self.deduction.table.derive(Rule::Scan, Key::Cell(cell), rules::scan());
        }
        Ok(self.finish_column(budget)?)
    }

    fn pop(&mut self) {
        let [.., kept, _] = &self.columns[..] else { return };
        self.deduction.rewind(kept.table);
        self.scans.truncate(kept.scans.end);
        self.rules.callers.truncate(kept.entries, kept.callers);
        self.rules.heads.truncate(kept.heads);
        self.rules.gaps.truncate(kept.gaps);
        self.rules.unwindings.clear();
        self.columns.pop();
        self.rules.present = self.columns.len() as u32 - 1..self.columns.len() as u32;
    }
}
