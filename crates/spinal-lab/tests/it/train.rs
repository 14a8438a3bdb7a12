//! Expectation maximisation: its guarantees, weights that are known, and the text that it writes.

use spinal_formats::{write_lig, write_tag};
use spinal_lab::{
    Cause, ExpectedCounts, Grammar, LeftOutReason, LoadOptions, Monitor, Options, Parser, Sentence,
    Strategy, Training,
};
use spinal_testkit::{LigShape, TagOptions, fixtures, random_lig, random_tag};

fn read(name: &str, text: &str) -> Grammar {
    Grammar::from_text_with(name, text, &LoadOptions::new()).unwrap()
}

fn training(grammar: &Grammar, strategy: &str) -> Training {
    Training::new(grammar, &Strategy::named(strategy).unwrap()[0], &Options::new()).unwrap()
}

fn corpus(sentences: &[&str]) -> Vec<Sentence> {
    let numbered = sentences.iter().zip(1..);
    numbered
        .map(|(text, line)| Sentence::from_words(text.split_whitespace()).with_line(line))
        .collect()
}

fn drawn(grammar: &Grammar, count: usize, longest: usize) -> Vec<Sentence> {
    let all = grammar.random_sentences(5, &Options::new()).unwrap().max_length(longest);
    all.take(count).map(Result::unwrap).collect()
}

fn trained(name: &str, text: &str, sentences: &[&str]) -> String {
    let mut training = training(&read(name, text), "auto");
    training.iterate(&corpus(sentences)).unwrap();
    training.text().into()
}

/// Checks four iterations on some short sentences, and says whether the likelihood rose.
fn rises(grammar: &Grammar, text: &str) -> bool {
    let mut sentences = Vec::new();
    let note = |sentence| {
        sentences.push(sentence);
        if sentences.len() < 6 {
            std::ops::ControlFlow::Continue(())
        } else {
            std::ops::ControlFlow::Break(())
        }
    };
    grammar.generate(4, &Options::new(), note).unwrap();
    let [mut ours, named] = ["auto", "u-earley-earley"].map(|name| training(grammar, name));
    let [counts, theirs] = [&ours, &named].map(|training| training.count(&sentences).unwrap());
    let is_close = |(one, other): (&f64, &f64)| (one - other).abs() <= 1e-6 * one.max(1.0);
    assert!(counts.counts().iter().zip(theirs.counts()).all(is_close), "{text}");
    let mut history = Vec::new();
    for _ in 0..4 {
        let loaded = Grammar::from_text(ours.text()).unwrap();
        let parser = Parser::new(&loaded, &Strategy::default(), &Options::new()).unwrap();
        let weight = |one| parser.parse_sentence(one).unwrap().weight().map_or(0.0, |sum| sum.ln());
        let expected: f64 = sentences.iter().map(weight).sum();
        let iteration = ours.iterate(&sentences).unwrap();
        assert_eq!(iteration.unparsed, 0, "{text}");
        assert!((iteration.log_likelihood - expected).abs() < 1e-6, "{text}");
        history.push(iteration.log_likelihood);
    }
    assert!(history.windows(2).all(|pair| pair[0] <= pair[1] + 1e-7), "{history:?} for\n{text}");
    history[1] + 1e-3 < history[3]
}

#[test]
fn the_likelihood_of_a_lig_never_falls() {
    let (mut random, mut risen) = (fastrand::Rng::with_seed(5), 0);
    let shapes = [LigShape::Normal, LigShape::General, LigShape::ContextFree];
    for shape in shapes.into_iter().cycle().take(90) {
        let mut lig = random_lig(&mut random, shape);
        lig.weights = lig.productions.iter().map(|_| random.choice([0.1, 0.3, 1.0, 4.0])).collect();
        let text = write_lig(&lig);
        risen += usize::from(rises(&Grammar::from_text(&text).unwrap(), &text));
    }
    assert!(risen > 5, "{risen}");
}

#[test]
fn the_likelihood_of_a_tag_never_falls() {
    let (mut random, mut risen) = (fastrand::Rng::with_seed(6), 0);
    for round in 0..30 {
        let mut tag = random_tag(&mut random, &TagOptions::default());
        tag.weights.trees =
            tag.trees().map(|_| random.choice([0.1, 3.0]).filter(|_| round % 2 == 0)).collect();
        let text = write_tag(&tag);
        risen += usize::from(rises(&Grammar::from_text(&text).unwrap(), &text));
    }
    assert!(risen > 3, "{risen}");
}

