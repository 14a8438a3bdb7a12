//! Viable prefixes, next words and generation.

use spinal_deduce::Budget;
use spinal_formats::{SentenceReader, Source, write_lig};
use spinal_grammar::lig::{Lig, Oracle};
use spinal_grammar::{DenseId, Input, Terminal};
use spinal_testkit::{all_strings, brute_force, conformance, corpora};

use super::{grammar, grammar_in, input, random_grammars};

fn oracle(grammar: &Lig) -> Oracle {
    Oracle::new(&grammar.normal_form(&Budget::default()).unwrap(), &Budget::default()).unwrap()
}

fn spelled(grammar: &Lig, words: &[Terminal]) -> String {
    words.iter().map(|&word| grammar.vocabulary.terminals.name(word)).collect()
}

/// The viable prefix, whether it is a sentence, and the next words, for one-letter terminals.
fn diagnosis(grammar: &Lig, letters: &str) -> (usize, bool, String) {
    let words: Vec<String> = letters.chars().map(String::from).collect();
    let input = Input::from_words(&grammar.vocabulary.terminals, &words);
    let found = oracle(grammar).diagnose(&input, &Budget::default()).unwrap();
    (found.viable_prefix, found.is_sentence, spelled(grammar, &found.next_words))
}

/// The same grammar, restricted to the sentences that start with `prefix`, by the textbook product
/// with a finite automaton. Side children and words carry their states in their names; the spine
/// needs no more, since its states do not depend on the stack.
fn starting_with(grammar: &Lig, prefix: &[Terminal]) -> Lig {
    use spinal_grammar::lig::{Nonterminal, Object, Part, Production};
    let last = prefix.len();
    let mut product = Lig { productions: Vec::new(), ..grammar.clone() };
    let mut triple = |nonterminal: Nonterminal, from: usize, to: usize| {
        product.vocabulary.nonterminals.intern(&format!("{} {from} {to}", nonterminal.index()))
    };
    product.start = triple(grammar.start, 0, last);
    for Production { head, body } in &grammar.productions {
        let mut partial: Vec<_> = (0..=last).map(|from| (from, from, Vec::new())).collect();
        for part in body {
            let mut longer = Vec::new();
            for (from, at, done) in partial {
                let mut step = |to, part| longer.push((from, to, [&done[..], &[part]].concat()));
                match part {
                    Part::Terminal(_) if at == last => step(at, part.clone()),
                    Part::Terminal(word) if prefix[at] == *word => step(at + 1, part.clone()),
                    Part::Terminal(_) => {}
                    Part::Object(child) => (at..=last).for_each(|to| {
                        let nonterminal = triple(child.nonterminal, at, to);
                        step(to, Part::Object(Object { nonterminal, ..child.clone() }));
                    }),
                }
            }
            partial = longer;
        }
        for (from, to, body) in partial {
            let head = Object { nonterminal: triple(head.nonterminal, from, to), ..head.clone() };
            product.productions.push(Production { head, body });
        }
    }
    product
}

#[test]
fn every_conformance_case_has_its_viable_prefix_and_verdict() {
    for case in conformance("lig.jsonl") {
        let grammar = grammar_in(&case.grammar);
        let input = Input::from_words(&grammar.vocabulary.terminals, &case.words);
        let found = oracle(&grammar).diagnose(&input, &Budget::default()).unwrap();
        assert_eq!(case.fields["viable_prefix"], found.viable_prefix, "{case}");
        let accepted = found.viable_prefix == input.len() && found.is_sentence;
        assert_eq!(case.fields["accepted"], accepted, "{case}");
    }
}

#[test]
fn next_words_are_those_with_a_nonempty_intersection() {
    let budget = Budget::default();
    let (mut viable, mut dead) = (0, 0);
    for grammar in random_grammars(240) {
        let oracle = oracle(&grammar);
        let mut prefix = oracle.prefix(&budget).unwrap();
        for words in all_strings(&grammar.vocabulary.terminals, 3).iter().skip(1) {
            let expected =
                !starting_with(&grammar, words).analyze(&budget).unwrap().is_language_empty();
            let mut listed = false;
            for word in words {
                listed = prefix.next_words(&budget).unwrap().contains(word);
                prefix.push(&[*word], &budget).unwrap();
            }
            let found = (listed, prefix.is_viable(&budget).unwrap());
            assert_eq!(found, (expected, expected), "{words:?} under\n{}", write_lig(&grammar));
            words.iter().for_each(|_| prefix.pop());
            *(if expected { &mut viable } else { &mut dead }) += 1;
        }
    }
    assert!(viable > 500 && dead > 500, "{viable} {dead}");
}

