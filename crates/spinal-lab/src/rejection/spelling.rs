//! The known words that an unknown one may be a slip for.

/// The nearest few of `known`, if they are within a third of the word's letters or differ in case.
pub(super) fn near_spellings(word: &str, known: Vec<&str>) -> Vec<String> {
    const SHOWN: usize = 3;
    let (word, letters) = (word.to_lowercase(), word.chars().count());
    let allowed = (letters + 1) / 3;
    let alike_in_length =
        known.into_iter().filter(|other| other.chars().count().abs_diff(letters) <= allowed);
    let mut near: Vec<_> = alike_in_length
        .map(|other| (strsim::osa_distance(&word, &other.to_lowercase()), other))
        .collect();
    near.retain(|&(distance, _)| distance <= allowed.min(3));
    near.sort_unstable();
    near.into_iter().take(SHOWN).map(|(_, other)| other.to_owned()).collect()
}
