use fastrand::Rng;
use spinal_automata::Schema;
use spinal_deduce::Budget;
use spinal_forest::Count;
use spinal_formats::write_lig;
use spinal_grammar::DenseId;
use spinal_grammar::tag::{
    Derivation, DerivedLabel, DerivedTree, Event, NotADerivation, Origin, Tag, TreeId,
};
use spinal_testkit::{
    TagDerivations, TagOptions, all_strings, conformance, enumerate_tag, random_tag, tag_text,
};

use super::{Found, General, default_schema, tag, tag_file, words};
use crate::support::schemata;

#[test]
fn conformance_cases_hold_under_every_strategy() {
    let schemata = schemata();
    let in_all = |schema: &&Schema| schema.groups().iter().any(|group| group == "all");
    assert_eq!(schemata.iter().filter(in_all).count(), 15);
    for cases in conformance("tag.jsonl").chunk_by(|a, b| a.grammar == b.grammar) {
        let tag = tag_file(&cases[0].grammar);
        let parsers: Vec<_> = schemata.iter().map(|schema| General::new(&tag, schema)).collect();
        for case in cases {
            let input = words(&tag, &case.words.join(" "));
            let first = parsers[0].parse(&input);
            assert_eq!(first.count.to_string(), case.fields["derivations"], "{case}");
            assert_eq!(first.count != Count::ZERO, case.fields["accepted"], "{case}");
            for (parser, schema) in parsers.iter().zip(&schemata).skip(1) {
                assert_eq!(parser.parse(&input), first, "{case} under {}", schema.name());
            }
        }
    }
}

#[test]
fn random_grammars_have_the_derivations_of_the_definition() {
    let schemata = schemata();
    let (mut listed, mut infinite) = (0, 0);
    for seed in 0..900 {
        let tag = random_tag(&mut Rng::with_seed(seed), &TagOptions::default());
        let Some(language) = enumerate_tag(&tag, 4) else { continue };
        let schema = &schemata[seed as usize % schemata.len()];
        let general = General::new(&tag, schema);
        for sentence in all_strings(tag.terminals(), 4) {
            let found = general.parse(&sentence.iter().copied().collect());
            let context = || format!("{sentence:?} under {}\n{}", schema.name(), tag_text(&tag));
            match language.get(&sentence) {
                None => assert_eq!(found, Found::NOTHING, "{}", context()),
                Some(TagDerivations::Infinite) => {
                    assert_eq!(found.count, Count::INFINITE, "{}", context());
                    infinite += 1;
                }
                Some(TagDerivations::TooMany) => {
                    assert!(
                        found.listed.is_none() && found.count != Count::INFINITE,
                        "{}",
                        context()
                    );
                }
                Some(TagDerivations::Listed(all)) => {
                    assert_eq!(found.count, Count::from(all.len() as u64), "{}", context());
                    for (ours, theirs) in found.listed.iter().flatten().zip(all) {
                        assert_eq!(ours, theirs, "{}", context());
                        assert!(DerivedTree::new(&tag, ours).words().eq(sentence.iter().copied()));
                        listed += 1;
                    }
                }
            }
        }
    }
    assert!(listed > 10_000 && infinite > 100, "{listed} listed, {infinite} infinite");
}

#[test]
fn the_lig_is_already_in_normal_form() {
    for seed in 0..500 {
        let lig = random_tag(&mut Rng::with_seed(seed), &TagOptions::default())
            .to_lig(&Budget::default())
            .unwrap()
            .lig;
        let normal = lig.normal_form(&Budget::default()).unwrap();
        assert_eq!(normal.productions.len(), lig.productions.len());
        assert_eq!(normal.vocabulary, lig.vocabulary);
    }
}

#[test]
fn the_lig_grows_linearly() {
    let productions = |trees: usize| {
        let auxiliary = (0..trees).map(|n| format!("b{n} = (S NP! (S \"w{n}\" S*))\n"));
        let initial = (0..trees).map(|n| format!("a{n} = (NP \"w{n}\")\n"));
        let text: String = auxiliary.chain(initial).collect();
        tag(&format!("s = (S NP!)\n{text}"))
            .to_lig(&Budget::default())
            .unwrap()
            .lig
            .productions
            .len()
    };
    assert_eq!(productions(300) - productions(200), productions(200) - productions(100));
}

