//! Bare terminals that are spelled like nonterminals: misspelt, punctuated or run together.
//!
//! Near names are found by hashing each name with one character left out, so the cost is linear.

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_grammar::DenseId;

use super::slips::Slip;
use super::written::{File, Rule, Symbol};
use crate::lex;

/// Longer names are not compared, in bytes.
const LONGEST: usize = 40;
/// Names that are hardly ever words.
const CATEGORIES: &str =
    "Noun Verb Det Adj Adv Prep Pron Pro Conj Aux Comp Nom Nominal AP AdjP AdvP NP VP PP DP CP";

pub(super) struct Spellings<'a> {
    file: &'a File,
    is_word: &'a [bool],
    /// Whether the symbol is the start symbol or on some right side.
    is_used: Vec<bool>,
    /// Words that stand in a production of the nonterminal with their name, as in `Det -> det`.
    namesakes: FxHashSet<Symbol>,
    by_lower_case: FxHashMap<String, Symbol>,
    by_omission: FxHashMap<String, Symbol>,
    /// Whether any right side has two symbols.
    has_spaces: bool,
    /// Whether the terminals are words of a language, and not just letters.
    has_long_words: bool,
    /// Whether, outside lists of words, few terminals have capitals.
    capitals_are_rare: bool,
    has_angled_names: bool,
}

impl<'a> Spellings<'a> {
    /// `is_listed` tells whether a rule's left side has nothing but single words on its right.
    pub(super) fn new(
        file: &'a File,
        is_word: &'a [bool],
        start: Symbol,
        is_listed: impl Fn(&Rule) -> bool,
    ) -> Self {
        let name = |symbol| file.symbols.name(symbol);
        let mut is_used = vec![false; is_word.len()];
        is_used[start.index()] = true;
        let (mut namesakes, mut capitalised) = (FxHashSet::default(), FxHashSet::default());
        for rule in &file.rules {
            for symbol in rule.children().map(|child| child.symbol) {
                is_used[symbol.index()] = true;
                if is_word[symbol.index()] && name(symbol).starts_with(char::is_uppercase) {
                    capitalised.extend((!is_listed(rule)).then_some(symbol));
                } else if name(symbol).eq_ignore_ascii_case(name(rule.head.symbol)) {
                    namesakes.insert(symbol);
                }
            }
        }
        let (mut by_lower_case, mut by_omission) = (FxHashMap::default(), FxHashMap::default());
        let (mut lower_case, mut has_long_words, mut has_angled_names) = (0, false, false);
        for (symbol, name) in file.symbols.iter().filter(|(_, name)| name.len() <= LONGEST) {
            if is_word[symbol.index()] {
                let is_plain =
                    name.chars().all(|next| next.is_alphabetic() && !next.is_uppercase());
                lower_case += usize::from(is_plain || name.chars().all(char::is_numeric));
                has_long_words |= is_plain && name.chars().count() > 2;
            } else {
                has_angled_names |= is_angled(name);
                by_lower_case.entry(name.to_lowercase()).or_insert(symbol);
                omissions(name)
                    .for_each(|shorter| _ = by_omission.entry(shorter).or_insert(symbol));
            }
        }
        Self {
            file,
            is_word,
            is_used,
            namesakes,
            by_lower_case,
            by_omission,
            has_spaces: file.rules.iter().any(|rule| rule.body.len() > 1),
            has_long_words,
            capitals_are_rare: capitalised.len() <= lower_case,
            has_angled_names,
        }
    }

    fn nonterminal(&self, name: &str) -> Option<Symbol> {
        self.file.symbols.get(name).filter(|symbol| !self.is_word[symbol.index()])
    }

    /// What `word` may be meant as. One that `is_listed` among words, like `Sam` or `herb`, is
    /// suspect only if it would put to use a nonterminal that nothing uses.
    pub(super) fn slip(&self, word: Symbol, is_listed: bool) -> Option<Slip> {
        let name = self.file.symbols.name(word);
        if name.len() > LONGEST {
            return None;
        }
        let is_trusted = is_listed && self.has_spaces && self.has_long_words;
        let is_suspect = |symbol: Symbol| !is_trusted || !self.is_used[symbol.index()];
        if self.is_punctuated(name, is_listed) {
            return Some(Slip::Punctuated);
        }
        let near = self.near(word, is_listed).filter(|&near| is_suspect(near));
        let pieces = self.pieces(name).filter(|pieces| {
            pieces.iter().filter_map(|piece| self.nonterminal(piece)).any(is_suspect)
        });
        let misspelt = |near| Slip::Misspelt(self.file.symbols.name(near).to_owned());
        match (near, pieces) {
            (Some(near), _) if self.file.symbols.name(near).chars().count() > 1 => {
                Some(misspelt(near))
            }
            (_, Some(pieces)) => Some(Slip::RunTogether(pieces.join(" "))),
            (Some(_), None) => Some(Slip::Undefined),
            (None, None) => {
                let is_category = !is_listed
                    && self.capitals_are_rare
                    && CATEGORIES.split(' ').any(|known| known == name);
                (is_category || (self.has_angled_names && is_angled(name)))
                    .then_some(Slip::Undefined)
            }
        }
    }

