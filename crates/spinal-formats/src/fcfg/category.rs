//! One category of a feature grammar, with all the values in it.

use rustc_hash::FxHashMap;
use spinal_lexicon::{Atom, Feature, Shape, Term, Terms};

use super::cursor::{Cursor, feature_length, is_word, word_length};
use crate::{Diagnostic, Source, weight};

/// What the backbone calls a category that has no name.
pub(super) const NAMELESS: &str = "[]";
/// NLTK's own limit. It bounds the recursion here.
const DEEPEST: usize = 100;

type Fields = Vec<(Feature, usize, Term)>;

pub(super) struct CategoryReader<'a, 's> {
    cursor: &'a mut Cursor<'s>,
    terms: &'a mut Terms,
    /// The structures marked `(1)` and so on, which only this category can refer to.
    marked: FxHashMap<&'s str, Term>,
    /// The name of the outermost structure.
    name: &'s str,
    depth: usize,
    pub(super) has_logic: bool,
}

/// The length of the name or the variable that `text` starts with.
fn name_length(text: &str) -> usize {
    match text.strip_prefix('?').map(word_length) {
        Some(0) => 0,
        Some(length) => 1 + length,
        None => word_length(text),
    }
}

impl<'a, 's> CategoryReader<'a, 's> {
    pub(super) fn new(cursor: &'a mut Cursor<'s>, terms: &'a mut Terms) -> Self {
        let marked = FxHashMap::default();
        Self { cursor, terms, marked, name: NAMELESS, depth: 0, has_logic: false }
    }

    /// The category that is next, after its name.
    pub(super) fn category(&mut self) -> Result<(&'s str, Term), Diagnostic> {
        self.category_with(None)
    }

    /// The same, with the `features` of another text in place of those in its brackets.
    pub(super) fn category_with(
        &mut self,
        features: Option<&Source>,
    ) -> Result<(&'s str, Term), Diagnostic> {
        let term = self.structure(features)?;
        Ok((self.name, term))
    }

    fn error(&self, at: usize, message: impl Into<String>) -> Diagnostic {
        let length = feature_length(&self.cursor.source.text()[at..]).max(1);
        self.cursor.source.error(at..at + length, message)
    }

    fn nested(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<Term, Diagnostic>,
    ) -> Result<Term, Diagnostic> {
        if self.depth == DEEPEST {
            let message = format!("values are nested more than {DEEPEST} deep");
            return Err(self.error(self.cursor.at, message));
        }
        self.depth += 1;
        let term = read(self)?;
        self.depth -= 1;
        self.cursor.skip_blanks();
        Ok(term)
    }

    /// `(1)Name[…]/Other`, of which a name or brackets are enough.
    fn structure(&mut self, features: Option<&Source>) -> Result<Term, Diagnostic> {
        let at = self.cursor.at;
        let stand_in = self.cursor.mark().map(|mark| (mark, self.terms.stand_in()));
        if let Some((mark, term)) = stand_in
            && self.marked.insert(mark, term).is_some()
        {
            return Err(self.error(at, format!("this category already has a `({mark})`")));
        }
        let term = match self.depth > 0 && self.is_list_next() {
            true => self.sequence("]")?,
            false => self.record(features)?,
        };
        stand_in.into_iter().for_each(|(_, stand_in)| self.terms.settle(stand_in, term));
        Ok(term)
    }

    fn is_list_next(&mut self) -> bool {
        let mut ahead = Cursor { ..*self.cursor };
        if !ahead.eat("[") || ahead.rest().starts_with([']', '+']) {
            return false;
        }
        if let Some(signed) = ahead.rest().strip_prefix('-') {
            return signed.starts_with(|next: char| next == '>' || next.is_ascii_digit());
        }
        ahead.take(feature_length(ahead.rest()));
        ahead.skip_blanks();
        !ahead.eat("=") && !ahead.eat("->")
    }

