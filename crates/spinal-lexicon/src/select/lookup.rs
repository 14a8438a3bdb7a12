//! From the words of a sentence as they were typed to what the lexicon knows of each.

use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::Terminal;

use crate::equation::Symbol;
use crate::grammar::TagGrammar;
use crate::lexicon::{Analysis, Lexicon};
use crate::memory;
use crate::split::{first_word, split_token};

/// A word of a sentence, with its part of speech if that is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word<'a> {
    /// Its spelling.
    pub text: &'a str,
    /// Its part of speech. An empty one is none.
    pub tag: Option<&'a str>,
}

impl<'a> Word<'a> {
    /// A word with no part of speech.
    pub fn plain(text: &'a str) -> Self {
        Self { text, tag: None }
    }
}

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

impl Token {
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + 3 * memory::list(self.text.as_bytes()) + memory::list(&self.analyses)
    }
}

/// The spellings to try, in order.
fn spellings(text: &str) -> [String; 3] {
    let straight = text.replace('’', "'");
    let folded = straight.to_lowercase();
    [text.to_owned(), straight, folded]
}

/// Whether the templates or the entries name this word.
fn is_named(grammar: &TagGrammar, spelling: &str) -> bool {
    grammar.fixed_word(spelling).is_some() || grammar.lexicon.co_anchor_words.contains(spelling)
}

/// Whether `text` is a sign that is no part of any word, and so is never guessed to be one.
fn is_punctuation(text: &str) -> bool {
    const MARKS: &str = ".,;:!?()[]{}\"*…«»‹›“”„–—¡¿。、，；：！？（）「」";
    text.chars().count() == 1 && MARKS.contains(text)
}

fn is_known(grammar: &TagGrammar, text: &str) -> bool {
    let is_listed = |form: &String| grammar.lexicon.forms.contains_key(&form[..]);
    spellings(text).iter().any(|spelling| is_listed(spelling) || is_named(grammar, spelling))
}

/// The tokens of a sentence: its words, split and joined as the lexicon spells them.
pub(super) fn sentence(
    grammar: &TagGrammar,
    words: &[Word],
    budget: &Budget,
) -> Result<Vec<Token>, LimitReached> {
    if !grammar.is_lexicalised() {
        return Ok(words.iter().map(|word| fixed_token(grammar, word)).collect());
    }
    let is_known = |text: &str| is_known(grammar, text);
    // A mark that the lexicon lacks is set apart where it would hide a known word.
    let stands_alone = |piece: &str, text: &str| {
        let word = || text.trim_matches(|end: char| !end.is_alphanumeric());
        is_known(piece) || (is_punctuation(piece) && is_known(word()))
    };
    let mut pieces: Vec<(String, Option<&str>)> = Vec::with_capacity(words.len());
    for (place, &Word { text, tag }) in words.iter().enumerate() {
        budget.check_memory(pieces.len() * size_of::<Token>())?;
        // Taggers write `does n't` and `ca n't`.
        if let Some((before, _)) = pieces.last_mut()
            && grammar.lexicon.bound_endings.contains(&spellings(text)[2])
            && !is_known(text)
            && is_known(&format!("{before}{text}"))
        {
            before.push_str(text);
            continue;
        }
        let split = split_token(text, place + 1 == words.len(), |piece| stands_alone(piece, text))
            .into_iter();
        let tag = tag.filter(|tag| !tag.is_empty());
        pieces.extend(split.map(|piece| (piece.text.to_owned(), tag.filter(|_| !piece.is_mark))));
    }
    let first = first_word(pieces.iter().map(|(text, _)| &text[..]));
    let words = pieces.iter().map(|(text, tag)| Word { text, tag: *tag });
    tokens(grammar, words, first, budget)
}

/// A token for each of `words`. The one at `first` starts a sentence.
pub(super) fn tokens<'a>(
    grammar: &TagGrammar,
    words: impl Iterator<Item = Word<'a>>,
    first: Option<usize>,
    budget: &Budget,
) -> Result<Vec<Token>, LimitReached> {
    let mut bytes = 0;
    let looked_up = |(place, word)| {
        let token = token(grammar, word, first == Some(place));
        bytes += token.bytes();
        budget.check_memory(bytes).map(|()| token)
    };
    words.enumerate().map(looked_up).collect()
}

fn fixed_token(grammar: &TagGrammar, &Word { text, tag }: &Word) -> Token {
    let fixed = grammar.fixed_word(text);
    let standing = if fixed.is_some() { Standing::Known } else { Standing::Unknown };
    let (text, folded, analyses) = (text.to_owned(), String::new(), Vec::new());
    let tag = tag.filter(|tag| !tag.is_empty()).map(str::to_owned);
    Token { text, tag, folded, fixed, analyses, standing }
}

