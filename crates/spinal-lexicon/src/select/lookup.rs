//! What the lexicon knows of each word of a sentence.

use smallvec::SmallVec;
use spinal_grammar::Terminal;

use super::Word;
use crate::TagGrammar;
use crate::equation::Symbol;
use crate::lexicon::{Analysis, Lexicon};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    Known,
    Guessed,
    Unknown,
}

/// A word, looked up.
#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) text: String,
    pub(super) tag: Option<String>,
    /// The last spelling to try: in lower case, with straight apostrophes.
    pub(super) folded: String,
    /// The fixed word of the templates that it matches.
    pub(super) fixed: Option<Terminal>,
    pub(super) analyses: Vec<Analysis>,
    pub(super) standing: Standing,
}

/// The spellings to try, in order.
fn spellings(text: &str) -> [String; 3] {
    let straight = text.replace('’', "'");
    let folded = straight.to_lowercase();
    [text.to_owned(), straight, folded]
}

pub(super) fn tokens(grammar: &TagGrammar, words: &[Word]) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(words.len());
    for &word in words {
        if !grammar.is_lexicalised() {
            let fixed = grammar.fixed_word(word.text);
            let standing = if fixed.is_some() { Standing::Known } else { Standing::Unknown };
            let (text, folded, analyses) = (word.text.to_owned(), String::new(), Vec::new());
            tokens.push(Token { text, tag: None, folded, fixed, analyses, standing });
        } else if let Some((stem, clitic)) = split_clitic(&grammar.lexicon, word.text) {
            tokens.push(token(grammar, Word { text: stem, ..word }));
            tokens.push(token(grammar, Word::plain(clitic)));
        } else {
            tokens.push(token(grammar, word));
        }
    }
    tokens
}

fn split_clitic<'a>(lexicon: &Lexicon, text: &'a str) -> Option<(&'a str, &'a str)> {
    let ending = |clitic: &String| {
        let (start, _) = text.char_indices().nth_back(clitic.chars().count().checked_sub(1)?)?;
        (start > 0 && spellings(&text[start..]).contains(clitic)).then(|| text.split_at(start))
    };
    let is_known = || spellings(text).iter().any(|form| lexicon.forms.contains_key(&form[..]));
    lexicon.clitics.iter().find_map(ending).filter(|_| !is_known())
}

/// The analyses of a form: those listed, or else those of a listed form with a suffix.
fn analyses(lexicon: &Lexicon, form: &str) -> Vec<Analysis> {
    if let Some(listed) = lexicon.forms.get(form) {
        return listed.clone();
    }
    let mut found = Vec::new();
    for suffix in &lexicon.suffixes {
        let stem = form.strip_suffix(&suffix.spelling).and_then(|stem| lexicon.forms.get(stem));
        for analysis in stem.into_iter().flatten() {
            if lexicon.lemma(analysis.lemma).category == suffix.category {
                let features = analysis.features.iter().chain(&suffix.features).copied().collect();
                found.push(Analysis { features, ..*analysis });
            }
        }
    }
    found
}

/// The default analyses of the categories that `wanted` accepts.
fn guesses(lexicon: &Lexicon, wanted: impl Fn(Symbol) -> bool) -> Vec<Analysis> {
    let defaults = lexicon.defaults.iter().filter(|&(&category, _)| wanted(category));
    defaults.map(|(&tag, &lemma)| Analysis { lemma, tag, features: SmallVec::new() }).collect()
}

fn token(grammar: &TagGrammar, word: Word) -> Token {
    let lexicon = &grammar.lexicon;
    let spellings = spellings(word.text);
    let fixed = spellings.iter().find_map(|spelling| grammar.fixed_word(spelling));
    let is_named = fixed.is_some()
        || spellings.iter().any(|spelling| lexicon.co_anchor_words.contains(&spelling[..]));
    let listed = spellings.each_ref().map(|spelling| analyses(lexicon, spelling));
    let all = listed.iter().find(|found| !found.is_empty()).cloned().unwrap_or_default();
    let is_open = |category| !lexicon.closed.contains(&category);
    // A tag that the grammar does not have says nothing.
    let tag = word.tag.and_then(|tag| grammar.symbols.get(tag));
    let tag = tag.and_then(|tag| Some((tag, *lexicon.categories.get(&tag)?)));
    let (mut analyses, guessed) = match tag {
        None if all.is_empty() && !is_named => (all, guesses(lexicon, is_open)),
        None => (all, Vec::new()),
        Some((tag, category)) => match with_tag(lexicon, &listed, tag, category) {
            Some(tagged) => (tagged, Vec::new()),
            None if all.is_empty() => (all, guesses(lexicon, |other| other == category)),
            None if !lexicon.defaults.contains_key(&category) => (Vec::new(), Vec::new()),
            // Tag sets disagree, above all on function words, so a tag that fits no reading of a
            // known word takes none away.
            None => (all, guesses(lexicon, |other| other == category && is_open(other))),
        },
    };
    let standing =
        if is_named || analyses.iter().any(|one| lexicon.entries(one.lemma).next().is_some()) {
            Standing::Known
        } else if guessed.is_empty() {
            Standing::Unknown
        } else {
            Standing::Guessed
        };
    analyses.extend(guessed);
    let [text, _, folded] = spellings;
    Token { text, tag: word.tag.map(str::to_owned), folded, fixed, analyses, standing }
}

/// The analyses with this tag, under the first spelling that has any; or else with its category.
fn with_tag(
    lexicon: &Lexicon,
    listed: &[Vec<Analysis>],
    tag: Symbol,
    category: Symbol,
) -> Option<Vec<Analysis>> {
    let first_with = |wanted: &dyn Fn(&Analysis) -> bool| {
        let narrowed =
            |all: &Vec<Analysis>| all.iter().filter(|one| wanted(one)).cloned().collect();
        listed.iter().map(narrowed).find(|found: &Vec<_>| !found.is_empty())
    };
    first_with(&|analysis| analysis.tag == tag)
        .or_else(|| first_with(&|analysis| lexicon.lemma(analysis.lemma).category == category))
}