#[test]
fn the_likelihood_never_falls_under_a_lexicon_or_features() {
    for name in ["english.tag", "questions.fcfg"] {
        let grammar = Grammar::load(fixtures().join("grammars").join(name)).unwrap();
        let sentences = drawn(&grammar, 12, 7);
        let [mut ours, mut named] =
            ["auto", "u-earley-earley"].map(|name| training(&grammar, name));
        let history = [(); 3].map(|()| {
            let [ours, theirs] =
                [&mut ours, &mut named].map(|one| one.iterate(&sentences).unwrap());
            assert!(
                ours.unparsed == 0 && (ours.log_likelihood - theirs.log_likelihood).abs() < 1e-9
            );
            ours.log_likelihood
        });
        assert!(history[0] < history[1] && history[1] <= history[2] + 1e-9, "{name}: {history:?}");
        let weights = ours.grammar().summary(&Options::new()).unwrap().weights.unwrap();
        assert!(weights.total.unwrap().to_f64() < 1.0 + 1e-6, "{name}: {weights:?}");
        assert!(ours.grammar().has_features() && ours.grammar().words() == grammar.words());
    }
}

/// The numbers in brackets, in turn.
fn weights(text: &str) -> Vec<f64> {
    text.split(" [").filter_map(|rest| rest.split_once(']')?.0.parse().ok()).collect()
}

fn assert_recovered(name: &str, known: &str, bare: &str, iterations: usize) -> Vec<f64> {
    let sentences = drawn(&read(name, known), 10_000, usize::MAX);
    let mut training = training(&read(name, bare), "auto");
    let history = (0..iterations).map(|_| training.iterate(&sentences).unwrap().log_likelihood);
    assert!(Vec::from_iter(history).is_sorted_by(|one, next| *one <= next + 1e-6));
    weights(training.text())
}

fn assert_near(found: &[f64], known: &[f64]) {
    let is_near = found.iter().zip(known).all(|(one, other)| (one - other).abs() < 0.02);
    assert!(is_near && found.len() == known.len(), "{found:?} for {known:?}");
}

#[test]
fn the_weights_of_an_ambiguous_lig_are_recovered() {
    // The copy language around `x`s, whose number does not tell the derivation.
    let known = "S[..] -> 'a' S[..p] [0.15] | 'b' S[..q] [0.05] | X[] X[] T[..] [0.8]
        X[] -> 'x' [0.7] | 'x' 'x' [0.2] | 'x' 'x' 'x' [0.1]
        T[..p] -> T[..] 'a'
        T[..q] -> T[..] 'b'
        T[] -> ε";
    let bare = known.split(" [").map(|part| {
        part.split_once(']')
            .filter(|(inside, _)| inside.starts_with("0."))
            .map_or(part, |(_, rest)| rest)
    });
    let found = assert_recovered("g.lig", known, &bare.collect::<String>(), 20);
    assert_near(&found[..6], &weights(known));
}

#[test]
fn the_weights_of_an_ambiguous_tag_are_recovered() {
    // A `b` beside the `a` adjoins at either of two sites.
    let trees = r#"alpha = (S (S@SA{left} N!))  wrap = (S "c" (S@NA S*) "d")  left = (S@NA "b" S*)
        one = (N "a")  two = (N "e")"#;
    let sites = "
        %site alpha 0 = wrap [0.3], left [0.1], ε [0.6]
        %site alpha 1 = left [0.4], ε [0.6]
        %site alpha 1.1 = one [0.8], two [0.2]
        %site wrap 0 = wrap [0.1], left [0.2], ε [0.7]";
    let found = assert_recovered("g.tag", &format!("{trees}{sites}"), trees, 25);
    assert_near(&found, &weights(sites));
}

#[test]
fn only_the_weights_of_a_text_change() {
    for (name, text, expected) in [
        (
            "g.cfg",
            "# Mine.\nS → b S  # first\n  | a [9]| c\nT -> t | u\nS -> b S\n",
            "# Mine.\nS → b S [0.25]  # first\n  | a [0.75]| c [0]\nT -> t [0.5] | u [0.5]\nS -> b S [0.25]\n",
        ),
        (
            "g.cfg",
            "S -> A 'a'\nA -> 'b'|",
            "S -> A 'a' [1]\nA -> 'b' [0.333333333333333] | [0.666666666666667]",
        ),
        (
            "g.pcfg",
            "S -> [1e-9] 'b' S | A[.5]\nA -> 'a'",
            "S -> [0.25] 'b' S | A[0.75]\nA -> 'a' [1]",
        ),
        (
            "g.fcfg",
            "S[f=1] -> 'b' S[f=2]  # first\nS -> 'a' [3] | S[f=3]/S",
            "S[f=1] -> 'b' S[f=2] [0.25]  # first\nS -> 'a' [0.75] | S[f=3]/S [0]",
        ),
        (
            "g.tag",
            "# Mine.\na = (S \"a\") [2] # first\n%site a 0 = b [1], ε [1]\nb = (S@NA \"b\" S*)\nc = (S@NA \"c\")\n",
            "# Mine.\na = (S \"a\") # first\nb = (S@NA \"b\" S*)\nc = (S@NA \"c\")\n%start S\n\n\
             %site start = a [1]\n%site a 0 = b [0.333333333333333], ε [0.666666666666667]\n",
        ),
    ] {
        let sentences = ["a", "b a", "a"];
        assert_eq!(trained(name, text, &sentences), expected);
        assert_eq!(trained(name, expected, &sentences), expected);
    }
}

