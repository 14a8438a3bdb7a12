//! The difference between every two tables of a sentence: exact counts, and the first items.

use indexmap::IndexSet;
use serde::Serialize;
use spinal_lab::{Difference, Error, Listing};

use super::{Gatherer, Part};

pub(super) const MOST_LISTED: usize = 1000;

#[derive(Serialize)]
pub(super) struct Differences {
    /// Texts repeat, so they are in the page once and referred to by place.
    texts: Vec<String>,
    pairs: Vec<Pair>,
}

#[derive(Serialize)]
struct Pair {
    left: usize,
    right: usize,
    difference: Part<PairData>,
}

#[derive(Clone, Serialize)]
pub(super) struct PairData {
    projected: bool,
    common: u64,
    only: [u64; 2],
    listed: [Vec<[usize; 3]>; 2],
}

impl Gatherer<'_> {
    /// Each table comes with its parser's place. `text` is the sentence.
    pub(super) fn differences(&mut self, text: &str, tables: Vec<(usize, Listing)>) -> Differences {
        // A table's lists against all the others are together no longer than its own.
        let most = MOST_LISTED.min(self.room / tables.len().max(1));
        let ((places, tables), mut texts): ((Vec<_>, Vec<_>), _) =
            (tables.into_iter().unzip(), IndexSet::new());
        let compared = Difference::among(tables, most, self.options).and_then(|pairs| {
            pairs
                .iter()
                .map(|(_, difference)| pair(difference, most, &mut texts))
                .collect::<Result<Vec<_>, _>>()
        });
        let compared = self.part(&format!("{text}: comparing tables"), compared);
        let sides = (0..places.len()).flat_map(|right| (0..right).map(move |left| (left, right)));
        let pairs = sides.enumerate().map(|(number, (left, right))| Pair {
            left: places[left],
            right: places[right],
            difference: match &compared {
                Part::Present(pairs) => Part::Present(pairs[number].clone()),
                Part::Absent { absent } => super::absent(absent),
            },
        });
        Differences { pairs: pairs.collect(), texts: texts.into_iter().collect() }
    }
}

pub(super) fn pair(
    difference: &Difference,
    most: usize,
    texts: &mut IndexSet<String>,
) -> Result<PairData, Error> {
    let mut listed = [Vec::new(), Vec::new()];
    for group in difference.groups() {
        let group = group?;
        for (listed, items) in listed.iter_mut().zip([group.left, group.right]) {
            let items = items.into_iter().take(most - listed.len());
            listed.extend(items.map(|item| [group.start, group.end, texts.insert_full(item).0]));
        }
    }
    listed
        .iter_mut()
        .for_each(|items| items.sort_by_key(|&[start, end, text]| (start, end, &texts[text])));
    Ok(PairData {
        projected: difference.projected,
        common: difference.common,
        only: difference.only,
        listed,
    })
}
