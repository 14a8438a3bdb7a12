//! A compilation rule with its definitions put in and its variables numbered and checked.

use indexmap::IndexSet;

use super::error::SchemaError;
use super::relation::{RELATIONS, Relation};
use super::syntax::{self, Argument, Body, Definition, List, Term, Text, is_name};
use crate::constructor::{Constructor, MOST_ARGUMENTS, Sort};

const MOST_CONDITIONS: usize = 16;

/// The symbols and indices that a schema brings. The first two symbols are `I` and `J`.
#[derive(Clone, Debug)]
pub(super) struct Alphabet {
    pub(super) constructors: IndexSet<Constructor>,
    pub(super) indices: IndexSet<String>,
}

const ENDS: [&str; 2] = ["I", "J"];

impl Default for Alphabet {
    fn default() -> Self {
        let constructors = ENDS.map(|name| Constructor { name: name.into(), sorts: Vec::new() });
        Self { constructors: constructors.into(), indices: IndexSet::new() }
    }
}

/// The value of a variable, or 0, plus a number.
#[derive(Clone, Copy, Debug)]
pub(super) struct Value {
    pub(super) variable: Option<usize>,
    pub(super) plus: u32,
}

#[derive(Clone, Debug)]
pub(super) enum ListPattern {
    Empty,
    Rest,
    /// `..` with a variable's index on top, if it has one.
    Variable(usize),
    /// `..` with one of the schema's own indices on top.
    Constant(usize),
    /// The first where the variable has an index, else the second.
    Either(usize, Box<[ListPattern; 2]>),
}

#[derive(Clone, Debug)]
pub(super) struct CellPattern {
    pub(super) constructor: usize,
    pub(super) arguments: Vec<Value>,
    pub(super) list: ListPattern,
}

/// What a column of a condition does.
#[derive(Clone, Copy, Debug)]
pub(super) enum Column {
    Binds(usize),
    Equals(Value),
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) name: String,
    pub(super) offset: usize,
    pub(super) conditions: Vec<(Relation, Vec<Column>)>,
    pub(super) variable_count: usize,
    /// The production under which its transitions are listed: the first one bound.
    pub(super) production: Option<usize>,
    pub(super) cells: Vec<CellPattern>,
    /// How many of `cells` are left of the arrow.
    pub(super) replaced: usize,
    pub(super) word: Option<usize>,
    pub(super) completes: Option<usize>,
}

pub(super) struct RuleText<'a> {
    pub(super) name: &'a str,
    pub(super) transition: Text<'a>,
    pub(super) each: Text<'a>,
    pub(super) completes: Option<Text<'a>>,
}

fn fail<T>(offset: usize, message: String) -> Result<T, SchemaError> {
    Err(SchemaError { offset, message })
}

impl Rule {
    pub(super) fn new(
        text: &RuleText,
        definitions: &[Definition],
        alphabet: &mut Alphabet,
    ) -> Result<Self, SchemaError> {
        let mut scope = Scope::default();
        let conditions = syntax::conditions(text.each)?;
        if conditions.len() > MOST_CONDITIONS {
            return fail(
                text.each.offset,
                format!("a rule has at most {MOST_CONDITIONS} conditions"),
            );
        }
        let conditions =
            conditions.iter().map(|term| scope.condition(term)).collect::<Result<_, _>>()?;
        let syntax::Transition { from, word, to } = syntax::transition(text.transition)?;
        let offset = text.transition.offset;
        match (from.len(), to.len()) {
            (1, 2) if text.completes.is_some() => {
                return fail(offset, "only a scan or a pop `completes` a production".into());
            }
            (1, 2) | (2, 1) if word.is_some() => {
                return fail(offset, "only a transition `A[] ↦z B[]` reads a word".into());
            }
            (1, 1 | 2) | (2, 1) => {}
            _ => {
                return fail(
                    offset,
                    "a transition replaces one symbol by one or two, or two by one".into(),
                );
            }
        }
        let mut cells = Vec::new();
        for (symbol, list) in from.iter().chain(&to) {
            let (constructor, arguments) = scope.symbol(symbol, definitions, alphabet)?;
            cells.push(CellPattern {
                constructor,
                arguments,
                list: scope.list(list, definitions, alphabet)?,
            });
        }
        let word = word
            .filter(|word| word.head != "ε")
            .map(|word| scope.variable_of(&word.head, Sort::Word, word.offset));
        let completes =
            text.completes.map(|name| scope.variable_of(name.text, Sort::Production, name.offset));
        Ok(Self {
            name: text.name.into(),
            offset,
            conditions,
            variable_count: scope.names.len(),
            production: scope.names.iter().position(|(_, _, sort)| *sort == Sort::Production),
            cells,
            replaced: from.len(),
            word: word.transpose()?,
            completes: completes.transpose()?,
        })
    }
}

