//! Prefix weights: their two identities, the parsers' sums, and grammars with known answers.

use spinal_deduce::Budget;
use spinal_formats::{write_lig, write_tag};
use spinal_grammar::Input;
use spinal_grammar::lig::{Lig, Oracle};
use spinal_lab::{
    Cause, Error, Grammar, LanguageModel, Obstacle, Options, Parser, Sentence, Strategy, Surprisal,
    Weight,
};
use spinal_testkit::{LigShape, TagOptions, all_strings, random_lig, random_tag};

const WEIGHTS: [f64; 5] = [0.05, 0.125, 0.3, 0.5, 0.7];

fn auto() -> Strategy {
    Strategy::named("auto").unwrap().remove(0)
}

fn model(text: &str, options: &Options) -> Result<LanguageModel, Error> {
    LanguageModel::new(&Grammar::from_text(text).unwrap(), &auto(), options)
}

fn read(text: &str, sentence: &str) -> Surprisal {
    model(text, &Options::new().next_words(9)).unwrap().surprisal(sentence).unwrap()
}

fn is_close(found: Weight, expected: Weight) -> bool {
    found == expected || (found.ln() - expected.ln()).abs() < 1e-6
}

fn obstacle(error: &Error) -> Obstacle {
    match error.details() {
        Cause::NoSurprisal { obstacle, .. } => *obstacle,
        _ => panic!("{error}"),
    }
}

/// Checks every prefix of up to `length` words, and returns how many weigh anything. `lig` has the
/// language of `text`, whose weights are all above 0.
fn check(text: &str, lig: &Lig, length: usize) -> usize {
    let (grammar, options) = (Grammar::from_text(text).unwrap(), Options::new().next_words(9));
    let total = grammar.summary(&options).unwrap().weights.unwrap().total.unwrap();
    let model = match LanguageModel::new(&grammar, &auto(), &options) {
        Ok(model) => model,
        Err(refusal) => {
            assert!(total.is_infinite() && obstacle(&refusal) == Obstacle::Divergence, "{text}");
            return 0;
        }
    };
    assert!(is_close(model.total_weight(), total), "{text}");
    let (names, budget) = (&lig.vocabulary.terminals, Budget::default());
    let oracle = Oracle::new(&lig.normal_form(&budget).unwrap(), &budget).unwrap();
    let parser = Parser::new(&grammar, &Strategy::default(), &options).unwrap();
    let read = |words: &[&str]| model.surprisal_of(&Sentence::from_words(words.to_vec())).unwrap();
    let (mut viable, mut last) = (0, None);
    for string in all_strings(names, length) {
        let words: Vec<_> = string.iter().map(|&one| names.name(one)).collect();
        let (result, place) = (read(&words), format!("{words:?} with\n{text}"));
        let prefix = result.prefix_weights[words.len()];
        let input = Input::from_words(names, &words);
        let is_viable = !oracle.is_language_empty()
            && oracle.viable_prefix(&input, &budget).unwrap() == words.len();
        assert_eq!(!prefix.is_zero(), is_viable, "{place}");
        if !is_viable {
            assert!(result.next[words.len()].is_empty(), "{place}");
            continue;
        }
        viable += 1;
        let own = parser.parse_sentence(&result.sentence).unwrap().weight().unwrap();
        assert!(is_close(result.weight.unwrap(), own), "{place}");
        let longer = |word| read(&[&words[..], &[word]].concat()).prefix_weights[words.len() + 1];
        let longer = names.iter().map(|(_, word)| (Some(word), longer(word)));
        let parts: Vec<_> = longer.chain([(None, own)]).collect();
        let sum = parts.iter().fold(Weight::ZERO, |sum, &(_, weight)| sum + weight);
        assert!(is_close(prefix, sum), "{prefix} is not {sum} for {place}");
        for (word, weight) in parts {
            let next = result.next[words.len()].iter().find(|next| next.word.as_deref() == word);
            let listed = Weight::new(next.map_or(0.0, |next| next.probability));
            assert!(is_close(listed, weight / prefix), "{word:?} after {place}");
        }
        last = Some(result);
    }
    if let Some(last) = last {
        let named =
            model.under(&Strategy::default()).unwrap().surprisal_of(&last.sentence).unwrap();
        let mut pairs = named.prefix_weights.iter().zip(&last.prefix_weights);
        assert!(pairs.all(|(&one, &other)| is_close(one, other)), "{named:?} with\n{text}");
    }
    viable
}

#[test]
fn a_ligs_prefix_weighs_its_sentence_and_its_extensions_and_is_positive_where_viable() {
    let (mut random, mut viable) = (fastrand::Rng::with_seed(3), 0);
    let shapes = [LigShape::Normal, LigShape::General, LigShape::General, LigShape::ContextFree];
    for shape in shapes.into_iter().cycle().take(300) {
        let mut lig = random_lig(&mut random, shape);
        lig.weights = lig.productions.iter().map(|_| random.choice(WEIGHTS)).collect();
        viable += check(&write_lig(&lig), &lig, 5);
    }
    assert!(viable > 2_000, "{viable}");
}

#[test]
fn so_does_a_tags() {
    let (mut random, mut viable) = (fastrand::Rng::with_seed(4), 0);
    for _ in 0..150 {
        let mut tag = random_tag(&mut random, &TagOptions::default());
        let lig = tag.to_lig(&Budget::default()).unwrap().lig;
        tag.weights.trees = tag.trees().map(|_| random.choice(WEIGHTS[..3].to_vec())).collect();
        let labelled = tag.nodes().filter(|(_, node)| node.kind.label().is_some());
        for site in labelled.map(|(site, _)| Some(site)).chain([None]).collect::<Vec<_>>() {
            let choices = tag.choices(site).map(|choice| (choice, random.choice(WEIGHTS).unwrap()));
            let choices = choices.collect();
            tag.weights.sites.extend(random.bool().then_some((site, choices)));
        }
        viable += check(&write_tag(&tag), &lig, 5);
    }
    assert!(viable > 1_000, "{viable}");
}

