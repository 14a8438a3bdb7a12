use std::collections::HashSet;

use spinal_deduce::{Budget, IdSet, Inference, Item, ItemId, Ledger, System, Table, Trigger};
use spinal_forest::{
    Count, Edge, Fact, Gives, Hypergraph, Proofs, RowGraph, RowStep, StoredGraph, count, count_rows,
};

spinal_deduce::rules! { enum Rule { Only = "only" } }

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Name(usize);

impl Item for Name {}

/// A source of item ids.
struct NoRules;

impl System for NoRules {
    type Item = Name;
    type Value = bool;
    type Rule = Rule;

    fn axioms(&mut self, _: &mut Table<Self>) {}

    fn fire(&mut self, _: Trigger<Self>, _: &mut Table<Self>) {}
}

fn ids(count: usize) -> Vec<ItemId> {
    let mut table = Table::<NoRules>::default();
    (0..count).map(|name| table.name(Name(name))).collect()
}

struct Rows {
    members: Vec<IdSet>,
    steps: Vec<Vec<RowStep>>,
}

impl Rows {
    /// Steps are added only over facts that exist, and sets are closed after each.
    fn random(random: &mut fastrand::Rng, ids: &[ItemId]) -> Self {
        let mut rows =
            Self { members: vec![IdSet::EMPTY; ids.len()], steps: vec![Vec::new(); ids.len()] };
        for _ in 0..random.usize(1..25) {
            let facts = rows.facts(ids);
            let fixed =
                [(); 2].map(|()| random.choice(&facts).copied().filter(|_| random.u8(..3) == 0));
            let gives = match random.choice(&facts).filter(|_| random.u8(..3) == 0) {
                Some(fact) => Gives::MembersOf(fact.item),
                None => Gives::Member(random.u32(..6) * 50),
            };
            rows.steps[random.usize(..ids.len())].push(RowStep { fixed, gives, label: None });
            for target in (0..ids.len()).cycle().take(ids.len() * ids.len()) {
                let given = rows.steps[target].iter().flat_map(|step| rows.given(step));
                rows.members[target] = given.collect();
            }
        }
        rows
    }

    fn given(&self, step: &RowStep) -> Vec<u32> {
        match step.gives {
            Gives::Member(member) => vec![member],
            Gives::MembersOf(item) => self.members[item.index()].iter().collect(),
        }
    }

    fn facts(&self, ids: &[ItemId]) -> Vec<Fact> {
        ids.iter()
            .flat_map(|&item| {
                self.members[item.index()].iter().map(move |member| Fact { item, member })
            })
            .collect()
    }
}

impl RowGraph for Rows {
    fn members(&self, item: ItemId) -> &IdSet {
        &self.members[item.index()]
    }

    fn steps(&self, item: ItemId, steps: &mut Vec<RowStep>) {
        steps.extend(&self.steps[item.index()]);
    }
}

impl Hypergraph for Rows {
    type Node = Fact;
    type Label = usize;

    fn edges(&self, Fact { item, member }: Fact) -> Vec<Edge<Fact, usize>> {
        let steps = self.steps[item.index()]
            .iter()
            .enumerate()
            .filter(|(_, step)| self.given(step).contains(&member));
        let carried = |step: &RowStep| match step.gives {
            Gives::MembersOf(item) => Some(Fact { item, member }),
            Gives::Member(_) => None,
        };
        steps
            .map(|(label, step)| Edge {
                label,
                parts: step.fixed.into_iter().chain([carried(step)]).flatten().collect(),
            })
            .collect()
    }
}

#[test]
fn rows_facts_and_listed_proofs_give_one_count() {
    let (mut random, ids, budget) = (fastrand::Rng::with_seed(3), ids(5), Budget::default());
    let (mut infinite, mut ambiguous) = (0, 0);
    for _ in 0..1_000 {
        let rows = Rows::random(&mut random, &ids);
        for fact in rows.facts(&ids) {
            let expected = count(&rows, fact, &budget).unwrap();
            assert_eq!(count_rows(&rows, fact, &budget).unwrap(), expected);
            let proofs: Vec<_> =
                Proofs::new(&rows, fact, &expected, &budget).take(20).map(Result::unwrap).collect();
            assert_eq!(proofs.len() as u64, expected.to_u64().unwrap_or(20).min(20));
            let labels = proofs
                .iter()
                .map(|proof| proof.steps.iter().map(|step| step.label).collect::<Vec<_>>());
            assert_eq!(labels.collect::<HashSet<_>>().len(), proofs.len());
            for (steps, step) in
                proofs.iter().flat_map(|proof| proof.steps.iter().map(|step| (&proof.steps, step)))
            {
                let parts = step.parts.iter().map(|&part| steps[part].node).collect();
                assert!(rows.edges(step.node).contains(&Edge { label: step.label, parts }));
            }
            if expected.is_infinite() {
                assert!(proofs.is_sorted_by_key(|proof| proof.steps.len()));
            }
            infinite += usize::from(expected.is_infinite());
            ambiguous += usize::from(expected.to_u64() > Some(1));
        }
    }
    assert!(infinite > 300 && ambiguous > 300, "{infinite} infinite, {ambiguous} ambiguous");
}

#[test]
fn counts_pass_128_bits() {
    let ids = ids(10);
    let mut steps =
        vec![vec![RowStep { fixed: [None; 2], gives: Gives::Member(0), label: None }; 3]];
    let square = |&item| {
        vec![RowStep {
            fixed: [Some(Fact { item, member: 0 }); 2],
            gives: Gives::Member(0),
            label: None,
        }]
    };
    steps.extend(ids[..9].iter().map(square));
    let rows = Rows { members: vec![IdSet::of(0); 10], steps };
    let goal = Fact { item: ids[7], member: 0 };
    let three_to_the_128th: Count =
        "11790184577738583171520872861412518665678211592275841109096961".parse().unwrap();
    assert_eq!(count_rows(&rows, goal, &Budget::default()).unwrap(), three_to_the_128th);
    assert_eq!(count(&rows, goal, &Budget::default()).unwrap(), three_to_the_128th);
}

#[test]
fn conditions_do_not_multiply() {
    let (ids, mut ledger) = (ids(4), Ledger::default());
    for &id in &ids[..3] {
        ledger.record(id, Inference::new(Rule::Only, &[], &[]));
    }
    ledger.record(ids[3], Inference::new(Rule::Only, &[ids[0]], &[ids[1]]));
    ledger.record(ids[3], Inference::new(Rule::Only, &[ids[0]], &[ids[2], ids[3]]));
    assert_eq!(count(&ledger, ids[3], &Budget::default()).unwrap(), Count::from(1));
    assert_eq!(ledger.useful(ids[3]), [ids[0], ids[3]].into_iter().collect());
}

#[test]
fn a_deep_derivation_needs_no_stack() {
    let (mut graph, budget) = (StoredGraph::default(), Budget::default());
    let mut top = None;
    for _ in 0..200_000 {
        let node = graph.add_node();
        graph.add_edge(node, Edge { label: (), parts: top.replace(node).into_iter().collect() });
    }
    let total = count(&graph, top.unwrap(), &budget).unwrap();
    let sizes: Vec<_> = Proofs::new(&graph, top.unwrap(), &total, &budget)
        .map(|proof| proof.unwrap().steps.len())
        .collect();
    assert_eq!((total, sizes), (Count::from(1), vec![200_000]));
}