    fn record(&mut self, features: Option<&Source>) -> Result<Term, Diagnostic> {
        let (at, mut fields) = (self.cursor.at, Fields::new());
        let name = self.cursor.take(name_length(self.cursor.rest()));
        let at_weight = self.depth == 0 && weight::is_next(self.cursor.rest());
        if self.cursor.rest().starts_with('[') && !at_weight {
            self.fields(&mut fields)?;
        } else if name.is_empty() {
            return Err(self.cursor.expected("a category"));
        }
        if let Some(source) = features {
            fields.retain(|field| field.0 == Feature::name());
            fields.extend(
                Self::fields_of(source, self.terms)?
                    .into_iter()
                    .map(|(name, _, term)| (name, at, term)),
            );
        }
        if !name.is_empty() {
            self.name = if self.depth == 0 { name } else { self.name };
            let term = match name.starts_with('?') {
                true => self.terms.variable(name),
                false => self.terms.atom(Atom::Text(name)),
            };
            fields.push((Feature::name(), at, term));
        }
        self.cursor.skip_blanks();
        let at = self.cursor.at;
        if self.cursor.eat("/") {
            fields.push((Feature::slash(), at, self.nested(|this| this.structure(None))?));
        }
        self.distinct(fields)
    }

    fn distinct(&mut self, fields: Fields) -> Result<Term, Diagnostic> {
        self.terms.record(fields).map_err(|at| self.error(at, "this feature is given twice"))
    }

    /// The features of a text that is one pair of brackets.
    fn fields_of(source: &Source, terms: &mut Terms) -> Result<Fields, Diagnostic> {
        let (mut cursor, mut fields) = (Cursor::new(source), Fields::new());
        let mut reader = CategoryReader { depth: 1, ..CategoryReader::new(&mut cursor, terms) };
        reader.fields(&mut fields)?;
        reader.distinct(fields.clone())?;
        cursor.expect_line_end().map(|()| fields)
    }

    fn fields(&mut self, fields: &mut Fields) -> Result<(), Diagnostic> {
        let opening = self.cursor.at;
        self.cursor.eat("[");
        while !self.closes(opening, "]")? {
            fields.push(self.field()?);
            if !self.cursor.eat(",") && !self.cursor.rest().starts_with(']') && !self.is_cut_short()
            {
                return Err(self.cursor.expected("`,` or `]`"));
            }
        }
        Ok(())
    }

    fn is_cut_short(&self) -> bool {
        let rest = self.cursor.rest();
        rest.is_empty() || rest.starts_with('\n') || rest.starts_with("-> ")
    }

    /// Takes the bracket that closes the one at `opening`, if it is next.
    fn closes(&mut self, opening: usize, bracket: &str) -> Result<bool, Diagnostic> {
        if self.is_cut_short() && !self.cursor.rest().starts_with("-> (") {
            let bracket = &self.cursor.source.text()[opening..=opening];
            return Err(self.error(opening, format!("this `{bracket}` is not closed")));
        }
        Ok(self.cursor.eat(bracket))
    }

    /// `+f`, `-f`, `f=value` or `f->(1)`.
    fn field(&mut self) -> Result<(Feature, usize, Term), Diagnostic> {
        let is_signed = self.cursor.rest().starts_with(['+', '-']);
        let sign = is_signed.then(|| self.cursor.take(1) == "+");
        let (at, name) = (self.cursor.at, self.cursor.take(feature_length(self.cursor.rest())));
        if name.is_empty() {
            return Err(self.cursor.expected("the name of a feature"));
        }
        let feature = self.terms.feature(name);
        let is_special = feature == Feature::name() || feature == Feature::slash();
        if name.starts_with('*') && name.ends_with('*') && !is_special {
            return Err(self.error(at, "the only features in stars are `*type*` and `*slash*`"));
        }
        self.cursor.skip_blanks();
        let term = if let Some(truth) = sign {
            self.terms.show_as_sign(feature);
            self.terms.atom(Atom::Truth(truth))
        } else if self.cursor.eat("->") {
            self.reference()?
        } else if !self.cursor.eat("=") {
            let help = match name.parse::<f64>() {
                Ok(_) => "a feature grammar takes no weights".to_owned(),
                Err(_) => format!("a feature is written `{name}=value`, `+{name}` or `-{name}`"),
            };
            return Err(self.cursor.expected("`=`").with_help(help));
        } else if feature == Feature::slash() {
            self.nested(|this| this.structure(None))?
        } else {
            let (from, term) = (self.cursor.at, self.nested(|this| this.value(Some(feature)))?);
            if feature == Feature::name() && self.depth == 0 {
                let written = &self.cursor.source.text()[from..self.cursor.at];
                self.name = written.trim_end().trim_matches(['\'', '"']);
            }
            term
        };
        Ok((feature, at, term))
    }

