//! `.hg` files: head grammars.

use std::ops::Range;

use rustc_hash::FxHashMap;
use spinal_grammar::head::{HeadGrammar, Member, Operation};
use spinal_grammar::lig::Nonterminal;
use spinal_grammar::{DenseId, Names, Terminal};

use crate::lex::{self, UNCLOSED_QUOTE};
use crate::lookalike::starts_comment;
use crate::{Diagnostic, Diagnostics, Loaded, Severity, Source, weight};

const DEEPEST: usize = 32;
const ARROWS: [&str; 2] = ["->", "→"];
const MARK_SPLIT: &str = "put `^` where the split is, or `*` after the part whose split is kept";

/// Whether a line wraps, outside its quotes and its comment.
pub(crate) fn looks_like_head_grammar(source: &Source) -> bool {
    let wraps = |line: &str| {
        let mut bare = line.split('#').next().unwrap_or(line).split(['"', '\'']).step_by(2);
        let is_rule =
            line.trim_start().starts_with('|') || ARROWS.iter().any(|arrow| line.contains(arrow));
        is_rule
            && bare.any(|part| part.split([' ', '>', '|']).any(|token| token.starts_with("wrap(")))
    };
    source.text().contains("wrap(") && source.lines().any(|(_, line)| wraps(line))
}

/// Reads a head grammar. `start` takes the place of its own start symbol.
pub(crate) fn read_head_grammar(
    source: &Source,
    start: Option<&str>,
) -> Result<Loaded<HeadGrammar>, Diagnostics> {
    Reader::of(source).finish(source, start)
}

/// Where each alternative's weight is or would be, with the number of its rule.
pub(crate) fn weight_places(source: &Source) -> Vec<(Range<usize>, usize)> {
    Reader::of(source).weight_places
}

fn ends_name(rest: &str) -> bool {
    rest.starts_with(['(', ')', '[', ']', '|', ',', '^', '↑', '*', '#', '"'])
        || ARROWS.iter().any(|arrow| rest.starts_with(arrow))
}

/// What is left of a line.
struct Cursor<'s> {
    source: &'s Source,
    rest: &'s str,
}

impl Cursor<'_> {
    /// Passes over blanks and a comment, and tells the place.
    fn at(&mut self) -> usize {
        self.rest = self.rest.trim_start();
        if self.rest.starts_with('#') {
            self.rest = &self.rest[..0];
        }
        self.source.span_of(self.rest).start
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.at();
        self.rest.strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }

    fn expected(&mut self, wanted: &str) -> Diagnostic {
        let (at, next) = (self.at(), self.rest.chars().next());
        let found = next.map_or("the end of the line".into(), |next| format!("`{next}`"));
        let span = at..at + next.map_or(0, char::len_utf8);
        self.source.error(span, format!("expected {wanted}, but found {found}"))
    }

    fn expect(&mut self, sign: &str) -> Result<(), Diagnostic> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    fn name(&mut self) -> Option<(String, Range<usize>)> {
        let (at, (name, length)) = (self.at(), lex::name(self.rest, ends_name));
        self.rest = &self.rest[length..];
        (length > 0).then(|| (name.into_owned(), at..at + length))
    }
}

/// A right side or an operand, with its text in a standard spelling and its place.
#[derive(Clone)]
struct Expression {
    operation: Operation,
    text: String,
    span: Range<usize>,
}

#[derive(Default)]
struct Reader {
    diagnostics: Diagnostics,
    nonterminals: Names<Nonterminal>,
    terminals: Names<Terminal>,
    /// Where each nonterminal is first named.
    mentions: Vec<Range<usize>>,
    start: Option<Nonterminal>,
    written: Vec<(Nonterminal, Expression, Option<f64>)>,
    /// The place in `written` of each rule.
    seen: FxHashMap<(Nonterminal, Operation), usize>,
    weight_places: Vec<(Range<usize>, usize)>,
    inner: Vec<(Nonterminal, Expression)>,
    inner_by_operation: FxHashMap<Operation, Nonterminal>,
}

impl Reader {
    fn of(source: &Source) -> Self {
        let (mut reader, mut left) =
            (Self { diagnostics: source.encoding_warnings(), ..Self::default() }, None);
        for (_, rest) in source.lines() {
            if let Err(error) = reader.line(&mut Cursor { source, rest }, &mut left) {
                reader.diagnostics.push(error);
            }
        }
        reader
    }

    fn nonterminal(&mut self, name: &str, span: Range<usize>) -> Nonterminal {
        let nonterminal = self.nonterminals.intern(name);
        self.mentions.extend((nonterminal.index() == self.mentions.len()).then_some(span));
        nonterminal
    }

    fn named(&mut self, cursor: &mut Cursor) -> Result<Nonterminal, Diagnostic> {
        cursor.at();
        let name = if cursor.rest.starts_with(lex::opens_quote) { None } else { cursor.name() };
        let (name, span) = name.ok_or_else(|| cursor.expected("a nonterminal"))?;
        Ok(self.nonterminal(&name, span))
    }

