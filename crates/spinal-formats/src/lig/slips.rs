//! Bare terminals that were probably meant as something else.
//!
//! In a file that quotes nothing, any name without a production is a word, so a slip gives another
//! grammar and no error. Each test here asks for evidence beyond a token's spelling wherever sound
//! grammars have that spelling too: `E -> E / T`, `Value -> true | null`, `Name -> Sam`.

use rustc_hash::FxHashMap;
use spinal_grammar::DenseId;

use super::spelling::Spellings;
use super::written::{File, Member, Mention, Rule, Symbol};
use crate::lookalike::{
    EmptyMark, WRITE_EPSILON, WRITE_HASH, empty_mark, is_weight, starts_comment,
};
use crate::{Diagnostics, Severity, Source, lex};

const BARS: [&str; 12] = ["∣", "│", "┃", "¦", "｜", "ǀ", "⏐", "⎮", "❘", "∥", r"\mid", r"\vert"];

/// What a token may have been meant as.
pub(super) enum Slip {
    Empty,
    Weight,
    Bar,
    Comment,
    Terminator,
    Shorthand,
    Punctuated,
    RunTogether(String),
    Misspelt(String),
    Undefined,
}

impl Slip {
    /// What `token` looks like, wherever it stands.
    pub(super) fn by_spelling(token: &str) -> Option<Self> {
        let is_bar = BARS.contains(&token.trim_matches('$'));
        let is_terminator = [";", ".", ",", r"\\"].contains(&token);
        (empty_mark(token).map(|_| Self::Empty))
            .or(is_weight(token).then_some(Self::Weight))
            .or(is_bar.then_some(Self::Bar))
            .or(starts_comment(token).then_some(Self::Comment))
            .or(is_terminator.then_some(Self::Terminator))
    }

    fn contrast(&self) -> &'static str {
        match self {
            Self::Empty => "not as the empty string",
            Self::Weight => "not as a weight",
            Self::Bar => "not as the bar between alternatives",
            Self::Comment => "not as the start of a comment",
            Self::Terminator => "not as the end of a production",
            Self::Shorthand => "not as a range of words",
            Self::Punctuated => "with its punctuation",
            Self::RunTogether(_) => "not as several symbols",
            Self::Misspelt(_) | Self::Undefined => "since it has no production",
        }
    }

    pub(super) fn advice(&self) -> String {
        match self {
            Self::Empty => WRITE_EPSILON,
            Self::Weight => crate::weight::WRITE_WEIGHT,
            Self::Bar => "write `|` between alternatives",
            Self::Comment => WRITE_HASH,
            Self::Terminator => "a production ends with its line, and needs no mark there",
            Self::Shorthand => "write out each alternative",
            Self::Punctuated => {
                "only spaces separate symbols, and options and repetitions must be written out"
            }
            Self::RunTogether(apart) => return format!("write `{apart}`"),
            Self::Misspelt(near) => return format!("did you mean `{near}`?"),
            Self::Undefined => "give it one",
        }
        .to_owned()
    }
}

/// The right sides of one nonterminal.
#[derive(Clone, Copy, Default)]
struct Alternatives {
    all: usize,
    /// Those that are one word.
    words: usize,
    /// Those of the words that are letters of another script, or LaTeX commands.
    exotic: usize,
}

/// How a file uses a symbol on its right sides.
#[derive(Clone, Copy, Default)]
struct Uses {
    beside_others: bool,
    /// Whether it ever comes before anything that may start a comment.
    outside_comments: bool,
}

pub(super) struct Slips<'a> {
    source: &'a Source,
    file: &'a File,
    is_word: &'a [bool],
    alternatives: Vec<Alternatives>,
    uses: Vec<Uses>,
    /// The character that ends every line of productions, if one does.
    terminator: Option<char>,
    has_alternatives: bool,
    /// Whether its writer is known to write ε.
    has_epsilon: bool,
    /// Whether its words are single characters, as in a textbook, but for any that may mean ε.
    has_only_letters: bool,
}

