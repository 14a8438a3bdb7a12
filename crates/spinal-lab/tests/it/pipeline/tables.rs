//! Snapshots and their differences.

use std::collections::BTreeSet;

use spinal_lab::{
    Cause, Change, Diff, Difference, Error, Item, Listing, Options, Parser, Snapshot, Strategy,
};
use spinal_testkit::{LigShape, fixtures};

use super::{load, parser, random_ligs, read, sentence, strategies};

const COUNTING: &str =
    "S[..] -> \"a\" S[..p] \"d\" | Q[..]\nQ[..p] -> \"b\" Q[..] \"c\"\nQ[] -> ε\n";

fn table(grammar: &str, strategy: &str, text: &str) -> Listing {
    parser(&read(grammar), strategy).parse(text).unwrap().listing().unwrap()
}

fn written(parsers: &[Parser], texts: &[&str], compressed: bool) -> Vec<u8> {
    let (mut bytes, sentences) =
        (Vec::new(), texts.iter().map(|text| Ok(sentence(text))).collect::<Vec<_>>());
    Snapshot::write(parsers, sentences, compressed, &mut bytes).unwrap();
    bytes
}

fn opened(bytes: impl AsRef<[u8]>) -> Result<Snapshot, Error> {
    Snapshot::read("s.ron", bytes.as_ref(), &Options::new())
}

fn contents(snapshot: &Snapshot) -> Vec<(String, Vec<Item>)> {
    let name = |table: &Listing| {
        format!("{} {} {}", table.sentence(), table.strategy(), table.derivations())
    };
    snapshot.listings().map(|table| (name(&table), table.map(Result::unwrap).collect())).collect()
}

#[test]
fn an_inserted_production_shows_as_its_own_items_alone() {
    let edited = format!("%start S\nQ[] -> \"e\"\n{COUNTING}");
    let [old, new] =
        [COUNTING, &edited].map(|grammar| table(grammar, "u-earley-earley", "a b c d"));
    let difference = Difference::new(old, new).unwrap();
    let added: Vec<_> = difference.groups().flat_map(|group| group.unwrap().right).collect();
    assert_eq!((difference.only, added.len()), ([0, 3], 3));
    assert!(added.iter().all(|item| item.starts_with("Q[] -> • \"e\"")), "{added:?}");
    assert_eq!(Vec::from_iter(difference.productions), [("Q[] -> \"e\"".into(), [0, 3])]);
}

#[test]
fn the_order_of_productions_makes_no_difference() {
    for text in random_ligs(24, &[LigShape::Normal, LigShape::General]).take(100) {
        let (start, productions): (Vec<_>, Vec<_>) =
            text.lines().partition(|line| line.starts_with('%'));
        let reversed =
            start.into_iter().chain(productions.into_iter().rev()).collect::<Vec<_>>().join("\n");
        let [old, new] =
            [&text, &reversed].map(|grammar| table(grammar, "u-earley-earley", "a b a"));
        assert!(Difference::new(old, new).unwrap().same, "{text}");
    }
}

#[test]
fn a_merged_difference_is_the_difference_of_two_sets() {
    let (texts, mut differing) =
        (random_ligs(27, &[LigShape::Normal]).take(121).collect::<Vec<_>>(), 0);
    for (pair, strategy) in texts.windows(2).zip(["u-td-td", "r-earley-bu"].into_iter().cycle()) {
        let more = pair[1]
            .lines()
            .filter(|line| !line.starts_with('%') && !pair[0].contains(line))
            .take(2);
        let versions =
            [pair[0].clone(), format!("{}\n{}", pair[0], more.collect::<Vec<_>>().join("\n"))];
        let sides =
            || [table(&versions[0], "u-td-td", "a b a"), table(&versions[1], strategy, "a b a")];
        let key = |item: Item| match strategy {
            "u-td-td" => Some((item.span, item.at, None, item.item)),
            _ => item.at.is_some().then_some((item.span, item.at, item.gap, String::new())),
        };
        let [old, new] =
            sides().map(|side| side.map(Result::unwrap).filter_map(key).collect::<BTreeSet<_>>());
        let [left, right] = sides();
        let difference = Difference::new(left, right).unwrap();
        let expected = [
            old.difference(&new).count(),
            new.difference(&old).count(),
            old.intersection(&new).count(),
        ];
        assert_eq!(
            [difference.only[0], difference.only[1], difference.common],
            expected.map(|count| count as u64)
        );
        let listed = difference
            .groups()
            .map(Result::unwrap)
            .map(|group| group.left.len() + group.right.len());
        assert_eq!(listed.sum::<usize>(), expected[0] + expected[1]);
        differing += usize::from(!difference.same);
    }
    assert!(differing > 50, "only {differing} pairs differed");
}

#[test]
fn strategies_that_differ_only_in_names_show_no_difference() {
    let of = |strategy| table(COUNTING, strategy, "a a b b c c d d");
    for other in ["u-td-td", "l-td-td", "direct"] {
        assert!(Difference::new(of("u-earley-earley"), of(other)).unwrap().same, "{other}");
    }
    let against_bottom_up = Difference::new(of("u-earley-earley"), of("u-bu-bu")).unwrap().only;
    assert!(against_bottom_up[0] == 0 && against_bottom_up[1] > 0);
}

