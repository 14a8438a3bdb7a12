//! The notation inside a schema's strings: transitions, conditions and definitions.

use super::error::SchemaError;

/// A string of the file.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub(super) text: &'a str,
    pub(super) offset: usize,
    /// Whether the file has it without escapes, so that places within it are known.
    pub(super) verbatim: bool,
}

/// A name, a number or a name plus a number.
#[derive(Clone, Debug)]
pub(super) struct Argument {
    pub(super) variable: Option<String>,
    pub(super) plus: u32,
    pub(super) offset: usize,
}

/// `A`, `□`, `→A` or `∇(r,s+1)`. `arguments` is `None` for a bare name or sign.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub(super) head: String,
    pub(super) arguments: Option<Vec<Argument>>,
    pub(super) offset: usize,
}

/// What stands between brackets.
#[derive(Clone, Debug)]
pub(super) enum List {
    Empty,
    /// `..`, perhaps with an index on top.
    Rest(Option<Term>),
    /// `down(η)`: a parameter says what this is.
    Defined(Term),
}

pub(super) type Cells = Vec<(Term, List)>;

pub(super) struct Transition {
    pub(super) from: Cells,
    pub(super) word: Option<Term>,
    pub(super) to: Cells,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    Symbol(Term),
    List(List),
}

/// What one value of a parameter puts for one term.
#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub(super) head: Term,
    pub(super) body: Body,
}

impl Definition {
    pub(super) fn parse(head: Text, body: Text) -> Result<Self, SchemaError> {
        let is_list = body.text.trim().is_empty()
            || REST.iter().any(|rest| body.text.trim().starts_with(rest));
        let body = Scanner::whole(body, |scanner| {
            if is_list { scanner.list().map(Body::List) } else { scanner.term().map(Body::Symbol) }
        })?;
        Ok(Self { head: Scanner::whole(head, Scanner::term)?, body })
    }
}

pub(super) fn transition(text: Text) -> Result<Transition, SchemaError> {
    Scanner::whole(text, |scanner| {
        let from = scanner.cells()?;
        if !scanner.eat_any(&ARROWS) {
            return scanner.fail("expected `↦` or `->`");
        }
        let word =
            if scanner.rest.starts_with(is_name_part) { Some(scanner.term()?) } else { None };
        Ok(Transition { from, word, to: scanner.cells()? })
    })
}

pub(super) fn conditions(text: Text) -> Result<Vec<Term>, SchemaError> {
    Scanner::whole(text, |scanner| {
        let mut conditions = Vec::new();
        while !scanner.rest.trim().is_empty() && (conditions.is_empty() || scanner.eat(",")) {
            conditions.push(scanner.term()?);
        }
        Ok(conditions)
    })
}

const ARROWS: [&str; 2] = ["↦", "->"];
const REST: [&str; 2] = ["..", "∘∘"];

fn is_name_part(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '_' | '\'')
}

/// Whether `head` is a name such as `A`, and not a sign such as `□`.
pub(super) fn is_name(head: &str) -> bool {
    head.starts_with(is_name_part)
}

struct Scanner<'a> {
    text: Text<'a>,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    fn whole<T>(
        text: Text<'a>,
        read: impl FnOnce(&mut Self) -> Result<T, SchemaError>,
    ) -> Result<T, SchemaError> {
        let mut scanner = Self { text, rest: text.text };
        let value = read(&mut scanner)?;
        if scanner.rest.trim().is_empty() {
            Ok(value)
        } else {
            scanner.fail("expected the end of the string")
        }
    }

    fn offset(&mut self) -> usize {
        self.rest = self.rest.trim_start();
        self.text.offset
            + if self.text.verbatim { self.text.text.len() - self.rest.len() } else { 0 }
    }

    fn fail<T>(&mut self, message: &str) -> Result<T, SchemaError> {
        Err(SchemaError { offset: self.offset(), message: message.into() })
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn eat_any(&mut self, tokens: &[&str]) -> bool {
        tokens.iter().any(|token| self.eat(token))
    }

    fn take(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|letter| !test(letter)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn cells(&mut self) -> Result<Cells, SchemaError> {
        let mut cells = Vec::new();
        while !self.rest.trim().is_empty()
            && !ARROWS.iter().any(|arrow| self.rest.trim_start().starts_with(arrow))
        {
            let symbol = self.term()?;
            if !self.eat("[") {
                return self.fail("expected `[`: every stack symbol has a list");
            }
            cells.push((symbol, self.list()?));
            if !self.eat("]") {
                return self
                    .fail("expected `]`: a list is `[]`, `[..]`, or `[..η]` with one index");
            }
        }
        Ok(cells)
    }

    fn list(&mut self) -> Result<List, SchemaError> {
        let inherits = self.eat_any(&REST);
        let ends = self.rest.trim().is_empty() || self.rest.trim_start().starts_with(']');
        let term = if ends { None } else { Some(self.term()?) };
        Ok(if inherits { List::Rest(term) } else { term.map_or(List::Empty, List::Defined) })
    }

    fn term(&mut self) -> Result<Term, SchemaError> {
        let offset = self.offset();
        let mut head = self.take(is_name_part);
        if head.is_empty() {
            head = self.take(|letter| {
                !is_name_part(letter) && !letter.is_whitespace() && !"()[],+".contains(letter)
            });
        }
        if head.is_empty() {
            return self.fail("expected a name or a sign");
        }
        let mut arguments = None;
        if self.rest.starts_with(is_name_part) {
            arguments = Some(vec![self.argument()?]);
        } else if self.eat("(") {
            let arguments = arguments.insert(Vec::new());
            while !self.eat(")") {
                if !arguments.is_empty() && !self.eat(",") {
                    return self.fail("expected `,` or `)`");
                }
                arguments.push(self.argument()?);
            }
        }
        Ok(Term { head: head.into(), arguments, offset })
    }

    fn argument(&mut self) -> Result<Argument, SchemaError> {
        let offset = self.offset();
        if self.rest.starts_with(|letter: char| letter.is_ascii_digit()) {
            return Ok(Argument { variable: None, plus: self.number()?, offset });
        }
        let variable = self.take(is_name_part);
        if variable.is_empty() {
            return self.fail("expected a variable or a number");
        }
        let plus = if self.eat("+") { self.number()? } else { 0 };
        Ok(Argument { variable: Some(variable.into()), plus, offset })
    }

    fn number(&mut self) -> Result<u32, SchemaError> {
        let offset = self.offset();
        let number: Result<u16, _> = self.take(|letter| letter.is_ascii_digit()).parse();
        number
            .map(u32::from)
            .map_err(|_| SchemaError { offset, message: "expected a number below 65536".into() })
    }
}