impl<'a> Slips<'a> {
    /// `is_word` tells which symbols are bare terminals.
    pub(super) fn new(source: &'a Source, file: &'a File, is_word: &'a [bool]) -> Self {
        let mut alternatives = vec![Alternatives::default(); is_word.len()];
        let mut uses = vec![Uses::default(); is_word.len()];
        for rule in &file.rules {
            let of_head = &mut alternatives[rule.head.symbol.index()];
            of_head.all += 1;
            let mut in_comment = false;
            for Mention { symbol, span, .. } in rule.children() {
                let (token, uses) = (&source.text()[span.clone()], &mut uses[symbol.index()]);
                in_comment |= starts_comment(token);
                uses.outside_comments |= !in_comment;
                uses.beside_others |= rule.body.len() > 1;
                if rule.body.len() == 1 && is_word[symbol.index()] {
                    of_head.words += 1;
                    of_head.exotic += usize::from(is_exotic(token));
                }
            }
        }
        let lines = file.rules.chunk_by(|one, next| one.head.span == next.head.span);
        let mut ends =
            lines.map(|line| source.text()[line[line.len() - 1].span.clone()].chars().next_back());
        let terminator = ends.next().flatten().filter(|&end| ends.all(|other| other == Some(end)));
        let has_alternatives = alternatives.iter().any(|of_head| of_head.all > 1);
        let has_epsilon = file.members().any(|member| matches!(member, Member::Empty(_)));
        let mut words = file.symbols.iter().filter(|(symbol, _)| is_word[symbol.index()]);
        let has_only_letters =
            words.all(|(_, word)| word.chars().count() == 1 || empty_mark(word).is_some());
        Self {
            source,
            file,
            is_word,
            alternatives,
            uses,
            terminator,
            has_alternatives,
            has_epsilon,
            has_only_letters,
        }
    }

