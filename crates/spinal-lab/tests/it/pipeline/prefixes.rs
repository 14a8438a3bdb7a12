use serde_json::json;
use spinal_lab::{
    Cause, Grammar, LimitReached, Monitor, Options, Parser, PrefixExperiment, PrefixExtent,
    PrefixResult, Reason, Sentence, Witness,
};
use spinal_testkit::{LigShape, TagOptions, random_tag, tag_text};

use super::{load, parser, random_ligs, read, sentence, strategies};

const SIX: &str = "u-td-td,u-td-earley,u-earley-td,u-earley-earley,l-td-td,l-earley-td";
const REDUCED: fn() -> Options = || Options::new().reduce(true);

/// A witness's words, the number read, and its viable prefix.
type Found = Option<(String, usize, usize)>;

fn found(witness: &Option<Witness>) -> Found {
    witness.as_ref().map(|one| (one.words.join(" "), one.read, one.viable_prefix))
}

fn witness(words: &str, read: usize, viable_prefix: usize) -> Found {
    Some((words.into(), read, viable_prefix))
}

fn run(
    grammar: &Grammar,
    extent: PrefixExtent,
    names: &str,
    options: &Options,
) -> Vec<PrefixResult> {
    PrefixExperiment::search(grammar, &strategies(names), extent, options).unwrap().results
}

fn run_one(grammar: &Grammar, extent: PrefixExtent, name: &str) -> PrefixResult {
    run(grammar, extent, name, &Options::new()).remove(0)
}

fn witnesses(
    grammar: &Grammar,
    names: &str,
    settings: &Options,
    max_length: usize,
) -> Vec<(String, Found)> {
    let results = run(grammar, PrefixExtent::UpTo(max_length), names, settings);
    results.into_iter().map(|result| (result.strategy, found(&result.witness))).collect()
}

#[test]
fn the_papers_claim_fails_on_its_own_example_and_holds_after_reduction() {
    let grammar = load("conformance/anbncndn.lig");
    assert!(
        witnesses(&grammar, "all", &Options::new(), 12)
            .iter()
            .all(|(_, found)| *found == witness("b", 1, 0))
    );
    let reduced = witnesses(&grammar, "all", &REDUCED(), 12);
    let holding: Vec<_> = reduced
        .iter()
        .filter(|(_, found)| found.is_none())
        .map(|(name, _)| name.as_str())
        .collect();
    assert_eq!(holding.join(","), SIX);
    assert!(reduced.contains(&("r-earley-bu".into(), witness("a b b", 3, 2))));
}

#[test]
fn popping_early_mends_the_example_but_not_a_dead_stack() {
    let early = |path| witnesses(&load(path), "early-pop", &Options::new(), 10).remove(0).1;
    assert_eq!(early("conformance/anbncndn.lig"), None);
    assert_eq!(early("conformance/dead-stack.lig"), witness("b", 1, 0));
}

#[test]
fn after_reduction_the_six_read_exactly_the_viable_prefix() {
    let mut failed_unreduced = 0;
    for text in random_ligs(21, &[LigShape::Normal, LigShape::General]).take(120) {
        let grammar = read(&text);
        for (strategy, found) in witnesses(&grammar, SIX, &REDUCED(), 4) {
            assert_eq!(found, None, "{strategy} with\n{text}");
        }
        failed_unreduced +=
            usize::from(witnesses(&grammar, "u-earley-earley", &Options::new(), 4)[0].1.is_some());
    }
    assert!(failed_unreduced > 20, "only {failed_unreduced} grammars needed reducing");
}

/// By length, then alphabetically.
fn every_string(grammar: &Grammar, max_length: usize) -> Vec<Sentence> {
    let mut words = grammar.words();
    words.sort_unstable();
    let longer = |strings: &Vec<String>| {
        let after = |string| words.iter().map(move |word| format!("{string} {word}"));
        Some(strings.iter().flat_map(after).collect())
    };
    let lengths = std::iter::successors(Some(vec![String::new()]), longer).take(max_length + 1);
    lengths.flatten().map(|text| sentence(&text)).collect()
}

/// Holds the search against a parse of every string, and says how many witnesses have two words or more.
fn assert_as_if_every_string(text: &str, names: &str, settings: &Options) -> usize {
    const LENGTH: usize = 4;
    let grammar = read(text);
    let all = every_string(&grammar, LENGTH);
    let given = all.iter().cloned().map(Ok).collect::<Vec<_>>();
    let plain =
        PrefixExperiment::on(&grammar, &strategies(names), given, settings).unwrap().results;
    let results = run(&grammar, PrefixExtent::UpTo(LENGTH), names, settings);
    for ((result, plain), strategy) in results.iter().zip(plain).zip(strategies(names)) {
        let context = format!("{} with\n{text}", result.strategy);
        assert_eq!(found(&result.witness), found(&plain.witness), "{context}");
        assert!(result.limit.is_none(), "{context}");
        let Some(witness) = &result.witness else {
            assert_eq!(result.exhaustive_to, Some(LENGTH), "{context}");
            continue;
        };
        let parser = Parser::new(&grammar, &strategy, &settings.clone().recognize(true)).unwrap();
        let is_read =
            |string: &&Sentence| parser.run(string).unwrap().read == Some(string.words().len());
        let longer = all.iter().filter(|string| string.words().starts_with(&witness.words));
        let furthest = longer.filter(is_read).rev().max_by_key(|string| string.words().len());
        assert_eq!(result.furthest.as_ref().unwrap().words, furthest.unwrap().words(), "{context}");
    }
    results.iter().flat_map(|result| &result.witness).filter(|one| one.words.len() > 1).count()
}

