//! Signs that a grammar as a whole is not what its writer meant.

use spinal_deduce::{Budget, Limits};
use spinal_grammar::DenseId;
use spinal_grammar::lig::{Index, Lig};

use super::notation::may_be_rest_of_stack;
use super::written::File;
use crate::lookalike::{empty_mark, is_weight};
use crate::productive::productive;
use crate::weight::WRITE_WEIGHT;
use crate::{Diagnostic, Source};

/// The most symbols and indices in a grammar whose stacks are followed to see if it has a
/// sentence, and the most memory for that. The exact test is polynomial, and reading must be linear.
const EXACT_SIZE: usize = 5000;
const EXACT_MEMORY: u64 = 4 << 20;

/// Whether `grammar` certainly has no sentence.
pub(super) fn is_empty(grammar: &Lig) -> bool {
    let objects = grammar.productions.iter().flat_map(|one| one.children().chain([&one.head]));
    let size = objects.map(|object| 1 + object.indices.len());
    let words = grammar.productions.iter().map(|production| production.body.len());
    let mut limits = Limits::default();
    limits.max_memory = Some(EXACT_MEMORY);
    let children = grammar.productions.iter().map(|production| {
        let children = production.children().map(|child| child.nonterminal.index());
        (production.head.nonterminal.index(), children)
    });
    !productive(grammar.vocabulary.nonterminals.len(), children)[grammar.start.index()]
        || (!grammar.is_context_free()
            && size.chain(words).sum::<usize>() <= EXACT_SIZE
            && grammar
                .analyze(&Budget::new(limits))
                .is_ok_and(|analysis| analysis.is_language_empty()))
}

/// Warns if there are indices, but no stack is ever handed on.
pub(super) fn idle_indices(source: &Source, file: &File) -> Option<Diagnostic> {
    if file.indices.is_empty() || file.inherits() {
        return None;
    }
    let name = |index: &Index| file.indices.name(*index);
    // What a left side shares with a child is the likeliest mark for the rest of the stack.
    let shared = file.rules.iter().find_map(|rule| {
        let is_shared = |index: &&Index| {
            rule.children()
                .any(|child| [child.indices.first(), child.indices.last()].contains(&Some(index)))
        };
        let ends = rule.head.indices.first().into_iter().chain(rule.head.indices.last());
        Some((&rule.head, ends.into_iter().find(is_shared)?))
    });
    let all = || file.mentions().flat_map(|one| one.indices.iter().map(move |index| (one, index)));
    let marked = all().find(|(_, index)| may_be_rest_of_stack(name(index)));
    let (mention, index) = marked.or(shared).or_else(|| all().next())?;
    let index = name(index);
    let help = if is_signed(index) {
        "brackets hold a stack of indices, not features, unless the file is named `.fcfg`"
    } else if is_weight(index) {
        WRITE_WEIGHT
    } else {
        "the rest of a stack is written `..`, before the indices, on the left and on exactly one \
         child: `A[..] -> B[..p]`"
    };
    let message = format!("`{index}` is read as an index, but no production hands on its stack");
    Some(source.warning(mention.span.clone(), message).with_help(help))
}

/// Warns of a left side such as `A[λ]`, if nothing pushes that index.
pub(super) fn empty_stack_as_index(source: &Source, file: &File) -> Option<Diagnostic> {
    let mut is_pushed = vec![false; file.indices.len()];
    let children = file.rules.iter().flat_map(|rule| rule.children());
    children.flat_map(|child| &child.indices).for_each(|index| is_pushed[index.index()] = true);
    file.rules.iter().find_map(|rule| {
        let [index] = rule.head.indices[..] else { return None };
        let name = file.indices.name(index);
        (!is_pushed[index.index()] && empty_mark(name).is_some()).then(|| {
            let message = format!("`{name}` is read as an index, which nothing pushes");
            let warning = source.warning(rule.head.span.clone(), message);
            warning.with_help("the empty stack is written `[]`")
        })
    })
}

/// Warns of an index such as `ij` that is only pushed or only popped, if `i` and `j` are indices.
pub(super) fn indices_run_together(source: &Source, file: &File) -> Option<Diagnostic> {
    let mut sides = vec![[false; 2]; file.indices.len()];
    for rule in &file.rules {
        rule.head.indices.iter().for_each(|index| sides[index.index()][0] = true);
        let pushed = rule.children().flat_map(|child| &child.indices);
        pushed.for_each(|index| sides[index.index()][1] = true);
    }
    file.mentions().find_map(|mention| {
        let lonely = mention.indices.iter().filter(|index| sides[index.index()] != [true; 2]);
        lonely.map(|&index| file.indices.name(index)).find_map(|name| {
            let letters: Vec<_> = name.split_inclusive(|_| true).collect();
            let are_indices = letters.iter().all(|letter| file.indices.get(letter).is_some());
            (letters.len() > 1 && are_indices).then(|| {
                let message = format!("`{name}` is read as one index, not as several");
                let warning = source.warning(mention.span.clone(), message);
                warning.with_help(format!("write `{}`", letters.join(" ")))
            })
        })
    })
}

/// Warns of the first production of a `.pcfg` that lacks a weight, if others have one.
pub(super) fn missing_weight(source: &Source, file: &File) -> Option<Diagnostic> {
    let bare = file.rules.iter().find(|rule| rule.weight.is_none())?;
    let message = "this alternative has no weight, and weighs 1, where NLTK would give it 0";
    (source.has_extension("pcfg") && file.rules.iter().any(|rule| rule.weight.is_some()))
        .then(|| source.warning(bare.span.clone(), message).with_help(WRITE_WEIGHT))
}

fn is_signed(index: &str) -> bool {
    index.strip_prefix(['+', '-']).is_some_and(|name| name.starts_with(char::is_alphabetic))
}
