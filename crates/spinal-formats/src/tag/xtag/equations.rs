//! Equations such as `S_r.b:<agr num> = VP:<agr num>` and `<case> = nom/acc`.

use spinal_lexicon::{Equation, Path, Place, Side, Value};

use crate::tag::draft::Fault;
use crate::tag::{MAX_DEPTH, TOO_DEEP};
use crate::{Diagnostic, Source};

/// Reads `text`, a slice of the source. A path that names no node starts at `home`.
pub(super) fn read(source: &Source, text: &str, home: &Place) -> Result<Vec<Equation>, Diagnostic> {
    match read_all_possible(source, text, home) {
        (equations, None) => Ok(equations),
        (_, Some(fault)) => Err(fault.error(source)),
    }
}

/// The same, with the first fault. What follows a fault on its line is passed over.
pub(super) fn read_all_possible(
    source: &Source,
    text: &str,
    home: &Place,
) -> (Vec<Equation>, Option<Fault>) {
    let (mut equations, mut first_fault) = (Vec::new(), None);
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        match equation(rest, home) {
            Ok((equation, after)) => {
                equations.push(equation);
                rest = after;
            }
            Err(cause) => {
                first_fault
                    .get_or_insert_with(|| Fault::new("equation", source.span_of(rest), cause));
                rest = rest.split_once('\n').map_or("", |(_, after)| after);
            }
        }
        rest = rest.trim_start();
    }
    (equations, first_fault)
}

fn equation<'t>(text: &'t str, home: &Place) -> Result<(Equation, &'t str), &'static str> {
    let (left, after) = path(text, home).ok_or("expected a path such as NP.t:<case>")?;
    let right =
        after.trim_start().strip_prefix('=').ok_or("this equation has no `=`")?.trim_start();
    let (value, after) = match path(right, home) {
        Some((path, after)) => (Value::Path(path), after),
        None => atoms(right).ok_or("this equation has no value")?,
    };
    let depth = if let Value::Path(path) = &value { path.features.len() } else { 0 };
    if left.features.len().max(depth) > MAX_DEPTH {
        return Err(TOO_DEEP);
    }
    Ok((Equation { path: left, value }, after))
}

fn split_word(text: &str) -> (&str, &str) {
    let ends = |next: char| next.is_whitespace() || matches!(next, ':' | '<' | '>' | '=' | '/');
    text.split_at(text.find(ends).unwrap_or(text.len()))
}

fn path<'t>(text: &'t str, home: &Place) -> Option<(Path, &'t str)> {
    let (node, rest) = split_word(text);
    let (place, rest) = if node.is_empty() {
        (home.clone(), rest)
    } else {
        let (name, side) = match node.rsplit_once('.') {
            Some((name, "b" | "B")) => (name, Side::Bottom),
            Some((name, "t" | "T")) => (name, Side::Top),
            _ => (node, Side::Top),
        };
        (Place::Named(name.to_owned(), side), rest.trim_start().strip_prefix(':')?.trim_start())
    };
    let inside = rest.strip_prefix('<')?;
    let (features, rest) = inside.split_at(inside.find(['<', '>'])?);
    let rest = rest.strip_prefix('>')?;
    Some((
        Path { place, features: features.split_whitespace().map(str::to_lowercase).collect() },
        rest,
    ))
}

fn atoms(mut text: &str) -> Option<(Value, &str)> {
    let mut atoms = Vec::new();
    loop {
        let (atom, rest) = Some(split_word(text)).filter(|(atom, _)| !atom.is_empty())?;
        atoms.push(atom.to_lowercase());
        match rest.trim_start().strip_prefix('/') {
            Some(more) => text = more.trim_start(),
            None => return Some((Value::Atoms(atoms), rest)),
        }
    }
}