/// The variables of a rule, or the formal ones of a definition with what they stand for.
#[derive(Default)]
struct Scope {
    names: Vec<(String, Value, Sort)>,
}

impl Scope {
    fn get(&self, name: &str) -> Option<(Value, Sort)> {
        self.names.iter().find(|(known, ..)| known == name).map(|&(_, value, sort)| (value, sort))
    }

    fn bound(&self, name: &str, offset: usize) -> Result<(Value, Sort), SchemaError> {
        self.get(name).map_or_else(|| fail(offset, format!("`{name}` is not bound here")), Ok)
    }

    fn variable_of(&self, name: &str, wanted: Sort, offset: usize) -> Result<usize, SchemaError> {
        match self.bound(name, offset)? {
            (Value { variable: Some(variable), .. }, sort) if sort == wanted => Ok(variable),
            (_, sort) => {
                fail(offset, format!("`{name}` is {}, not {}", sort.in_words(), wanted.in_words()))
            }
        }
    }

    fn value(&self, argument: &Argument) -> Result<(Value, Sort), SchemaError> {
        let Some(name) = &argument.variable else {
            return Ok((Value { variable: None, plus: argument.plus }, Sort::Number));
        };
        let (value, sort) = self.bound(name, argument.offset)?;
        if argument.plus > 0 && sort != Sort::Number {
            return fail(
                argument.offset,
                format!("`{name}` is {}, so nothing can be added to it", sort.in_words()),
            );
        }
        Ok((Value { plus: value.plus + argument.plus, ..value }, sort))
    }

    fn condition(&mut self, term: &Term) -> Result<(Relation, Vec<Column>), SchemaError> {
        let Some(&(relation, name, sorts)) =
            RELATIONS.iter().find(|(_, name, _)| *name == term.head)
        else {
            let known = RELATIONS.map(|(_, name, _)| name).join(", ");
            return fail(
                term.offset,
                format!("there is no condition `{}`; there are {known}", term.head),
            );
        };
        let arguments = term.arguments.as_deref().unwrap_or_default();
        if arguments.len() != sorts.len() {
            let wanted: Vec<_> = sorts.iter().map(|sort| sort.in_words()).collect();
            return fail(term.offset, format!("`{name}` takes {}", wanted.join(", ")));
        }
        let mut columns = Vec::new();
        for (argument, &wanted) in arguments.iter().zip(sorts) {
            if let Some(name) = argument
                .variable
                .as_ref()
                .filter(|name| self.get(name).is_none() && argument.plus == 0)
            {
                if ENDS.contains(&name.as_str()) {
                    return fail(
                        argument.offset,
                        format!("`{name}` is a stack symbol, and cannot be a variable"),
                    );
                }
                columns.push(Column::Binds(self.names.len()));
                self.names.push((
                    name.clone(),
                    Value { variable: Some(self.names.len()), plus: 0 },
                    wanted,
                ));
                continue;
            }
            let (value, sort) = self.value(argument)?;
            if sort != wanted {
                return fail(
                    argument.offset,
                    format!(
                        "this is {}, and `{name}` takes {} here",
                        sort.in_words(),
                        wanted.in_words()
                    ),
                );
            }
            columns.push(Column::Equals(value));
        }
        Ok((relation, columns))
    }

