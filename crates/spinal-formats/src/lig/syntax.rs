//! From text to rules over uninterpreted names. After an error, reading resumes on the next line.

use std::ops::Range;

use spinal_grammar::lig::Index;

use super::mistakes::no_arrow;
use super::notation::may_be_rest_of_stack;
use super::written::{File, Member, Mention, Rule};
use crate::lookalike::WRITE_HASH;
use crate::{Diagnostic, Diagnostics, Source, lex, weight};

pub(super) const ARROWS: [&str; 6] = ["->", "→", "⟶", "-->", "–>", "—>"];
pub(super) const REST_OF_STACK: [&str; 6] = ["...", "..", "∘∘", "°°", "◦◦", "…"];
const OPTIONAL: &str = "an optional part needs two alternatives, and the word `[` its quotes";
/// The most indices in one pair of brackets.
const MAX_INDICES: usize = 1000;
/// The most other marks for the rest of the stack that are tried.
const MAX_MARKS: usize = 6;

/// How stacks are written.
pub(super) struct Notation<'a> {
    pub(super) brackets: [&'static str; 2],
    /// What stands for the rest of the stack, besides the usual dots.
    pub(super) marks: Vec<&'a str>,
    /// Whether, as in NLTK, a weight may touch a name or stand anywhere in its alternative.
    pub(super) loose_weights: bool,
}

impl Default for Notation<'_> {
    fn default() -> Self {
        Self { brackets: ["[", "]"], marks: Vec::new(), loose_weights: false }
    }
}

pub(super) fn parse(source: &Source, notation: &Notation) -> Result<File, Diagnostics> {
    let mut parser = Parser { source, notation, at: 0, file: File::default(), head: None };
    let mut errors = Diagnostics::new();
    while !parser.rest().is_empty() {
        if let Err(error) = parser.line() {
            errors.push(error);
            parser.skip_broken_rule();
        }
        parser.skip_line();
    }
    errors.finish(parser.file).map(|loaded| loaded.value)
}

pub(super) fn token_among<'a>(tokens: &[&'a str], text: &str) -> Option<&'a str> {
    tokens.iter().copied().find(|token| text.starts_with(token))
}

pub(super) fn ends_symbol(rest: &str) -> bool {
    rest.starts_with(['[', ']', '|'])
        || token_among(&ARROWS, rest).is_some()
        || continuation(rest).is_some()
}

pub(super) fn ends_index(rest: &str) -> bool {
    ends_symbol(rest) || rest.starts_with([',', '=']) || token_among(&REST_OF_STACK, rest).is_some()
}

/// What follows a backslash that ends its line.
fn continuation(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('\\')?.trim_start_matches(is_blank);
    rest.strip_prefix('\n').or(rest.is_empty().then_some(rest))
}

fn is_blank(character: char) -> bool {
    character != '\n' && character.is_whitespace()
}

/// `text` from its next token or line end, past continued lines.
pub(super) fn skip_blanks(text: &str) -> &str {
    let mut rest = text.trim_start_matches(is_blank);
    while let Some(next_line) = continuation(rest) {
        rest = next_line.trim_start_matches(is_blank);
    }
    rest
}

