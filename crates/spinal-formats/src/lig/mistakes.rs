//! Why a line is no production, when it has no arrow after its left side.

use super::syntax::ARROWS;
use crate::lookalike::{WRITE_HASH, starts_comment};
use crate::{Diagnostic, Source};

/// Longer ones first, where one starts with another.
const OTHER_ARROWS: &str =
    r"::= := :- ==> => = : <- ← ⇒ ⟹ ↦ ⟼ ➔ ➝ ➞ ➜ ⇾ ⇨ ⭢ 🡒 −> ‐> ‑> ~> &-> &→ >";

/// The error for the line that starts at `from`, where an arrow was expected at `at`.
pub(super) fn no_arrow(source: &Source, from: usize, at: usize) -> Diagnostic {
    let line = source.text()[from..].lines().next().unwrap_or("");
    let mut tokens = line.split_whitespace();
    let (first, second) = (tokens.next().unwrap_or(line), tokens.next());
    let error = |token: &str, message: &str, help: &str| {
        source.error(source.span_of(token), message).with_help(help)
    };
    let has_arrow = |text: &str| ARROWS.iter().any(|arrow| text.contains(arrow));
    if starts_comment(line) || line.starts_with(';') {
        return error(first, &format!("`{first}` does not start a comment"), WRITE_HASH);
    }
    if line.starts_with("Grammar with ") {
        let help = "delete it, and name its start state with `%start`";
        return error(line, "this is the heading that NLTK prints, not a production", help);
    }
    if let Some((_, value)) = line.split_once('=')
        && value.trim_start().starts_with(['{', '⟨'])
    {
        let help = "write only the productions, one a line, as in `S -> \"a\" S`";
        return error(line, "this is a set, not a production", help);
    }
    if is_rule_label(first) && has_arrow(line) {
        let message = format!("a production starts with its left side, not with `{first}`");
        return error(first, &message, "delete the rule number or label");
    }
    if let Some(arrow) = other_arrow(first, second) {
        let message = format!("a production has `->` after its left side, not `{arrow}`");
        return error(arrow, &message, "the arrow is `->`");
    }
    let help = if has_arrow(line) {
        "a left side is one nonterminal, with no space in its name"
    } else {
        "the arrow is `->`; to continue a production, end the line before with `\\`"
    };
    let token = source.text()[at..].split(char::is_whitespace).next().unwrap_or("");
    error(token, "expected `->` after the left side", help)
}

/// `(1)`, `2.`, `3a)`, `r4:` or a bullet.
fn is_rule_label(token: &str) -> bool {
    let core = token.trim_matches(|character: char| !character.is_alphanumeric());
    core.is_empty()
        || core.starts_with(|first: char| first.is_ascii_digit())
        || token.ends_with([')', '.', ':', ']']) && !token.contains(|c: char| c.is_uppercase())
        || token.ends_with([')', '.', ':']) && core.ends_with(|last: char| last.is_ascii_digit())
}

/// What stands for the arrow, after the left side or stuck to it.
fn other_arrow<'a>(first: &'a str, second: Option<&'a str>) -> Option<&'a str> {
    let starting = |text: &'a str| {
        let command = text.trim_start_matches(['$', '&']).strip_prefix('\\');
        if command.is_some_and(|name| name.contains("arrow") || name.contains("to")) {
            return Some(text);
        }
        let arrow = OTHER_ARROWS.split(' ').find(|arrow| text.starts_with(arrow))?;
        Some(&text[..arrow.len()])
    };
    let is_symbols =
        |token: &&str| token.chars().all(|next| !next.is_alphanumeric() && !"'\"|".contains(next));
    let stuck = first.char_indices().skip(1).take(100).filter(|&(_, next)| next != '>');
    (second.and_then(starting))
        .or_else(|| stuck.into_iter().find_map(|(at, _)| starting(&first[at..])))
        .or(second.filter(is_symbols))
}
