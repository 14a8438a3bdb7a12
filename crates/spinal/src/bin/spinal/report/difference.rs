//! The difference between every two tables of a sentence: exact counts, and the first items.

use serde_json::{Value, json};
use spinal_lab::experiment::{ComparedTable, PairDifference};

use super::Gatherer;
use super::pool::Pool;

const MOST_LISTED: usize = 1000;

impl Gatherer<'_> {
    /// `tables` has a place for each parser. `text` is the sentence, for standard error.
    pub(super) fn differences(&mut self, text: &str, tables: &[Option<ComparedTable>]) -> Value {
        let tables: Vec<_> = tables
            .iter()
            .enumerate()
            .filter_map(|(place, table)| Some((place, table.as_ref()?)))
            .collect();
        // A table's lists against all the others are together no longer than its own.
        let most = MOST_LISTED.min(self.extent.items / tables.len().max(1));
        let (mut pool, mut pairs) = (Pool::default(), Vec::new());
        for (earlier, &(right, right_table)) in tables.iter().enumerate() {
            for &(left, left_table) in &tables[..earlier] {
                let difference = left_table.difference(right_table).map(|difference| {
                    let PairDifference { projected, common, only } = difference;
                    let counts = only.each_ref().map(Vec::len);
                    let listed = only.map(|keys| {
                        let keys = keys.into_iter().take(most);
                        keys.map(|((start, end), key)| [*start, *end, pool.place(key)])
                            .collect::<Vec<_>>()
                    });
                    json!({
                        "projected": projected,
                        "common": common,
                        "only": counts,
                        "listed": listed,
                    })
                });
                let difference = self.part(&format!("{text}: comparing tables"), difference);
                pairs.push(json!({"left": left, "right": right, "difference": difference}));
            }
        }
        json!({"texts": pool.texts, "pairs": pairs})
    }
}