/// Adds a copy of each line with an `a`, in which all or only the first have become `z`. The two
/// words are then alike in some grammars, and nearly so in others.
fn with_twin_word(text: &str, most: usize) -> String {
    let twins = text.lines().filter(|line| line.contains("\"a\"")).map(|line| {
        let renamed =
            if line.contains(" = ") { line.replacen(" = ", "_twin = ", 1) } else { line.into() };
        renamed.replacen("\"a\"", "\"z\"", most) + "\n"
    });
    format!("{text}\n{}", twins.collect::<String>())
}

#[test]
fn the_search_finds_what_trying_every_string_finds_in_ligs() {
    let (mut long, mut merged) = (0, 0);
    let texts = random_ligs(22, &[LigShape::Normal, LigShape::General]).take(72);
    for (number, text) in texts.enumerate() {
        let text = with_twin_word(&text, 1 + number % 3);
        let settings = &Options::new().reduce(number % 4 > 1);
        long +=
            assert_as_if_every_string(&text, "u-earley-earley,l-bu-td,r-td-bu,direct", settings);
        let grammar = read(&text);
        let classes = run_one(&grammar, PrefixExtent::UpTo(1), "direct").inputs;
        merged += usize::from(classes < grammar.words().len() as u64);
    }
    assert!(long > 10 && merged > 10, "{long} long witnesses, {merged} with a class");
}

#[test]
fn the_search_finds_what_trying_every_string_finds_in_tags() {
    let (mut random, mut long, mut merged) = (fastrand::Rng::with_seed(23), 0, 0);
    for number in 0..80 {
        let text = tag_text(&random_tag(&mut random, &TagOptions::default()));
        let text = with_twin_word(&text, 1 + number % 2);
        let settings = &Options::new().restrict(true);
        long += assert_as_if_every_string(
            &text,
            "u-td-td,u-td-bu,r-earley-bu,lr,single-wrap",
            settings,
        );
        let grammar = read(&text);
        let classes = run_one(&grammar, PrefixExtent::UpTo(1), "lr").inputs;
        merged += usize::from(classes < grammar.words().len() as u64);
    }
    assert!(long > 10 && merged > 5, "{long} long witnesses, {merged} with a class");
}

#[test]
fn words_that_are_only_symmetric_are_not_alike() {
    let grammar = read(
        r#"S -> "a" "a" "c" | "b" "b" "c" | "b" "a" Dead[p]
                          Dead[] -> "c""#,
    );
    assert_eq!(
        found(&run_one(&grammar, PrefixExtent::Usual, "u-td-td").witness),
        witness("b a", 2, 1)
    );
}

#[test]
fn interchangeable_words_cost_no_more_than_one() {
    let each = |line: fn(usize) -> String| (100..300).map(line).collect::<String>();
    let tail = "\nS -> W W W W W W T\nT -> \"end\" | \"x\" Dead[p]\nDead[] -> \"end\"\n";
    let texts = [
        format!("%start S\n{}{tail}", each(|n| format!("W -> \"w{n}\"\n"))),
        format!("%start S\n{}{tail}", each(|n| format!("W -> N{n}\nN{n} -> \"w{n}\"\n"))),
        format!("%start S\nE -> ε\n{}{tail}", each(|n| format!("W -> \"w{n}\" E\n"))),
        format!(
            "%start S\ns = (S W! W! W! W! W! W! T!)\nt = (T \"end\")\nx = (T \"x\" Dead!)\n{}",
            each(|n| format!("w{n} = (W \"w{n}\")\n"))
        ),
    ];
    for text in texts {
        let result = run_one(&read(&text), PrefixExtent::Usual, "u-earley-earley");
        assert_eq!(found(&result.witness), witness("w100 w100 w100 w100 w100 w100 x", 7, 6));
        assert_eq!((result.exhaustive_to, result.inputs), (Some(7), 7 * 3));
    }
}

/// Any of twelve words that are not alike, `length` times, and then a word that leads nowhere.
fn wide_and_deep(length: usize) -> Grammar {
    let words = (0..12).map(|n| format!("W -> \"w{n}\"\nUnused{n} -> \"w{n}\" | ε\n"));
    let (words, slots) = (words.collect::<String>(), "W ".repeat(length));
    read(&format!("S -> {slots} T\nT -> W | \"x\" Dead[p]\nDead[] -> W\n{words}"))
}

