//! Derivation trees from lists of productions.

use fastrand::Rng;
use spinal_grammar::DenseId;
use spinal_grammar::lig::{LigChild, LigTree, NotADerivation, ProductionId};
use spinal_testkit::{all_strings, brute_force};

use super::{grammar, grammar_in, input, random_grammars};

fn ids(places: impl IntoIterator<Item = usize>) -> Vec<ProductionId> {
    places.into_iter().map(ProductionId::new).collect()
}

#[test]
fn nodes_have_their_spans_stacks_and_spines() {
    let grammar = grammar("S -> 'a' T[p q] U\n T[..q] -> 'b' T[..] 'c'\n T[p] -> ε\n U -> 'd'");
    let tree = LigTree::from_postorder(&grammar, &ids([2, 1, 3, 0])).unwrap();
    let describe = |node| {
        let label = grammar.vocabulary.show_with_stack(tree.nonterminal(node), &tree.stack(node));
        format!("{label} {:?} {:?}", tree.span(node), tree.spine(node))
    };
    let expected = ["T[p] 2..2 None", "T[p q] 1..3 Some(1)", "U[] 3..4 None", "S[] 0..4 None"];
    assert_eq!(tree.nodes().map(describe).collect::<Vec<_>>(), expected);
    assert!(matches!(
        tree.children(tree.root()),
        [LigChild::Word { position: 0, .. }, LigChild::Node(_), LigChild::Node(_)]
    ));
}

#[test]
fn each_fault_is_named() {
    let grammar = grammar_in("grammars/anbncndn.lig");
    let fault = |places: &[usize]| LigTree::from_postorder(&grammar, &ids(places.to_vec())).err();
    assert_eq!(fault(&[3, 1]), None);
    assert_eq!(fault(&[]), Some(NotADerivation::WrongRoot));
    assert_eq!(fault(&[3]), Some(NotADerivation::WrongRoot));
    assert_eq!(fault(&[3, 1, 3, 1]), Some(NotADerivation::WrongRoot));
    assert_eq!(fault(&[8]), Some(NotADerivation::UnknownProduction(ProductionId::new(8))));
    assert_eq!(fault(&[4, 1]), Some(NotADerivation::WrongChildren("S[..] -> Q[..]".into())));
    assert_eq!(fault(&[4, 3, 1, 7, 0]), Some(NotADerivation::WrongStack("Q[] -> ε".into())));
}

#[test]
fn a_list_makes_a_tree_just_when_it_is_a_derivation() {
    let mut rng = Rng::with_seed(1);
    let (mut built, mut refused) = (0, 0);
    for grammar in random_grammars(200) {
        for words in all_strings(&grammar.vocabulary.terminals, 3) {
            let listed = brute_force(&grammar, &input(&words)).derivations(20);
            for mut derivation in listed.unwrap_or_default() {
                assert_eq!(LigTree::from_postorder(&grammar, &derivation).unwrap().words(), words);
                built += 1;
                let place = rng.usize(..derivation.len());
                derivation[place] = ProductionId::new(rng.usize(..grammar.productions.len()));
                let Ok(tree) = LigTree::from_postorder(&grammar, &derivation) else {
                    refused += 1;
                    continue;
                };
                let others = brute_force(&grammar, &input(&tree.words())).derivations(1000);
                assert!(others.is_none_or(|others| others.contains(&derivation)));
            }
        }
    }
    assert!(built > 200 && refused > 100, "{built} {refused}");
}

#[test]
fn the_longest_sentence_needs_no_deep_recursion() {
    let grammar = grammar("S[..] -> 'a' S[..p] | T[..]\n T[..p] -> 'b' T[..]\n T -> ε");
    let places = [vec![3], vec![2; 30_000], vec![1], vec![0; 30_000]].concat();
    let tree = LigTree::from_postorder(&grammar, &ids(places)).unwrap();
    assert_eq!(tree.span(tree.root()), 0..60_000);
    assert_eq!(tree.stack(tree.nodes().nth(30_000).unwrap()).len(), 30_000);
}