#[test]
fn the_lig_is_named_by_address_and_has_nothing_to_spare() {
    let tag = tag(r#"alpha = (S NP! (V "v" ε))  np = (NP "n")  beta = (S@NA "a" (S S* (X "a")))"#);
    let expected = r#"%start S.initial
S.initial[..] -> alpha.0.top[..]
alpha.0.top[..] -> alpha.0.bot[..]
alpha.0.top[..] -> S.auxiliary[..alpha.0]
S.foot[..alpha.0] -> alpha.0.bot[..]
word.v[] -> "v"
alpha.0.bot[..] -> NP.initial[] word.v[..]
NP.initial[] -> "n"
word.a[] -> "a"
S.auxiliary[..] -> word.a[] beta.2.top[..]
beta.2.top[..] -> beta.2.bot[..]
beta.2.top[..] -> S.auxiliary[..beta.2]
S.foot[..beta.2] -> beta.2.bot[..]
beta.2.bot[..] -> S.foot[..] word.a[]
"#;
    assert_eq!(write_lig(&tag.to_lig(&Budget::default()).unwrap().lig), expected);
}

fn derived_trees(tag: &Tag, sentence: &str) -> Vec<DerivedTree> {
    let listed = General::new(tag, &default_schema()).parse(&words(tag, sentence)).listed;
    listed.unwrap().iter().map(|derivation| DerivedTree::new(tag, derivation)).collect()
}

#[test]
fn two_derivations_of_one_derived_tree_have_one_shape() {
    let at_root_or_foot = tag(r#"alpha = (S "c")  beta = (S "a" S*@SA{beta})"#);
    let [first, second] = &derived_trees(&at_root_or_foot, "a a c")[..] else { panic!() };
    assert_ne!(first, second);
    assert_eq!(first.shape(), second.shape());

    let either_first = tag(r#"alpha = (S "c")  l = (S "a" S*)  r = (S S* "b")"#);
    let [first, second] = &derived_trees(&either_first, "a c b")[..] else { panic!() };
    assert_ne!(first.shape(), second.shape());
}

#[test]
fn a_derived_node_knows_its_two_halves() {
    let tag = tag(r#"alpha = (S NP! (VP "v"))  np = (NP "n")  beta = (VP@NA "a" VP*)"#);
    let [tree] = &derived_trees(&tag, "n a v")[..] else { panic!() };
    let origin = |Origin { instance, node }| format!("{instance}:{}", tag.node_name(node));
    let inner = tree.nodes().iter().filter(|node| matches!(node.label, DerivedLabel::Category(_)));
    let halves: Vec<_> =
        inner.map(|n| format!("{} {} {}", origin(n.top), origin(n.bottom), n.on_spine)).collect();
    let expected = [
        "0:alpha.0 0:alpha.0 false",
        "0:alpha.1 1:np.0 false",
        "0:alpha.2 2:beta.0 true",
        "2:beta.2 0:alpha.2 true",
    ];
    assert_eq!(halves, expected);
}

#[test]
fn a_deep_derivation_needs_no_stack() {
    let tag = tag(r#"alpha = (S "c")  beta = (S "a" S*)"#);
    let (alpha, beta, depth) = (TreeId::new(0), TreeId::new(1), 200_000);
    let attach_and_finish =
        |tree| [Event::Attach(tag.tree(tree).root), Event::Finish(tree)].map(|e| (Some(e), 1));
    let events = std::iter::once((Some(Event::Finish(beta)), 0))
        .chain(std::iter::repeat_n(beta, depth - 1).chain([alpha]).flat_map(attach_and_finish));
    let derivation = Derivation::from_events(&tag, events).unwrap();
    assert_eq!(DerivedTree::new(&tag, &derivation).words().count(), depth + 1);
}

#[test]
fn events_that_make_no_derivation_are_an_error() {
    use Event::{Attach, Finish, Skip};
    use NotADerivation::*;
    let tag = tag(r#"alpha = (S "c")  beta = (S "a" S*)  open = (S S!)"#);
    let [alpha, beta, open] = [0, 1, 2].map(TreeId::new);
    let root = tag.tree(alpha).root;
    let fault = |events: &[(Event, usize)]| {
        Derivation::from_events(&tag, events.iter().map(|&(e, parts)| (Some(e), parts)))
            .unwrap_err()
    };
    assert_eq!(fault(&[]), Unbalanced);
    assert_eq!(fault(&[(Finish(alpha), 1)]), Unbalanced);
    assert_eq!(fault(&[(Finish(beta), 0)]), NoRoot);
    assert_eq!(fault(&[(Finish(alpha), 0), (Skip(root), 1)]), NoRoot);
    assert_eq!(fault(&[(Finish(beta), 0), (Finish(alpha), 1)]), TwoFinished);
    assert_eq!(fault(&[(Finish(beta), 0), (Finish(beta), 0), (Attach(root), 2)]), TwoFinished);
    assert_eq!(fault(&[(Attach(root), 0)]), NothingToAttach("alpha.0".into()));
    assert_eq!(fault(&[(Skip(root), 0), (Finish(beta), 1)]), StraySite("alpha.0".into()));
    let twice = [(Skip(root), 0), (Skip(root), 1), (Finish(alpha), 1)];
    assert_eq!(fault(&twice), StraySite("alpha.0".into()));
    assert_eq!(fault(&[(Finish(open), 0)]), BrokenConstraint("open.1".into()));
    let initial_adjoined = [(Finish(alpha), 0), (Attach(root), 1), (Finish(alpha), 1)];
    assert_eq!(fault(&initial_adjoined), BrokenConstraint("alpha.0".into()));
}
