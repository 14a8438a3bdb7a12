//! OpenFst's text format: `FROM TO WORD [OUTPUT] [COST]` and `STATE [COST]`.

use spinal_forest::Weight;

use super::read::{error, lines, real, weight, whole};
use super::{Lattice, Reads};
use crate::{Diagnostic, Diagnostics, Source};

fn fields(line: &str) -> Vec<&str> {
    line.split_whitespace().take(6).collect()
}

/// Whether arcs have output words. Only the file as a whole tells what a fourth field is.
fn has_outputs(source: &Source, diagnostics: &mut Diagnostics) -> bool {
    let (mut costs, mut outputs) = (Vec::new(), 0);
    for line in lines(source.text()) {
        match fields(line)[..] {
            [_, _, _] => return false,
            [_, _, _, _, _] => return true,
            [_, _, word, fourth] if word != fourth && fourth.parse::<f64>().is_ok() => {
                costs.push(fourth)
            }
            [_, _, word, _] if word.parse::<f64>().is_ok() && line.ends_with(word) => {}
            [_, _, _, _] => outputs += 1,
            _ => {}
        }
    }
    let has_outputs = costs.is_empty() || outputs > costs.len();
    if let Some(number) = costs.first().filter(|_| has_outputs) {
        let message =
            "most arcs have an output word here, so this is read as one and not as a cost";
        diagnostics.push(source.warning(source.span_of(number), message));
    }
    has_outputs
}

pub(super) fn read(
    source: &Source,
    name: String,
    diagnostics: &mut Diagnostics,
) -> Result<Lattice, Diagnostic> {
    let state = |token| whole(source, token, "a state");
    let cost = |token: Option<&&str>| {
        token.map(|token| weight(source, token, -real(source, token, "a cost")?)).transpose()
    };
    let has_outputs = has_outputs(source, diagnostics);
    let (mut lattice, mut last) = (Lattice::new(name, 0), "");
    for line in lines(source.text()) {
        let fields = fields(line);
        let from = state(fields[0])?;
        if std::mem::replace(&mut last, line).is_empty() {
            lattice.start = from;
        }
        let (word, rest) = match (&fields[..], has_outputs) {
            ([_] | [_, _], _) => {
                if lattice.finals.remove(&from).is_some() {
                    let message =
                        format!("state {from} is final already, and only this line counts");
                    diagnostics.push(source.warning(source.span_of(line), message));
                }
                // An infinite cost is how OpenFst says that a state is not final.
                match cost(fields.get(1))? {
                    Some(Weight::ZERO) => {}
                    weight => _ = lattice.set_final(from, weight),
                }
                continue;
            }
            ([_, _, word, rest @ ..], false) | ([_, _, word, _, rest @ ..], true)
                if rest.len() < 2 =>
            {
                (*word, rest)
            }
            (_, false) => {
                return Err(error(source, line, "the arcs of this file are `FROM TO WORD [COST]`"));
            }
            (_, true) => {
                return Err(error(
                    source,
                    line,
                    "the arcs of this file are `FROM TO WORD OUTPUT [COST]`",
                ));
            }
        };
        let reads = if word == "<eps>" { Reads::Nothing } else { word.into() };
        lattice.add_arc(from, state(fields[1])?, reads, cost(rest.first())?);
    }
    if lattice.finals.is_empty() {
        let warning =
            source.warning(source.span_of(last), "no state is final, so the lattice has no path");
        diagnostics.push(warning.with_help("a line with a state alone makes it final"));
    }
    Ok(lattice)
}