#[test]
fn a_stored_snapshot_of_each_released_version_opens_whole() {
    let files = [
        ("snapshot-1.ron", "conformance/anbncndn.lig", 1, 56),
        ("snapshot-1-tag.ron.gz", "grammars/english.tag", 8, 295),
        ("snapshot-2.ron", "conformance/anbncndn.lig", 1, 38),
    ];
    for (file, grammar, tables, items) in files {
        let stored = Snapshot::load(fixtures().join("stored").join(file), &Options::new()).unwrap();
        let (grammar, options) = (load(grammar), stored.options(&Options::new()));
        let parsers: Vec<_> =
            Parser::each(&grammar, &strategies(&stored.strategies().join(",")), &options)
                .map(Result::unwrap)
                .collect();
        let common =
            Diff::against(&stored, &parsers, stored.sentences(&grammar)).unwrap().map(|change| {
                match change.unwrap() {
                    Change::Paired(difference) if difference.same => difference.common,
                    other => panic!("{file}: {other:?}"),
                }
            });
        let common: Vec<_> = common.collect();
        assert!(
            common.len() == tables && common.iter().sum::<u64>() == items,
            "{file}: {common:?}"
        );
    }
}

#[test]
fn a_stored_schema_of_each_released_version_opens_whole() {
    let stored = Strategy::load(fixtures().join("stored/schema-1.ron")).unwrap();
    let parser =
        Parser::new(&load("conformance/anbncndn.lig"), &stored[8], &Options::new()).unwrap();
    assert_eq!((stored.len(), parser.run(&sentence("a b c d")).unwrap().items()), (9, Some(56)));
}

#[test]
fn a_snapshot_reads_alike_however_it_was_saved() {
    let grammar =
        read("S[..] -> \"é\" S[..p] \"l'\\\"\\\\\" | Q[..]\nQ[..p] -> \"•\" Q[..]\nQ[] -> ε\n");
    let (parsers, texts) =
        ([parser(&grammar, "u-td-td"), parser(&grammar, "r-bu-bu")], ["é • l'\"\\", ""]);
    let text = String::from_utf8(written(&parsers, &texts, false)).unwrap();
    let expected = contents(&opened(&text).unwrap());
    let fresh: Vec<_> =
        parsers[0].parse(texts[0]).unwrap().listing().unwrap().map(Result::unwrap).collect();
    assert_eq!(
        (expected.len(), &expected[0].0[..], &expected[0].1),
        (4, "é • l'\"\\ u-td-td 1", &fresh)
    );
    let mut swapped: Vec<_> = text.lines().collect();
    swapped.swap(10, 9 + fresh.len());
    let forms = [
        written(&parsers, &texts, true),
        format!("\u{feff}{}\r\n", text.replace('\n', "\r\n")).into(),
        format!("// kept for the thesis\n{}", text.replace(",rule:", ",\n  rule : ")).into(),
        text.replace('\n', " ").into(),
        text.replace('é', "e\u{301}").into(),
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        swapped.join("\n").into(),
    ];
    for (number, form) in forms.iter().enumerate() {
        assert_eq!(contents(&opened(form).unwrap()), expected, "form {number}");
    }
}

#[test]
fn tables_are_paired_in_any_order() {
    let grammar = read(COUNTING);
    let of = |names, texts: &[&str]| {
        let parsers: Vec<_> =
            strategies(names).iter().map(|one| parser(&grammar, one.name())).collect();
        opened(written(&parsers, texts, false)).unwrap()
    };
    let (old, new) =
        (of("u-td-td,l-td-td", &["a b c d", "a", ""]), of("direct,u-td-td", &["", "b", "a b c d"]));
    let changes =
        Diff::of_snapshots(&old, &new, &Options::new()).unwrap().map(|change| {
            match change.unwrap() {
                Change::Paired(pair) => {
                    format!("{}: {} {}", pair.sentence, pair.strategies.join("/"), pair.same)
                }
                Change::Unpaired(table) => {
                    format!("{}: {} {:?}", table.sentence, table.strategy, table.only_in)
                }
            }
        });
    let expected = [
        ": l-td-td/direct true",
        ": u-td-td/u-td-td true",
        "b: direct Right",
        "b: u-td-td Right",
        "a b c d: l-td-td/direct true",
        "a b c d: u-td-td/u-td-td true",
        "a: u-td-td Left",
        "a: l-td-td Left",
    ];
    assert_eq!(changes.collect::<Vec<_>>(), expected);
}

#[test]
fn a_damaged_or_newer_snapshot_is_refused_with_its_place() {
    let parsers = [parser(&read(COUNTING), "r-td-bu")];
    let text = String::from_utf8(written(&parsers, &["a b c d"], false)).unwrap();
    let refusal = |text: &str| {
        opened(text).err().map(|error| match error.details() {
            Cause::Input(faults) => faults
                .iter()
                .map(|fault| (fault.line().unwrap(), fault.message().to_owned()))
                .next()
                .unwrap(),
            other => panic!("{other}"),
        })
    };
    let newer =
        "this snapshot has format version 3, and this release of spinal reads up to version 2";
    assert_eq!(
        refusal(&text.replace("version: 1,", "version: 3, novel: [],")),
        Some((2, newer.into()))
    );
    let without_a_line: Vec<_> = text.lines().filter(|line| !line.contains("init")).collect();
    assert!(
        refusal(&without_a_line.join("\n"))
            .is_some_and(|(line, message)| line == 9 && message.contains("damaged"))
    );
    assert!(refusal(&text.repeat(2)).is_some());
    let (mut random, letters) = (fastrand::Rng::with_seed(25), text.chars().collect::<Vec<_>>());
    for _ in 0..500 {
        let (mut damaged, place) = (letters.clone(), random.usize(..letters.len() - 2));
        assert!(refusal(&String::from_iter(&letters[..place])).is_some());
        damaged[place] = letters[random.usize(..letters.len())];
        damaged.swap(random.usize(..letters.len()), random.usize(..letters.len()));
        refusal(&String::from_iter(damaged));
    }
    let packed = written(&parsers, &["a b c d"], true);
    assert!((1..packed.len()).all(|length| opened(&packed[..length]).is_err()));
}
