//! Random TAGs get random features, and a lexicon that gives back their own words. Anchoring,
//! parsing and unifying the forest must then keep what unifying each enumerated derivation keeps.

use std::sync::Arc;

use fastrand::Rng;
use spinal_deduce::Budget;
use spinal_forest::{Count, Edge, Proofs, StoredGraph, count};
use spinal_grammar::DenseId;
use spinal_grammar::tag::{Constraint, Derivation, Event, NodeId, NodeKind, Tag, TreeId};
use spinal_lexicon::{
    CoAnchor, DraftKind, DraftNode, Entry, Equation, GrammarBuilder, Path, Place, Selection, Side,
    TagGrammar, Value,
};
use spinal_testkit::{TagDerivations, TagOptions, all_strings, enumerate_tag, random_tag};

use super::{Parsed, naive, parse_with, select};

/// A plain grammar with equations on its nodes, and the same as a [`TagGrammar`].
struct Case {
    plain: Tag,
    own: Vec<Vec<Equation>>,
    readings: Vec<Vec<Vec<Equation>>>,
    root: Vec<Equation>,
    grammar: TagGrammar,
}

fn equations(rng: &mut Rng, places: &[usize], sides: &[Side], count: usize) -> Vec<Equation> {
    let path = |rng: &mut Rng| {
        let features: &[&str] =
            rng.choice([&["f"][..], &["f"], &["g"], &["h", "f"], &["h", "f"]]).unwrap();
        let place = Place::Node(*rng.choice(places).unwrap(), *rng.choice(sides).unwrap());
        Path { place, features: features.iter().map(|&name| name.to_owned()).collect() }
    };
    let equation = |_| {
        let (mut left, mut right) = (path(rng), path(rng));
        let value = match rng.usize(..12) {
            0..4 => Value::Atoms(vec![rng.choice(["x", "y", "z"]).unwrap().to_owned()]),
            4..6 => Value::Atoms(rng.choose_multiple(["x", "y", "z"].map(str::to_owned), 2)),
            6..9 => Value::Path(right),
            9 => Value::Path(Place::Variable(0).into()),
            // Shared records, and now and then a cycle.
            _ => {
                left.features = vec!["h".to_owned()];
                right.features = vec!["h".to_owned(); rng.usize(..3)];
                Value::Path(right)
            }
        };
        Equation { path: left, value }
    };
    (0..count).map(equation).collect()
}

/// `equations` with names for nodes, as an entry must have them.
fn by_name(equations: &[Equation]) -> Vec<Equation> {
    let mut equations = equations.to_vec();
    for Equation { path, value } in &mut equations {
        for path in
            [path].into_iter().chain(if let Value::Path(path) = value { Some(path) } else { None })
        {
            if let Place::Node(place, side) = path.place {
                path.place = Place::Named(place.to_string(), side);
            }
        }
    }
    equations
}

fn draft(rng: &mut Rng, plain: &Tag, node: NodeId, place: usize, anchors: f64) -> DraftNode {
    let (node, label) = (plain.node(node), |label| plain.labels().name(label));
    let draft = match node.kind {
        NodeKind::Inner(name) => DraftNode::new(DraftKind::Inner, label(name)),
        NodeKind::Foot(name) => DraftNode::new(DraftKind::Foot, label(name)),
        NodeKind::Substitution(name) => DraftNode::new(DraftKind::Substitution, label(name)),
        NodeKind::Word(word) => {
            let kind = if rng.f64() < anchors { DraftKind::Anchor } else { DraftKind::Word };
            DraftNode::new(kind, plain.terminals().name(word))
        }
        NodeKind::Empty => DraftNode::new(DraftKind::Empty, ""),
    };
    let constraint =
        if draft.kind == DraftKind::Anchor { Constraint::NONE } else { node.constraint.clone() };
    DraftNode { name: Some(place.to_string()), constraint, arity: node.children.len(), ..draft }
}

