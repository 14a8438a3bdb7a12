//! Lattices and patterns through the command: their formats, damage, and the commands about tables.

use std::io::Write;

use serde_json::{Value, json};
use spinal::{Lattice, Reads, SentenceStream};
use spinal_testkit::corpora;

use crate::support::Scratch;

const FST: &str =
    "7 3 Kim 0.5\n3 5 saw\n3 5 sore 0.1\n5 4 <eps> 1\n5 1 stars 2\n4 1 stars\n1 0.25\n";

/// Each arc and final state, with the logarithm of its weight.
fn arcs(text: &str) -> String {
    let lattice = Lattice::from_text("given", text).unwrap_or_else(|fault| panic!("{fault}"));
    let arcs = lattice.arcs().iter().map(|arc| {
        let word = if let Reads::Word(word) = &arc.reads { word } else { "ε" };
        format!("{} {} {word} {:.2}", arc.from, arc.to, arc.weight.ln())
    });
    let finals = lattice.finals().map(|(state, weight)| format!("{state} {:.2}", weight.ln()));
    format!("from {}: {}", lattice.start(), arcs.chain(finals).collect::<Vec<_>>().join(", "))
}

#[test]
fn each_format_means_what_its_tools_mean() {
    for (text, expected) in [
        ("2\t1\ta\t0.5\r\n1 0 <eps>\r\n\r\n0 1.5\r\n", "from 2: 2 1 a -0.50, 1 0 ε 0.00, 0 -1.50"),
        ("0 1 a x\n1 2 b y 2\n2\n1 Infinity", "from 0: 0 1 a 0.00, 1 2 b -2.00, 2 0.00"),
        ("0 1 a a\n1 2 2 2\n2", "from 0: 0 1 a 0.00, 1 2 2 0.00, 2 0.00"),
        ("0 1 a 1\n1 2 2 2\n2", "from 0: 0 1 a -1.00, 1 2 2 -2.00, 2 0.00"),
        ("0", "from 0: 0 0.00"),
        (
            r#"((('it\'s', -0.5, 2), ("a,b)", -1e0, 1)), (('*EPS*', 0, 1,),),)"#,
            "from 0: 0 2 it's -0.50, 0 1 a,b) -1.00, 1 2 ε 0.00, 2 0.00",
        ),
        ("()", "from 0: 0 0.00"),
        (
            "# made up\nU=\"a b\" lmscale=2 wdpenalty=-1\nN=3 L=2\nI=0\nI=1\nI=2\nJ=0 S=2 E=1 W='em a=-43440 l=-3\nJ=1 S=1 E=0 W=!EXIT",
            "from 2: 2 1 'em -43447.00, 1 0 ε -1.00, 0 0.00",
        ),
        (
            "VERSION=1.0\nbase=10\nI=0 W=so\nI=1 WORD=caf\\303\\251\nI=2 W=\"a b\"\nJ=0 START=0 END=1 acoustic=-1\nJ=1 S=1 E=2",
            "from 3: 0 1 café -2.30, 1 2 a b 0.00, 3 0 so 0.00, 2 0.00",
        ),
        (
            "base=0 start=1 end=1\nI=1 W=!NULL\nJ=0 S=1 E=1 W=a a=0.5 l=0.5",
            "from 1: 1 1 a -1.39, 1 0.00",
        ),
    ] {
        assert_eq!(arcs(text), expected, "{text}");
    }
}

