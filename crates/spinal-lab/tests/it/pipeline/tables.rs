//! Snapshots, their differences, and growth.

use spinal_lab::experiment::{
    Growth, MadeWith, Pattern, Snapshot, StoredTable, TableDifference, diff,
};
use spinal_lab::{Error, Request, Settings, Source};
use spinal_testkit::{LigShape, fixtures};

use super::{load, parser, random_ligs, read, sentence};

const COUNTING: &str =
    "S[..] -> \"a\" S[..p] \"d\" | Q[..]\nQ[..p] -> \"b\" Q[..] \"c\"\nQ[] -> ε\n";

fn table(grammar: &str, strategy: &str, text: &str) -> StoredTable {
    StoredTable::new(&parser(&read(grammar), strategy), &sentence(text)).unwrap()
}

#[test]
fn an_inserted_production_shows_as_its_own_items_alone() {
    let edited = format!("%start S\nQ[] -> \"e\"\n{COUNTING}");
    let difference = TableDifference::new(
        &table(COUNTING, "u-earley-earley", "a b c d"),
        &table(&edited, "u-earley-earley", "a b c d"),
    );
    let added: Vec<_> = difference.groups.iter().flat_map(|group| &group.only[1]).collect();
    assert_eq!(difference.only(), [0, 3]);
    assert!(added.iter().all(|item| item.starts_with("Q[] -> • \"e\"")), "{added:?}");
}

#[test]
fn the_order_of_productions_makes_no_difference() {
    for text in random_ligs(24, &[LigShape::Normal, LigShape::General]).take(100) {
        let (start, productions): (Vec<_>, Vec<_>) =
            text.lines().partition(|line| line.starts_with('%'));
        let reversed =
            start.into_iter().chain(productions.into_iter().rev()).collect::<Vec<_>>().join("\n");
        let tables = [&text, &reversed].map(|grammar| [table(grammar, "u-earley-earley", "a b a")]);
        assert!(diff(&tables[0], &tables[1]).is_empty(), "{text}");
    }
}

#[test]
fn strategies_that_differ_only_in_names_show_no_difference() {
    let of = |strategy| table(COUNTING, strategy, "a a b b c c d d");
    for other in ["u-td-td", "l-td-td", "direct"] {
        assert!(TableDifference::new(&of("u-earley-earley"), &of(other)).is_empty(), "{other}");
    }
    let against_bottom_up = TableDifference::new(&of("u-earley-earley"), &of("u-bu-bu")).only();
    assert!(against_bottom_up[0] == 0 && against_bottom_up[1] > 0);
}

#[test]
fn a_stored_snapshot_of_each_released_version_opens_whole() {
    let source = Source::read(fixtures().join("stored/snapshot-1.ron")).unwrap();
    let stored = Snapshot::read(&source).unwrap();
    assert_eq!(stored.to_text(), source.text());
    let fresh = StoredTable::new(
        &parser(&load("conformance/anbncndn.lig"), "u-earley-earley"),
        &sentence("a b c d"),
    )
    .unwrap();
    assert_eq!(stored.tables, [fresh]);
}

#[test]
fn a_stored_schema_of_each_released_version_opens_whole() {
    let stored = spinal_lab::Strategy::from_schema(
        Source::read(fixtures().join("stored/schema-1.ron")).unwrap(),
    )
    .unwrap();
    let parser =
        spinal_lab::Parser::new(&load("conformance/anbncndn.lig"), &stored[8], Settings::default())
            .unwrap();
    assert_eq!(
        (stored.len(), parser.parse(&sentence("a b c d"), Request::default()).unwrap().items()),
        (9, Some(56))
    );
}

#[test]
fn a_damaged_or_newer_snapshot_is_refused_with_its_place() {
    let text =
        Snapshot::new(MadeWith::default(), vec![table(COUNTING, "r-td-bu", "a b c d")]).to_text();
    let refusal = |text: &str| match Snapshot::read(&Source::from_text("s.ron", text)) {
        Ok(_) => None,
        Err(Error::Input(faults)) => {
            faults.iter().next().map(|fault| (fault.line().unwrap(), fault.message().to_owned()))
        }
        Err(other) => panic!("{other}"),
    };
    let newer = refusal(&text.replace("version: 1,", "version: 2, novel: [],")).unwrap();
    assert_eq!(
        newer,
        (
            2,
            "this snapshot has format version 2, and this release of spinal reads version 1".into()
        )
    );
    let without_a_line: Vec<_> = text.lines().filter(|line| !line.contains("init")).collect();
    assert!(refusal(&without_a_line.join("\n")).unwrap().1.contains("damaged"));
    let (mut random, letters) = (fastrand::Rng::with_seed(25), text.chars().collect::<Vec<_>>());
    for _ in 0..500 {
        let (mut damaged, place) = (letters.clone(), random.usize(..letters.len() - 2));
        assert!(refusal(&String::from_iter(&letters[..place])).is_some());
        damaged[place] = letters[random.usize(..letters.len())];
        damaged.swap(random.usize(..letters.len()), random.usize(..letters.len()));
        refusal(&String::from_iter(damaged));
    }
}

#[test]
fn patterns_expand_or_are_refused() {
    let expand = |pattern: &str| {
        pattern
            .parse::<Pattern>()
            .and_then(|pattern| pattern.sentence(2))
            .map(|sentence| sentence.to_string())
    };
    assert_eq!(expand("a^n (b c)^2n d e^(n+1) f^3").unwrap(), "a a b c b c b c b c d e e e f f f");
    for faulty in ["a b", "(a b^n", "a^m", "(a^n b)^n", "a^99999n", "a^99999999999999999999n"] {
        assert!(matches!(expand(faulty), Err(Error::Usage(_))), "{faulty}");
    }
}

#[test]
fn the_fitted_exponents_are_the_known_degrees() {
    let exponent = |grammar,
                    strategy,
                    pattern: &str,
                    sizes: &[usize],
                    of: fn(&spinal_lab::Outcome) -> Option<f64>| {
        Growth::measure(
            &parser(&load(grammar), strategy),
            &pattern.parse().unwrap(),
            sizes,
            Request::default(),
        )
        .unwrap()
        .exponent(of)
        .unwrap()
    };
    let items = |outcome: &spinal_lab::Outcome| outcome.items().map(|items| items as f64);
    assert!(
        (exponent(
            "grammars/anbncndn.lig",
            "u-earley-earley",
            "a^n b^n c^n d^n",
            &[50, 100, 200],
            items
        ) - 1.0)
            .abs()
            < 0.02
    );
    assert!(
        (exponent("grammars/catalan.cfg", "u-earley-earley", "a^n", &[20, 40, 80], items) - 2.0)
            .abs()
            < 0.15
    );
    let work =
        exponent("grammars/dense-wrap.tag", "single-wrap", "a^n", &[8, 12, 16, 20], |outcome| {
            Some(outcome.steps as f64)
        });
    assert!((4.0..=5.0).contains(&work), "{work}");
}
