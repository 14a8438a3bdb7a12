//! A grammar as its analysis needs it: with a new index at the bottom of every stack.

use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached};

use super::{Index, Lig, NormalLig, Object, Part, Production};
use crate::DenseId;

/// What a marked grammar must get right of the written one's nonterminals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Question {
    /// From which stacks each derives a string.
    Derives,
    /// With which stacks each is reached.
    Reaches,
}

/// The index at the bottom of every stack.
pub(super) fn bottom_of(grammar: &Lig) -> Index {
    Index::new(grammar.vocabulary.indices.len())
}

/// The marked grammar in normal form. The written nonterminals keep their ids.
///
/// Normal form alone would reach the children of a production before it found that the production
/// does not apply. So left sides are matched in a step of their own, by a helper. But a helper that
/// handed the stack on after a pop would have all its child's exits, and `n` productions
/// `A[..p] -> A[..]` would make `n²`. There the spine goes on at once, and only the other children
/// wait behind a helper.
pub(super) fn marked(
    grammar: &Lig,
    question: Question,
    budget: &Budget,
) -> Result<NormalLig, LimitReached> {
    let (mut vocabulary, bottom) = (grammar.vocabulary.clone(), bottom_of(grammar));
    vocabulary.indices.fresh("⊥");
    let mark = |object: &Object| {
        let mut object = object.clone();
        if !object.inherits {
            object.indices.insert(0, bottom);
        }
        object
    };
    let plain = |nonterminal, inherits| Object { nonterminal, inherits, indices: Vec::new() };
    let unit = |head, child| Production { head, body: vec![Part::Object(child)] };
    let start = vocabulary.nonterminals.fresh("<start>");
    let nowhere = Part::Object(plain(vocabulary.nonterminals.fresh("<nowhere>"), true));
    let mut productions = vec![unit(plain(start, false), mark(&plain(grammar.start, false)))];
    let (mut helpers, mut bytes) = (FxHashMap::default(), 0);
    for production @ Production { head, body } in &grammar.productions {
        let first = productions.len();
        let body = body.iter().map(|part| match part {
            Part::Object(child) => Part::Object(mark(child)),
            word => word.clone(),
        });
        let mut body: Vec<_> = body.collect();
        let popping_spine = production.spine().filter(|_| !head.indices.is_empty());
        if popping_spine.is_some() && question == Question::Derives {
            productions.push(Production { head: head.clone(), body });
        } else {
            if let Some(spine) = popping_spine {
                let child = std::mem::replace(&mut body[spine], nowhere.clone());
                productions.push(Production { head: head.clone(), body: vec![child] });
            }
            let helper = *helpers.entry(head).or_insert_with(|| {
                let helper = vocabulary.nonterminals.fresh(&format!("<{}>", productions.len()));
                productions
                    .push(unit(Object { inherits: true, ..mark(head) }, plain(helper, true)));
                helper
            });
            productions.push(Production { head: plain(helper, head.inherits), body });
        }
        bytes += productions[first..].iter().map(Production::bytes).sum::<usize>();
        budget.check_memory(bytes + vocabulary.bytes())?;
    }
    bytes += vocabulary.bytes();
    budget.hold(bytes);
    let normal =
        Lig { vocabulary, start, productions, weights: Default::default() }.normal_form(budget);
    budget.release(bytes);
    normal
}
