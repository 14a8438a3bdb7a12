//! Dead stacks, and what is unreachable or unproductive.

use std::collections::BTreeSet;

use spinal_deduce::Budget;
use spinal_formats::write_lig;
use spinal_grammar::lig::{Index, Lig, Nonterminal, Object, Part, Production};

use super::{grammar, grammar_in, random_grammars};

fn dead_stack(grammar: &Lig) -> Option<String> {
    let budget = Budget::default();
    let dead = grammar.analyze(&budget).unwrap().dead_stack(&budget).unwrap()?;
    Some(grammar.vocabulary.show_with_stack(dead.nonterminal, &dead.stack))
}

/// Everything that the start symbol reaches without a stack higher than 10.
fn reachable(grammar: &Lig) -> BTreeSet<(Nonterminal, Vec<Index>)> {
    let mut reached = BTreeSet::new();
    let mut agenda = vec![(grammar.start, Vec::new())];
    while let Some((nonterminal, stack)) = agenda.pop() {
        if stack.len() > 10 || !reached.insert((nonterminal, stack.clone())) {
            continue;
        }
        for production @ Production { head, .. } in &grammar.productions {
            let Some(rest) = stack.strip_suffix(&head.indices[..]) else { continue };
            if head.nonterminal == nonterminal && (head.inherits || rest.is_empty()) {
                agenda.extend(production.children().map(|child| {
                    let below = if child.inherits { rest } else { &[] };
                    (child.nonterminal, [below, &child.indices].concat())
                }));
            }
        }
    }
    reached
}

/// Whether `nonterminal[stack]` derives a string: reduction leaves no production if not.
fn derives_a_string(grammar: &Lig, nonterminal: Nonterminal, stack: &[Index]) -> bool {
    let mut rooted = grammar.clone();
    rooted.start = rooted.vocabulary.nonterminals.fresh("root");
    let head = Object { nonterminal: rooted.start, inherits: false, indices: Vec::new() };
    let child = Object { nonterminal, inherits: false, indices: stack.to_vec() };
    rooted.productions.push(Production { head, body: vec![Part::Object(child)] });
    !rooted
        .normal_form(&Budget::default())
        .unwrap()
        .reduce(&Budget::default())
        .unwrap()
        .productions
        .is_empty()
}

#[test]
fn analyses_agree_with_trying_each_low_stack() {
    let budget = Budget::default();
    let (mut with, mut without, mut empty) = (0, 0, 0);
    for grammar in random_grammars(600) {
        let text = write_lig(&grammar);
        let analysis = grammar.analyze(&budget).unwrap();
        let reached = reachable(&grammar);
        let low = reached.iter().filter(|(_, stack)| stack.len() <= 4);
        let (alive, dead): (Vec<_>, Vec<_>) =
            low.partition(|(one, stack)| derives_a_string(&grammar, *one, stack));

        let found = analysis.dead_stack(&budget).unwrap().map(|it| (it.nonterminal, it.stack));
        let found = found.filter(|(_, stack)| stack.len() <= 4);
        let lowest = dead.iter().map(|(_, stack)| stack.len()).min();
        assert_eq!(found.as_ref().map(|(_, stack)| stack.len()), lowest, "{text}");
        assert!(found.iter().all(|witness| dead.contains(&witness)), "{text}");

        let all = grammar.vocabulary.nonterminals.iter().map(|(id, _)| id);
        let unreached = all.filter(|id| reached.iter().all(|(other, _)| other != id));
        assert_eq!(analysis.unreachable(), unreached.collect::<Vec<_>>(), "{text}");
        assert!(alive.iter().all(|(one, _)| !analysis.unproductive().contains(one)), "{text}");
        assert_eq!(analysis.is_language_empty(), dead.contains(&&(grammar.start, vec![])));

        *(if found.is_some() { &mut with } else { &mut without }) += 1;
        empty += usize::from(analysis.is_language_empty());
    }
    assert!(with > 100 && without > 100 && (5..100).contains(&empty), "{with} {without} {empty}");
}

#[test]
fn the_gallery_has_the_dead_stack_that_it_says() {
    assert_eq!(dead_stack(&grammar_in("grammars/dead-stack.lig")).unwrap(), "S[q]");
    assert_eq!(dead_stack(&grammar_in("grammars/anbncndn.lig")), None);
    assert_eq!(dead_stack(&grammar_in("grammars/copy.lig")), None);
}

#[test]
fn a_production_that_does_not_apply_reaches_nothing() {
    let grammar = grammar("S -> A[p]\n A[p] -> 'a'\n A -> Never 'b'\n A[..q p] -> Never A[..]");
    assert_eq!(dead_stack(&grammar), None);
    let analysis = grammar.analyze(&Budget::default()).unwrap();
    let never = vec![grammar.vocabulary.nonterminals.get("Never").unwrap()];
    assert_eq!((analysis.unreachable(), analysis.unproductive()), (never.clone(), never));
}

#[test]
fn a_nonterminal_that_can_only_push_is_unproductive() {
    let grammar = grammar("S[..] -> T[..p]\n T[..q] -> U[..]\n U -> 'u'");
    assert_eq!(grammar.analyze(&Budget::default()).unwrap().unproductive(), [grammar.start]);
}
