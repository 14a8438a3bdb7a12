//! A table over templates must give the derivations of the anchored grammar.

use fastrand::Rng;
use spinal_deduce::Budget;
use spinal_forest::Count;
use spinal_grammar::tag::{Allowed, Constraint, NodeKind, NodeSpec, Tag, TagBuilder, TreeId};
use spinal_grammar::{DenseId, Input};
use spinal_lr::{LrAutomaton, LrInput, backtrack_within};
use spinal_testkit::{TagDerivations, TagOptions, enumerate_tag, random_tag};

use crate::common::{count, derivations, lazy, strings, tabulate};

/// Up to two copies of each template, with random words. A word may stand for several terminals.
fn anchor(templates: &Tag, rng: &mut Rng) -> (Tag, Vec<TreeId>) {
    let copies = |(id, _)| vec![id; rng.choice([0, 1, 1, 2]).unwrap()];
    let mut template_of: Vec<_> = templates.trees().flat_map(copies).collect();
    rng.shuffle(&mut template_of);
    let mut builder = TagBuilder::default();
    builder.labels = templates.labels().clone();
    let words = ["x", "y"].map(|word| builder.terminals.intern(word));
    for (index, &template) in template_of.iter().enumerate() {
        let spec = |node| {
            let node = templates.node(node);
            let kind = match node.kind {
                NodeKind::Word(_) => NodeKind::Word(rng.choice(words).unwrap()),
                other => other,
            };
            let allowed = match &node.constraint.allowed {
                Allowed::Any => Allowed::Any,
                Allowed::Only(named) => {
                    let copies =
                        (0..template_of.len()).filter(|&it| named.contains(&template_of[it]));
                    Allowed::Only(copies.map(TreeId::new).collect())
                }
            };
            let constraint = Constraint { allowed, ..node.constraint };
            NodeSpec { kind, constraint, arity: node.children.len() }
        };
        builder.add_tree(&format!("t{index}"), templates.tree(template).nodes().map(spec));
    }
    (builder.finish(templates.start()), template_of)
}

#[test]
fn one_table_serves_every_anchoring() {
    let (mut tabulated, mut backtracked) = (0, 0);
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let table = lazy(&random_tag(&mut rng, &TagOptions::default()));
        for _ in 0..3 {
            let (tag, template_of) = anchor(table.tag(), &mut rng);
            let Some(language) = enumerate_tag(&tag, 4) else { continue };
            for string in strings(&tag, 4) {
                let words: Input = string.iter().copied().collect();
                let input = LrInput::anchored(&table, &tag, &template_of, &words);
                let chart = tabulate(LrAutomaton::new(input.clone()), &words);
                assert_eq!(chart.accepted(), language.contains_key(&string), "seed {seed}");
                if let Some(TagDerivations::Listed(listed)) = language.get(&string) {
                    assert_eq!(&derivations(&tag, &chart), listed, "seed {seed}");
                    tabulated += 1;
                }
                if let Ok(found) = backtrack_within(input, 50_000, &Budget::default()) {
                    assert_eq!(Count::from(found.count()), count(&chart), "seed {seed}");
                    backtracked += found.derivations().take(1).count();
                }
            }
        }
    }
    assert!(tabulated > 200 && backtracked > 50, "{tabulated} and {backtracked} sentences");
}

#[test]
fn a_position_may_match_several_terminals() {
    let table = lazy(&crate::common::tag(r#"a = (S "a" X!)  b = (X "b")  c = (X "c")"#));
    let terminal = |name| table.tag().terminals().get(name).unwrap();
    let mut words = Input::default();
    words.push([terminal("a"), terminal("b")]);
    words.push([terminal("b"), terminal("c")]);
    let input = LrInput::plain(&table, &words);
    assert_eq!(backtrack_within(input.clone(), 1_000, &Budget::default()).unwrap().count(), 2);
    assert_eq!(count(&tabulate(LrAutomaton::new(input), &words)), Count::from(2));
}
