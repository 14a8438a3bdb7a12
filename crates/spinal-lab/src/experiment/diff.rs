//! The items that only one of two tables has.
//!
//! Tables of one strategy are compared item for item. Two strategies name the same nonterminal or
//! index differently, and need not have heads at all. What their items share is the production,
//! the dot, the span and the gap, so they are compared on that; items on a bare nonterminal follow
//! from those and are left out.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{StoredItem, StoredTable};

/// The items of one rule at one span that only one side has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DifferenceGroup {
    /// The rule that gave them.
    pub rule: String,
    /// Where they start and end.
    pub span: (usize, usize),
    /// Those only on the left, and those only on the right.
    pub only: [Vec<String>; 2],
}

/// How two tables for one sentence differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableDifference {
    /// The sentence.
    pub sentence: String,
    /// The two strategies.
    pub strategies: [String; 2],
    /// The two numbers of derivations.
    pub derivations: [String; 2],
    /// The two numbers of items.
    pub sizes: [usize; 2],
    /// Whether only production, dot, span and gap were compared.
    pub projected: bool,
    /// How many of the things compared both sides have.
    pub common: usize,
    /// The rest, by rule and then position.
    pub groups: Vec<DifferenceGroup>,
}

/// What an item is compared on beside its span, or nothing if it is left out.
pub(super) fn key(
    at: Option<&str>,
    gap: Option<(usize, usize)>,
    item: &str,
    projected: bool,
) -> Option<String> {
    match (at, gap) {
        (Some(at), Some((start, end))) if projected => {
            Some(format!("{at}  with gap {start}-{end}"))
        }
        (at, _) if projected => at.map(str::to_owned),
        (Some(at), _) => Some(format!("{at}  {item}")),
        (None, _) => Some(item.to_owned()),
    }
}

impl TableDifference {
    /// Compares two tables.
    pub fn new(left: &StoredTable, right: &StoredTable) -> Self {
        // A strategy for TAGs has no productions, and so only its own words for an item.
        let projected = left.strategy != right.strategy
            && [left, right].iter().all(|table| table.items.iter().any(|item| item.at.is_some()));
        let text = |item: &StoredItem| key(item.at.as_deref(), item.gap, &item.item, projected);
        let sets = [left, right].map(|table| {
            table
                .items
                .iter()
                .filter_map(|item| Some((item.span, text(item)?)))
                .collect::<FxHashSet<_>>()
        });
        let mut groups = BTreeMap::<_, [Vec<String>; 2]>::new();
        for (side, table) in [left, right].into_iter().enumerate() {
            let mut unlisted: FxHashSet<_> = sets[side].difference(&sets[1 - side]).collect();
            for (item, text) in table.items.iter().filter_map(|item| Some((item, text(item)?))) {
                if let Some((span, text)) = unlisted.take(&(item.span, text)) {
                    groups.entry((&item.rule, *span)).or_default()[side].push(text.clone());
                }
            }
        }
        Self {
            sentence: left.sentence.clone(),
            strategies: [left, right].map(|table| table.strategy.clone()),
            derivations: [left, right].map(|table| table.derivations.clone()),
            sizes: [left, right].map(|table| table.size),
            projected,
            common: sets[0].intersection(&sets[1]).count(),
            groups: groups
                .into_iter()
                .map(|((rule, span), only)| DifferenceGroup { rule: rule.clone(), span, only })
                .collect(),
        }
    }

    /// How many items only the left side has, and only the right.
    pub fn only(&self) -> [usize; 2] {
        [0, 1].map(|side| self.groups.iter().map(|group| group.only[side].len()).sum())
    }

    /// Whether nothing compared differs.
    pub fn is_empty(&self) -> bool {
        self.groups.is_empty() && self.derivations[0] == self.derivations[1]
    }
}

/// How two sets of tables differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// The tables that both sides have.
    pub tables: Vec<TableDifference>,
    /// For each side, the sentence and strategy of the tables that only it has.
    pub unmatched: [Vec<(String, String)>; 2],
}

impl Difference {
    /// Whether nothing differs.
    pub fn is_empty(&self) -> bool {
        self.tables.iter().all(TableDifference::is_empty)
            && self.unmatched.iter().all(Vec::is_empty)
    }
}

/// Pairs tables by sentence and strategy, then what is left by sentence alone, and compares them.
pub fn diff(old: &[StoredTable], new: &[StoredTable]) -> Difference {
    let mut unpaired: Vec<_> = new.iter().collect();
    let mut partners = vec![None; old.len()];
    for exact in [true, false] {
        for (table, partner) in
            old.iter().zip(&mut partners).filter(|(_, partner)| partner.is_none())
        {
            let fits = |other: &&StoredTable| {
                other.sentence == table.sentence && (!exact || other.strategy == table.strategy)
            };
            *partner = unpaired.iter().position(fits).map(|place| unpaired.remove(place));
        }
    }
    let name = |table: &StoredTable| (table.sentence.clone(), table.strategy.clone());
    let pairs = || old.iter().zip(&partners);
    Difference {
        tables: pairs()
            .filter_map(|(table, partner)| {
                partner.map(|partner| TableDifference::new(table, partner))
            })
            .collect(),
        unmatched: [
            pairs()
                .filter(|(_, partner)| partner.is_none())
                .map(|(table, _)| name(table))
                .collect(),
            unpaired.into_iter().map(name).collect(),
        ],
    }
}
