//! From a grammar to text that reads back as the same grammar.

use rustc_hash::FxHashMap;
use spinal_grammar::lig::{Lig, Object, Part, Production};

use super::notation::{has_other_marks, may_be_rest_of_stack, other_stack};
use super::syntax::{ends_index, ends_symbol};
use crate::lex::{write_name, write_quoted};
use crate::weight;

/// The text of a `.lig` file, one production a line, with odd names escaped.
///
/// A file cannot hold a production twice. Where `grammar` does, each repetition gets children that
/// derive only ε, which keeps the number of derivations.
pub fn write_lig(grammar: &Lig) -> String {
    let text = write(grammar, false);
    let has_odd_indices = grammar
        .vocabulary
        .indices
        .iter()
        .any(|(_, name)| may_be_rest_of_stack(name) || name == "o");
    if has_odd_indices && has_other_marks(&text) { write(grammar, true) } else { text }
}

fn write(grammar: &Lig, escapes_marks: bool) -> String {
    let parts = || grammar.productions.iter().flat_map(|production| &production.body);
    // With no quoted terminal in the file, a bare undefined name would be read as a terminal.
    let bare = grammar.is_context_free() && parts().any(|part| matches!(part, Part::Terminal(_)));
    let writer = Writer { grammar, bare, escapes_marks };
    let start = grammar.vocabulary.nonterminals.name(grammar.start);
    let mut text = format!("%start {}\n", write_nonterminal(start));

    let mut padding = String::from("<again>");
    while grammar.vocabulary.nonterminals.get(&padding).is_some() {
        padding.push('\'');
    }
    let mut seen: FxHashMap<&Production, usize> = FxHashMap::default();
    for (number, production) in grammar.productions.iter().enumerate() {
        let repetitions = *seen.entry(production).and_modify(|count| *count += 1).or_default();
        let mut body: Vec<String> = production.body.iter().map(|part| writer.part(part)).collect();
        body.extend(std::iter::repeat_n(padding.clone(), repetitions));
        let body = if body.is_empty() { "ε".to_owned() } else { body.join(" ") };
        text += &format!("{} -> {body}", writer.object(&production.head));
        if grammar.weights.are_stated() {
            text += &format!(" [{}]", weight::write(grammar.weights.get(number)));
        }
        text.push('\n');
    }
    if seen.len() < grammar.productions.len() {
        text += &format!("{padding} -> ε\n");
    }
    text
}

fn write_nonterminal(name: &str) -> String {
    write_name(name, |rest| ends_symbol(rest) || other_stack(rest).is_some())
}

struct Writer<'a> {
    grammar: &'a Lig,
    /// Whether `A[]` is written `A`.
    bare: bool,
    /// Whether a stack such as `[*]` must be kept from being read as `[..]`.
    escapes_marks: bool,
}

impl Writer<'_> {
    fn part(&self, part: &Part) -> String {
        match part {
            Part::Terminal(word) => write_quoted(self.grammar.vocabulary.terminals.name(*word)),
            Part::Object(object) => self.object(object),
        }
    }

    fn object(&self, object: &Object) -> String {
        let vocabulary = &self.grammar.vocabulary;
        let name = write_nonterminal(vocabulary.nonterminals.name(object.nonterminal));
        if self.bare && !object.inherits {
            return name;
        }
        let names: Vec<_> =
            object.indices.iter().map(|&index| vocabulary.indices.name(index)).collect();
        let is_like_dots =
            self.escapes_marks && !object.inherits && may_be_rest_of_stack(&names.join(" "));
        let ends = |rest: &str| {
            ends_index(rest) || is_like_dots || (object.inherits && rest.starts_with('.'))
        };
        let index = |&name: &&str| {
            // A leading dot would run into `..`.
            write_name(name, |rest| if rest == name { ends(rest) } else { ends_index(rest) })
        };
        let indices: Vec<String> = names.iter().map(index).collect();
        format!("{name}[{}{}]", if object.inherits { ".." } else { "" }, indices.join(" "))
    }
}
