//! Which notation a file is in: spinal's own, a paper's with other brackets or another mark for
//! the rest of the stack, or NLTK's.
//!
//! The text is parsed again in each notation that it hints at, and there are only a few. Another
//! mark is taken only if it obeys the rule for `..`: on the left and on exactly one child, or
//! nowhere. Read as an index, such a mark is never pushed and never got rid of, so its productions
//! are in no derivation, and nothing that worked is lost.

use std::ops::Range;

use super::nltk;
use super::syntax::{ARROWS, Notation, REST_OF_STACK, parse, token_among};
use super::written::File;
use crate::{Diagnostics, Source};

const OTHER_BRACKETS: [[&str; 2]; 6] =
    [["(", ")"], ["{", "}"], ["<", ">"], ["⟨", "⟩"], ["〈", "〉"], ["⟦", "⟧"]];
/// The longest mark for the rest of the stack, in bytes.
const LONGEST_MARK: usize = 24;

pub(super) fn read(source: &Source) -> Result<File, Diagnostics> {
    let mut own = with_other_marks(source, Notation::default_for(source));
    let is_settled = |file: &File| {
        let has_bracket = |name: &str| OTHER_BRACKETS.iter().any(|pair| name.contains(pair[0]));
        let is_plain =
            |name: &str| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        file.inherits() || file.symbols.iter().all(|(_, name)| is_plain(name) || !has_bracket(name))
    };
    if !own.as_ref().is_ok_and(is_settled)
        && let Some((span, brackets)) = other_brackets(source)
    {
        let has_dots = REST_OF_STACK.iter().any(|dots| source.text()[span.clone()].contains(dots));
        match (with_other_marks(source, Notation { brackets, ..Notation::default() }), &mut own) {
            (Ok(file), _) if file.inherits() => return Ok(file),
            (Err(errors), Err(_)) if has_dots => return Err(errors),
            (_, Ok(file)) if has_dots => {
                let message = format!("`{}` is read as one name", &source.text()[span.clone()]);
                let help = "a stack is written in square brackets, as in `A[..p]`";
                file.warnings.push(source.warning(span, message).with_help(help));
            }
            _ => {}
        }
    }
    nltk::where_better(source, own)
}

impl Notation<'_> {
    /// A `.pcfg` has no stacks, unless it shows one on a left side.
    fn default_for(source: &Source) -> Self {
        let has_stack = |line: &str| {
            let name = line.trim_start().trim_start_matches(char::is_alphanumeric);
            name.starts_with('[') && ARROWS.iter().any(|arrow| name.contains(arrow))
        };
        let loose_weights =
            source.has_extension("pcfg") && !source.lines().any(|(_, line)| has_stack(line));
        Self { loose_weights, ..Self::default() }
    }
}

fn with_other_marks<'a>(
    source: &'a Source,
    mut notation: Notation<'a>,
) -> Result<File, Diagnostics> {
    let mut file = parse(source, &notation)?;
    let mut spans = std::mem::take(&mut file.possible_marks);
    spans.sort_by_key(Range::len);
    let mut warnings = Diagnostics::new();
    for span in spans {
        let mark = &source.text()[span.clone()];
        if token_among(&notation.marks, mark).is_some() {
            continue;
        }
        notation.marks.push(mark);
        match parse(source, &notation) {
            Ok(other) if other.indices.iter().all(|(_, index)| !index.contains(mark)) => {
                file = other;
                if !is_dots_or_star(mark) {
                    let message = format!("`{mark}` is read as the rest of the stack");
                    warnings.push(source.warning(span, message).with_help("write `..` for it"));
                }
            }
            _ => drop(notation.marks.pop()),
        }
    }
    file.warnings.append(warnings);
    Ok(file)
}

/// Whether `text` is read with some other mark for the rest of the stack.
pub(super) fn has_other_marks(text: &str) -> bool {
    let source = Source::from_text("", text);
    let indices = |file: Result<File, _>| file.ok().map(|file| file.indices);
    indices(parse(&source, &Notation::default()))
        != indices(with_other_marks(&source, Notation::default()))
}

/// Whether a stack that holds only `text` may be meant as `[..]`.
pub(super) fn may_be_rest_of_stack(text: &str) -> bool {
    if text.is_empty() || text.len() > LONGEST_MARK {
        return false;
    }
    let name = text.trim_matches('$').trim_end_matches(['\'', '’', '′']);
    let is_word = |word: &str| word.len() > 1 && word.chars().all(|c| c.is_ascii_alphabetic());
    let is_greek = |letter| matches!(letter, 'Α'..='ω' | '𝚨'..='𝟋');
    let is_latex = name.strip_prefix('\\').is_some_and(|commands| {
        commands.split('\\').all(|command| is_word(command.trim_end_matches([' ', '{', '}'])))
    });
    let is_variable = text
        .strip_prefix(['?', '$', '_', '@'])
        .is_some_and(|variable| variable.chars().all(char::is_alphanumeric));
    !text.contains(|character: char| character.is_alphanumeric() || character == '\\')
        || (name.chars().count() == 1 && name.starts_with(is_greek))
        || ["oo", "o o", "ºº", "rest"].contains(&name)
        || is_latex
        || is_variable
}

fn is_dots_or_star(mark: &str) -> bool {
    let commands = ["dot", "circ", "bullet", "ast", "star"];
    (mark.contains('\\') && commands.iter().any(|command| mark.contains(command)))
        || mark.chars().all(|character| " .·⋅∙•‥⋯∘°◦○*∗⋆＊".contains(character))
}

/// The brackets with which `rest` starts, if they are not square but seem to hold a stack.
pub(super) fn other_stack(rest: &str) -> Option<[&'static str; 2]> {
    let [opening, closing] = OTHER_BRACKETS.into_iter().find(|pair| rest.starts_with(pair[0]))?;
    let inside = &rest[opening.len()..rest.ceil_char_boundary(2 * LONGEST_MARK)];
    let alone = inside.split_once(closing).map_or("", |(alone, _)| alone.trim());
    (token_among(&REST_OF_STACK, inside.trim_start()).is_some() || may_be_rest_of_stack(alone))
        .then_some([opening, closing])
}

/// The first left side that seems to have a stack in other brackets.
fn other_brackets(source: &Source) -> Option<(Range<usize>, [&'static str; 2])> {
    source.lines().find_map(|(_, line)| {
        let line = line.trim_start();
        let name = line.find(|next: char| !next.is_alphanumeric() && !"_'".contains(next))?;
        let brackets = other_stack(&line[name..]).filter(|_| name > 0)?;
        let end = line.find(brackets[1]).map_or(line.len(), |end| end + brackets[1].len());
        Some((source.span_of(&line[..end]), brackets))
    })
}