#[test]
fn a_tree_shares_its_probability_among_its_words() {
    let text = r#"one = (S V<>)  two = (S V<> N!)  noun = (N A<>)
        %word "a" "b" "c" "d" = one  %word "e" = two [0.5]  %word "f" "g" = noun"#;
    let text = trained("g.tag", text, &["a", "e f"]);
    assert!(
        text.ends_with("%site start = one [0.125], two [1]\n%site two 2 = noun [0.5]\n"),
        "{text}"
    );
    let weights = read("g.tag", &text).summary(&Options::new()).unwrap().weights.unwrap();
    assert_eq!((weights.normalised, &weights.total.unwrap().to_string()[..]), (Some(true), "1"));
}

#[test]
fn another_start_symbol_is_written_into_a_tag() {
    let text = "%start S\ns = (S N!)  a = (N \"a\")  b = (N \"b\")  %site start = s [1]";
    let grammar = Grammar::from_text_with("g.tag", text, &LoadOptions::new().start("N")).unwrap();
    let mut training = training(&grammar, "lr");
    training.iterate(&corpus(&["a", "a", "a", "b"])).unwrap();
    assert!(
        training.text().starts_with("%start N\n")
            && training.text().contains("start = a [0.75], b [0.25]")
    );
}

#[test]
fn what_says_nothing_is_left_out_with_its_reason_and_smoothing_keeps_the_unseen() {
    let grammar = read("g.cfg", "S -> 'a' [0.5] | 'b' [0] | 'c' S [0.5]");
    let strategy = &Strategy::named("auto").unwrap()[0];
    let training = Training::new(&grammar, strategy, &Options::new().max_items(100)).unwrap();
    let mut training = training.smoothing(1.0);
    let sentences = corpus(&["z", "a", "b", &format!("{} a", "c ".repeat(500)), "z"]);
    let iteration = training.iterate(&sentences).unwrap();
    let reasons: Vec<_> =
        iteration.left_out.iter().map(|one| (one.line.unwrap(), &one.reason)).collect();
    use LeftOutReason::{Limit, NoParse, ZeroWeight};
    assert!(matches!(
        reasons[..],
        [(1, NoParse), (3, ZeroWeight), (4, Limit { .. }), (5, NoParse)]
    ));
    assert_eq!((iteration.sentences, weights(training.text())), (1, vec![0.5, 0.25, 0.25]));
}

#[test]
fn counts_are_stored_and_merged_but_never_twice_or_in_part() {
    let mut training = training(&read("g.cfg", "S -> S S | 'a' | 'a' 'a'"), "auto");
    let sentences = corpus(&["a a", "a a a", "b", "a"]);
    let [first, second] = [0, 1].map(|part| {
        let counts = training.count(&sentences[2 * part..][..2]).unwrap().of_shard(part, 2);
        ExpectedCounts::from_json("part", &serde_json::to_string(&counts).unwrap()).unwrap()
    });
    let (whole, mut merged) = (training.count(&sentences).unwrap(), second.clone());
    assert!(training.update(&merged).unwrap_err().to_string().contains("shard 1/2"));
    merged.merge(&first).unwrap();
    assert!(merged.merge(&second).unwrap_err().to_string().contains("already"));
    assert_eq!(format!("{:.12?}", merged.counts()), format!("{:.12?}", whole.counts()));
    assert_eq!(training.update(&merged).unwrap().left_out, whole.left_out());
    let stale = training.update(&merged).unwrap_err();
    assert!(matches!(stale.details(), Cause::UnlikeCounts { .. }), "{stale}");
    let text = serde_json::to_string(&first).unwrap();
    for damaged in [
        &text[..text.len() - 9],
        &text.replace("[1,2]", "[3,2]"),
        &text.replace("\"counts\":[", "\"counts\":[-"),
        "{}",
    ] {
        assert!(
            ExpectedCounts::from_json("part", damaged).unwrap_err().to_string().contains("part")
        );
    }
}

#[test]
fn a_cancelled_iteration_changes_nothing() {
    let (grammar, monitor) = (read("g.cfg", "S -> 'a' | 'b'"), Monitor::default());
    let options = Options::new().monitor(&monitor);
    let mut training = Training::new(&grammar, &Strategy::default(), &options).unwrap();
    training.iterate(&corpus(&["a", "a", "a", "b"])).unwrap();
    assert_eq!((monitor.progress().done, monitor.progress().total), (2, Some(2)));
    monitor.cancel();
    assert!(training.iterate(&corpus(&["b"])).unwrap_err().is_limit());
    assert_eq!(weights(training.text()), [0.75, 0.25]);
}
