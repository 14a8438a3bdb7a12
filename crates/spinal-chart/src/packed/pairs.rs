//! Sets of pairs of a head and a gap, in which heads that have the same gaps share one row.

use smallvec::SmallVec;
use spinal_deduce::{IdSet, Semilattice};

use super::entry::Rows;

/// The union of some products of heads and gaps. None is empty, and no two share a head or have
/// equal gaps.
#[derive(Clone, Default)]
pub(super) struct Pairs(SmallVec<[Rows; 1]>);

impl Pairs {
    /// Each of `heads` with each of `gaps`.
    pub(super) fn product(heads: IdSet, gaps: IdSet) -> Self {
        let mut pairs = Self::default();
        pairs.push(heads, gaps);
        pairs
    }

    /// Adds heads that are not yet in it.
    fn push(&mut self, heads: IdSet, gaps: IdSet) {
        if heads.is_empty() || gaps.is_empty() {
            return;
        }
        match self.0.iter_mut().find(|known| known.gaps == gaps) {
            Some(known) => known.heads.join(&heads),
            None => self.0.push(Rows { heads, gaps }),
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (u32, u32)> {
        self.0.iter().flat_map(|Rows { heads, gaps }| {
            heads.iter().flat_map(|head| gaps.iter().map(move |gap| (head, gap)))
        })
    }

    /// The pairs whose gap is one of `gaps`.
    pub(super) fn within(&self, gaps: &IdSet) -> Self {
        let mut within = Self::default();
        self.0
            .iter()
            .for_each(|rows| within.push(rows.heads.clone(), rows.gaps.intersection(gaps)));
        within
    }

    /// The heads that have one of `gaps`.
    pub(super) fn heads_with(&self, gaps: &IdSet) -> IdSet {
        let mut heads = IdSet::EMPTY;
        self.0
            .iter()
            .filter(|rows| rows.gaps.intersects(gaps))
            .for_each(|rows| heads.join(&rows.heads));
        heads
    }
}

impl Semilattice for Pairs {
    fn join(&mut self, other: &Self) {
        for Rows { heads, gaps } in &other.0 {
            let (mut unplaced, mut grown) = (heads.clone(), Vec::new());
            for known in self.0.iter_mut().filter(|known| known.heads.intersects(heads)) {
                unplaced = unplaced.minus(&known.heads);
                if !gaps.is_subset(&known.gaps) {
                    let mut more = known.gaps.clone();
                    more.join(gaps);
                    grown.push((known.heads.intersection(heads), more));
                    known.heads = known.heads.minus(heads);
                }
            }
            self.0.retain(|known| !known.heads.is_empty());
            grown.into_iter().for_each(|(heads, gaps)| self.push(heads, gaps));
            self.push(unplaced, gaps.clone());
        }
    }

    fn minus(&self, known: &Self) -> Self {
        let mut news = Self::default();
        for Rows { heads, gaps } in &self.0 {
            let mut unknown = heads.clone();
            for known in known.0.iter().filter(|known| known.heads.intersects(heads)) {
                unknown = unknown.minus(&known.heads);
                news.push(known.heads.intersection(heads), gaps.minus(&known.gaps));
            }
            news.push(unknown, gaps.clone());
        }
        news
    }

    fn is_bottom(&self) -> bool {
        self.0.is_empty()
    }

    fn facts(&self) -> usize {
        self.0.iter().map(|rows| rows.heads.len() * rows.gaps.len()).sum()
    }

    fn heap_bytes(&self) -> usize {
        self.0.iter().map(|rows| size_of::<Rows>() + rows.heap_bytes()).sum()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn listed(pairs: &Pairs) -> BTreeSet<(u32, u32)> {
        let listed: BTreeSet<_> = pairs.iter().collect();
        assert_eq!((pairs.facts(), pairs.is_bottom()), (listed.len(), listed.is_empty()));
        listed
    }

    #[test]
    fn pairs_behave_as_a_plain_set() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut ids = || (0..random.usize(..5)).map(|_| random.u32(..6) * 30).collect::<IdSet>();
        for _ in 0..300 {
            let (mut older, mut pairs) = (Pairs::default(), Pairs::default());
            for _ in 0..8 {
                let mut more = Pairs::product(ids(), ids());
                more.join(&older);
                let (before, added) = (listed(&pairs), listed(&more));
                assert_eq!(listed(&more.minus(&pairs)), &added - &before);
                pairs.join(&more);
                assert_eq!(listed(&pairs), &before | &added);

                let (gaps, mut kept) = (ids(), listed(&pairs));
                kept.retain(|&(_, gap)| gaps.contains(gap));
                assert_eq!(listed(&pairs.within(&gaps)), kept);
                let heads: BTreeSet<_> = kept.iter().map(|&(head, _)| head).collect();
                assert!(pairs.heads_with(&gaps).iter().eq(heads));
                older = Pairs::product(ids(), gaps);
            }
        }
    }
}