/// The analyses under each spelling that has any. A sentence's first word may owe its capital to
/// its place, so there they are all one list.
fn listed(lexicon: &Lexicon, spellings: &[String; 3], is_first: bool) -> Vec<Vec<Analysis>> {
    let mut distinct = Vec::from_iter(spellings);
    distinct.dedup();
    let lists = distinct.iter().filter_map(|spelling| lexicon.forms.get(&spelling[..])).cloned();
    if is_first { vec![lists.flatten().collect()] } else { lists.collect() }
}

fn token(grammar: &TagGrammar, word: Word, is_first: bool) -> Token {
    let lexicon = &grammar.lexicon;
    let spellings = spellings(word.text);
    let fixed = spellings.iter().find_map(|spelling| grammar.fixed_word(spelling));
    let is_named = spellings.iter().any(|spelling| is_named(grammar, spelling));
    let listed = listed(lexicon, &spellings, is_first);
    let all = listed.first().cloned().unwrap_or_default();
    let is_open = |category| !lexicon.closed.contains(&category);
    let tags = word.tag.map(|tag| grammar.parts_of_speech(tag)).unwrap_or_default();
    let guess = |wanted: &dyn Fn(Symbol) -> bool| {
        let is_bound = |ending: &String| spellings[2].ends_with(ending);
        let may_guess = !lexicon.bound_endings.iter().any(is_bound);
        let written = word.tag.and_then(|tag| grammar.symbols.get(tag));
        let tag = written.zip(tags.first().copied());
        guesses(lexicon, word.text, tag, |category| may_guess && wanted(category))
    };
    let (mut analyses, guessed) = match tags.first().map(|tag| lexicon.categories[tag]) {
        None if all.is_empty() && !is_named && !is_punctuation(word.text) => (all, guess(&is_open)),
        None => (all, Vec::new()),
        Some(category) => match with_tags(lexicon, &listed, &tags, category) {
            tagged if !tagged.is_empty() => (tagged, Vec::new()),
            _ if all.is_empty() => (all, guess(&|other| other == category)),
            none if !lexicon.defaults.contains_key(&category) => (none, Vec::new()),
            // Tag sets disagree, above all on function words, so a tag that fits no reading of a
            // known word takes none away.
            _ => (all, guess(&|other| other == category && is_open(other))),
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

/// The analyses with each of `tags`, under the first spelling that has any. For the first tag,
/// those of its `category` will do if it has none.
fn with_tags(
    lexicon: &Lexicon,
    listed: &[Vec<Analysis>],
    tags: &[Symbol],
    category: Symbol,
) -> Vec<Analysis> {
    let first_with = |wanted: &dyn Fn(&Analysis) -> bool| {
        let narrowed =
            |all: &Vec<Analysis>| all.iter().filter(|one| wanted(one)).cloned().collect();
        listed.iter().map(narrowed).find(|found: &Vec<_>| !found.is_empty())
    };
    let mut exact = tags.iter().map(|&tag| first_with(&|analysis| analysis.tag == tag));
    let is_akin = |analysis: &Analysis| lexicon.lemma(analysis.lemma).category == category;
    let main = exact.next().flatten().or_else(|| first_with(&is_akin));
    main.into_iter().chain(exact.flatten()).flatten().collect()
}

/// The default analyses of `text` in the categories that `wanted` accepts. `tag` is its tag as
/// written, and the part of speech that this stands for first.
fn guesses(
    lexicon: &Lexicon,
    text: &str,
    tag: Option<(Symbol, Symbol)>,
    wanted: impl Fn(Symbol) -> bool,
) -> Vec<Analysis> {
    let mut analyses = Vec::new();
    for (&category, &lemma) in lexicon.defaults.iter().filter(|pair| wanted(*pair.0)) {
        let is_name = |name: &Symbol| {
            text.starts_with(char::is_uppercase) && lexicon.categories[name] == category
        };
        let has_guesses = |tag| lexicon.guesses.iter().any(|guess| guess.tag == tag);
        let tag = match tag {
            Some((written, _)) if written != category && has_guesses(written) => written,
            Some((_, meant)) if meant != category => meant,
            _ => lexicon.name_tag.filter(is_name).unwrap_or(category),
        };
        let fitting = lexicon.guesses.iter().filter(|g| g.tag == tag && text.ends_with(&g.ending));
        let mut features: Vec<_> = fitting.map(|guess| guess.features.clone()).collect();
        features.resize(features.len().max(1), SmallVec::new());
        analyses.extend(features.into_iter().map(|features| Analysis { lemma, tag, features }));
    }
    analyses
}
