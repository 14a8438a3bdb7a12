//! What is kept of a table: the inferences that are part of a derivation of the sentence.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::smallvec;
use spinal_deduce::{Budget, ItemId, LimitReached, Table};
use spinal_forest::{Count, Edge, Hypergraph, count};
use spinal_grammar::Hop;
use spinal_grammar::tag::Tag;

use super::plan::{Plan, Step, StepId};
use super::system::Outward;

/// A way to derive the item `head`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Inference {
    pub(super) head: u32,
    pub(super) host: u32,
    pub(super) part: Option<u32>,
}

/// The derivations of a sentence, in the order in which the parser put them together.
pub struct Chart {
    pub(super) tag: Arc<Tag>,
    plan: Plan,
    /// By item, its step and where its inferences end. Item 0 is the sentence, and has no step.
    items: Vec<(Option<StepId>, u32)>,
    pub(super) inferences: Vec<Inference>,
    /// In a lattice, by item: the hop of a word, and the one that ends the input after a sentence.
    pub(super) hops: FxHashMap<u32, Hop>,
}

impl Chart {
    pub(super) fn of_useful(
        system: Outward,
        table: &Table<Outward>,
        sentences: &[ItemId],
        budget: &Budget,
    ) -> Result<Option<Self>, LimitReached> {
        let mut numbers = vec![0; table.entry_count()];
        let ends = sentences
            .iter()
            .map(|&id| (id, system.end_after(table.item(id)).and_then(|end| end.hop)));
        let words = table.iter().take_while(|_| system.problem.input.paths().is_some());
        let hops = ends.chain(words.map(|(id, item, _)| (id, system.hop_of(item))));
        let hops: Vec<_> = hops.filter_map(|(id, hop)| Some((id, hop?))).collect();
        let rules = system.rules;
        let mut met = Vec::new();
        let mut number = |id: ItemId, met: &mut Vec<ItemId>| {
            if numbers[id.index()] == 0 {
                met.push(id);
                numbers[id.index()] = met.len() as u32;
            }
            numbers[id.index()]
        };
        let whole = |&id| Inference { head: 0, host: number(id, &mut met), part: None };
        let inferences: Vec<_> = sentences.iter().map(whole).collect();
        let (tag, items) = (system.problem.tag.clone(), vec![(None, inferences.len() as u32)]);
        let mut chart =
            Self { tag, plan: rules.plan, items, inferences, hops: FxHashMap::default() };
        while let Some(&id) = met.get(chart.items.len() - 1) {
            let (head, first) = (chart.items.len() as u32, chart.inferences.len());
            for [host, part] in rules.inferences.get(id.index()) {
                let part = (part != host).then(|| number(part, &mut met));
                chart.inferences.push(Inference { head, host: number(host, &mut met), part });
            }
            chart.inferences[first..].reverse();
            chart.items.push((Some(table.item(id).place.step), chart.inferences.len() as u32));
            budget.check_memory(chart.bytes())?;
        }
        let hops = hops.into_iter().map(|(id, hop)| (numbers[id.index()], hop));
        chart.hops = hops.filter(|&(item, _)| item > 0).collect();
        Ok((!sentences.is_empty()).then_some(chart))
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.plan.bytes() + size_of_val(&self.items[..]) + size_of_val(&self.inferences[..])
    }

    /// The number of derivations of a sentence. The forest has as many, and is larger.
    pub fn count(&self, budget: &Budget) -> Result<Count, LimitReached> {
        count(self, 0, budget)
    }

    pub(super) fn item_count(&self) -> usize {
        self.items.len()
    }

    pub(super) fn step(&self, item: u32) -> Option<&Step> {
        self.items[item as usize].0.map(|step| self.plan.step(step))
    }

    /// The numbers of the inferences that give `item`. An axiom has none.
    pub(super) fn giving(&self, item: u32) -> Range<u32> {
        let end = |item: u32| self.items[item as usize].1;
        item.checked_sub(1).map_or(0, end)..end(item)
    }
}

impl Hypergraph for Chart {
    type Node = u32;
    type Label = ();

    fn edges(&self, item: u32) -> Vec<Edge<u32, ()>> {
        let edge = |number: u32| {
            let Inference { host, part, .. } = self.inferences[number as usize];
            Edge { label: (), parts: [host].into_iter().chain(part).collect() }
        };
        match self.giving(item) {
            none if none.is_empty() => vec![Edge { label: (), parts: smallvec![] }],
            numbers => numbers.map(edge).collect(),
        }
    }
}
