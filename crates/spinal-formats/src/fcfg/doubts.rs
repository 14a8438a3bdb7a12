//! What tells a feature grammar from other files, and what looks wrong in one.

use spinal_grammar::DenseId;
use spinal_grammar::lig::{Lig, Nonterminal};

use super::Place;
use super::category::NAMELESS;
use super::cursor::{is_word, word_length};
use crate::excerpt::first_few;
use crate::productive::productive;
use crate::{Diagnostic, Remedy, Source};

/// Whether a text is one of productions, with no stack that is handed on, and either is named like
/// a feature grammar or has what only those have: `[f=`, `[+f,` or `/?x`.
pub(crate) fn looks_like_fcfg(source: &Source) -> bool {
    let text = source.text();
    let is_named = source.has_extension("fcfg");
    if !is_named && !["=", "/?", "[+", "[-"].iter().any(|sign| text.contains(sign)) {
        return false;
    }
    let lines = || {
        let all = source.lines().map(|(_, line)| line.trim_start());
        all.filter(|line| !line.is_empty() && !line.starts_with('#'))
    };
    let is_production = |line: &str| {
        let after_name = line[word_length(line)..].trim_start();
        ["[", "/", "->", "→", "?"].iter().any(|next| after_name.starts_with(next))
            && !after_name.starts_with("//")
            && !after_name.starts_with("/*")
    };
    let has_stacks = || text.contains("[..") && lines().any(|line| line.contains("[.."));
    lines().find(|line| !line.starts_with('%')).is_some_and(is_production)
        && (is_named || lines().any(has_feature))
        && !has_stacks()
}

fn has_feature(line: &str) -> bool {
    let mut quote = None;
    let mut unquoted =
        line.char_indices().take_while(|&(_, next)| next != '#').filter(|&(_, next)| {
            match quote {
                Some(own) => quote = Some(own).filter(|&own| own != next),
                None => quote = Some(next).filter(|next| "'\"".contains(*next)),
            }
            quote.is_none()
        });
    unquoted.any(|(at, next)| {
        let inside = &line[at + next.len_utf8()..];
        let name = if next == '[' { inside.trim_start() } else { "" };
        let unsigned = name.strip_prefix(['+', '-']);
        let after = |name: &str, mark| {
            name.starts_with(is_word) && name[word_length(name)..].trim_start().starts_with(mark)
        };
        after(name, '=')
            || unsigned.is_some_and(|name| after(name, ','))
            || (next == '/'
                && inside.strip_prefix('?').is_some_and(|name| name.starts_with(is_word)))
    })
}

pub(super) fn of_word(word: &str) -> Option<&'static str> {
    match word {
        "" => Some("no word can match an empty terminal; for ε, leave the alternative blank"),
        _ if word.contains(char::is_whitespace) => {
            Some("no word can match a terminal with white space")
        }
        _ => None,
    }
}

pub(super) fn of_child(name: &str) -> Option<&'static str> {
    name.starts_with('?').then_some(
        "as in NLTK, a child whose name is a variable matches no category that has a name; \
         write the production once for each name",
    )
}

/// Warns of names with no production, and of a backbone with no sentence.
pub(super) fn of_grammar(
    sources: &[&Source],
    backbone: &Lig,
    mentions: &[Place],
    start_is_guessed: bool,
) -> impl Iterator<Item = Diagnostic> {
    let names = &backbone.vocabulary.nonterminals;
    let mut is_defined = vec![false; names.len()];
    backbone.productions.iter().for_each(|one| is_defined[one.head.nonterminal.index()] = true);
    let undefined =
        names.iter().filter(|(id, name)| !is_defined[id.index()] && !name.starts_with('?'));
    let undefined: Vec<_> = undefined.collect();
    let warn = |name: Nonterminal, message: String| {
        let (file, span) = mentions.get(name.index()).cloned().unwrap_or_default();
        sources[file].warning(span, message)
    };
    let lacking = undefined.first().map(|&(first, name)| {
        let named = first_few(undefined.iter().map(|(_, name)| format!("`{name}`")));
        let warning = warn(first, format!("there is no production for {named}"));
        match name {
            NAMELESS => warning.with_help("after a space, `[` starts a category of its own"),
            "ε" => warning.with_help("for ε, leave the alternative blank"),
            _ if backbone.vocabulary.terminals.is_empty() => {
                warning.with_help("words must be quoted")
            }
            _ => warning,
        }
    });
    let children = backbone.productions.iter().map(|one| {
        (one.head.nonterminal.index(), one.children().map(|child| child.nonterminal.index()))
    });
    let empty = (!productive(names.len(), children)[backbone.start.index()]).then(|| {
        let name = names.name(backbone.start);
        let message = format!("the language is empty: the start symbol `{name}` derives no string");
        let warning = warn(backbone.start, message);
        if start_is_guessed { warning.with_remedy(Remedy::NameStart) } else { warning }
    });
    lacking.into_iter().chain(empty)
}
