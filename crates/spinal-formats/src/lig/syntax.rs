//! From text to rules over uninterpreted names. After an error, reading resumes on the next line.

use std::ops::Range;

use spinal_grammar::lig::Index;
use spinal_grammar::{Names, Terminal, dense_id};

use crate::{Diagnostic, Diagnostics, Source, lex};

const ARROWS: [&str; 6] = ["->", "→", "⟶", "-->", "–>", "—>"];
const REST_OF_STACK: [&str; 6] = ["...", "..", "∘∘", "°°", "◦◦", "…"];
/// The most indices in one pair of brackets.
const MAX_INDICES: usize = 1000;

dense_id! {
    /// A name outside brackets and quotes: a nonterminal, or a terminal as papers write it.
    pub(super) Symbol
}

/// One occurrence of a symbol.
#[derive(Clone)]
pub(super) struct Mention {
    pub(super) symbol: Symbol,
    pub(super) has_brackets: bool,
    pub(super) inherits: bool,
    pub(super) indices: Vec<Index>,
    pub(super) span: Range<usize>,
}

pub(super) enum Member {
    Quoted(Terminal, Range<usize>),
    Named(Mention),
}

/// A left side with one of its alternatives.
pub(super) struct Rule {
    pub(super) head: Mention,
    pub(super) body: Vec<Member>,
    pub(super) span: Range<usize>,
}

#[derive(Default)]
pub(super) struct File {
    pub(super) symbols: Names<Symbol>,
    pub(super) terminals: Names<Terminal>,
    pub(super) indices: Names<Index>,
    pub(super) start: Option<Mention>,
    pub(super) rules: Vec<Rule>,
    /// Blank alternatives before a line that starts with `|`, which may be meant as mere layout.
    pub(super) doubtful_blanks: Vec<Range<usize>>,
}

pub(super) fn parse(source: &Source) -> Result<File, Diagnostics> {
    let mut parser = Parser { source, at: 0, file: File::default(), head: None };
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

fn token_among(tokens: &[&'static str], text: &str) -> Option<&'static str> {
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

struct Parser<'a> {
    source: &'a Source,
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
        let mut rest = self.rest().trim_start_matches(is_blank);
        while let Some(next_line) = continuation(rest) {
            rest = next_line.trim_start_matches(is_blank);
        }
        self.at = self.source.text().len() - rest.len();
    }

    fn at_line_end(&mut self) -> bool {
        self.skip_blanks();
        self.rest().is_empty() || self.rest().starts_with(['\n', '#'])
    }

    fn eat(&mut self, tokens: &[&'static str]) -> bool {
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
            return Err(error.with_help("the only directive is `%start`"));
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
        let head = self.nonterminal("a production starts with a nonterminal")?;
        self.skip_blanks();
        if self.eat(&ARROWS) {
            return Ok(head);
        }
        if self.rest().starts_with('[') {
            return Err(self.stray_token());
        }
        let error = self.error_here("expected `->` after the left side");
        Err(error.with_help("to continue a production, end its line with `\\`"))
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
        let mut body = Vec::new();
        while !self.at_line_end() && !self.rest().starts_with('|') {
            body.extend(self.member()?);
            span.end = self.at;
        }
        self.check_spine(head, &body)?;
        self.file.rules.push(Rule { head: head.clone(), body, span });
        Ok(())
    }

    /// The next member of a right side; `None` for ε.
    fn member(&mut self) -> Result<Option<Member>, Diagnostic> {
        let from = self.at;
        if self.rest().starts_with(lex::opens_quote) {
            let quoted = lex::quoted(self.rest());
            let (word, length) = quoted.ok_or_else(|| self.error_here(lex::UNCLOSED_QUOTE))?;
            self.at += length;
            if self.rest().starts_with(char::is_alphanumeric) {
                let error = self.error_here("expected a space after the closing quote");
                return Err(error.with_help("a quote inside a terminal takes a backslash"));
            }
            let terminal = (!word.is_empty()).then(|| self.file.terminals.intern(&word));
            return Ok(terminal.map(|terminal| Member::Quoted(terminal, from..self.at)));
        }
        if self.at_epsilon() {
            self.at += lex::name(self.rest(), ends_symbol).1;
            return Ok(None);
        }
        Ok(Some(Member::Named(self.mention()?.ok_or_else(|| self.stray_token())?)))
    }

    fn stray_token(&self) -> Diagnostic {
        match self.rest().strip_prefix('[') {
            Some(inside) if inside.starts_with(|first: char| first.is_ascii_digit()) => self
                .error_here("productions take no probabilities")
                .with_help("a stack follows its nonterminal without a space"),
            Some(_) => self.error_here("a stack must follow a nonterminal, without a space"),
            None if self.rest().starts_with(']') => self.error_here("this `]` closes nothing"),
            None => self
                .error_here("a second arrow in one production")
                .with_help("start each left side on a new line"),
        }
    }

    fn mention(&mut self) -> Result<Option<Mention>, Diagnostic> {
        let from = self.at;
        let (name, length) = lex::name(self.rest(), ends_symbol);
        if length == 0 {
            return Ok(None);
        }
        self.at += length;
        let symbol = self.file.symbols.intern(&name);
        let has_brackets = self.eat(&["["]);
        let (inherits, indices) = if has_brackets { self.stack()? } else { (false, Vec::new()) };
        Ok(Some(Mention { symbol, has_brackets, inherits, indices, span: from..self.at }))
    }

    /// What follows `[`.
    fn stack(&mut self) -> Result<(bool, Vec<Index>), Diagnostic> {
        let opening = self.at - 1..self.at;
        self.skip_blanks();
        let inherits = self.eat(&REST_OF_STACK);
        let mut indices = Vec::new();
        loop {
            self.skip_blanks();
            if self.eat(&["]"]) {
                return Ok((inherits, indices));
            }
            let (name, length) = lex::name(self.rest(), ends_index);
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

    fn not_an_index(&self, opening: Range<usize>) -> Diagnostic {
        if token_among(&REST_OF_STACK, self.rest()).is_some() {
            self.error_here("`..` must come first in a stack")
                .with_help("the top is on the right, as in `A[..p]`")
        } else if self.rest().starts_with(',') {
            self.error_here("indices are separated by spaces, not commas")
        } else if self.rest().starts_with('=') {
            self.error_here("brackets hold a stack of indices, not features")
        } else {
            self.source.error(opening, "this `[` is not closed")
        }
    }

    fn check_spine(&self, head: &Mention, body: &[Member]) -> Result<(), Diagnostic> {
        let mut heirs = body.iter().filter_map(|member| match member {
            Member::Named(mention) if mention.inherits => Some(mention),
            _ => None,
        });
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