#[test]
fn longer_inputs_find_what_is_beyond_the_exhaustive_search() {
    let result = run_one(&wide_and_deep(20), PrefixExtent::Brief, "u-td-td");
    let witness = result.witness.unwrap();
    assert_eq!((witness.words.len(), witness.read, witness.viable_prefix), (21, 21, 20));
    assert!((2..8).contains(&result.exhaustive_to.unwrap()));
    assert!(0 < result.longer_inputs && result.longer_inputs < result.inputs);
    assert_eq!(result.longest_input, 21);
}

#[test]
fn a_result_does_not_depend_on_who_else_uses_the_inputs() {
    let (grammar, names) = (load("grammars/dutch.tag"), ["u-td-td", "lr", "l-earley-td"]);
    let alone = names.map(|name| json!(run_one(&grammar, PrefixExtent::Brief, name)));
    let together = run(&grammar, PrefixExtent::Brief, &names.join(","), &Options::new().threads(3));
    assert_eq!(json!(alone), json!(together));
}

#[test]
fn a_limit_keeps_what_was_found() {
    let options = Options::new().max_memory(1 << 20);
    let result = run(&wide_and_deep(20), PrefixExtent::UpTo(30), "u-td-td", &options).remove(0);
    assert!(matches!(result.limit.unwrap().details(), Cause::Limit(LimitReached::Memory(_))));
    assert_eq!((result.holds, result.exhaustive_to, result.longest_input), (None, Some(4), 5));

    // This limit comes while the witness is being extended.
    let grammar = load("conformance/anbncndn.lig");
    let result =
        run(&grammar, PrefixExtent::UpTo(400), "r-bu-bu", &options.max_items(300)).remove(0);
    assert_eq!((result.holds, found(&result.witness)), (Some(false), witness("b", 1, 0)));
    assert!(result.furthest.as_ref().unwrap().read > 5);
    assert_eq!(json!(result)["limit"], "the limit of 300 items was reached");
}

#[test]
fn a_monitor_follows_and_stops_an_endless_search() {
    let monitor = Monitor::default();
    let options = Options::new().monitor(&monitor);
    let result = std::thread::scope(|scope| {
        let search =
            scope.spawn(|| run(&wide_and_deep(20), PrefixExtent::UpTo(30), "u-td-td", &options));
        while monitor.progress().done < 1_000 && !search.is_finished() {
            std::thread::yield_now();
        }
        monitor.cancel();
        search.join().unwrap().remove(0)
    });
    assert!(matches!(result.limit.unwrap().details(), Cause::Limit(LimitReached::Cancelled)));
    assert_eq!(result.inputs, monitor.progress().done);
}

#[test]
fn a_result_is_its_json() {
    let result = run_one(&load("conformance/anbncndn.lig"), PrefixExtent::Usual, "r-earley-bu");
    let expected = json!({
        "strategy": "r-earley-bu",
        "holds": false,
        "witness": {"sentence": "b", "read": 1, "viable_prefix": 0},
        "furthest": {"sentence": "b b b b b b b b", "read": 8, "viable_prefix": 0},
        "claimed": false,
        "exhaustive_to": 1,
        "inputs": 4,
        "longer_inputs": 0,
        "longest_input": 1,
    });
    assert_eq!(json!(result), expected);
}

#[test]
fn rejections_are_told_apart() {
    let explain = |parser: &Parser, text| json!(parser.parse(text).unwrap().rejection().unwrap());
    let counting = parser(&load("conformance/anbncndn.lig"), "r-bu-bu");
    let english = parser(&load("grammars/english.tag"), "lr");
    // With tags the answer is relative to the trees selected, though none of them fits.
    let tagged =
        Parser::new(english.grammar(), english.strategy(), &Options::new().tagged(true)).unwrap();
    let empty = parser(&load("conformance/empty-language.lig"), "direct");
    let cases = [
        (
            &counting,
            "a a b",
            json!({"reason": "unfinished", "next_words": ["b"], "could_end": false}),
        ),
        (
            &counting,
            "b c",
            json!({"reason": "wrong_word", "position": 1, "word": "b", "next_words": ["a"], "could_end": true}),
        ),
        (
            &counting,
            "a b c d d",
            json!({"reason": "wrong_word", "position": 5, "word": "d", "next_words": [], "could_end": true}),
        ),
        (&empty, "a", json!({"reason": "empty_language"})),
        (
            &english,
            "John sleesp",
            json!({"reason": "unknown_word", "position": 2, "word": "sleesp", "near": ["sleep", "sleeps"]}),
        ),
        (&english, "John likes", json!({"reason": "unfinished", "relative_to_selection": false})),
        (
            &tagged,
            "John/Name likes/V",
            json!({"reason": "unfinished", "relative_to_selection": true}),
        ),
    ];
    for (parser, text, expected) in cases {
        let rejection = explain(parser, text);
        expected
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(name, value)| assert_eq!(&rejection[name], value, "{text}"));
    }
    let reason = english.parse("John like Mary").unwrap().rejection().unwrap().unwrap().reason;
    assert!(
        matches!(reason, Reason::Features { clashes, .. } if clashes.iter().any(|clash| clash.contains("agr")))
    );
    assert!(explain(&counting, "a b c d").is_null());
}
