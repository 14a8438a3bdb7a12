//! Normal form and reduction keep derivations one to one.

use spinal_deduce::{Budget, LimitReached, Limits};
use spinal_formats::write_lig;
use spinal_grammar::DenseId;
use spinal_grammar::lig::{Lig, NormalLig, ProductionId};
use spinal_testkit::{Derivations, all_strings, brute_force, conformance};

use super::{grammar, grammar_in, input, random_grammars};

fn lines(normal: &NormalLig) -> Vec<String> {
    (0..normal.productions.len()).map(|place| normal.show_production(place)).collect()
}

fn assert_same_derivations(transform: impl Fn(&Lig) -> NormalLig) {
    let (mut listed, mut infinite, mut open, mut all) = (0, 0, 0, 0);
    for written in random_grammars(400) {
        let normal = transform(&written);
        let rewritten = normal.to_lig();
        assert!(rewritten.is_in_normal_form());
        for words in all_strings(&written.vocabulary.terminals, 3) {
            let before = brute_force(&written, &input(&words));
            let after = brute_force(&rewritten, &input(&words));
            all += 1;
            let (Some(expected), Some(found)) = (before.count(), after.count()) else {
                open += 1;
                continue;
            };
            assert_eq!(expected, found, "{words:?} under\n{}", write_lig(&written));
            infinite += usize::from(expected == Derivations::Infinite);
            let Some(derivations) = after.derivations(200) else { continue };
            let origin = |id: &ProductionId| normal.productions[id.index()].origin;
            let mut origins: Vec<Vec<_>> =
                derivations.iter().map(|one| one.iter().filter_map(origin).collect()).collect();
            origins.sort();
            listed += origins.len();
            assert_eq!(Some(origins), before.derivations(200), "{}", write_lig(&written));
        }
    }
    assert!(listed > 500 && infinite > 100 && open * 4 < all, "{listed} {infinite} {open}/{all}");
}

#[test]
fn the_brute_force_reference_agrees_with_the_conformance_cases() {
    let (mut settled, mut open) = (0, 0);
    for case in conformance("lig.jsonl").iter().filter(|case| case.words.len() <= 8) {
        let grammar = grammar_in(&case.grammar);
        let input = spinal_grammar::Input::from_words(&grammar.vocabulary.terminals, &case.words);
        match brute_force(&grammar, &input).count() {
            Some(count) => {
                assert_eq!(case.fields["derivations"], count.to_string(), "{case}");
                settled += 1;
            }
            None => open += 1,
        }
    }
    assert!(settled > 150 && open * 4 < settled, "{settled} settled, {open} open");
}

#[test]
fn normal_form_keeps_derivations() {
    assert_same_derivations(|written| written.normal_form(&Budget::default()).unwrap());
}

#[test]
fn reduction_keeps_derivations() {
    assert_same_derivations(|written| {
        written.normal_form(&Budget::default()).unwrap().reduce(&Budget::default()).unwrap()
    });
}

#[test]
fn a_grammar_in_normal_form_is_left_alone_and_no_other() {
    for written in random_grammars(300).chain([grammar_in("grammars/anbncndn.lig")]) {
        assert_eq!(
            written.normal_form(&Budget::default()).unwrap().to_lig() == written,
            written.is_in_normal_form()
        );
    }
}

#[test]
fn helpers_are_shared_and_named_for_their_content() {
    let normal = grammar("S -> 'a' A[p q] 'a'\n A[..p q] -> A[..p q r] | 'a' S[..]")
        .normal_form(&Budget::default())
        .unwrap();
    let expected = [
        "S[..] -> <a>[] <A+p+q>[] <a>[..]",
        "A[..q] -> <A-p+p+q+r>[..]",
        "A[..q] -> <a>[] <S-p>[..]",
        "<a>[] -> \"a\"",
        "<A+q>[..] -> A[..q]",
        "<A+p+q>[..] -> <A+q>[..p]",
        "<A+r>[..] -> A[..r]",
        "<A+q+r>[..] -> <A+r>[..q]",
        "<A+p+q+r>[..] -> <A+q+r>[..p]",
        "<A-p+p+q+r>[..p] -> <A+p+q+r>[..]",
        "<S-p>[..p] -> S[..]",
    ];
    assert_eq!(lines(&normal), expected);
}

#[test]
fn a_stack_is_tested_for_emptiness_only_where_it_may_not_be_empty() {
    let second =
        |text: &str| grammar(text).normal_form(&Budget::default()).unwrap().show_production(1);
    assert_eq!(second("S -> A\n A -> B[] C[]"), "A[..] -> B[] C[..]");
    assert_eq!(second("S -> A[p]\n A -> B[] C[]"), "A[..] -> B[] C[] <>[..]");
    assert_eq!(second("S -> A[p]\n A[p] -> B[] C[]"), "A[..p] -> B[] C[..]");
}

#[test]
fn distinct_productions_stay_distinct() {
    let normal =
        grammar("S[..] -> A[..]\n S -> A\n A -> 'a'").normal_form(&Budget::default()).unwrap();
    assert_eq!(lines(&normal)[..2], ["S[..] -> A[..]", "S[..] -> A[] <>[..]"]);
}

#[test]
fn reduction_leaves_nothing_dead_or_unreached() {
    let budget = Budget::default();
    for written in random_grammars(600) {
        let reduced =
            written.normal_form(&Budget::default()).unwrap().reduce(&budget).unwrap().to_lig();
        let analysis = reduced.analyze(&budget).unwrap();
        if analysis.is_language_empty() {
            assert_eq!(reduced.productions, []);
        } else {
            assert_eq!(analysis.dead_stack(&budget), Ok(None), "{}", write_lig(&written));
            assert_eq!((analysis.unreachable(), analysis.unproductive()), (vec![], vec![]));
        }
    }
}

#[test]
fn reduced_names_spell_out_the_commitment() {
    let normal = grammar("S[..] -> T[..p] | T[..q]\n T[..p] -> U[..]\n U -> 'u'")
        .normal_form(&Budget::default())
        .unwrap();
    let expected = ["S[..] -> T/p/U[..p/U]", "T/p/U[..p/U] -> U[..]", "U[] -> \"u\""];
    assert_eq!(lines(&normal.reduce(&Budget::default()).unwrap()), expected);
}

#[test]
fn reduction_stops_at_the_memory_limit() {
    let mut limits = Limits::default();
    limits.max_memory = Some(100);
    let reduced = grammar_in("grammars/copy.lig")
        .normal_form(&Budget::default())
        .unwrap()
        .reduce(&Budget::new(limits));
    assert_eq!(reduced, Err(LimitReached::Memory(100)));
}
