//! The derivations of a chart by the rising cost of the selection's preference.
//!
//! An attachment's cost depends on its site and on the head of what is attached, and items share
//! those. So each item has a least cost for each [`Mark`] that its derivations leave. The chart's
//! own inferences are ranked, and only the proofs that are listed are turned into events: the
//! [forest](Chart::forest) of events is many times larger.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Best, Edge, Hypergraph, Least, NodeKey, Proof, ProofStep};
use spinal_grammar::tag::{Event, NodeId, TreeId};

use super::chart::{Chart, Inference};
use super::plan::{Action, Part};
use crate::{Selection, memory};

/// What a derivation of an item tells the costs that are still to come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Mark {
    /// The head of the tree that it has finished.
    head: Option<u32>,
    /// Where the next tree would go on its pile, or on the pile that it will join.
    site: Option<NodeId>,
}

/// What one inference does to marks and costs.
struct Effect {
    /// The site that its part goes to, if it is a substitution.
    substitutes: Option<NodeId>,
    adjoins: bool,
    /// The tree whose last step of its own this is.
    finishes: Option<TreeId>,
    /// The mark of the result, but for what the antecedents hand on.
    mark: Mark,
}

impl Effect {
    fn new(
        chart: &Chart,
        selection: &Selection,
        Inference { head, host, part }: Inference,
    ) -> Self {
        let (from, to) = (chart.step(host), chart.step(head));
        let adjoins = part.is_some() && from.is_some_and(|from| from.action == Action::Pile);
        let leaves_tree = to.is_some_and(|to| {
            to.tree.is_none() && !matches!(to.action, Action::Be(Part::Branch(_)))
        });
        let finishes = from.and_then(|from| from.tree).filter(|_| leaves_tree);
        let site = to.and_then(|to| match to.action {
            Action::Pile | Action::Adjoin(_) => {
                to.site.or_else(|| Some(chart.tag.tree(finishes?).root))
            }
            _ => None,
        });
        let head = finishes.and_then(|tree| selection.head_of(tree)).map(|head| head as u32);
        let substitutes = from.and_then(|from| from.site).filter(|_| part.is_some() && !adjoins);
        Self { substitutes, adjoins, finishes, mark: Mark { head, site } }
    }

    /// The mark of the result, and the site at which the part is attached.
    fn on(&self, host: Mark, part: Mark) -> (Mark, Option<NodeId>) {
        match self.adjoins {
            true => (Mark { head: host.head, site: part.site }, host.site),
            false => (Mark { head: self.mark.head.or(host.head), ..self.mark }, self.substitutes),
        }
    }
}

/// An item with a mark, by its place in [`Marked::entries`]; or else the sentence with any.
type Node = Option<u32>;

struct Entry {
    item: u32,
    mark: Mark,
    least: f64,
}

/// The entry of the part that an inference lacks.
const NO_PART: Entry = Entry { item: 0, mark: Mark { head: None, site: None }, least: 0.0 };

struct Marked {
    chart: Arc<Chart>,
    selection: Arc<Selection>,
    entries: Vec<Entry>,
    /// By item, where its entries are.
    places: Vec<Range<u32>>,
}

impl Marked {
    /// Finds the entries of each item after those of its antecedents, unless there is a cycle or
    /// that takes over `most` combinations of entries.
    fn find(&mut self, mut most: usize, budget: &Budget) -> Result<bool, LimitReached> {
        let chart = self.chart.clone();
        let (mut is_open, mut costs) = (vec![false; self.places.len()], Costs::default());
        let (mut path, mut found) = (vec![(0, chart.giving(0))], Found::default());
        while let Some((item, unvisited)) = path.last_mut() {
            is_open[*item as usize] = true;
            if let Some(number) = unvisited.clone().next() {
                let Inference { host, part, .. } = chart.inferences[number as usize];
                match [host].into_iter().chain(part).find(|&one| self.of(one).is_empty()) {
                    Some(one) if is_open[one as usize] => return Ok(false),
                    Some(one) => path.push((one, chart.giving(one))),
                    None => unvisited.start += 1,
                }
                continue;
            }
            let (item, mut work) = (*item, 0);
            path.pop();
            for number in chart.giving(item) {
                work += self.combine(chart.inferences[number as usize], &mut costs, &mut found);
            }
            self.keep(item, &mut found);
            budget.spend(work / 8);
            budget.check_memory(2 * self.bytes() + memory::table(&costs.attachments))?;
            let Some(left) = most.checked_sub(work) else { return Ok(false) };
            most = left;
        }
        Ok(true)
    }