    /// `left` is the left side that a line which starts with `|` goes on with.
    fn line(
        &mut self,
        cursor: &mut Cursor,
        left: &mut Option<Nonterminal>,
    ) -> Result<(), Diagnostic> {
        let (source, at) = (cursor.source, cursor.at());
        if cursor.eat("%start") {
            self.start = Some(self.named(cursor)?);
        } else if cursor.rest.starts_with('%') || starts_comment(cursor.rest) {
            let help = "the one directive is `%start`, and a comment starts with `#`";
            return Err(source
                .error(at..at + cursor.rest.len(), "this line is no rule")
                .with_help(help));
        } else if !cursor.rest.is_empty() {
            let left = match *left {
                Some(left) if cursor.eat("|") => left,
                _ => {
                    let named = *left.insert(self.named(cursor)?);
                    if !ARROWS.iter().any(|arrow| cursor.eat(arrow)) {
                        return Err(cursor.expected("`->`"));
                    }
                    named
                }
            };
            self.alternative(cursor, left)?;
            while cursor.eat("|") {
                self.alternative(cursor, left)?;
            }
        }
        cursor.at();
        if cursor.rest.is_empty() { Ok(()) } else { Err(cursor.expected("the end of the line")) }
    }

    fn alternative(&mut self, cursor: &mut Cursor, left: Nonterminal) -> Result<(), Diagnostic> {
        let (source, right) = (cursor.source, self.expression(cursor, 0)?);
        let at = cursor.at();
        let read = cursor.rest.starts_with('[').then(|| weight::read(source, at)).transpose()?;
        cursor.rest =
            cursor.rest.get(read.map_or(0, |(_, length)| length)..).unwrap_or(&cursor.rest[..0]);
        let (weight, count) = (read.map(|(weight, _)| weight), self.written.len());
        let place = *self.seen.entry((left, right.operation.clone())).or_insert(count);
        self.weight_places.push((at..at + read.map_or(0, |(_, length)| length), place));
        let Some((_, first, first_weight)) = self.written.get(place) else {
            self.written.push((left, right, weight));
            return Ok(());
        };
        let already =
            format!("this rule is already on line {}", source.line_number(first.span.start));
        if weight.unwrap_or(1.0) != first_weight.unwrap_or(1.0) {
            return Err(source.error(right.span, already + ", with another weight"));
        }
        self.diagnostics.push_with(Severity::Warning, || {
            source.warning(right.span, already + ", and counts once")
        });
        Ok(())
    }

    fn expression(&mut self, cursor: &mut Cursor, depth: usize) -> Result<Expression, Diagnostic> {
        let (source, start) = (cursor.source, cursor.at());
        let (mut members, mut texts, mut wraps, mut end) =
            (Vec::new(), Vec::new(), Vec::new(), start);
        loop {
            let at = cursor.at();
            let (mut member, mut text) = if cursor.eat("^") || cursor.eat("↑") {
                (Some(Member::Split), "^".to_owned())
            } else if cursor.rest.starts_with(lex::opens_quote) {
                let unclosed = || source.error(at..at + cursor.rest.len(), UNCLOSED_QUOTE);
                let (word, length) = lex::quoted(cursor.rest).ok_or_else(unclosed)?;
                if word.contains(char::is_whitespace) {
                    return Err(source.error(at..at + length, "a word has no white space"));
                }
                cursor.rest = &cursor.rest[length..];
                let member = (!word.is_empty()).then(|| Member::Word(self.terminals.intern(&word)));
                (member, lex::write_quoted(&word))
            } else if let Some((name, span)) = cursor.name() {
                if name == "wrap" && cursor.eat("(") {
                    let wrap = self.wrap(cursor, at, depth)?;
                    wraps.push((members.len(), wrap.clone()));
                    // Its nonterminal is made below, unless it stands alone.
                    (Some(Member::Side(Nonterminal::new(0))), wrap.text)
                } else if lex::is_epsilon(&name) {
                    (None, name)
                } else {
                    (
                        Some(Member::Side(self.nonterminal(&name, span))),
                        lex::write_name(&name, ends_name),
                    )
                }
            } else {
                break;
            };
            end = source.span_of(cursor.rest).start;
            if member != Some(Member::Split) && cursor.eat("*") {
                (text, end) = (text + "*", source.span_of(cursor.rest).start);
                member = match member {
                    Some(Member::Side(head)) => Some(Member::Head(head)),
                    word => {
                        members.extend(word);
                        Some(Member::Split)
                    }
                };
            }
            members.extend(member);
            texts.push(text);
        }
        if texts.is_empty() {
            return Err(cursor.expected("a word, a nonterminal, `^`, `ε` or `wrap(`"));
        }
        if let ([_], [(_, wrap)]) = (&members[..], &wraps[..]) {
            return Ok(wrap.clone());
        }
        for (place, wrap) in wraps {
            if let Member::Side(operand) | Member::Head(operand) = &mut members[place] {
                *operand = self.operand(wrap);
            }
        }
        if members.iter().filter(|member| is_mark(member)).count() > 1 {
            let help = "a string has one split, so write one `^` or one `*`";
            return Err(source.error(start..end, "this has more than one split").with_help(help));
        }
        if let [Member::Side(only)] = members[..] {
            members[0] = Member::Head(only);
        }
        Ok(Expression {
            operation: Operation::Concatenate(members),
            text: texts.join(" "),
            span: start..end,
        })
    }