#[test]
fn three_grammars_have_their_exact_answers() {
    let critical = read("S -> S S [0.5] | 'a' [0.5]", "a a a");
    let expected = [1.0, 1.0, 0.5, 3.0 / 8.0].map(Weight::new);
    assert!(critical.prefix_weights.iter().zip(expected).all(|(&one, other)| is_close(one, other)));
    assert!(is_close(critical.weight.unwrap(), Weight::new(1.0 / 16.0)));
    let leaking = read("S -> S S [0.6] | 'a' [0.4]", "a");
    assert!(is_close(leaking.prefix_weights[0], Weight::new(2.0 / 3.0)));
    assert!(is_close(leaking.probability().unwrap(), Weight::new(0.6)));
    let refusal = |text| obstacle(&model(text, &Options::new()).unwrap_err());
    assert_eq!(refusal("S -> S S | 'a'"), Obstacle::NoWeights);
    assert_eq!(refusal("S -> S S [1] | 'a'"), Obstacle::Divergence);
}

#[test]
fn only_what_a_sentence_can_use_must_converge() {
    let result = read("S -> 'a' [0.5] | T [0] | 'b' T U\nT -> T T | 'a'\nU -> 'c' [0]", "a");
    assert_eq!(result.surprisals, [Some(0.0), Some(0.0)]);
    assert_eq!(read("S -> 'a' | 'b' | 'a' 'b' | 'c'", "a b").bits(), Some(2.0));
    assert_eq!(read("S -> 'a' [0]", "a").surprisals, [None, None]);
}

#[test]
fn a_reading_that_was_all_but_ruled_out_can_win() {
    let text = "S -> A [0.5] | B [0.5]\nA -> A 'a' [0.99] | ε [0.01]\nB -> C 'b'\nC -> C 'a' [0.01] | ε [0.99]";
    let result = read(text, &("a ".repeat(2_000) + "b"));
    let expected = 2_000.0 * 99f64.log2() - 0.99f64.log2();
    assert!((result.surprisals[2_000].unwrap() - expected).abs() < 1e-6);
}

#[test]
fn equally_likely_words_come_by_spelling() {
    let result = read(
        "S -> 'c' [0.3] | A [0.3] | ε [0.3] | 'z' [0.1]\nA -> 'b' [0.1] | B [0.9]\nB -> 'b'",
        "",
    );
    let words: Vec<_> = result.next[0].iter().map(|next| next.word.as_deref()).collect();
    assert_eq!(words, [None, Some("b"), Some("c"), Some("z")]);
    let entropy = -0.9 * 0.3f64.log2() - 0.1 * 0.1f64.log2();
    assert!((result.next_entropies[0].unwrap() - entropy).abs() < 1e-12);
}

#[test]
fn a_lexicon_is_taken_whole_with_its_weights() {
    let text = r#"
        clause = (S NP! (VP V<>)) [0.5]
        noun = (NP N<>)
        adverb = (VP@NA VP* Adv<>) [0.25]
        %word "sheep" = noun [0.25]
        %word "cows" = noun [0.75]
        %word "graze" = clause [0.5]
        %word "often" = adverb"#;
    let result = read(text, "sheep graze often");
    let parser = Parser::new(&Grammar::from_text(text).unwrap(), &auto(), &Options::new()).unwrap();
    assert!(is_close(
        result.weight.unwrap(),
        parser.parse("sheep graze often").unwrap().weight().unwrap()
    ));
    assert!(is_close(result.probability().unwrap(), Weight::new(0.25 * 0.2)));
    let entries: String = (0..5_001).map(|word| format!("\n%word \"w{word}\" = noun")).collect();
    let refusal = model(&format!("{text}{entries}"), &Options::new()).unwrap_err();
    assert!(matches!(obstacle(&refusal), Obstacle::LexiconTooLarge { .. }));
}

#[test]
fn the_anchored_copies_of_a_weighted_site_share_their_choices() {
    let trees =
        "clause = (S (VP V<>))\nadverb = (VP@NA Adv<> VP*)\n%site clause 1 = adverb [0.01], ε [1]";
    let entries = |word| format!("\n%word \"v{word}\" = clause\n%word \"a{word}\" = adverb");
    let text: String = [trees.to_owned()].into_iter().chain((0..300).map(entries)).collect();
    let model = model(&text, &Options::new().max_memory(20 << 20)).unwrap();
    let probability = model.surprisal("a7 v9").unwrap().probability().unwrap();
    assert!(is_close(probability, Weight::new(0.01 / (300.0 * 4.0))));
}

#[test]
fn limits_end_one_sentence_of_a_batch() {
    let model = model("S -> S S [0.4] | 'a' [0.6]", &Options::new().max_memory(200_000)).unwrap();
    let sentences = [2, 400, 3].map(|words| Ok(Sentence::from_words(vec!["a"; words])));
    let results: Vec<_> = Surprisal::each(&[model], sentences).map(Result::unwrap).collect();
    let told: Vec<_> =
        results.iter().map(|one| (one.limit.is_some(), one.surprisals.len())).collect();
    assert_eq!(told, [(false, 3), (true, 0), (false, 4)]);
}
