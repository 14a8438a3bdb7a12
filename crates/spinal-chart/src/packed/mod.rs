//! The paper's table in O(n⁶) time and O(n⁴) space.
//!
//! As printed, an item holds five positions, and two rules range over eight. But what a cell does
//! between `i` and `j` depends on its head only through the gap. So one entry holds all items with
//! the same `D,B,i,j`, as two rows of bits: the heads that occur with it, and the gaps. The rules
//! hand rows on, unite them and intersect them, and never pair a head with a gap. The pairs, which
//! are the paper's return items, are made only on output:
//!
//! ```text
//! [κ | D,B,i,j | g]  ⇔  κ is a head of D,B,i,j,  g is a gap of it,  and pop-up has opened g under κ
//! ```
//!
//! The row of heads is exact, so predictions, and with them the correct-prefix property, are the
//! paper's. The row of gaps may hold one that no head has; it is a true computation all the same,
//! and no output sees it. Filtering such gaps out as they arise was rejected: it costs a test for
//! each gap of each entry, and five more kinds of trigger.
//!
//! `rules` states the rules. `system` runs them, through the joins in `down`, `up` and `unwind`.

mod derivations;
mod down;
mod entry;
mod idle;
mod link;
mod list;
mod pairs;
mod reader;
mod rules;
mod system;
mod unwind;
mod up;
mod useful;

use spinal_automata::{Kind, Phase, Transitions};
use spinal_deduce::{Budget, IdSet, ItemId, LimitReached, saturate};
use spinal_forest::Fact;
use spinal_grammar::Input;

use crate::goals::Goals;
use crate::{PaperItem, Stretch, TableSize};
use entry::{Key, NONE, Rows};
pub use reader::{TableReader, WordReader};
use system::{PackedRules, PackedTable, cell_of};
pub(crate) use useful::Useful;

pub(crate) struct PackedChart<T: Transitions> {
    pub(crate) rules: PackedRules<T>,
    pub(crate) table: PackedTable<T>,
    pub(crate) goals: Goals,
}

impl<T: Transitions> PackedChart<T> {
    pub(crate) fn new(
        automaton: T,
        input: &Input,
        keep_derivations: bool,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let mut rules = PackedRules::new(automaton, Some(input), keep_derivations);
        let table = saturate(&mut rules, budget)?;
        rules.idle.close();
        let goals = Goals::new(&rules.automaton, input, |cell| {
            table.find(&Key::Cell(cell)).filter(|&goal| table.value(goal).gaps.contains(NONE))
        });
        Ok(Self { rules, table, goals })
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = (ItemId, Stretch, &Rows)> {
        self.table.iter().filter_map(|(id, key, rows)| match key {
            Key::Cell(cell) => Some((id, cell, rows)),
            Key::Under { .. } | Key::Unwound { .. } => None,
        })
    }

    /// Whether a cell's items are one for each head. In an R-LIA even a call item may have a gap.
    fn is_heads_alone(&self, cell: Stretch) -> bool {
        self.rules.automaton.kind() != Kind::Right
            && self.rules.automaton.phase(cell.top) == Phase::Call
    }

    /// Whether an entry holds an item that is also among the idle cells. It was called with other heads too.
    fn repeats_idle(&self, cell: Stretch, heads: &IdSet) -> bool {
        heads.contains(NONE) && self.rules.idle.contains(cell)
    }

    pub(crate) fn size(&self, budget: &Budget) -> Result<TableSize, LimitReached> {
        let mut size = TableSize { call_items: self.rules.idle.count() as u64, return_items: 0 };
        // Entries that share their rows tend to be neighbours.
        let mut last = None;
        for (_, cell, Rows { heads, gaps }) in self.cells() {
            budget.check_time()?;
            let items = if self.is_heads_alone(cell) {
                heads.len() - usize::from(self.repeats_idle(cell, heads))
            } else if self.rules.automaton.kind() == Kind::Right {
                gaps.len() - usize::from(self.repeats_idle(cell, heads))
            } else {
                let rows = (heads.identity(), gaps.identity());
                let known = last.filter(|(seen, _)| *seen == rows).map(|(_, items)| items);
                let items = known.unwrap_or_else(|| {
                    budget.spend(gaps.len());
                    gaps.iter().map(|gap| self.rules.gaps.heads(gap).intersection_len(heads)).sum()
                });
                last.insert((rows, items)).1
            };
            size.add(self.rules.automaton.phase(cell.top), items as u64);
        }
        Ok(size)
    }

    /// The head and gap of each item of an entry, but for one that is among the idle cells.
    fn pairs(&self, cell: Stretch, rows: &Rows) -> impl Iterator<Item = (u32, u32)> {
        let (is_heads_alone, is_idle) = (self.is_heads_alone(cell), self.rules.idle.contains(cell));
        rows.gaps.iter().flat_map(move |gap| {
            let has_gap =
                move |&head: &u32| is_heads_alone || self.rules.gaps.heads(gap).contains(head);
            let heads = rows.heads.iter().filter(move |&head| head != NONE || !is_idle);
            heads.filter(has_gap).map(move |head| (head, gap))
        })
    }

    fn headless(&self, cell: Stretch, gap: u32) -> PaperItem {
        if gap == NONE {
            return PaperItem::call(None, cell);
        }
        let (filler, pair) = self.rules.gaps.get(gap);
        PaperItem {
            cell,
            head: None,
            returned: self.rules.gaps.pair(pair).1,
            gap: Some(cell_of(&self.table, filler)),
        }
    }

    /// What a fact says, but for its head.
    pub(crate) fn item(&self, fact: Fact) -> PaperItem {
        self.headless(cell_of(&self.table, fact.item), fact.member)
    }
}