    /// What follows `wrap(`, which starts `at` this place.
    fn wrap(
        &mut self,
        cursor: &mut Cursor,
        at: usize,
        depth: usize,
    ) -> Result<Expression, Diagnostic> {
        if depth == DEEPEST {
            return Err(cursor
                .source
                .error(at..at + 4, format!("wrapping is nested over {DEEPEST} deep")));
        }
        let outer = self.expression(cursor, depth + 1)?;
        cursor.expect(",")?;
        let inner = self.expression(cursor, depth + 1)?;
        cursor.expect(")")?;
        let (text, span) = (
            format!("wrap({}, {})", outer.text, inner.text),
            at..cursor.source.span_of(cursor.rest).start,
        );
        Ok(Expression {
            operation: Operation::Wrap(self.operand(outer), self.operand(inner)),
            text,
            span,
        })
    }

    /// The nonterminal that derives just what `expression` does.
    fn operand(&mut self, expression: Expression) -> Nonterminal {
        if let Operation::Concatenate(members) = &expression.operation
            && let [Member::Head(only)] = members[..]
        {
            return only;
        }
        *self.inner_by_operation.entry(expression.operation.clone()).or_insert_with(|| {
            let name = expression.text.replace(['"', ','], "").replace(' ', "_");
            let own = self.nonterminals.fresh(&format!("<{name}>"));
            self.mentions.push(expression.span.clone());
            self.inner.push((own, expression));
            own
        })
    }

    fn finish(
        mut self,
        source: &Source,
        start: Option<&str>,
    ) -> Result<Loaded<HeadGrammar>, Diagnostics> {
        if self.diagnostics.has_errors() {
            return Err(self.diagnostics);
        }
        let whole = |message: String| Diagnostic::error(message).in_file(source.name());
        let first = self.written.first().ok_or_else(|| whole("the grammar has no rule".into()))?.0;
        let named = |name| {
            self.nonterminals
                .get(name)
                .ok_or_else(|| whole(format!("the start symbol `{name}` has no rule")))
        };
        let start = start.map(named).transpose()?.or(self.start);
        let rules = self.written.iter().map(|(left, right, _)| (*left, right));
        let rules: Vec<_> =
            rules.chain(self.inner.iter().map(|(left, right)| (*left, right))).collect();
        let written = self.written.iter().map(|(left, right, _)| {
            format!(
                "{} -> {}",
                lex::write_name(self.nonterminals.name(*left), ends_name),
                right.text
            )
        });
        let mut grammar = HeadGrammar {
            start: start.unwrap_or(first),
            rules: rules.iter().map(|(left, right)| (*left, right.operation.clone())).collect(),
            written: written.collect(),
            weights: self.written.iter().map(|&(_, _, weight)| weight).collect(),
            nonterminals: self.nonterminals,
            terminals: self.terminals,
        };
        let (wraps, mut is_defined) = (grammar.wrappers(), vec![false; self.mentions.len()]);
        for ((left, operation), (_, right)) in grammar.rules.iter_mut().zip(rules) {
            is_defined[left.index()] = true;
            match operation {
                Operation::Concatenate(members)
                    if wraps[left.index()] && !members.iter().any(is_mark) =>
                {
                    if members.len() > 1 {
                        let message =
                            "something can be put into the split of this, but none is marked";
                        self.diagnostics.push_with(Severity::Error, || {
                            source.error(right.span.clone(), message).with_help(MARK_SPLIT)
                        });
                    }
                    members.push(Member::Split);
                }
                _ => {}
            }
        }
        for ((_, name), span) in grammar
            .nonterminals
            .iter()
            .zip(self.mentions)
            .filter(|((one, _), _)| !is_defined[one.index()])
        {
            self.diagnostics.push_with(Severity::Error, || {
                let help = format!("if it is a word, write {}", lex::write_quoted(name));
                source.error(span, format!("`{name}` has no rule")).with_help(help)
            });
        }
        Ok(Loaded { start_is_guessed: start.is_none(), ..self.diagnostics.finish(grammar)? })
    }
}

fn is_mark(member: &Member) -> bool {
    matches!(member, Member::Head(_) | Member::Split)
}