impl Case {
    fn new(rng: &mut Rng) -> Self {
        let plain = random_tag(rng, &TagOptions { substitution: 0.2, ..TagOptions::default() });
        let (mut builder, mut own, mut readings) =
            (GrammarBuilder::default(), Vec::new(), Vec::new());
        let (anchors, density) = (rng.choice([0.0, 0.7, 1.0]).unwrap(), rng.usize(..7));
        for (_, tree) in plain.trees() {
            let nodes: Vec<_> = tree
                .nodes()
                .enumerate()
                .map(|(place, node)| draft(rng, &plain, node, place, anchors))
                .collect();
            let is_site = |&place: &usize| {
                matches!(
                    nodes[place].kind,
                    DraftKind::Inner | DraftKind::Foot | DraftKind::Substitution
                )
            };
            let places: Vec<_> = (0..nodes.len()).filter(is_site).collect();
            let random =
                |rng: &mut Rng, count| equations(rng, &places, &[Side::Top, Side::Bottom], count);
            own.push(random(rng, density));
            let id = builder.add_tree(&tree.name, nodes.clone(), &own[own.len() - 1]);
            let mut words: Vec<_> =
                nodes.iter().filter(|node| node.kind == DraftKind::Anchor).collect();
            rng.shuffle(&mut words);
            let Some(head) = words.pop() else {
                readings.push(vec![Vec::new()]);
                continue;
            };
            readings.push((0..rng.usize(1..4)).map(|_| random(rng, density / 2)).collect());
            let names: Vec<_> = words.iter().filter_map(|node| node.name.as_deref()).collect();
            let lemma = builder.private_lemma(&head.label, &head.label);
            builder.add_form(&head.label, lemma, &head.label, &[]);
            for reading in &readings[id.index()] {
                let co_anchors =
                    words.iter().map(|node| CoAnchor::Words(vec![node.label.clone()])).collect();
                let (binding, features) =
                    (builder.bind(&[id], &names), vec![builder.add_description(&by_name(reading))]);
                builder.add_entry(lemma, Entry { binding, co_anchors, features, filter: None });
            }
        }
        let (mut grammar, root) =
            (builder.finish("S"), equations(rng, &[0], &[Side::Top], density % 2));
        grammar.set_root_features(&root);
        Self { plain, own, readings, root, grammar }
    }

