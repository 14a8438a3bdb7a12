//! The paper's items by rising end and then rising start, so that only one span's are in memory.

use spinal_automata::Transitions;
use spinal_deduce::{Budget, ItemId, LimitReached, Rule as _};

use crate::chart::Tabulated;
use crate::packed::Useful;
use crate::{Chart, PaperItem};

/// A place in the listing of one [`Chart`].
pub struct Spans {
    /// The entries still to come as end, start and id, with the next last. Here and in the items
    /// listed, a position has the input's own number.
    entries: Vec<(u32, u32, ItemId)>,
    /// Likewise the positions whose idle predictions are still to come, each after its number.
    idle: Vec<(u32, u32)>,
    /// The entries listed since the last of those.
    listed: Vec<(u32, u32, ItemId)>,
    useful: Option<Useful>,
    size: u64,
}

impl Spans {
    /// How many items there are in all.
    pub fn size(&self) -> u64 {
        self.size
    }
}

impl<T: Transitions> Chart<T> {
    /// Starts to list all the items, or only those that are part of a derivation.
    pub fn spans(&self, only_useful: bool, budget: &Budget) -> Result<Spans, LimitReached> {
        let (cells, useful, idle): (Vec<_>, _, _) = match &self.0 {
            Tabulated::Packed(chart) => (
                chart.cells().map(|(id, cell, _)| (id, cell)).collect(),
                only_useful.then(|| chart.useful(budget)).transpose()?,
                !only_useful,
            ),
            Tabulated::Literal(chart) => {
                let useful = only_useful.then(|| chart.useful());
                let is_listed = |id: &ItemId| useful.as_ref().is_none_or(|all| all.contains(id));
                let items = chart.table.iter().filter(|(id, ..)| is_listed(id));
                (items.map(|(id, item, _)| (id, item.cell)).collect(), None, false)
            }
        };
        let size = match (&useful, idle) {
            (Some(useful), _) => useful.count(),
            (None, true) => self.size(budget).map(|size| size.call_items + size.return_items)?,
            (None, false) => cells.len() as u64,
        };
        let state = |position| self.goals().state(position);
        let mut entries: Vec<_> =
            cells.iter().map(|&(id, cell)| (state(cell.end), state(cell.start), id)).collect();
        let positions = (0..=self.read() as u32).filter(|_| idle);
        let mut idle: Vec<_> = positions.map(|position| (state(position), position)).collect();
        idle.sort_unstable_by(|one, other| other.cmp(one));
        entries.sort_unstable_by(|one, other| other.cmp(one));
        budget.hold(size_of_val(&entries[..]));
        Ok(Spans { entries, idle, listed: Vec::new(), useful, size })
    }

    /// The items of the next span that has any, in no set order, each with a rule that gives it.
    /// Each is reckoned to take `item_bytes` in the caller's hands.
    pub fn next_span(
        &mut self,
        spans: &mut Spans,
        item_bytes: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<(PaperItem, &'static str)>>, LimitReached> {
        let mut items = Vec::new();
        while items.is_empty() {
            let stored = spans.entries.last().map(|&(end, start, _)| (end, start));
            let idle = spans.idle.last().map(|&(at, _)| (at, at));
            let Some(span) = stored.into_iter().chain(idle).min() else { return Ok(None) };
            while let Some(entry @ (.., id)) =
                spans.entries.pop_if(|entry| (entry.0, entry.1) == span)
            {
                spans.listed.extend(idle.map(|_| entry));
                match &self.0 {
                    Tabulated::Packed(chart) => {
                        items.extend(chart.items_of(id, spans.useful.as_ref()))
                    }
                    Tabulated::Literal(chart) => {
                        items.push((chart.table.item(id), chart.first_rule(id)))
                    }
                }
                budget.check_memory(items.len() * item_bytes)?;
            }
            if let Tabulated::Packed(chart) = &mut self.0
                && let Some((at, position)) = spans.idle.pop_if(|_| idle == Some(span))
            {
                let later = spans.entries.iter().rev().copied().take_while(|entry| entry.0 == at);
                let ending = spans.listed.drain(..).filter(|entry| entry.0 == at).chain(later);
                let ending: Vec<_> = ending.map(|(.., id)| id).collect();
                items.extend(chart.idle_items(position, &ending));
            }
        }
        budget.check_memory(items.len() * item_bytes)?;
        let named = |item: PaperItem| item.renumbered(|position| self.goals().state(position));
        Ok(Some(items.into_iter().map(|(item, rule)| (named(item), rule.name())).collect()))
    }
}
