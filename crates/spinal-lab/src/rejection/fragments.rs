//! The fewest phrases that cover a sentence.

use std::ops::Range;

use super::Fragment;

impl Fragment {
    pub(super) fn new(sentence: &[String], words: Range<usize>, category: Option<&str>) -> Self {
        let category = category.map(str::to_owned);
        Self { position: words.start, words: sentence[words].to_vec(), category }
    }
}

/// A word may stand alone. Of equally short covers, that with fewest such words is taken, and then
/// that whose first fragments are longest.
pub(super) fn fewest(sentence: &[String], phrases: &[(&str, Range<usize>)]) -> Vec<Fragment> {
    let mut starting = vec![Vec::new(); sentence.len()];
    for (category, words) in phrases {
        starting[words.start].push((words.end, Some(*category)));
    }
    // By position, the best cover of the rest: its fragments and lone words, and its first fragment.
    let mut best = vec![((0, 0), sentence.len(), None); sentence.len() + 1];
    for (start, phrases) in starting.into_iter().enumerate().rev() {
        let covers = phrases.into_iter().chain([(start + 1, None)]).map(|(end, category)| {
            let (fragments, lone) = best[end].0;
            ((fragments + 1, lone + usize::from(category.is_none())), end, category)
        });
        let least = covers.min_by_key(|&(cost, end, _)| (cost, std::cmp::Reverse(end)));
        best[start] = least.expect("a word may stand alone");
    }
    let starts = std::iter::successors(Some(0), |&start| Some(best[start].1));
    let starts = starts.take_while(|&start| start < sentence.len());
    starts.map(|start| Fragment::new(sentence, start..best[start].1, best[start].2)).collect()
}
