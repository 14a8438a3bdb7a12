use spinal_lab::experiment::{PrefixInputs, Witness};
use spinal_lab::{Budget, Grammar, Parser, Reason, Request, Settings};
use spinal_testkit::LigShape;

use super::{load, parser, random_ligs, read, sentence, strategies};

const SIX: &str = "u-td-td,u-td-earley,u-earley-td,u-earley-earley,l-td-td,l-earley-td";
const REDUCED: fn() -> Settings = || Settings { reduce: true, ..Settings::default() };

fn witnesses(
    grammar: &Grammar,
    names: &str,
    settings: Settings,
    max_length: usize,
) -> Vec<(String, Option<Witness>)> {
    let inputs = PrefixInputs::up_to(grammar, max_length, &Budget::default()).unwrap();
    strategies(names)
        .iter()
        .map(|strategy| (strategy.name().into(), inputs.run(strategy, settings).unwrap().witness))
        .collect()
}

fn witness(words: &str, read: usize, viable_prefix: usize) -> Option<Witness> {
    Some(Witness { words: sentence(words).words, read, viable_prefix })
}

#[test]
fn the_papers_claim_fails_on_its_own_example_and_holds_after_reduction() {
    let grammar = load("conformance/anbncndn.lig");
    assert!(
        witnesses(&grammar, "all", Settings::default(), 12)
            .iter()
            .all(|(_, found)| *found == witness("b", 1, 0))
    );
    let reduced = witnesses(&grammar, "all", REDUCED(), 12);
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
    let early = |path| witnesses(&load(path), "early-pop", Settings::default(), 10).remove(0).1;
    assert_eq!(early("conformance/anbncndn.lig"), None);
    assert_eq!(early("conformance/dead-stack.lig"), witness("b", 1, 0));
}

#[test]
fn after_reduction_the_six_read_exactly_the_viable_prefix() {
    let mut failed_unreduced = 0;
    for text in random_ligs(21, &[LigShape::Normal, LigShape::General]).take(120) {
        let grammar = read(&text);
        for (strategy, found) in witnesses(&grammar, SIX, REDUCED(), 4) {
            assert_eq!(found, None, "{strategy} with\n{text}");
        }
        failed_unreduced += usize::from(
            witnesses(&grammar, "u-earley-earley", Settings::default(), 4)[0].1.is_some(),
        );
    }
    assert!(failed_unreduced > 20, "only {failed_unreduced} grammars needed reducing");
}

#[test]
fn the_pruned_walk_finds_the_witness_that_trying_every_string_finds() {
    let budget = Budget::default();
    for text in random_ligs(22, &[LigShape::Normal, LigShape::General]).take(60) {
        let grammar = read(&text);
        let mut words = grammar.words();
        words.sort_unstable();
        let longer = |strings: &Vec<String>| {
            Some(
                strings
                    .iter()
                    .flat_map(|string| words.iter().map(move |word| format!("{string} {word}")))
                    .collect(),
            )
        };
        let all: Vec<_> = std::iter::successors(Some(vec![String::new()]), longer)
            .take(5)
            .flatten()
            .map(|text| sentence(&text))
            .collect();
        let every_string = PrefixInputs::given(&grammar, &all, &budget).unwrap();
        for (strategy, (_, found)) in strategies("u-earley-earley,r-bu-bu").iter().zip(witnesses(
            &grammar,
            "u-earley-earley,r-bu-bu",
            Settings::default(),
            4,
        )) {
            assert_eq!(
                every_string.run(strategy, Settings::default()).unwrap().witness,
                found,
                "{text}"
            );
        }
    }
}

#[test]
fn rejections_are_told_apart() {
    let explain = |parser: &Parser, text| {
        let outcome =
            parser.parse(&sentence(text), Request { clashes: true, ..Request::default() }).unwrap();
        let rejection =
            parser.explain(&sentence(text), &outcome, parser.settings().limits).unwrap();
        (rejection.reason, rejection.next_words.join(" "), rejection.could_end)
    };
    let counting = parser(&load("conformance/anbncndn.lig"), "r-bu-bu");
    let wrong = |position, word: &str| Reason::WrongWord { position, word: word.into() };
    assert_eq!(explain(&counting, "a a b"), (Reason::Unfinished, "b".into(), false));
    assert_eq!(explain(&counting, "b c"), (wrong(0, "b"), "a".into(), true));
    assert_eq!(explain(&counting, "a b c d d"), (wrong(4, "d"), String::new(), true));
    assert_eq!(
        explain(&parser(&load("conformance/empty-language.lig"), "direct"), "a").0,
        Reason::EmptyLanguage
    );
    let english = parser(&load("grammars/english.tag"), "lr");
    assert_eq!(
        explain(&english, "John sleesp").0,
        Reason::UnknownWord {
            position: 1,
            word: "sleesp".into(),
            near: vec!["sleep".into(), "sleeps".into()]
        }
    );
    assert_eq!(explain(&english, "John likes").0, Reason::Unfinished);
    // With tags the answer is relative to the trees selected, though none of them fits.
    let tagged = english
        .grammar()
        .sentence_reader()
        .tagged(true)
        .read_argument("John/Name likes/V")
        .unwrap();
    let outcome = english.parse(&tagged, Request::default()).unwrap();
    let rejection = english.explain(&tagged, &outcome, english.settings().limits).unwrap();
    assert_eq!((rejection.reason, rejection.relative), (Reason::Unfinished, true));
    assert!(
        matches!(explain(&english, "John like Mary").0, Reason::Features(clashes) if clashes.iter().any(|clash| clash.contains("agr")))
    );
}