    /// Adds what `inference` gives to what is `found`, and tells how many pairs it tried.
    fn combine(&self, inference: Inference, costs: &mut Costs, found: &mut Found) -> usize {
        let effect = Effect::new(&self.chart, &self.selection, inference);
        let own = effect.finishes.map_or(0.0, |tree| costs.of_tree(&self.selection, tree));
        let hosts = self.of(inference.host);
        let parts = inference.part.map_or(&[NO_PART][..], |part| self.of(part));
        for (host, part) in hosts.iter().flat_map(|host| parts.iter().map(move |part| (host, part)))
        {
            let (mark, site) = effect.on(host.mark, part.mark);
            let attachment =
                site.map_or(0.0, |site| costs.of_attachment(&self.selection, site, part.mark.head));
            let cost = own + attachment + host.least + part.least;
            found.entry(mark).and_modify(|least| *least = least.min(cost)).or_insert(cost);
        }
        hosts.len() * parts.len()
    }

    fn keep(&mut self, item: u32, found: &mut Found) {
        let first = self.entries.len() as u32;
        if found.is_empty() {
            self.entries.push(Entry { item, ..NO_PART });
        }
        self.entries.extend(found.drain(..).map(|(mark, least)| Entry { item, mark, least }));
        self.places[item as usize] = first..self.entries.len() as u32;
    }

    fn of(&self, item: u32) -> &[Entry] {
        let Range { start, end } = self.places[item as usize];
        &self.entries[start as usize..end as usize]
    }

    fn least(&self, node: Node) -> f64 {
        let of_sentence = || self.of(0).iter().map(|entry| entry.least).fold(f64::MAX, f64::min);
        node.map_or_else(of_sentence, |entry| self.entries[entry as usize].least)
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.places[..])
    }
}

/// The least cost so far for each mark of one item.
type Found = IndexMap<Mark, f64, FxBuildHasher>;

/// The selection's costs, each worked out once.
#[derive(Default)]
struct Costs {
    trees: FxHashMap<TreeId, f64>,
    attachments: FxHashMap<(NodeId, Option<u32>), f64>,
}

impl Costs {
    fn of_tree(&mut self, selection: &Selection, tree: TreeId) -> f64 {
        *self.trees.entry(tree).or_insert_with(|| selection.cost_of_tree(tree))
    }

    fn of_attachment(&mut self, selection: &Selection, site: NodeId, head: Option<u32>) -> f64 {
        let cost = || selection.cost_of_attachment(site, head.map(|head| head as usize));
        *self.attachments.entry((site, head)).or_insert_with(cost)
    }
}

/// The inference of an edge, if it has one, and its cost.
type Label = (Option<Inference>, f64);

struct Graph(Arc<Marked>);

impl Hypergraph for Graph {
    type Node = Node;
    type Label = Label;

    fn edges(&self, node: Node) -> Vec<Edge<Node, Label>> {
        let Marked { chart, selection, entries, places } = &*self.0;
        let plain = |parts: &[Node]| Edge { label: (None, 0.0), parts: parts.into() };
        let Some(&Entry { item, mark, .. }) = node.map(|entry| &entries[entry as usize]) else {
            return places[0].clone().map(|entry| plain(&[Some(entry)])).collect();
        };
        if chart.giving(item).is_empty() {
            return vec![plain(&[])];
        }
        let (mut edges, mut costs) = (Vec::new(), Costs::default());
        let mark_of = |node: Node| node.map_or(NO_PART.mark, |entry| entries[entry as usize].mark);
        for inference in chart.giving(item).map(|number| chart.inferences[number as usize]) {
            let effect = Effect::new(chart, selection, inference);
            let parts: SmallVec<[Node; 8]> = match inference.part {
                Some(part) => places[part as usize].clone().map(Some).collect(),
                None => [None].into_iter().collect(),
            };
            let hosts = places[inference.host as usize].clone().map(Some);
            for (host, &part) in hosts.flat_map(|host| parts.iter().map(move |part| (host, part))) {
                let (result, site) = effect.on(mark_of(host), mark_of(part));
                if result == mark {
                    let own = effect.finishes.map_or(0.0, |tree| costs.of_tree(selection, tree));
                    let attachment = site.map_or(0.0, |site| {
                        costs.of_attachment(selection, site, mark_of(part).head)
                    });
                    let parts = [host].into_iter().chain(part.map(Some)).collect();
                    edges.push(Edge { label: (Some(inference), own + attachment), parts });
                }
            }
        }
        edges
    }
}