    /// Whether some choice of readings unifies.
    fn stands(&self, derivation: &Derivation) -> bool {
        let mut choices = vec![Vec::new()];
        for tree in derivation.instances.iter().map(|instance| instance.tree.index()) {
            let longer = |lists: &Vec<_>| {
                let with = |reading| {
                    [&lists[..], &[[&self.own[tree][..], Vec::as_slice(reading)]]].concat()
                };
                self.readings[tree].iter().map(with).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(longer).collect();
        }
        choices.iter().any(|lists| naive::unifies(&self.plain, derivation, lists, &self.root))
    }

    /// A derivation of the selected trees as one of the plain grammar.
    fn in_plain_terms(&self, selection: &Selection, derivation: &Derivation) -> Derivation {
        let (tag, mut derivation) = (selection.tag(), derivation.clone());
        for instance in &mut derivation.instances {
            let template = selection.template_of(instance.tree);
            let is_anchor = |node: &NodeId| {
                tag.node(*node)
                    .kind
                    .label()
                    .is_some_and(|label| matches!(tag.labels().name(label), "a" | "b"))
            };
            for attachment in &mut instance.attachments {
                let before =
                    tag.tree(instance.tree).nodes().take_while(|&node| node < attachment.site);
                let place = before.filter(|node| !is_anchor(node)).count();
                attachment.site = NodeId::new(self.plain.tree(template).root.index() + place);
            }
            instance.tree = template;
        }
        derivation
    }
}

/// A forest of `derivations` that decides sites in random order, pools bags at random, and
/// announces some of the sites where nothing adjoins.
fn scrambled(
    rng: &mut Rng,
    tag: &Tag,
    derivations: &[Derivation],
) -> (StoredGraph<Option<Event>>, u32) {
    let mut graph = StoredGraph::default();
    let root = graph.add_node();
    for derivation in derivations {
        let mut step = |label, parts: &[u32]| {
            let node = graph.add_node();
            graph.add_edge(node, Edge { label, parts: parts.into() });
            node
        };
        let mut finished = vec![0; derivation.instances.len()];
        for (index, instance) in derivation.instances.iter().enumerate().rev() {
            let mut bags = Vec::new();
            for site in tag
                .tree(instance.tree)
                .nodes()
                .filter(|&node| tag.node(node).kind.label().is_some())
            {
                match instance.attached_at(site) {
                    Some(other) => bags.push(step(Some(Event::Attach(site)), &[finished[other]])),
                    None if rng.bool() => bags.push(step(Some(Event::Skip(site)), &[])),
                    None => {}
                }
            }
            while bags.len() > 1 {
                rng.shuffle(&mut bags);
                let pooled = bags.split_off(bags.len() - 2);
                bags.push(step(None, &pooled));
            }
            finished[index] = step(Some(Event::Finish(instance.tree)), &bags);
        }
        graph.add_edge(root, Edge { label: None, parts: finished[..1].into() });
    }
    (graph, root)
}

/// How often the comparison met each kind of sentence.
#[derive(Debug, Default)]
struct Tally {
    all_kept: usize,
    some_kept: usize,
    none_kept: usize,
    ever_growing: usize,
}

/// The derivations that the outward parser lists, sorted. Its two counts must agree with them,
/// and so must its list by rising cost.
/// It may give up on features that grow for ever.
fn outward(case: &Case, selection: &Selection, unify: bool) -> Option<Vec<Derivation>> {
    let budget = Budget::default();
    let Some(chart) = selection.parse(unify, &budget).ok()?.chart else { return Some(Vec::new()) };
    let chart = Arc::new(chart);
    let (total, forest) = (chart.count(&budget).unwrap(), chart.clone().forest());
    assert_eq!(count(&forest, forest.root(), &budget).unwrap(), total);
    let proofs = Proofs::new(&forest, forest.root(), &total, &budget);
    let listed =
        proofs.map(|proof| Derivation::from_proof(selection.tag(), &proof.unwrap()).unwrap());
    let mut found: Vec<_> = listed.map(|one| case.in_plain_terms(selection, &one)).collect();
    assert_eq!(Count::from(found.len() as u64), total);
    found.sort();
    let cheapest = chart.cheapest_first(Arc::new(selection.clone()), usize::MAX, &budget);
    let derivation = |proof: Result<_, _>| Derivation::from_proof(selection.tag(), &proof.unwrap());
    let ordered: Vec<_> = cheapest.unwrap().unwrap().map(|one| derivation(one).unwrap()).collect();
    assert!(ordered.is_sorted_by_key(|one| cost(selection, one)));
    let mut ordered: Vec<_> =
        ordered.iter().map(|one| case.in_plain_terms(selection, one)).collect();
    ordered.sort();
    assert_eq!(ordered, found);
    Some(found)
}

/// The sum of the costs of its trees and attachments.
fn cost(selection: &Selection, derivation: &Derivation) -> f64 {
    let trees = derivation.instances.iter().map(|instance| selection.cost_of_tree(instance.tree));
    let attachments = derivation.instances.iter().flat_map(|instance| &instance.attachments);
    let head = |instance: usize| selection.head_of(derivation.instances[instance].tree);
    trees
        .chain(attachments.map(|one| selection.cost_of_attachment(one.site, head(one.instance))))
        .sum()
}

fn compare(case: &Case, sentence: &str, all: &[Derivation], rng: &mut Rng, tally: &mut Tally) {
    let place = format!("{sentence:?} in\n{}", spinal_testkit::tag_text(&case.plain));
    let expected: Vec<_> =
        all.iter().filter(|derivation| case.stands(derivation)).cloned().collect();
    let (selection, budget) = (select(&case.grammar, sentence), Budget::default());
    let strategy = rng.choice(super::SCHEMATA.iter()).unwrap().name();
    let parsed = parse_with(&selection, strategy, &budget).unwrap();
    assert_eq!(parsed.featureless, Count::from(all.len() as u64), "{strategy} {place}");
    let mut found: Vec<_> =
        parsed.derivations.iter().map(|one| case.in_plain_terms(&selection, one)).collect();
    found.sort();
    assert_eq!(found, expected, "{strategy} {place}");
    assert_eq!(parsed.count, Count::from(expected.len() as u64), "{strategy} {place}");
    assert_eq!(parsed.clashes.is_empty(), all.is_empty() || !expected.is_empty(), "{place}");
    assert_eq!(outward(case, &selection, false).as_deref(), Some(all), "{place}");
    match outward(case, &selection, true) {
        Some(found) => assert_eq!(found, expected, "{place}"),
        None => tally.ever_growing += 1,
    }
    if all.is_empty() {
        return;
    }
    let everything = selection.tag().trees().map(|(id, _)| id).collect::<Vec<TreeId>>();
    assert!(everything.iter().all(|&id| selection.tag().tree(id).nodes().len()
        == case.grammar.templates().tree(selection.template_of(id)).nodes().len()));
    let length = selection.input().len();
    let listed = enumerate_tag(selection.tag(), length).into_iter().flatten().filter_map(
        |(words, found)| {
            let matches = words.len() == length
                && words
                    .iter()
                    .enumerate()
                    .all(|(at, word)| selection.input().at(at).contains(word));
            if let (true, TagDerivations::Listed(listed)) = (matches, found) {
                Some(listed)
            } else {
                None
            }
        },
    );
    let listed: Vec<_> = listed.flatten().collect();
    if listed.len() == all.len() {
        let (forest, root) = scrambled(rng, selection.tag(), &listed);
        assert_eq!(
            Parsed::of(&selection, &forest, root, &budget).unwrap().derivations,
            parsed.derivations,
            "{place}"
        );
        *match expected.len() {
            0 => &mut tally.none_kept,
            kept if kept == all.len() => &mut tally.all_kept,
            _ => &mut tally.some_kept,
        } += 1;
    }
}

#[test]
fn the_forest_keeps_exactly_the_derivations_that_unify_on_their_own() {
    let mut tally = Tally::default();
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::new(rng);
        let Some(language) = enumerate_tag(&case.plain, 4) else { continue };
        for words in all_strings(case.plain.terminals(), 4) {
            let sentence: Vec<_> =
                words.iter().map(|&word| case.plain.terminals().name(word)).collect();
            match language.get(&words) {
                Some(TagDerivations::Listed(all)) if all.len() <= 300 => {
                    compare(&case, &sentence.join(" "), all, rng, &mut tally)
                }
                None if rng.usize(..8) == 0 => {
                    compare(&case, &sentence.join(" "), &[], rng, &mut tally)
                }
                _ => {}
            }
        }
    }
    assert!(tally.all_kept > 200 && tally.some_kept > 100 && tally.none_kept > 100, "{tally:?}");
    assert!(tally.ever_growing < tally.all_kept / 10, "{tally:?}");
}

/// Longer sentences than can be enumerated, and those with infinitely many derivations.
#[test]
fn unifying_while_parsing_counts_what_unifying_a_forest_does() {
    let (mut accepted, mut infinite, budget) = (0, 0, Budget::default());
    for seed in 1000..1400 {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::new(rng);
        for _ in 0..12 {
            let words: Vec<_> =
                (0..rng.usize(..8)).map(|_| if rng.bool() { "a" } else { "b" }).collect();
            let selection = select(&case.grammar, &words.join(" "));
            let both = selection.parse(true, &budget.allowing(3_000_000)).and_then(|parsed| {
                let ours = parsed.chart.map_or(Ok(Count::ZERO), |chart| chart.count(&budget))?;
                Ok((
                    ours,
                    parse_with(&selection, super::DEFAULT, &budget.allowing(3_000_000))?.count,
                ))
            });
            let Ok((ours, theirs)) = both else { continue };
            assert_eq!(ours, theirs, "seed {seed}: {words:?}");
            accepted += usize::from(!ours.is_zero());
            infinite += usize::from(ours.is_infinite());
        }
    }
    assert!(accepted > 200 && infinite > 10, "{accepted} accepted, {infinite} infinitely often");
}