#[test]
fn each_listed_word_has_a_completion_and_each_sentence_follows_the_lists() {
    let budget = Budget::default();
    let (mut completed, mut too_long) = (0, 0);
    for grammar in random_grammars(240) {
        let oracle = oracle(&grammar);
        let next_words = |words: &[Terminal]| {
            let found = oracle.diagnose(&input(words), &budget).unwrap();
            if found.viable_prefix == words.len() { found.next_words } else { Vec::new() }
        };
        let mut sentences = all_strings(&grammar.vocabulary.terminals, 4);
        sentences.retain(|words| brute_force(&grammar, &input(words)).accepted() == Some(true));
        for words in &sentences {
            assert!((0..words.len()).all(|at| next_words(&words[..at]).contains(&words[at])));
        }
        for words in all_strings(&grammar.vocabulary.terminals, 1) {
            for word in next_words(&words) {
                let mut padded = input(&[&words[..], &[word]].concat());
                let mut verdicts = Vec::new();
                while padded.len() <= 8 && !verdicts.contains(&Some(true)) {
                    verdicts.push(brute_force(&grammar, &padded).accepted());
                    padded.push([0, 1].map(Terminal::new));
                }
                *(if verdicts.contains(&Some(true)) { &mut completed } else { &mut too_long }) += 1;
            }
        }
    }
    assert!(completed > 400 && too_long * 20 < completed, "{completed} {too_long}");
}

#[test]
fn generation_lists_the_accepted_strings_in_order() {
    let budget = Budget::default();
    let mut listed = 0;
    for grammar in random_grammars(240) {
        let oracle = oracle(&grammar);
        let found: Vec<_> = oracle.sentences(4, &budget).map(Result::unwrap).collect();
        let mut expected = all_strings(&grammar.vocabulary.terminals, 4);
        expected.retain(|words| {
            brute_force(&grammar, &input(words)).accepted().unwrap_or(found.contains(words))
        });
        assert_eq!(found, expected, "{}", write_lig(&grammar));
        listed += found.len();
    }
    assert!(listed > 500, "{listed}");
}

#[test]
fn generation_is_lazy_and_ends_with_a_finite_language() {
    let first = |grammar: &Lig, count| -> Vec<String> {
        let (oracle, budget) = (oracle(grammar), Budget::default());
        let sentences = oracle.sentences(usize::MAX, &budget).take(count);
        sentences.map(|words| spelled(grammar, &words.unwrap())).collect()
    };
    assert_eq!(first(&grammar_in("grammars/copy.lig"), 5), ["", "aa", "bb", "aaaa", "abab"]);
    assert_eq!(first(&grammar("S -> z y | z | b y"), 9), ["z", "by", "zy"]);
    assert_eq!(first(&grammar("S -> S a"), 9), [""; 0]);
    // Walking all viable prefixes would meet 2^32 of them before the first sentence.
    let long = grammar("S -> A A A A\n A -> B B B B\n B -> C C\n C -> a | b");
    assert_eq!(first(&long, 1), ["a".repeat(32)]);
}

#[test]
fn long_inputs_are_diagnosed() {
    let runs = |runs: &[(&str, usize)]| runs.iter().map(|(s, n)| s.repeat(*n)).collect::<String>();
    let counting = grammar_in("grammars/anbncndn.lig");
    let whole = runs(&[("a", 250), ("b", 250), ("c", 250), ("d", 251)]);
    assert_eq!(diagnosis(&counting, &whole), (1000, true, "".into()));
    let short = runs(&[("a", 250), ("b", 249), ("c", 249), ("d", 250)]);
    assert_eq!(diagnosis(&counting, &short), (499, false, "b".into()));
    let mirrored = runs(&[("ab", 250), ("c", 1), ("ba", 249), ("bb", 1)]);
    assert_eq!(diagnosis(&grammar_in("grammars/mirror.lig"), &mirrored), (1000, false, "a".into()));
}

#[test]
fn a_word_may_match_several_terminals_or_none() {
    let grammar = grammar("S -> a b c | b a d");
    assert_eq!(diagnosis(&grammar, "a?c"), (1, false, "b".into()));
    let mut input = Input::default();
    input.push(["a", "b"].map(|word| grammar.vocabulary.terminals.get(word).unwrap()));
    input.push(input.at(0).to_vec());
    let found = oracle(&grammar).diagnose(&input, &Budget::default()).unwrap();
    assert_eq!(spelled(&grammar, &found.next_words), "cd");
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn real_sentences_are_accepted_just_when_they_have_derivations() {
    for (name, count) in [("atis", 98), ("commandtalk", 162)] {
        let grammar = grammar_in(corpora().join(format!("nltk/{name}.cfg")));
        let terminals = &grammar.vocabulary.terminals;
        let file = Source::read(corpora().join(format!("nltk/{name}_sentences.txt"))).unwrap();
        let reader = SentenceReader::new(terminals.iter().map(|(_, word)| word)).expectations(true);
        let sentences = reader.read_file(&file).unwrap().value;
        assert_eq!(sentences.len(), count);
        let oracle = oracle(&grammar);
        for sentence in sentences {
            let input = Input::from_words(terminals, sentence.words());
            let found = oracle.diagnose(&input, &Budget::default()).unwrap();
            let none = spinal_formats::Expectation::Derivations("0".into());
            let accepted = found.viable_prefix == input.len() && found.is_sentence;
            assert_eq!(accepted, *sentence.expectation() != none, "{sentence:?}");
        }
    }
}