    fn token(&self, member: &Member) -> &'a str {
        &self.source.text()[member.span().clone()]
    }

    fn words<'r>(&self, rule: &'r Rule) -> impl Iterator<Item = (usize, &'r Mention)> {
        let named = rule.body.iter().map(Member::mention).enumerate();
        let named = named.filter_map(|(place, mention)| Some((place, mention?)));
        named.filter(|(_, mention)| self.is_word[mention.symbol.index()])
    }

    /// The words that can only mean ε: other fonts of it, always alone, and in no list of letters.
    pub(super) fn epsilons(&self) -> Vec<Symbol> {
        let mut verdicts = FxHashMap::default();
        for rule in self.file.rules.iter().filter(|rule| rule.body.len() == 1) {
            if let Some((_, word)) = self.words(rule).next()
                && empty_mark(self.token(&rule.body[0])) == Some(EmptyMark::Epsilon)
            {
                *verdicts.entry(word.symbol).or_insert(true) &= !self.uses[word.symbol.index()]
                    .beside_others
                    && self.alternatives[rule.head.symbol.index()].exotic == 1;
            }
        }
        verdicts.into_iter().filter_map(|(symbol, is_empty)| is_empty.then_some(symbol)).collect()
    }

    /// Warns once of each word that looks like a slip, and of comments that look like symbols.
    pub(super) fn warn(&self, start: Symbol, warnings: &mut Diagnostics) {
        let is_listed = |rule: &Rule| {
            let Alternatives { all, words, .. } = self.alternatives[rule.head.symbol.index()];
            all == words
        };
        let spellings = Spellings::new(self.file, self.is_word, start, is_listed);
        let mut warned = vec![false; self.is_word.len()];
        let mut spelled = vec![[false; 2]; self.is_word.len()];
        for (number, rule) in self.file.rules.iter().enumerate() {
            // Prose, unlike an operand, has words that no production needs.
            let last_prose = self.words(rule).filter(|(_, word)| {
                !self.uses[word.symbol.index()].outside_comments
                    && self.file.symbols.name(word.symbol).contains(char::is_alphabetic)
            });
            let last_prose = last_prose.last().map(|(place, _)| place);
            for (place, Mention { symbol, span, .. }) in self.words(rule) {
                if warned[symbol.index()] {
                    continue;
                }
                let token = &self.source.text()[span.clone()];
                let listed = is_listed(rule);
                let is_new =
                    !std::mem::replace(&mut spelled[symbol.index()][listed as usize], true);
                let is_comment = starts_comment(token) && last_prose >= Some(place);
                let slip = (self.by_place(number, place))
                    .or(is_comment.then_some(Slip::Comment))
                    .or_else(|| is_new.then(|| spellings.slip(*symbol, listed))?);
                let Some(slip) = slip else { continue };
                warned[symbol.index()] = true;
                warnings.push_with(Severity::Warning, || {
                    let message = format!("`{token}` is read as a word, {}", slip.contrast());
                    let help =
                        format!("{} (if the word is meant, quote every terminal)", slip.advice());
                    self.source.warning(span.clone(), message).with_help(help)
                });
            }
        }
        self.warn_of_comments(warnings);
    }

    /// What the word at `place` of a rule may be, given what stands around it.
    fn by_place(&self, number: usize, place: usize) -> Option<Slip> {
        let Rule { head, body, .. } = &self.file.rules[number];
        let (token, siblings) = (self.token(&body[place]), self.alternatives[head.symbol.index()]);
        let is_alone = body.len() == 1;
        let is_empty = match empty_mark(token) {
            Some(EmptyMark::Epsilon) => !is_alone || siblings.exotic == 1,
            Some(EmptyMark::Sign) => is_alone && !(is_exotic(token) && siblings.exotic > 1),
            Some(EmptyMark::Word) => {
                let is_listed =
                    siblings.words > if token.len() > 2 && self.has_only_letters { 2 } else { 1 };
                let is_rare = ["empty", "lambda", "_", "∅"]
                    .iter()
                    .any(|rare| token.eq_ignore_ascii_case(rare));
                let is_fifth_letter = token == "e" && self.file.symbols.get("d").is_some();
                is_alone
                    && siblings.all > 1
                    && !is_listed
                    && !self.has_epsilon
                    && !is_fifth_letter
                    && (is_rare || self.has_only_letters)
            }
            None => false,
        };
        let stuck = token.rfind(['(', '{', '<', ':']).map(|at| &token[at..]);
        let is_weight = (!is_alone && is_weight(token))
            || stuck.is_some_and(|end| end.contains('.') && is_weight(end));
        let around = &body[place.saturating_sub(1)..body.len().min(place + 2)];
        let beside_empty = around.iter().any(|member| matches!(member, Member::Empty(_)));
        let is_last = place + 1 == body.len();
        let separates = ["/", ",", "+", "!", "I", "or"].contains(&token) && place > 0 && !is_last;
        let is_bar = BARS.iter().any(|&bar| {
            if token == bar {
                !is_alone
            } else {
                token.contains(bar)
                    && (token.starts_with('$') || !bar.ends_with(char::is_alphabetic))
            }
        }) || (separates
            && (beside_empty || (!self.has_alternatives && token == "/")));
        let ends_line = is_last
            && self.file.rules.get(number + 1).is_none_or(|next| next.head.span != head.span);
        let is_terminator = ends_line
            && !token.starts_with('&')
            && ((token.ends_with(r"\\") && !(is_alone && token.len() == 2))
                || ([";", "."].contains(&token) && beside_empty)
                || self.terminator.is_some_and(|end| {
                    end == ';' || (".,".contains(end) && self.file.rules.len() > 1)
                }));
        let is_prose = |member: &Member| {
            let word = self.token(member);
            member.mention().is_some_and(|word| self.is_word[word.symbol.index()])
                && word.len() > 1
                && word.chars().all(char::is_alphabetic)
        };
        let after = &body[place + 1..];
        let is_comment = token == ";" && after.len() > 2 && after.iter().all(is_prose);
        let follows_word = || {
            let before = number.checked_sub(1).map(|before| &self.file.rules[before]);
            before.is_some_and(|before| {
                before.head.symbol == head.symbol
                    && self.source.text()[before.span.clone()].ends_with(char::is_alphanumeric)
            })
        };
        let is_range = ["a-z", "A-Z", "0-9", "1-9", "a..z", "A..Z", "0..9"].contains(&token)
            || (["...", "…", "⋯", r"\ldots", r"\dots"].contains(&token) && follows_word());
        (is_terminator.then_some(Slip::Terminator))
            .or(is_empty.then_some(Slip::Empty))
            .or(is_weight.then_some(Slip::Weight))
            .or(is_bar.then_some(Slip::Bar))
            .or(is_comment.then_some(Slip::Comment))
            .or((is_alone && is_range).then_some(Slip::Shorthand))
    }

    /// `S -> L # R` may mean a word `#`, as textbooks do.
    fn warn_of_comments(&self, warnings: &mut Diagnostics) {
        let is_symbol = |token: &str| {
            let name = token.split('[').next().unwrap_or(token);
            self.file.symbols.get(name).is_some()
                || (name.chars().count() == 1 && !name.starts_with(char::is_numeric))
                || lex::is_epsilon(name)
                || name.is_empty()
                || token.ends_with(']')
        };
        for span in &self.file.comments {
            let comment = &self.source.text()[span.clone()];
            if comment[1..].split_whitespace().all(is_symbol) {
                warnings.push_with(Severity::Warning, || {
                    let message = format!("`{}` is read as a comment", comment.trim_end());
                    let help = r"for the word `#`, write `\#`, or quote every terminal";
                    self.source.warning(span.clone(), message).with_help(help)
                });
            }
        }
    }
}

fn is_exotic(token: &str) -> bool {
    let name = token.trim_matches('$');
    (name.starts_with('\\') && name.len() > 2) || (name.chars().count() == 1 && !name.is_ascii())
}