struct Parser<'a> {
    source: &'a Source,
    notation: &'a Notation<'a>,
    at: usize,
    file: File,
    /// The left side that a line starting with `|` continues.
    head: Option<Mention>,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.source.text()[self.at..]
    }

    fn skip_line(&mut self) {
        self.at += self.rest().find('\n').map_or(self.rest().len(), |end| end + 1);
    }

    /// Moves to the last line of a rule, so that its continuations raise no errors of their own.
    fn skip_broken_rule(&mut self) {
        while let Some((line, next)) = self.rest().split_once('\n')
            && (line.trim_end().ends_with('\\')
                || next.trim_start_matches(is_blank).starts_with('|'))
        {
            self.skip_line();
        }
    }

    fn skip_blanks(&mut self) {
        self.at = self.source.text().len() - skip_blanks(self.rest()).len();
    }

    fn at_line_end(&mut self) -> bool {
        self.skip_blanks();
        self.rest().is_empty() || self.rest().starts_with(['\n', '#'])
    }

    fn eat(&mut self, tokens: &[&str]) -> bool {
        token_among(tokens, self.rest()).map(|token| self.at += token.len()).is_some()
    }

    fn error_here(&self, message: impl Into<String>) -> Diagnostic {
        let word = self.rest().find(char::is_whitespace).unwrap_or(self.rest().len());
        self.source.error(self.at..self.at + word, message)
    }

    fn line(&mut self) -> Result<(), Diagnostic> {
        if self.at_line_end() {
            return Ok(());
        }
        if self.rest().starts_with('%') {
            return self.directive();
        }
        let head = if self.rest().starts_with('|') {
            let head = self.head.clone();
            let head = head.ok_or_else(|| self.error_here("`|` has no production to continue"))?;
            let last = self.file.rules.last().map(|rule| rule.span.clone());
            self.file.doubtful_blanks.extend(last.filter(Range::is_empty));
            self.at += 1;
            head
        } else {
            self.left_side()?
        };
        self.alternative(&head)?;
        while self.eat(&["|"]) {
            self.alternative(&head)?;
        }
        if self.rest().starts_with('#') {
            self.file
                .comments
                .extend(self.rest().lines().next().map(|line| self.source.span_of(line)));
        }
        self.head = Some(head);
        Ok(())
    }

    fn directive(&mut self) -> Result<(), Diagnostic> {
        let from = self.at;
        self.at += 1;
        self.skip_blanks();
        let (word, length) = lex::name(self.rest(), ends_symbol);
        self.at += length;
        if word != "start" {
            let error = self.source.error(from..self.at, format!("unknown directive `%{word}`"));
            return Err(
                error.with_help(format!("the only directive is `%start`, and {WRITE_HASH}"))
            );
        }
        let start = self.nonterminal("expected a nonterminal after `%start`")?;
        if start.inherits || !start.indices.is_empty() {
            return Err(self.source.error(start.span, "the start symbol's stack must be empty"));
        }
        if !self.at_line_end() {
            return Err(self.error_here("`%start` takes one nonterminal"));
        }
        if let Some(first) = self.file.start.as_ref().filter(|first| first.symbol != start.symbol) {
            let line = self.source.line_number(first.span.start);
            let message = format!("line {line} names another start symbol");
            return Err(self.source.error(start.span, message));
        }
        self.file.start = Some(start);
        Ok(())
    }

    fn left_side(&mut self) -> Result<Mention, Diagnostic> {
        let from = self.at;
        if self.rest().starts_with('[') {
            return Err(no_arrow(self.source, from, from));
        }
        let head = self.nonterminal("a production starts with a nonterminal")?;
        self.skip_blanks();
        if self.eat(&ARROWS) {
            return Ok(head);
        }
        if self.rest().starts_with('[') {
            return Err(self.stray_token());
        }
        Err(no_arrow(self.source, from, self.at))
    }

    fn nonterminal(&mut self, otherwise: &str) -> Result<Mention, Diagnostic> {
        if self.at_line_end() || self.rest().starts_with(lex::opens_quote) || self.at_epsilon() {
            return Err(self.error_here(otherwise));
        }
        self.mention()?.ok_or_else(|| self.error_here(otherwise))
    }

    fn at_epsilon(&self) -> bool {
        let rest = self.rest();
        !rest.starts_with(|first: char| first.is_ascii())
            && lex::is_epsilon(&rest[..lex::name(rest, ends_symbol).1])
    }

    fn alternative(&mut self, head: &Mention) -> Result<(), Diagnostic> {
        self.skip_blanks();
        let mut span = self.at..self.at;
        let (mut body, mut weight) = (Vec::new(), None);
        while !self.at_line_end() && !self.rest().starts_with('|') {
            if weight.is_some() && (!self.notation.loose_weights || self.rest().starts_with('[')) {
                let error = self.error_here("an alternative ends with its one weight");
                return Err(error.with_help("write `|` between alternatives"));
            } else if self.rest().starts_with('[') {
                let from = self.at;
                weight = Some((self.weight(body.last())?, from..self.at));
            } else {
                body.push(self.member()?);
            }
            span.end = self.at;
        }
        self.check_spine(head, &body)?;
        self.file.rules.push(Rule { head: head.clone(), body, weight, span });
        Ok(())
    }

    fn weight(&mut self, after: Option<&Member>) -> Result<f64, Diagnostic> {
        let inside = weight::bracketed(self.rest()).unwrap_or("").trim();
        let is_stack = inside.is_empty() || token_among(&REST_OF_STACK, inside).is_some();
        let is_name =
            inside.starts_with(|first: char| first.is_alphabetic() || "'\"".contains(first));
        let (weight, length) = weight::read(self.source, self.at).map_err(|error| {
            if is_stack && weight::bracketed(self.rest()).is_some() {
                self.stray_token()
            } else if is_name && after.and_then(Member::mention).is_some() {
                let help = format!("as a weight, `{inside}` is no number; {OPTIONAL}");
                self.stray_token().with_help(help)
            } else if is_name {
                error.with_help(format!("{}; {OPTIONAL}", weight::WRITE_WEIGHT))
            } else {
                error
            }
        })?;
        self.at += length;
        Ok(weight)
    }

    fn member(&mut self) -> Result<Member, Diagnostic> {
        let from = self.at;
        if self.rest().starts_with(lex::opens_quote) {
            let quoted = lex::quoted(self.rest());
            let (word, length) = quoted.ok_or_else(|| self.error_here(lex::UNCLOSED_QUOTE))?;
            self.at += length;
            if self.rest().starts_with(char::is_alphanumeric) {
                let error = self.error_here("expected a space after the closing quote");
                return Err(error.with_help("a quote inside a terminal takes a backslash"));
            }
            return Ok(match &word[..] {
                "" => Member::Empty(from..self.at),
                word => Member::Quoted(self.file.terminals.intern(word), from..self.at),
            });
        }
        if self.at_epsilon() {
            self.at += lex::name(self.rest(), ends_symbol).1;
            return Ok(Member::Empty(from..self.at));
        }
        Ok(Member::Named(self.mention()?.ok_or_else(|| self.stray_token())?))
    }

    fn stray_token(&self) -> Diagnostic {
        match self.rest().strip_prefix('[') {
            Some(_) => self
                .error_here("a stack must follow a nonterminal, without a space")
                .with_help(OPTIONAL),
            None if self.rest().starts_with(']') => self.error_here("this `]` closes nothing"),
            None => self
                .error_here("a second arrow in one production")
                .with_help("start each left side on a new line"),
        }
    }

    fn mention(&mut self) -> Result<Option<Mention>, Diagnostic> {
        let from = self.at;
        let (text, opening) = (self.rest(), self.notation.brackets[0]);
        // Other brackets than square ones are words too, where no name comes before them.
        let ends = |rest: &str| {
            ends_symbol(rest) || (rest.starts_with(opening) && rest.len() < text.len())
        };
        let (name, length) = lex::name(text, ends);
        if length == 0 {
            return Ok(None);
        }
        self.at += length;
        let symbol = self.file.symbols.intern(&name);
        let at_weight = self.notation.loose_weights
            && weight::bracketed(self.rest()).and_then(weight::number).is_some();
        let has_brackets = !at_weight && self.eat(&[opening]);
        let (inherits, indices) = if has_brackets { self.stack()? } else { (false, Vec::new()) };
        Ok(Some(Mention { symbol, has_brackets, inherits, indices, span: from..self.at }))
    }

    /// What follows an opening bracket.
    fn stack(&mut self) -> Result<(bool, Vec<Index>), Diagnostic> {
        let Notation { brackets: [opening, closing], marks, .. } = self.notation;
        let opening = self.at - opening.len()..self.at;
        self.skip_blanks();
        let inherits = self.eat(&REST_OF_STACK) || self.eat(marks);
        let mut indices = Vec::new();
        loop {
            self.skip_blanks();
            let inside = opening.end..self.at;
            if self.eat(&[closing]) {
                if !inherits && !indices.is_empty() {
                    self.note_possible_mark(self.source.text()[inside].trim());
                }
                return Ok((inherits, indices));
            }
            let (name, length) =
                lex::name(self.rest(), |rest| ends_index(rest) || rest.starts_with(closing));
            if length == 0 {
                return Err(self.not_an_index(opening));
            }
            if indices.len() == MAX_INDICES {
                let message = format!("a stack is written with more than {MAX_INDICES} indices");
                return Err(self.source.error(opening, message));
            }
            if !self.at_epsilon() {
                indices.push(self.file.indices.intern(&name));
            }
            self.at += length;
        }
    }

    fn note_possible_mark(&mut self, stack: &str) {
        let marks = &mut self.file.possible_marks;
        let is_new = || marks.iter().all(|mark| &self.source.text()[mark.clone()] != stack);
        if marks.len() < MAX_MARKS && may_be_rest_of_stack(stack) && is_new() {
            marks.push(self.source.span_of(stack));
        }
    }

    fn not_an_index(&self, opening: Range<usize>) -> Diagnostic {
        if token_among(&REST_OF_STACK, self.rest()).is_some() {
            self.error_here("`..` must come first in a stack")
                .with_help("the top is on the right, as in `A[..p]`")
        } else if self.rest().starts_with(',') {
            self.error_here("indices are separated by spaces, not commas")
        } else if self.rest().starts_with('=') {
            self.error_here("brackets hold a stack of indices, not features")
        } else {
            self.source
                .error(opening, format!("this `{}` is not closed", self.notation.brackets[0]))
        }
    }

    fn check_spine(&self, head: &Mention, body: &[Member]) -> Result<(), Diagnostic> {
        let mut heirs = body.iter().filter_map(Member::mention).filter(|child| child.inherits);
        let (culprit, message) = match (head.inherits, heirs.next(), heirs.next()) {
            (true, Some(_), None) | (false, None, _) => return Ok(()),
            (true, None, _) => (head, "the left side has `..`, but no child inherits it"),
            (true, _, Some(second)) => (second, "a second child inherits the stack"),
            (false, Some(heir), _) => (heir, "the left side has no `..` to inherit"),
        };
        let error = self.source.error(culprit.span.clone(), message);
        Err(error.with_help("write `..` on the left and on exactly one child, or nowhere"))
    }
}
