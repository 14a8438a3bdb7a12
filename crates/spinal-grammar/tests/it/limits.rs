//! Every stage reports to its budget, and does work in proportion to a wide grammar.

use spinal_deduce::{Budget, LimitReached, Limits, Monitor};
use spinal_formats::{Source, read_lig, read_tag};
use spinal_grammar::lig::{Lig, Oracle};
use spinal_grammar::tag::{Tag, Wrapping};

/// `lines` once for each number below `count`, with that number for each `%`.
fn repeated(lines: &str, count: usize) -> String {
    (0..count).map(|number| lines.replace('%', &number.to_string()) + "\n").collect()
}

fn lig(lines: &str, count: usize) -> Lig {
    let text = format!("S[] -> 'c'\n{}", repeated(lines, count));
    read_lig(&Source::from_text("wide.lig", &text), None).unwrap().value
}

fn tag(lines: &str, count: usize) -> Tag {
    let text = format!("c = (S \"c\")\n{}", repeated(lines, count));
    read_tag(&Source::from_text("wide.tag", &text), None).unwrap().value.templates().clone()
}

const MANY_INDICES: [&str; 5] = [
    "S[..] -> 'a' S[..p%]\nS[..p%] -> 'b' S[..]",
    "S[..] -> 'a' T%[..p%]\nT%[..p%] -> 'b' S[..]",
    "S[..] -> 'a' T[..p%]\nT[..p%] -> 'b' U%[..]\nU%[..] -> S[..]",
    "S[..] -> A% S[..p%]\nS[..p%] -> S[..] A%\nA% -> 'a%'",
    "S -> A%[p%]\nA%[p%] -> 'a' | S S",
];

#[test]
fn analysis_is_linear_in_the_number_of_indices() {
    for lines in MANY_INDICES {
        let [few, many] = [200, 1_600].map(|count| {
            let budget = Budget::default();
            let analysis = lig(lines, count).analyze(&budget).unwrap();
            assert_eq!(analysis.dead_stack(&budget), Ok(None), "{lines}");
            assert_eq!((analysis.unreachable(), analysis.unproductive()), (vec![], vec![]));
            budget.steps()
        });
        assert!(many < 9 * few, "{few} and {many} steps for {lines}");
    }
}

#[test]
fn every_stage_heeds_the_memory_limit_and_the_monitor() {
    let (lig, tag) = (lig(MANY_INDICES[3], 2_000), tag(r#"b% = (S "a%" (S S* "b") "c")"#, 2_000));
    let normal = lig.normal_form(&Budget::default()).unwrap();
    let (oracle, analysis) = (
        Oracle::new(&normal, &Budget::default()).unwrap(),
        lig.analyze(&Budget::default()).unwrap(),
    );
    type Stage<'a> = &'a dyn Fn(&Budget) -> Option<LimitReached>;
    let stages: [(&str, Stage); 11] = [
        ("normal form", &|budget| lig.normal_form(budget).err()),
        ("analysis", &|budget| lig.analyze(budget).err()),
        ("dead stack", &|budget| analysis.dead_stack(budget).err()),
        ("reduction", &|budget| normal.reduce(budget).err()),
        ("oracle", &|budget| Oracle::new(&normal, budget).err()),
        ("prefix", &|budget| oracle.prefix(budget).err()),
        ("generation", &|budget| oracle.sentences(9, budget).find_map(Result::err)),
        ("words of a LIG", &|budget| normal.representative_words(budget).err()),
        ("words of a TAG", &|budget| tag.representative_words(budget).err()),
        ("translation", &|budget| tag.to_lig(budget).err()),
        ("wrapping", &|budget| Wrapping::new(&tag, budget).err()),
    ];
    let (mut small, cancelled) = (Limits::default(), Monitor::default());
    small.max_memory = Some(100_000);
    cancelled.cancel();
    for (name, stage) in stages {
        assert_eq!(stage(&Budget::new(small)), Some(LimitReached::Memory(100_000)), "{name}");
        let budget = Budget::watched(Limits::default(), &cancelled);
        assert_eq!(stage(&budget), Some(LimitReached::Cancelled), "{name}");
    }
}

#[test]
fn a_result_stays_held_and_its_scaffolding_does_not() {
    let (budget, lig) = (Budget::default(), lig(MANY_INDICES[0], 1_000));
    let normal = lig.normal_form(&budget).unwrap();
    let for_normal = budget.held();
    assert!(for_normal > size_of_val(&normal.productions[..]));
    budget.briefly(|| lig.analyze(&budget).unwrap());
    assert_eq!(budget.held(), for_normal);
}
