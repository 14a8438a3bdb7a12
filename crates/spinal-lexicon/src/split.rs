//! Sets punctuation and clitics apart from the words that they were typed against.
//!
//! A token is cut only next to a *mark*: punctuation or a clitic that the grammar knows. Of the
//! ways to cut it, the one that leaves least unknown wins, and then the one with fewest pieces.

/// A token with more places to cut is left whole, since the search is quadratic in them.
const MOST_CUTS: usize = 32;

/// A part of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece<'a> {
    /// Its spelling.
    pub text: &'a str,
    /// Whether it is punctuation or a clitic, to which the token's tag does not belong.
    pub is_mark: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Mark,
    Known,
    Unknown,
}

/// The best cutting found of the start of a token.
#[derive(Clone)]
struct Cutting<'a> {
    unknown_bytes: usize,
    pieces: Vec<Piece<'a>>,
}

impl Cutting<'_> {
    fn cost(&self) -> (usize, usize) {
        (self.unknown_bytes, self.pieces.len())
    }
}

/// The pieces of `token`, which is its own only piece if it is known. Before the last token of a
/// sentence, a full stop after an unknown or capitalised word marks an abbreviation, and stays.
///
/// ```
/// let is_known = |word: &str| ["they", "'re", "(", ","].contains(&word);
/// let pieces = spinal_lexicon::split_token("(they're,", false, is_known);
/// assert!(pieces.iter().map(|piece| piece.text).eq(["(", "they", "'re", ","]));
/// ```
pub fn split_token(token: &str, is_last: bool, is_known: impl Fn(&str) -> bool) -> Vec<Piece<'_>> {
    let whole = || vec![Piece { text: token, is_mark: false }];
    if token.chars().all(char::is_alphanumeric) || is_known(token) {
        return whole();
    }
    let cuts: Vec<usize> = cuts(token).take(MOST_CUTS + 1).collect();
    if cuts.len() > MOST_CUTS {
        return whole();
    }
    let is_title = token.chars().find(|one| one.is_alphanumeric()).is_some_and(char::is_uppercase);
    // By cut, and by the role of the piece that ends there.
    let mut best: Vec<[Option<Cutting>; 3]> = vec![Default::default(); cuts.len()];
    best[0][Role::Mark as usize] = Some(Cutting { unknown_bytes: 0, pieces: Vec::new() });
    for (to, from) in (1..cuts.len()).flat_map(|to| (0..to).map(move |from| (to, from))) {
        let text = &token[cuts[from]..cuts[to]];
        let role = role(&token[..cuts[from]], text, &token[cuts[to]..], is_known(text));
        let Some(role) = role else { continue };
        let may_follow: &[Role] = match role {
            Role::Mark if text == "." && !is_last && is_title => &[Role::Mark],
            Role::Mark if text == "." && !is_last => &[Role::Mark, Role::Known],
            Role::Mark => &[Role::Mark, Role::Known, Role::Unknown],
            Role::Known | Role::Unknown => &[Role::Mark],
        };
        let starts = may_follow.iter().filter_map(|&last| best[from][last as usize].as_ref());
        let Some(mut longer) = starts.min_by_key(|start| start.cost()).cloned() else { continue };
        longer.unknown_bytes += if role == Role::Unknown { text.len() } else { 0 };
        longer.pieces.push(Piece { text, is_mark: role == Role::Mark });
        let known = &mut best[to][role as usize];
        if known.as_ref().is_none_or(|known| longer.cost() < known.cost()) {
            *known = Some(longer);
        }
    }
    let complete = best.pop().into_iter().flatten().flatten();
    complete.min_by_key(Cutting::cost).map_or_else(whole, |cutting| cutting.pieces)
}

/// The place of the word that a sentence starts with, after any opening punctuation.
pub fn first_word<'a>(words: impl IntoIterator<Item = &'a str>) -> Option<usize> {
    words.into_iter().position(|word| word.contains(char::is_alphanumeric))
}

/// The ends of the token, each side of whatever is no letter or digit, and the start of `n't`.
fn cuts(token: &str) -> impl Iterator<Item = usize> {
    let is_cut = |&at: &usize| {
        let (before, after) = token.split_at(at);
        !before.ends_with(char::is_alphanumeric)
            || !after.starts_with(char::is_alphanumeric)
            || after_negation(after).is_some()
    };
    let is_in_negation =
        |at: usize| token.get(at.wrapping_sub(1)..).and_then(after_negation).is_some();
    let is_cut = move |at: &usize| is_cut(at) && !is_in_negation(*at);
    token.char_indices().map(|(at, _)| at).chain([token.len()]).filter(is_cut)
}

const APOSTROPHES: [char; 2] = ['\'', '’'];

fn after_negation(text: &str) -> Option<&str> {
    text.strip_prefix(['n', 'N'])?.strip_prefix(APOSTROPHES)?.strip_prefix(['t', 'T'])
}

/// What `text` can be between these parts of its token, if anything.
fn role(before: &str, text: &str, after: &str, is_known: bool) -> Option<Role> {
    let follows_word = before.ends_with(char::is_alphanumeric);
    let precedes_word = after.starts_with(char::is_alphanumeric);
    if text.contains(char::is_alphanumeric) {
        let leans_back = text.starts_with(APOSTROPHES) || after_negation(text) == Some("");
        let is_clitic =
            (follows_word && leans_back) || (precedes_word && text.ends_with(APOSTROPHES));
        return Some(match (is_known, is_clitic) {
            (true, true) => Role::Mark,
            (true, false) => Role::Known,
            (false, _) => Role::Unknown,
        });
    }
    // As in well-known, O'Neill, AT&T, .5 and 3,000.
    let belongs_to_word = match text {
        "." if after.starts_with(char::is_numeric) => true,
        "-" | "." | "'" | "’" | "/" | "&" | "_" | "@" => follows_word && precedes_word,
        "," | ":" => before.ends_with(char::is_numeric) && after.starts_with(char::is_numeric),
        _ => false,
    };
    (is_known && !belongs_to_word).then_some(Role::Mark)
}