    /// The definition of `head` for these arguments, with the scope of its body.
    fn apply<'d>(
        &self,
        head: &str,
        arguments: &[Argument],
        definitions: &'d [Definition],
    ) -> Result<Option<(&'d Body, Self)>, SchemaError> {
        let formals =
            |definition: &'d Definition| definition.head.arguments.as_deref().unwrap_or_default();
        let mut fitting = definitions
            .iter()
            .filter(|known| known.head.head == head && formals(known).len() == arguments.len());
        let Some(definition) = fitting.next() else { return Ok(None) };
        if let Some(second) = fitting.next() {
            return fail(second.head.offset, format!("`{head}` is defined twice"));
        }
        let mut inner = Self::default();
        for (formal, actual) in formals(definition).iter().zip(arguments) {
            let (Some(name), 0) = (&formal.variable, formal.plus) else {
                return fail(
                    formal.offset,
                    "the left side of a definition takes only variables".into(),
                );
            };
            let (value, sort) = self.value(actual)?;
            inner.names.push((name.clone(), value, sort));
        }
        Ok(Some((&definition.body, inner)))
    }

    fn symbol(
        &self,
        term: &Term,
        definitions: &[Definition],
        alphabet: &mut Alphabet,
    ) -> Result<(usize, Vec<Value>), SchemaError> {
        let arguments = term.arguments.as_deref().unwrap_or_default();
        match self.apply(&term.head, arguments, definitions)? {
            Some((Body::Symbol(body), inner)) => return inner.symbol(body, &[], alphabet),
            Some(_) => {
                return fail(
                    term.offset,
                    format!("`{}` is defined as a list, not a symbol", term.head),
                );
            }
            None => {}
        }
        let (name, values): (_, Vec<_>) = if term.arguments.is_none()
            && is_name(&term.head)
            && !ENDS.contains(&term.head.as_str())
        {
            (String::new(), vec![self.bound(&term.head, term.offset)?])
        } else {
            (
                term.head.clone(),
                arguments.iter().map(|argument| self.value(argument)).collect::<Result<_, _>>()?,
            )
        };
        if values.len() > MOST_ARGUMENTS {
            return fail(term.offset, format!("a symbol has at most {MOST_ARGUMENTS} arguments"));
        }
        let (values, sorts) = values.into_iter().unzip();
        Ok((alphabet.constructors.insert_full(Constructor { name, sorts }).0, values))
    }

    fn list(
        &self,
        list: &List,
        definitions: &[Definition],
        alphabet: &mut Alphabet,
    ) -> Result<ListPattern, SchemaError> {
        match list {
            List::Empty => Ok(ListPattern::Empty),
            List::Rest(None) => Ok(ListPattern::Rest),
            List::Rest(Some(index)) if index.arguments.is_some() => {
                fail(index.offset, "an index is a variable or a sign".into())
            }
            List::Rest(Some(index)) if is_name(&index.head) => {
                self.variable_of(&index.head, Sort::Index, index.offset).map(ListPattern::Variable)
            }
            List::Rest(Some(sign)) => {
                Ok(ListPattern::Constant(alphabet.indices.insert_full(sign.head.clone()).0))
            }
            List::Defined(term) => {
                let arguments = term.arguments.as_deref().unwrap_or_default();
                let mut expand = |arguments| match self.apply(&term.head, arguments, definitions)? {
                    Some((Body::List(body), inner)) => inner.list(body, &[], alphabet).map(Some),
                    _ => Ok(None),
                };
                let Some(general) = expand(arguments)? else {
                    return fail(
                        term.offset,
                        format!(
                            "no parameter defines the list `{}`; a list with an index starts with `..`",
                            term.head
                        ),
                    );
                };
                match (arguments, expand(&[])?) {
                    ([Argument { variable: Some(name), offset, .. }], Some(without)) => {
                        Ok(ListPattern::Either(
                            self.variable_of(name, Sort::Index, *offset)?,
                            Box::new([general, without]),
                        ))
                    }
                    _ => Ok(general),
                }
            }
        }
    }
}
