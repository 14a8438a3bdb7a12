//! The items derived so far, each with a dense id and a value.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry as Slot;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::agenda::Agenda;
use crate::{Item, Rule, Semilattice, System, Trigger};

/// An item's number in its [`Table`], in order of first mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemId(u32);

impl ItemId {
    /// The id with this [`index`](Self::index).
    #[inline]
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its place in a vector.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The work that one rule did.
///
/// ```
/// # let rules = [spinal_deduce::RuleStatistics::unused("scan")];
/// let repeated: u64 = rules.iter().map(|rule| rule.applications - rule.new_entries).sum();
/// println!("{repeated} applications gave an entry that was there already");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct RuleStatistics {
    /// The rule's name.
    pub rule: &'static str,
    /// How often it gave a consequent.
    pub applications: u64,
    /// How many entries it was the first to give.
    pub new_entries: u64,
}

impl RuleStatistics {
    #[doc(hidden)]
    pub fn unused(rule: &'static str) -> Self {
        Self { rule, applications: 0, new_entries: 0 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Named, but its value does not hold yet.
    Dormant,
    /// On the agenda for the first time; rules cannot see its value.
    Waiting,
    Fired,
    /// Fired, and on the agenda again with news.
    Grown,
}

struct Entry<S: System> {
    item: S::Item,
    state: State,
    value: S::Value,
}

/// The same news often comes to many entries in a row that have the same value. If each made its
/// own copy of a large result, memory would grow with the square of the grammar.
#[derive(Default)]
struct LastJoin<V> {
    known: V,
    news: V,
    joined: V,
}

impl<V: Semilattice> LastJoin<V> {
    #[inline]
    fn join(&mut self, value: &mut V, news: &V) {
        if !news.is_large() {
            return value.join(news);
        }
        if !(value.is_copy_of(&self.known) && news.is_copy_of(&self.news)) {
            *self = Self { known: value.clone(), news: news.clone(), joined: value.clone() };
            self.joined.join(news);
        }
        *value = self.joined.clone();
    }
}

/// The table of a [`System`], with its agenda.
pub struct Table<S: System> {
    entries: Vec<Entry<S>>,
    ids_by_stage: Vec<HashTable<ItemId>>,
    news: FxHashMap<ItemId, S::Value>,
    agenda: Agenda<ItemId>,
    last_join: LastJoin<S::Value>,
    statistics: Vec<RuleStatistics>,
    bottom: S::Value,
}

impl<S: System> Default for Table<S> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            ids_by_stage: Vec::new(),
            news: FxHashMap::default(),
            agenda: Agenda::default(),
            last_join: LastJoin::default(),
            statistics: S::Rule::NAMES.iter().copied().map(RuleStatistics::unused).collect(),
            bottom: S::Value::default(),
        }
    }
}

impl<S: System> Table<S> {
    /// Concludes by `rule` that `item` has at least `value`.
    #[inline(always)]
    pub fn derive(&mut self, rule: S::Rule, item: S::Item, value: S::Value) -> ItemId {
        let id = self.name(item);
        self.raise(rule, id, value);
        id
    }

    /// The id of `item`. Naming an item does not put it in the table.
    #[inline(always)]
    pub fn name(&mut self, item: S::Item) -> ItemId {
        let stage = item.stage() as usize;
        if stage >= self.ids_by_stage.len() {
            self.open_stage(stage);
        }
        let entries = &self.entries;
        let slot = self.ids_by_stage[stage].entry(
            FxBuildHasher.hash_one(item),
            |id| entries[id.index()].item == item,
            |id| FxBuildHasher.hash_one(entries[id.index()].item),
        );
        match slot {
            Slot::Occupied(slot) => *slot.get(),
            Slot::Vacant(slot) => {
                let id = ItemId(self.entries.len() as u32);
                slot.insert(id);
                self.entries.push(Entry {
                    item,
                    state: State::Dormant,
                    value: S::Value::default(),
                });
                id
            }
        }
    }

    /// A stage tends to be about as large as the ones before it, and growing a hash table is slow.
    #[cold]
    fn open_stage(&mut self, stage: usize) {
        let recent = self.ids_by_stage.iter().rev().take(2).map(HashTable::len).max().unwrap_or(0);
        self.ids_by_stage.resize_with(stage, HashTable::new);
        self.ids_by_stage.push(HashTable::with_capacity(recent));
    }