/// The derivations of a [`Chart`], cheapest first. After an error it ends.
pub struct Cheapest {
    chart: Arc<Chart>,
    best: Best<Graph>,
}

impl Chart {
    /// Its derivations by the costs of `selection`, whose sentence it is of. There is no answer if
    /// they are infinitely many, or if ranking them takes over `most` steps.
    pub fn cheapest_first(
        self: Arc<Self>,
        selection: Arc<Selection>,
        most: usize,
        budget: &Budget,
    ) -> Result<Option<Cheapest>, LimitReached> {
        let places = vec![0..0; self.item_count()];
        let mut marked = Marked { chart: self.clone(), selection, entries: Vec::new(), places };
        if !marked.find(most, budget)? {
            return Ok(None);
        }
        budget.hold(marked.bytes());
        let marked = Arc::new(marked);
        let graph = Graph(marked.clone());
        let least = Least::given(move |node| marked.least(node));
        let best = Best::new(graph, None, |label: &Label| label.1, least, budget);
        Ok(Some(Cheapest { chart: self, best }))
    }
}

impl Iterator for Cheapest {
    type Item = Result<Proof<NodeKey, Option<Event>>, LimitReached>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.best.next()?.map(|(_, proof)| events(&self.chart, &uses(&self.chart, &proof))))
    }
}

/// One use of a tree in a derivation.
#[derive(Clone, Copy, Default)]
struct Use {
    tree: Option<TreeId>,
    /// The use that it is attached to, and where if not at the root.
    parent: Option<(usize, Option<NodeId>)>,
}

/// The uses in a proof, of which the first is the sentence's. A pile is met from the outside in.
fn uses(chart: &Chart, proof: &Proof<Node, Label>) -> Vec<Use> {
    let mut uses = vec![Use::default()];
    // By step: the use that it builds, and the tree that goes on its pile next.
    let mut contexts = vec![(0, None::<usize>); proof.steps.len()];
    for (place, ProofStep { label: (inference, _), parts, .. }) in proof.steps.iter().enumerate() {
        let (owner, outer) = contexts[place];
        parts.iter().for_each(|&part| contexts[part] = (owner, None));
        let Some(from) = inference.and_then(|inference| chart.step(inference.host)) else {
            continue;
        };
        uses[owner].tree = uses[owner].tree.or(from.tree);
        let is_pile = from.action == Action::Pile;
        if let [host, part] = parts[..]
            && (is_pile || from.site.is_some())
        {
            let attached = uses.len();
            uses.push(Use { tree: None, parent: Some((owner, from.site)) });
            contexts[part] = (attached, None);
            if is_pile {
                contexts[host] = (owner, Some(attached));
                outer.into_iter().for_each(|outer| uses[outer].parent = Some((attached, None)));
            }
        }
    }
    uses
}

/// A proof that finishes each use with all its attachments at once.
fn events(chart: &Chart, uses: &[Use]) -> Proof<NodeKey, Option<Event>> {
    let tree = |one: usize| uses[one].tree.expect("each tree has a step of its own");
    let mut attached = vec![Vec::new(); uses.len()];
    for (one, (parent, site)) in (0..uses.len()).filter_map(|one| Some((one, uses[one].parent?))) {
        attached[parent].push((site.unwrap_or(chart.tag.tree(tree(parent)).root), one));
    }
    let mut steps = Vec::<ProofStep<NodeKey, Option<Event>>>::new();
    let mut add = |event, whole: Option<usize>| {
        let place = steps.len();
        whole.into_iter().for_each(|whole| steps[whole].parts.push(place));
        steps.push(ProofStep { node: [0; 3], label: Some(event), parts: SmallVec::new() });
        place
    };
    let mut pending = vec![(None, 0)];
    while let Some((attachment, one)) = pending.pop() {
        let attachment = attachment.map(|(site, host)| add(Event::Attach(site), Some(host)));
        let finish = add(Event::Finish(tree(one)), attachment);
        pending.extend(attached[one].iter().map(|&(site, child)| (Some((site, finish)), child)));
    }
    Proof { steps }
}
