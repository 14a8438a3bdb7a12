//! The order of derivations under a lexicon, against its definition.

use std::collections::BTreeSet;

use spinal_lab::{Grammar, NodeRole, Options, Parser, Relation, Strategy, Tree};
use spinal_testkit::corpora;

/// Modifiers on both sides stack in many orders, which tie in size.
const MODIFIERS: &str = r#"%start S
verb = (S NP! (VP V<> NP!))   gapped = (S NP! (VP V<> (NP ε)) NP!)   noun = (NP N<>)
before = (NP A<> NP*)   after = (NP NP* P<> NP!)   late = (VP VP* (PP P<> NP!))
%word "n" = noun   %word "v" = verb, gapped   %word "a" = before   %word "p" = after, late
"#;

fn trees(grammar: &Grammar, strategy: &Strategy, sentence: &str, most: usize) -> Vec<Tree> {
    let parser = Parser::new(grammar, strategy, &Options::new()).unwrap();
    parser.parse(sentence).unwrap().all_trees().take(most).map(Result::unwrap).collect()
}

fn first(text: &str, sentence: &str, most: usize) -> Vec<Tree> {
    trees(&Grammar::from_text(text).unwrap(), &Strategy::default(), sentence, most)
}

/// The cost as the manual defines it, for words with one reading.
fn cost(tree: &Tree) -> usize {
    let size =
        tree.derived_tree().nodes().iter().filter(|node| node.role != NodeRole::Word).count();
    let words = tree.dependencies().unwrap().iter().zip(1..);
    let attached = words.filter(|(word, _)| word.relation != Relation::Root);
    16 * size + attached.map(|(word, place)| word.head.abs_diff(place)).sum::<usize>()
}

#[test]
fn every_strategy_lists_each_derivation_once_in_the_same_rising_order() {
    let featured = MODIFIERS.replace("(NP N<>)", "(NP[case=any] N<>)");
    for text in [MODIFIERS, &featured] {
        let (grammar, sentence) = (Grammar::from_text(text).unwrap(), "a n p n v a a n p a n p n");
        let parser = Parser::new(&grammar, &Strategy::default(), &Options::new()).unwrap();
        let count = parser.parse(sentence).unwrap().derivations().to_u64().unwrap() as usize;
        let all = first(text, sentence, usize::MAX);
        let distinct: BTreeSet<_> = all.iter().map(Tree::derivation).collect();
        assert!(count > 50 && all.len() == count && distinct.len() == count, "{count}");
        assert!(all.is_sorted_by_key(cost) && cost(&all[0]) < cost(&all[count - 1]));
        for strategy in Strategy::named("all,lr,lr-backtrack,single-wrap,auto").unwrap() {
            assert!(trees(&grammar, &strategy, sentence, count) == all, "{}", strategy.name());
        }
    }
}

#[test]
fn a_lemma_with_more_entries_outweighs_a_node_and_a_guess_takes_the_largest_category() {
    let text = r#"%start S
        noun = (S N<>)   verb = (S (VP V<>))   other = (X V<>)   adjective = (S A<>)
        %lemma "n" = noun   %lemma "v" = verb   %lemma "v" = other   %lemma "u" = verb
        %form "both" = "n"   %form "both" = "v"   %form "even" = "n"   %form "even" = "u"
        %word "x" "y" = verb   %default = adjective   %default = verb"#;
    for (word, category) in [("both", "V"), ("even", "N"), ("unheard", "V")] {
        let all = first(text, word, 9);
        assert_eq!((all.len(), &all[0].dependencies().unwrap()[0].category[..]), (2, category));
    }
}

#[test]
fn infinitely_many_derivations_come_cheapest_first() {
    let listed = first(&format!("{MODIFIERS} again = (NP NP* ε)"), "n v n p n", 60);
    let distinct: BTreeSet<_> = listed.iter().map(Tree::derivation).collect();
    assert_eq!(distinct.len(), 60);
    assert!(listed[0] == first(MODIFIERS, "n v n p n", 1)[0]);
    assert!(cost(&listed[0]) + 32 <= cost(&listed[59]));
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn the_first_tree_of_xtag_has_most_of_the_tagged_categories() {
    let folder = corpora().join("xtag-english");
    let grammar = Grammar::load(&folder).unwrap();
    let auto = &Strategy::named("auto").unwrap()[0];
    assert_eq!(trees(&grammar, auto, "John loved all cows .", 1)[0].heads().unwrap()[1], 0);
    let file = folder.join("sentences/enumsentences.cleaned.tagged");
    // By parity of the line: the words whose category fits their tag, all words, the sentences in
    // which all fit, and all sentences.
    let mut tallies = [[0; 4]; 2];
    for sentence in grammar.sentences(file, &Options::new().tagged(true)).unwrap() {
        let sentence = sentence.unwrap();
        let Some(tree) = trees(&grammar, auto, &sentence.words().join(" "), 1).pop() else {
            continue;
        };
        let [right, all, wholly_right, sentences] = &mut tallies[sentence.line().unwrap() % 2];
        let wrong_before = *all - *right;
        let mut words = tree.dependencies().unwrap().iter();
        for (token, tag) in sentence.words().iter().zip(sentence.tags().unwrap()) {
            // A token that is split has the category of its first piece.
            let word = words.next().unwrap();
            let mut length = word.word.len();
            while length < token.len() {
                length += words.next().unwrap().word.len();
            }
            let category = match &tag[..] {
                "PropN" | "Pron" => "N",
                "Adv" | "Neg" => "Ad",
                "Prep" => "P",
                "Det" => "D",
                other => other,
            };
            (*right, *all) = (*right + usize::from(word.category == category), *all + 1);
        }
        *wholly_right += usize::from(*all - *right == wrong_before);
        *sentences += 1;
    }
    println!("even lines, then odd: {tallies:?}");
    assert!(tallies.iter().all(|[right, all, ..]| 100 * right >= 88 * all), "{tallies:?}");
}