    /// [`Self::derive`] for an item whose id is known.
    #[inline(always)]
    pub fn raise(&mut self, rule: S::Rule, id: ItemId, value: S::Value) {
        let statistics = &mut self.statistics[rule.index()];
        statistics.applications += 1;
        let entry = &mut self.entries[id.index()];
        match entry.state {
            State::Waiting => return entry.value.join(&value),
            State::Dormant => {
                if entry.value.is_bottom() {
                    entry.value = value;
                } else {
                    entry.value.join(&value);
                }
                if !entry.value.holds() {
                    return;
                }
                statistics.new_entries += 1;
                entry.state = State::Waiting;
            }
            State::Fired | State::Grown => {
                let news = value.minus(&entry.value);
                if news.is_bottom() {
                    return;
                }
                self.news.entry(id).or_default().join(&news);
                if std::mem::replace(&mut entry.state, State::Grown) == State::Grown {
                    return;
                }
            }
        }
        let priority = u64::from(entry.item.stage()) << 32 | u64::from(entry.item.rank());
        self.agenda.push(priority, id);
    }

    /// Takes the next item off the agenda and lets rules see its news.
    #[inline]
    pub(crate) fn next_trigger(&mut self) -> Option<Trigger<S>> {
        let id = self.agenda.pop()?;
        let entry = &mut self.entries[id.index()];
        let first = std::mem::replace(&mut entry.state, State::Fired) == State::Waiting;
        let news = if first {
            entry.value.clone()
        } else {
            let news = self.news.remove(&id).unwrap_or_default();
            self.last_join.join(&mut entry.value, &news);
            news
        };
        Some(Trigger { id, item: entry.item, news, first })
    }

    /// The id of `item`, if it has fired.
    #[inline]
    pub fn find(&self, item: &S::Item) -> Option<ItemId> {
        let ids = self.ids_by_stage.get(item.stage() as usize)?;
        let id =
            ids.find(FxBuildHasher.hash_one(item), |id| self.entries[id.index()].item == *item)?;
        self.has_fired(*id).then_some(*id)
    }

    /// Whether an item has fired. After saturation that is whether it holds.
    #[inline]
    pub fn has_fired(&self, id: ItemId) -> bool {
        matches!(self.entries[id.index()].state, State::Fired | State::Grown)
    }

    /// The item with this id.
    #[inline]
    pub fn item(&self, id: ItemId) -> S::Item {
        self.entries[id.index()].item
    }

    /// As much of an item's value as has fired.
    #[inline]
    pub fn value(&self, id: ItemId) -> &S::Value {
        if self.has_fired(id) { &self.entries[id.index()].value } else { &self.bottom }
    }

    /// The items that have fired, by rising id.
    pub fn iter(&self) -> impl Iterator<Item = (ItemId, S::Item, &S::Value)> {
        self.iter_from(0)
    }

    /// Likewise, but for the first `skipped` that were named.
    pub fn iter_from(&self, skipped: usize) -> impl Iterator<Item = (ItemId, S::Item, &S::Value)> {
        let ids = (skipped as u32..self.entries.len() as u32).map(ItemId);
        ids.filter(|&id| self.has_fired(id)).map(|id| (id, self.item(id), self.value(id)))
    }

    /// How many items have been named; every id's index is below this.
    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    /// The latest stage in which an item has fired.
    pub fn last_stage(&self) -> u32 {
        let fired = |ids: &HashTable<ItemId>| ids.iter().any(|&id| self.has_fired(id));
        self.ids_by_stage.iter().rposition(fired).unwrap_or(0) as u32
    }

    /// The work of each rule.
    pub fn statistics(&self) -> &[RuleStatistics] {
        &self.statistics
    }

    pub(crate) fn applications(&self) -> u64 {
        self.statistics.iter().map(|rule| rule.applications).sum()
    }

    pub(crate) fn stage_count(&self) -> usize {
        self.ids_by_stage.len()
    }

    /// Keeps the first `entries`, which must be those of the first `stages`, and no agenda.
    pub(crate) fn truncate(&mut self, entries: usize, stages: usize) {
        self.entries.truncate(entries);
        self.ids_by_stage.truncate(stages);
        self.news.clear();
        while self.agenda.pop().is_some() {}
    }

    /// The memory of the entries, with their hash slots and places on the agenda.
    pub(crate) fn bytes(&self) -> usize {
        self.entries.len() * (size_of::<Entry<S>>() + 3 * size_of::<ItemId>())
    }

    /// The memory that the values own. This visits them all.
    pub(crate) fn heap_bytes(&self) -> usize {
        let values = self.entries.iter().map(|entry| &entry.value).chain(self.news.values());
        values.map(Semilattice::heap_bytes).sum()
    }
}