#[test]
fn damage_is_told_with_its_line_and_cause() {
    let slf = "N=2 L=1\nI=0\nI=1\n";
    for (text, line, cause) in [
        ("0 1 a 0.5\n1 2 b 0,5\n2", 2, "a cost must be a number"),
        ("0 1 a\n1 x b\n2", 2, "a state must be a whole number"),
        ("0 1 a\n1 2 b b 1\n2", 2, "`FROM TO WORD [COST]`"),
        ("0 1 a NaN\n1 2 b 1\n2", 1, "a cost must be a number"),
        ("0 1 a -inf\n1", 1, "must lie between"),
        ("\nthe dog sleeps", 2, "no lattice in OpenFst text, HTK SLF or PLF"),
        ("((('a', 0, 2),),)", 1, "leads to node 2"),
        ("((('a', 0, 0),),)", 1, "at least 1"),
        ("((('a', 0, 1),)", 1, "the line ends"),
        ("((('a, 0, 1),),)", 1, "not closed"),
        ("((('a', 0, 0.5, 1),),)", 1, "after one score"),
        ("((('a', 0, 1),),))", 1, "has ended"),
        (slf, 1, "there are 1 links, and there are 0"),
        (&format!("{slf}J=0 S=0 E=2"), 4, "no node 2"),
        (&format!("{slf}J=0 S=0"), 4, "no `E=`"),
        (&format!("{slf}J=0 S=0 E=1 a=x"), 4, "`a` must be a number"),
        (&format!("{slf}J=0 S=0 E=1 word"), 4, "`name=value`"),
        (&format!("{slf}I=1"), 4, "node 1 already"),
        ("I=0\nI=1\nI=2\nJ=0 S=0 E=1\nJ=1 S=0 E=2", 3, "could be the end"),
        ("VERSION=1.0\nSUBLAT=a", 2, "sublattices"),
    ] {
        let faults = Lattice::from_text("given", text).unwrap_err();
        let fault = faults.iter().last().unwrap();
        assert!(fault.line() == Some(line) && fault.message().contains(cause), "{text}\n{fault}");
    }
    for (pattern, column, cause) in [
        ("a (b | c", 3, "is not closed"),
        ("a b)", 4, "has no `(`"),
        ("is it ?", 7, "must come right after"),
        ("a**", 3, "must come right after"),
        ("a{3,1}", 2, "a count is written"),
        ("a \"b", 3, "not closed"),
        ("_* a _{20}", 1, "too large"),
        ("(){99999999999}", 1, "too large"),
        (&"(".repeat(5000), 101, "the limit"),
    ] {
        let faults = Lattice::from_pattern(pattern).unwrap_err();
        let fault = faults.iter().next().unwrap();
        assert!(
            fault.column() == Some(column) && fault.message().contains(cause),
            "{pattern}\n{fault}"
        );
    }
}

#[test]
fn no_damage_makes_a_reader_panic() {
    let slf = "VERSION=1.0\nN=2 L=1 base=2\nI=0 W='é'\nI=1\nJ=0 S=0 E=1 W=\"a\\\"\" a=-1";
    let mut rng = fastrand::Rng::with_seed(1);
    for text in
        [FST, slf, "((('é', -1, 1), (\"b\", 0, 2),), (('c', 0, 1),),)", "(é | \"b\" 'c'){1,2} _*"]
    {
        let read = (0..500).filter(|_| {
            let mut letters: Vec<char> = text.chars().collect();
            for _ in 0..rng.usize(1..3) {
                let (at, letter) = (
                    rng.usize(..letters.len()),
                    rng.choice("é'\"\\(){},= \n#0-".chars().collect::<Vec<_>>()),
                );
                letters.splice(at..at + 1, letter.filter(|_| rng.bool()));
            }
            let damaged = String::from_iter(letters);
            Lattice::from_text("given", &damaged).is_ok() | Lattice::from_pattern(&damaged).is_ok()
        });
        assert!((1..=500).contains(&read.count()), "{text}");
    }
}

#[test]
fn a_damaged_lattice_stops_no_other() {
    let scratch = Scratch::new();
    scratch.write(
        "three.plf",
        "((('a', -1, 1),),)\n((('a', -1 1),),)\n\n((('a', -1, 1),),(('a', 0, 1),),)\n",
    );
    let ran = scratch.run("parse catalan.cfg --lattice three.plf --format json");
    assert_eq!(
        (ran.code, ran.field("accepted"), ran.field("line")),
        (2, json!([true, null, false, true]), json!([1, 2, 3, 4]))
    );
    assert!(ran.err.contains("three.plf:2:"), "{}", ran.err);
    let shards = [1, 2].map(|part| {
        scratch
            .run(&format!("parse catalan.cfg --lattice three.plf --format json --shard {part}/2"))
    });
    assert_eq!(
        shards.map(|ran| (ran.code, ran.field("line"))),
        [(1, json!([1, 3])), (2, json!([2, 4]))]
    );
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed.write_all(b"VERSION=1\nI=0 W=a\nVERSION=1\nI=0\nJ=0\nVERSION=1\nI=0 W=b").unwrap();
    scratch.write("three.gz", packed.finish().unwrap());
    let ran =
        scratch.run("compare catalan.cfg -s auto --lattice absent.slf three.gz --format json");
    assert_eq!((ran.code, ran.field("sentence")), (2, json!(["three.gz:1", "three.gz:6"])));
    assert!(ran.err.contains("absent.slf") && ran.err.contains("three.gz:5:"), "{}", ran.err);
    scratch.write("kept.ron", "kept");
    assert_eq!(scratch.run("snapshot catalan.cfg --lattice absent.slf -o kept.ron").code, 2);
    assert_eq!(scratch.run("parse catalan.cfg --lattice three.plf -o three.plf").code, 2);
    assert!(scratch.read("kept.ron") == "kept" && scratch.read("three.plf").starts_with("((("));
}