    /// `(D)`, `N+`, `<NP>`, `(very)`, `y;` or `a*`, but not `Mr.`, `C++` or `'s`.
    fn is_punctuated(&self, name: &str, is_listed: bool) -> bool {
        let stem = name.trim_matches(|end| "(){}<>⟨⟩«»‹›`´*∗+?;,.:$".contains(end));
        let Some((before, after)) = name.split_once(stem).filter(|_| !stem.is_empty()) else {
            return false;
        };
        let is_known = self.file.symbols.get(stem).is_some();
        let is_letter = stem.chars().count() == 1;
        if stem == name || !stem.contains(char::is_alphanumeric) {
            false
        } else if self.nonterminal(stem).is_some() || lex::is_epsilon(stem) {
            !(is_listed && self.has_long_words && ["++", "."].contains(&after))
        } else if before.starts_with(['(', '{', '«', '‹', '`', '´']) {
            true
        } else {
            [";", ","].contains(&after)
                || (before.is_empty() && after.starts_with(')'))
                || (["*", "∗", "+", "?"].contains(&after) && !is_listed && (is_known || is_letter))
        }
    }

    /// The nonterminal that `word` may be a slip for.
    fn near(&self, word: Symbol, is_listed: bool) -> Option<Symbol> {
        let name = self.file.symbols.name(word);
        let length = name.chars().count();
        if length > 1
            && !self.namesakes.contains(&word)
            && let Some(&same) = self.by_lower_case.get(&name.to_lowercase())
        {
            // `number -> NUMBER` is how other tools name their tokens.
            let is_token = !name.contains(char::is_lowercase) && !self.capitals_are_rare;
            let is_named_after = self.file.symbols.name(same).starts_with(char::is_lowercase)
                && is_listed
                && self.is_used[same.index()];
            return (!is_token && !is_named_after).then_some(same);
        }
        let has_capital = name.starts_with(char::is_uppercase);
        let is_english = name == "I" || (name == "A" && self.has_long_words);
        let may_be_name = match has_capital {
            true => self.capitals_are_rare && !is_english && (!is_listed || length > 2),
            false => length > 2 && name.starts_with(char::is_alphabetic),
        };
        let mut candidates = omissions(name).filter_map(|key| self.by_omission.get(&key).copied());
        may_be_name.then(|| {
            candidates.find(|&other| {
                // Many short words are near a short name.
                let is_telling = has_capital || length > 3 || !self.is_used[other.index()];
                let other = self.file.symbols.name(other);
                let is_word_and_letter = other.len() == 1 && name.ends_with(char::is_lowercase);
                other.starts_with(char::is_uppercase) == has_capital
                    && is_telling
                    && !is_word_and_letter
                    && strsim::osa_distance(name, other) == 1
            })
        })?
    }

    /// `name` cut into nonterminals and what lies between them, if it looks like `aSb` or `NPVP`.
    fn pieces<'n>(&self, name: &'n str) -> Option<Vec<&'n str>> {
        let (mut pieces, mut rest, mut run) = (Vec::new(), name, 0);
        let mut nonterminals = 0;
        while let Some(first) = rest.chars().next() {
            let may_start = first.is_uppercase() || first == '<';
            let ends =
                (1..=rest.len()).rev().filter(|&end| may_start && rest.is_char_boundary(end));
            let found = ends.into_iter().find(|&end| self.nonterminal(&rest[..end]).is_some());
            run = if found.is_none() && first.is_alphabetic() { run + 1 } else { 0 };
            if found.is_none() && (first.is_uppercase() || "_'".contains(first) || run > 4) {
                return None;
            }
            nonterminals += usize::from(found.is_some());
            let (piece, after) = rest.split_at(found.unwrap_or(first.len_utf8()));
            pieces.push(piece);
            rest = after;
        }
        // `Sam` is a name, unless `a` and `m` are terminals or nothing is ever set apart.
        let is_like_a_name = nonterminals == 1 && name.starts_with(char::is_uppercase);
        let is_letter = |piece: &&str| {
            self.file.symbols.get(piece).is_some()
                || !piece.starts_with(char::is_alphanumeric)
                || (!self.has_spaces && pieces.len() < 4)
                || "abcdxyz01".contains(piece)
        };
        let is_plausible = if is_like_a_name {
            pieces.iter().all(is_letter)
                && !(self.has_long_words
                    && self.has_spaces
                    && !name.contains(['+', '*', '/', '(', '=', ',']))
        } else {
            nonterminals > 0 && !(self.has_spaces && self.has_long_words && run > 1)
        };
        is_plausible.then_some(pieces)
    }
}

fn is_angled(name: &str) -> bool {
    name.len() > 2 && name.starts_with('<') && name.ends_with('>')
}

/// `name`, and `name` without each of its characters.
fn omissions(name: &str) -> impl Iterator<Item = String> {
    let without =
        |(at, left_out): (usize, char)| [&name[..at], &name[at + left_out.len_utf8()..]].concat();
    [name.to_owned()].into_iter().chain(name.char_indices().map(without))
}
