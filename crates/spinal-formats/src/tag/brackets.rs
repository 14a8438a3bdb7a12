//! Feature structures in brackets, as in `[case=nom/acc, agr=?a&[num=sg]]`, read into equations.

use rustc_hash::FxHashMap;
use spinal_lexicon::{Equation, Path, Place, Side, Value};

use super::cursor::Cursor;
use super::{MAX_DEPTH, TOO_DEEP};
use crate::Diagnostic;

fn ends_atom(rest: &str) -> bool {
    rest.starts_with(['[', ']', '(', ')', '{', '}', ',', '=', '/', '&', '?', '#'])
}

fn ends_feature(rest: &str) -> bool {
    ends_atom(rest) || rest.starts_with('.')
}

/// Equations that share their variables.
#[derive(Clone, Debug, Default)]
pub(super) struct Equations {
    pub(super) list: Vec<Equation>,
    named: FxHashMap<String, usize>,
    variables: usize,
}

impl Equations {
    /// A new variable.
    pub(super) fn fresh(&mut self) -> Place {
        self.variables += 1;
        Place::Variable(self.variables)
    }

    /// The variable of this name.
    pub(super) fn variable(&mut self, name: &str) -> Place {
        let next = self.variables + 1;
        let number = *self.named.entry(name.to_owned()).or_insert(next);
        self.variables = self.variables.max(number);
        Place::Variable(number)
    }

    /// The variable of this name, if an equation has it.
    pub(super) fn known(&self, name: &str) -> Option<Place> {
        self.named.get(name).copied().map(Place::Variable)
    }

    pub(super) fn equate(&mut self, path: Path, place: Place) {
        self.list.push(Equation { path, value: Value::Path(place.into()) });
    }

    /// Reads a node's top and then its bottom, as far as they are there.
    pub(super) fn read_sides(
        &mut self,
        cursor: &mut Cursor,
        place: impl Fn(Side) -> Place,
    ) -> Result<(), Diagnostic> {
        [Side::Top, Side::Bottom].into_iter().try_for_each(|side| self.read(cursor, place(side)))
    }

    /// Reads the structure at `place`, if one is next.
    pub(super) fn read(&mut self, cursor: &mut Cursor, place: Place) -> Result<(), Diagnostic> {
        let mut open = Vec::from_iter((!cursor.at_weight() && cursor.eat("[")).then_some(place));
        while let Some(place) = open.last() {
            if cursor.eat("]") {
                open.pop();
            } else {
                let start = cursor.at();
                let mut path = Path::from(place.clone());
                while path.features.is_empty() || cursor.eat(".") {
                    path.features
                        .push(cursor.name_or_quoted(ends_feature, "a feature or `]`")?.value);
                }
                cursor.expect("=", "after the feature").map_err(|error| {
                    match &path.features[0][..] {
                        "NA" | "OA" | "SA" => {
                            error.with_help("a constraint follows `@`, as in `S@NA`")
                        }
                        _ => error,
                    }
                })?;
                let depth = open.len() + path.features.len() - 1;
                let nested = self.read_value(cursor, path)?;
                if depth + usize::from(nested.is_some()) > MAX_DEPTH {
                    return Err(cursor.source.error(start..start + 1, TOO_DEEP));
                }
                open.extend(nested);
            }
            if !open.is_empty() {
                cursor.eat(",");
            }
        }
        Ok(())
    }

    /// Reads the value at `path`. If that opens a bracket, gives the place of what is inside.
    fn read_value(&mut self, cursor: &mut Cursor, path: Path) -> Result<Option<Place>, Diagnostic> {
        while cursor.eat("?") {
            let variable = self.variable(&cursor.name(ends_atom, "the name of a variable")?.value);
            self.equate(path.clone(), variable);
            if !cursor.eat("&") {
                return Ok(None);
            }
        }
        if cursor.eat("[") {
            let inside = self.fresh();
            self.equate(path, inside.clone());
            return Ok(Some(inside));
        }
        let mut atoms = Vec::new();
        while atoms.is_empty() || cursor.eat("/") {
            atoms.push(cursor.name_or_quoted(ends_atom, "a value")?.value);
        }
        self.list.push(Equation { path, value: Value::Atoms(atoms) });
        Ok(None)
    }
}
