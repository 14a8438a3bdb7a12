//! A weight in brackets, as every format writes it: `[0.3]`, `[.4]`, `[2.5e-3]`.

use crate::{Diagnostic, Source};

pub(crate) const WRITE_WEIGHT: &str =
    "a weight is a number in square brackets, after a space, as in `[0.3]` or `[2.5e-3]`";

/// What is between the bracket with which `text` starts and the next on its line.
pub(crate) fn bracketed(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('[')?;
    let end = inside.find([']', '[', '\n'])?;
    inside[end..].starts_with(']').then_some(&inside[..end])
}

/// Whether `text` starts with brackets that hold a number, or a slip for one, and so no features.
pub(crate) fn is_next(text: &str) -> bool {
    bracketed(text).map(str::trim).is_some_and(|inside| {
        let unsigned = inside.trim_start_matches(['-', '+', '−']);
        !inside.contains(['=', '#'])
            && (unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.')
                || inside.parse::<f64>().is_ok() && unsigned == inside)
    })
}

/// The value of digits with a sign, a point or an exponent. `inf` and `NaN` have none.
pub(crate) fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let is_numeral = |byte: u8| byte.is_ascii_digit() || b"+-.eE".contains(&byte);
    text.bytes().all(is_numeral).then(|| text.parse().ok())?
}

/// The weight that `token`, a part of `source`, spells.
pub(crate) fn value(source: &Source, token: &str) -> Result<f64, Diagnostic> {
    let error = |message: String| source.error(source.span_of(token), message);
    let text = token.trim();
    let Some(value) = number(text) else {
        return Err(error(format!("the weight `{text}` is no number")).with_help(WRITE_WEIGHT));
    };
    let mut digits = text.bytes().take_while(|byte| !b"eE".contains(byte));
    if !digits.any(|digit| (b'1'..=b'9').contains(&digit)) {
        Ok(0.0)
    } else if value.is_sign_negative() {
        let help = "weights are multiplied, so write the weight itself, not its logarithm";
        Err(error(format!("the weight `{text}` is negative")).with_help(help))
    } else if value.is_normal() {
        Ok(value)
    } else {
        let help = "a single weight is 0, or between 1e-307 and 1e308";
        Err(error(format!("the weight `{text}` is out of range")).with_help(help))
    }
}

/// The weight whose bracket opens at `at`, and its length with its brackets.
pub(crate) fn read(source: &Source, at: usize) -> Result<(f64, usize), Diagnostic> {
    let unclosed = || source.error(at..at + 1, "this `[` is not closed").with_help(WRITE_WEIGHT);
    let inside = bracketed(&source.text()[at..]).ok_or_else(unclosed)?;
    Ok((value(source, inside)?, inside.len() + 2))
}

/// The shortest text that reads back as `weight`.
pub(crate) fn write(weight: f64) -> String {
    if weight == 0.0 || (1e-5..1e16).contains(&weight) {
        weight.to_string()
    } else {
        format!("{weight:e}")
    }
}