    /// The `(1)` after an arrow.
    fn reference(&mut self) -> Result<Term, Diagnostic> {
        let at = self.cursor.at;
        let mark =
            self.cursor.mark().ok_or_else(|| self.cursor.expected("a mark such as `(1)`"))?;
        self.marked.get(mark).copied().ok_or_else(|| {
            self.error(
                at,
                format!("no structure before this one in the category is marked `({mark})`"),
            )
            .with_help("to share a value between categories, use a variable such as `?x`")
        })
    }

    fn value(&mut self, feature: Option<Feature>) -> Result<Term, Diagnostic> {
        let (rest, mut ahead) = (self.cursor.rest(), Cursor { ..*self.cursor });
        let is_marked = ahead.mark().is_some();
        let name = ahead.take(name_length(ahead.rest()));
        if ahead.rest().starts_with('[') {
            return self.structure(None);
        } else if is_marked || rest.starts_with(['(', '{']) {
            return self.sequence(if rest.starts_with('(') { ")" } else { "}" });
        } else if name.starts_with('?') {
            return Ok(self.terms.variable(self.cursor.take(name.len())));
        }
        let is_string = ahead.rest().starts_with(['\'', '"'])
            && ["", "u", "r", "ur"].iter().any(|prefix| name.eq_ignore_ascii_case(prefix));
        let digits = name.strip_prefix('-').unwrap_or(name);
        self.cursor.at = ahead.at;
        let atom = match name {
            _ if is_string => {
                let text = self.cursor.quoted(true)?;
                let text = text.replace("\\'", "'").replace("\\\"", "\"");
                return Ok(self.terms.atom(Atom::Text(&text)));
            }
            "" if rest.starts_with('<') => Atom::Logic(self.cursor.logic()?),
            "" if rest.starts_with('+') => Atom::Truth(self.cursor.eat("+")),
            "True" | "False" | "-" => Atom::Truth(name == "True"),
            "None" => Atom::None,
            _ if !name.contains(is_word) => return Err(self.cursor.expected("a value")),
            _ if digits.bytes().all(|byte| byte.is_ascii_digit()) => Atom::Number(name),
            _ => Atom::Text(name),
        };
        match (atom, feature) {
            (Atom::Logic(_), _) => self.has_logic = true,
            (Atom::Truth(_), Some(feature)) => self.terms.show_as_sign(feature),
            _ => {}
        }
        Ok(self.terms.atom(atom))
    }

    /// A list, a tuple or a set, by the bracket that will close it.
    fn sequence(&mut self, closing: &str) -> Result<Term, Diagnostic> {
        let (opening, mentions) = (self.cursor.at, self.terms.mentions());
        self.cursor.take(1);
        self.cursor.skip_blanks();
        let (mut items, mut is_joined, is_list) = (Vec::new(), false, closing == "]");
        if !is_list && self.cursor.eat("/") && !self.cursor.rest().starts_with(closing) {
            return Err(self.cursor.expected(&format!("`{closing}`")));
        }
        while !self.closes(opening, closing)? {
            items.push(match is_list && self.cursor.eat("->") {
                true => self.reference()?,
                false => self.nested(|this| this.value(None))?,
            });
            if !is_list && self.cursor.eat("+") {
                is_joined = true;
            } else if !self.cursor.eat(",")
                && !self.cursor.rest().starts_with(closing)
                && !self.is_cut_short()
            {
                return Err(self.cursor.expected(&format!("`,` or `{closing}`")));
            }
        }
        let shape = match (closing, is_joined) {
            (")", false) => Shape::Tuple,
            (")", true) => Shape::Concatenation,
            ("}", false) => Shape::Set,
            ("}", true) => Shape::Union,
            _ => Shape::List,
        };
        let text = self.cursor.source.text()[opening..self.cursor.at].trim_end();
        Ok(self.terms.sequence(shape, &items, (self.terms.mentions() > mentions).then_some(text)))
    }
}
