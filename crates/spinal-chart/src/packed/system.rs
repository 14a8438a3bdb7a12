//! The state of the packed rule system, and what each kind of trigger sets off.

use std::ops::Range;

use rustc_hash::FxHashMap;
use spinal_automata::{Pop, Push, Transitions};
use spinal_deduce::{IdSet, Item, ItemId, JoinIndex, Lists, System, Table, Trigger, Union};
use spinal_grammar::Input;

use super::entry::{Gaps, Heads, Key, Rows};
use super::idle::IdleCells;
use super::link::Link;
use super::rules;
use crate::Stretch;
use crate::step::{GapPops, Rule};

/// An entry that has pushed a cell, and waits to pop it.
#[derive(Clone, Copy)]
pub(super) struct Caller {
    pub(super) id: ItemId,
    pub(super) push: Push,
}

/// Indexes of entries that end at the present position. Only those can still grow.
///
/// The positions on one cycle of a lattice are all present at once, and "here" is any of them.
#[derive(Default)]
pub(super) struct Growing {
    /// Heads from this number on were pushed here.
    pub(super) first_head: u32,
    /// Gaps from this number on end here.
    pub(super) first_gap: u32,
    /// By a cell pushed here, what it has become here.
    pub(super) empty_returns: JoinIndex<ItemId>,
    /// By a head pushed here, the callers that pop it.
    pub(super) poppers: JoinIndex<u32, Caller>,
    /// By a cell, the [`Key::Unwound`] entries made from it, and those in which it fills a gap.
    pub(super) unwound_from: JoinIndex<ItemId>,
    pub(super) unwound_over: JoinIndex<ItemId>,
    /// By a [`Key::Unwound`] entry, the callers and consequents of push-up.
    pub(super) awaiting: JoinIndex<ItemId, (ItemId, ItemId)>,
}

impl Growing {
    fn clear(&mut self) {
        self.empty_returns.clear();
        self.poppers.clear();
        self.unwound_from.clear();
        self.unwound_over.clear();
        self.awaiting.clear();
    }

    fn bytes(&self) -> usize {
        let unwound = self.unwound_from.bytes() + self.unwound_over.bytes() + self.awaiting.bytes();
        self.empty_returns.bytes() + self.poppers.bytes() + unwound
    }
}

pub(crate) struct PackedRules<T> {
    pub(crate) automaton: T,
    /// The sentence, unless its words are scanned from outside as they come.
    pub(super) input: Option<Input>,
    pub(super) present: Range<u32>,
    pub(super) idle: IdleCells,
    pub(super) heads: Heads,
    pub(super) gaps: Gaps,
    /// By a cell just pushed, who pushed it.
    pub(super) callers: Lists<Caller>,
    pub(super) growing: Growing,
    /// By consequent, the pairs of entries that gave it; kept only if derivations are wanted.
    pub(super) links: Option<Lists<Link>>,
    pub(crate) gap_pops: GapPops,
    /// By the number of a pair of indices.
    pub(super) unwindings: FxHashMap<u32, Unwinding>,
    pub(super) scratch: Scratch,
}

/// A recent result of unwind for one pair of indices.
#[derive(Clone, Default)]
pub(super) struct Unwinding {
    /// Where the cell ended.
    pub(super) end: u32,
    pub(super) gaps: IdSet,
    /// Those of `gaps` whose cells ended earlier, and so were final.
    pub(super) settled: IdSet,
    pub(super) rows: Rows,
}

/// Buffers that rules reuse.
#[derive(Default)]
pub(super) struct Scratch {
    pub(super) pushes: Vec<Push>,
    pub(super) pops: Vec<Pop>,
    pub(super) heads: Union,
    pub(super) gaps: Union,
}

pub(super) type PackedTable<T> = Table<PackedRules<T>>;

impl<T: Transitions> PackedRules<T> {
    pub(super) fn new(automaton: T, input: Option<&Input>, keep_derivations: bool) -> Self {
        Self {
            automaton,
            input: input.cloned(),
            present: 0..1,
            idle: IdleCells::default(),
            heads: Heads::default(),
            gaps: Gaps::default(),
            callers: Lists::default(),
            growing: Growing::default(),
            links: keep_derivations.then(Lists::default),
            gap_pops: GapPops::default(),
            unwindings: FxHashMap::default(),
            scratch: Scratch::default(),
        }
    }

    /// Moves on to `position`; only a scan leads to a later stage.
    #[cold]
    fn advance(&mut self, position: u32) {
        self.growing.clear();
        self.growing.first_head = self.heads.count() as u32 + 1;
        self.growing.first_gap = self.gaps.next_number();
        if self.input.is_some() {
            self.idle.close();
        }
        self.enter(position);
    }

    fn enter(&mut self, position: u32) {
        self.present = position..position + 1;
        let Some(input) = &self.input else { return };
        self.present = input.component(position);
        self.idle.skip_to(self.present.start);
        if self.present.len() == 1 {
            self.idle.open(&self.automaton, input.at(position as usize));
        }
    }

    #[inline]
    pub(super) fn link(&mut self, consequent: ItemId, link: Link) {
        if let Some(links) = &mut self.links {
            links.insert(consequent.index(), link);
        }
    }
}

/// The cell of an entry that is known to be one.
#[inline]
pub(super) fn cell_of<T: Transitions>(table: &PackedTable<T>, id: ItemId) -> Stretch {
    match table.item(id) {
        Key::Cell(cell) => cell,
        Key::Under { .. } | Key::Unwound { .. } => {
            unreachable!("only cells call, return or fill gaps")
        }
    }
}

impl<T: Transitions> System for PackedRules<T> {
    type Item = Key;
    type Value = Rows;
    type Rule = Rule;

    fn axioms(&mut self, table: &mut Table<Self>) {
        self.enter(0);
        table.derive(
            Rule::Init,
            Key::Cell(Stretch::new(self.automaton.initial(), 0)),
            rules::init(),
        );
    }

    #[inline]
    fn fire(&mut self, Trigger { id, item, news, first }: Trigger<Self>, table: &mut Table<Self>) {
        if item.stage() >= self.present.end {
            self.advance(item.stage());
        }
        match item {
            Key::Cell(cell) => {
                // In this order, an entry that is its own caller meets itself once.
                if self.automaton.may_be_popped(cell.top) {
                    self.as_return(table, id, cell, &news, first);
                }
                self.as_caller(table, id, cell, &news, first);
            }
            Key::Under { head, .. } => self.under_grew(table, head, &news),
            Key::Unwound { .. } => self.unwound_grew(table, id, &news),
        }
    }

    fn bytes(&self) -> usize {
        let links = self.links.as_ref().map_or(0, Lists::bytes);
        self.automaton.bytes()
            + self.idle.bytes()
            + self.heads.bytes()
            + self.gaps.bytes()
            + self.callers.bytes()
            + self.growing.bytes()
            + links
    }
}
