//! A category, as NLTK writes it.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_grammar::ccg::{Argument, Atom, Category, Slash};

use crate::weight::{self, WRITE_WEIGHT};
use crate::{Diagnostic, Source};

/// Families may double a category's size with each line.
const MOST_ATOMS: usize = 100;

/// The names that a lexicon has declared so far.
#[derive(Default)]
pub(super) struct Declared<'s> {
    pub(super) atoms: FxHashSet<&'s str>,
    pub(super) families: FxHashMap<&'s str, Category>,
}

/// The name of an atom or a family with which `text` starts, which may be empty.
pub(super) fn name(text: &str) -> &str {
    let is_inner = |letter: char| letter.is_alphanumeric() || "_-'".contains(letter);
    let length = text.find(|letter| !is_inner(letter)).unwrap_or(text.len());
    &text[..if text.starts_with(char::is_alphanumeric) { length } else { 0 }]
}

pub(super) struct CategoryReader<'a, 's> {
    source: &'s Source,
    declared: &'a Declared<'s>,
    /// What is left of the line, a slice of the source.
    pub(super) rest: &'s str,
    atoms: usize,
    /// The features that were written on families.
    pub(super) passed_over: Vec<Range<usize>>,
}

impl<'a, 's> CategoryReader<'a, 's> {
    pub(super) fn new(source: &'s Source, declared: &'a Declared<'s>, rest: &'s str) -> Self {
        Self { source, declared, rest, atoms: 0, passed_over: Vec::new() }
    }

    /// The error that what comes next is not what was `wanted`.
    pub(super) fn expected(&self, wanted: &str) -> Diagnostic {
        let rest = self.rest.trim_start();
        let next = &rest[..rest.chars().next().map_or(0, char::len_utf8)];
        let found =
            if next.is_empty() { "the end of the line".into() } else { format!("`{next}`") };
        self.source
            .error(self.source.span_of(next), format!("expected {wanted}, but found {found}"))
    }

    fn eat(&mut self, sign: char) -> bool {
        let rest = self.rest.trim_start().strip_prefix(sign);
        rest.inspect(|rest| self.rest = rest).is_some()
    }

    /// Slashes group to the left.
    pub(super) fn category(&mut self, depth: usize) -> Result<Category, Diagnostic> {
        let mut category = self.operand(depth)?;
        while let Some(is_forward) =
            [true, false].into_iter().find(|&is| self.eat(if is { '/' } else { '\\' }))
        {
            let marks =
                &self.rest[..self.rest.len() - self.rest.trim_start_matches(['.', ',', '_']).len()];
            self.rest = &self.rest[marks.len()..];
            let [composes, crosses] = [',', '.'].map(|mark| !marks.contains(mark));
            let slash = Slash { is_forward, composes, crosses, is_variable: marks == "_" };
            category.arguments.push(Argument { slash, category: self.operand(depth)?.into() });
        }
        Ok(category)
    }

    fn operand(&mut self, depth: usize) -> Result<Category, Diagnostic> {
        self.rest = self.rest.trim_start();
        let (source, name) = (self.source, name(self.rest));
        let span = source.span_of(name);
        let too_large = || {
            let message = format!("this category has over {MOST_ATOMS} atoms or open parentheses");
            source.error(span.clone(), message)
        };
        if self.eat('(') {
            let inner = if depth < MOST_ATOMS {
                self.category(depth + 1)?
            } else {
                return Err(too_large());
            };
            return if self.eat(')') { Ok(inner) } else { Err(self.expected("a slash or `)`")) };
        }
        if name.is_empty() {
            return Err(self.expected("a category"));
        }
        self.rest = &self.rest[name.len()..];
        let features = self.features()?;
        let marked = span.end..source.span_of(self.rest).start;
        let category = match self.declared.families.get(name) {
            _ if name == Atom::VARIABLE && !features.is_empty() => {
                return Err(source.error(marked, "`var` takes no features"));
            }
            _ if name == Atom::VARIABLE => Atom::new(name, []).into(),
            Some(family) => {
                self.passed_over.extend((!features.is_empty()).then_some(marked));
                family.clone()
            }
            None if self.declared.atoms.contains(name) => Atom::new(name, features).into(),
            None => return Err(self.undeclared(name)),
        };
        self.atoms += category.atoms().len();
        if self.atoms > MOST_ATOMS { Err(too_large()) } else { Ok(category) }
    }

    /// White space before the bracket makes it a weight.
    fn features(&mut self) -> Result<Vec<&'s str>, Diagnostic> {
        if !self.rest.starts_with('[') {
            return Ok(Vec::new());
        }
        let error = |part, message| self.source.error(self.source.span_of(part), message);
        let inside = weight::bracketed(self.rest);
        let inside = inside.ok_or_else(|| error(&self.rest[..1], "this `[` is not closed"))?;
        let features: Vec<_> = inside.split(',').map(str::trim).collect();
        let is_plain = |letter: char| letter.is_alphanumeric() || "_-+=".contains(letter);
        if let Some(odd) = features.iter().find(|one| one.is_empty() || !one.chars().all(is_plain))
        {
            let help = match weight::number(inside) {
                Some(_) => WRITE_WEIGHT,
                None => "features are plain names with commas between, as in `NP[sg,nom]`",
            };
            return Err(error(odd, "this is not the name of a feature").with_help(help));
        }
        self.rest = &self.rest[inside.len() + 2..];
        Ok(features)
    }

    fn undeclared(&self, name: &str) -> Diagnostic {
        let Declared { atoms, families } = self.declared;
        let known = atoms.iter().chain(families.keys()).chain([&Atom::VARIABLE]);
        let help = match known.filter(|known| known.eq_ignore_ascii_case(name)).min() {
            Some(known) => format!("did you mean `{known}`?"),
            None => {
                format!("declare it on an earlier line, as in `:- S, {name}` or `{name} :: S/S`")
            }
        };
        let message = format!("`{name}` is neither an atom nor a family");
        self.source.error(self.source.span_of(name), message).with_help(help)
    }
}