#[test]
fn tables_diffs_and_the_report_name_the_lattices_own_states() {
    let scratch = Scratch::new();
    scratch.write("heard.txt", FST);
    let rows = scratch.run("table telescope.tag --lattice heard.txt --useful --format json").json();
    let spans = |rows: &[Value]| {
        rows.iter()
            .map(|row| format!("{}{}", row["start"], row["end"]))
            .collect::<std::collections::BTreeSet<_>>()
    };
    assert!(
        spans(&rows).is_superset(&["73", "35", "51", "71"].map(String::from).into()),
        "{:?}",
        spans(&rows)
    );
    let goal = rows.iter().rfind(|row| row["start"] == 7 && row["end"] == 1).unwrap();
    assert!(goal["item"].as_str().unwrap().contains(",7,1"), "{goal}");
    assert!((goal["share"].as_f64().unwrap() - 1.0).abs() < 1e-9, "{goal}");

    assert_eq!(
        scratch.run("snapshot telescope.tag --lattice heard.txt -s nine,lr -o old.ron").code,
        0
    );
    assert_eq!(
        scratch.run("snapshot telescope.tag --check --lattice heard.txt -o old.ron").code,
        0
    );
    let unnamed = scratch.run("snapshot telescope.tag --check -o old.ron");
    assert!(unnamed.code == 2 && unnamed.err.contains("--lattice"), "{}", unnamed.err);
    scratch.write("sore.tag", scratch.read("telescope.tag").replace("\"saw\"", "\"sore\""));
    let diff = scratch
        .run("diff telescope.tag sore.tag --lattice heard.txt --useful --format json")
        .json();
    let groups = spans(diff[0]["groups"].as_array().unwrap());
    assert!(groups.contains("35") && !groups.contains("01"), "{groups:?}");

    let page =
        scratch.run("report telescope.tag --lattice heard.txt -s u-td-td --max-length 1 -o -");
    assert!(page.code == 0 && page.out.contains(r#""states":[7,3,5,1]"#), "{}", page.err);
}

#[test]
fn a_lexicon_gives_each_path_its_own_heads() {
    let ran = Scratch::new()
        .run("parse english.tag --pattern '(the dog | John) sleeps' --trees 2 --format conllu");
    let heads = ran.out.lines().filter_map(|line| {
        Some(format!("{}:{}", line.split('\t').nth(1)?, line.split('\t').nth(6)?))
    });
    assert_eq!(heads.collect::<Vec<_>>().join(" "), "John:2 sleeps:0 the:2 dog:3 sleeps:0");
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn speech_lattices_give_what_was_spoken() {
    let folder = corpora().join("lattices/pocketsphinx");
    let cases = std::fs::read_to_string(folder.join("expected.jsonl")).unwrap();
    assert_eq!(cases.lines().count(), 5);
    for case in cases.lines().map(|line| line.parse::<Value>().unwrap()) {
        let [grammar, lattice] =
            ["cards.cfg", case["lattice"].as_str().unwrap()].map(|name| folder.join(name));
        let command = format!(
            "parse {grammar:?} --lattice {lattice:?} -s all,direct,early-pop,auto --trees 1 --format json"
        );
        let runs = Scratch::new().run(&command).json();
        assert_eq!(runs.len(), 18);
        for (run, best) in runs.iter().map(|run| (run, &run["trees"][0])) {
            let words: Vec<_> = case["best_words"].as_str().unwrap().split(' ').collect();
            assert_eq!(
                (&run["derivations"], &best["words"]),
                (&case["derivations"], &json!(words))
            );
            for (found, name) in [(run, "log_weight"), (best, "best_log_weight")] {
                assert!(
                    (found["log_weight"].as_f64().unwrap() - case[name].as_f64().unwrap()).abs()
                        < 1e-6,
                    "{run}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs SPINAL_CORPORA"]
fn every_callhome_lattice_loads() {
    let all: Vec<_> = SentenceStream::lattices([corpora().join("lattices/callhome/evltest.plf")])
        .map(Result::unwrap)
        .collect();
    let empty = all.iter().filter(|one| one.lattice().unwrap().arcs().is_empty());
    assert_eq!((all.len(), empty.count(), all[1828].line()), (1829, 11, Some(1829)));
}
