//! Places in a text, for the readers of grammars and of schemata alike.

/// The byte offset of a line and a column of characters, both from 1, as other parsers report them.
pub fn offset_at(text: &str, line: usize, column: usize) -> usize {
    let start: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    start + text[start..].chars().take(column.saturating_sub(1)).map(char::len_utf8).sum::<usize>()
}
