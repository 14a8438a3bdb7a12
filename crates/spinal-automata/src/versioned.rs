//! RON files that start with a format version: schemata here, and snapshots elsewhere.

use ron::extensions::Extensions;
use serde::de::DeserializeOwned;
use spinal_grammar::offset_at;

/// Reads a struct with the field `version`. A fault is its byte offset and a message that calls
/// the file a `what`. The version is read first, so that a newer file is not taken for a damaged one.
pub fn read_versioned<T: DeserializeOwned>(
    text: &str,
    what: &str,
    newest: u32,
) -> Result<T, (usize, String)> {
    let stated = text.match_indices("version").find_map(|(offset, word)| {
        let line = &text[text[..offset].rfind('\n').map_or(0, |newline| newline + 1)..offset];
        let rest = text[offset + word.len()..]
            .trim_start()
            .strip_prefix(':')
            .filter(|_| !line.contains("//"))?
            .trim_start();
        let digits =
            &rest[..rest.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(rest.len())];
        (!digits.is_empty()).then_some((offset, digits))
    });
    let Some((offset, stated)) = stated else {
        return Err((0, format!("this is not a {what}: it states no format `version`")));
    };
    if !stated.parse().is_ok_and(|stated| (1..=newest).contains(&stated)) {
        return Err((
            offset,
            format!(
                "this {what} has format version {stated}, and this release of spinal reads up to version {newest}"
            ),
        ));
    }
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    options.from_str(text).map_err(|error| {
        let place = error.span.start;
        let offset = offset_at(text, place.line, place.col);
        (offset, format!("this is not a valid {what}: {}", error.code))
    })
}
