//! A trimmed chart as a forest: an item's edges are its links and its splits.

use spinal_forest::{Edge, Hypergraph};
use spinal_grammar::lig::ProductionId;
use spinal_grammar::{DenseId, Grouped, Hop};

use super::chart::{Link, NOTHING, Wait, item_of, places};
use super::{NONE, Trimmed};

impl Trimmed {
    /// The item of the whole sentence.
    pub fn root(&self) -> u32 {
        self.root
    }

    /// The part that stands for a hop of a lattice.
    pub fn part_of(hop: Hop) -> u32 {
        item_of(Some(hop))
    }

    /// The hop of a lattice that a part stands for, if any. Its edges are not this forest's.
    pub fn hop_of(&self, part: u32) -> Option<Hop> {
        (part < self.chart.columns[0].items).then(|| Hop::new(part.index() - 1))
    }

    /// The positions between which an item lies.
    pub(super) fn span(&self, item: u32) -> (usize, usize) {
        (self.chart.goal_of(item).origin.index(), self.chart.items[item.index()].end.index())
    }

    fn splits_of(&self, goal: u32) -> &[(u32, Wait)] {
        let chart = &self.chart;
        let index = self.splits.get_or_init(|| {
            let queues = (0..).zip(&chart.queues);
            let waits = queues.flat_map(|(number, queue)| {
                chart.waits[places(&queue.splits)].iter().map(move |&wait| (number, wait))
            });
            Grouped::by(chart.goals.len(), &Vec::from_iter(waits), |(_, wait)| wait.goal)
        });
        index.get(goal)
    }

    /// Every way to derive an item, in no particular order.
    fn ways(&self, item: u32) -> Vec<Link> {
        let (chart, (origin, end)) = (&self.chart, self.span(item));
        let mut ways: Vec<_> = chart.links_of(item).copied().collect();
        let mut join = |&(_, Wait { left, production, .. }): &(u32, Wait), child| {
            ways.push(Link { left, child, production, next: NONE });
        };
        let waits = self.splits_of(chart.items[item.index()].goal);
        let first_at_end = chart.columns[end].queues;
        let waits = &waits[..waits.partition_point(|&(queue, _)| queue < first_at_end)];
        let column = &self.useful[places(&self.columns[end])];
        let is_shorter = |&child: &u32| chart.goal_of(child).origin.index() > origin;
        let children = &column[..column.partition_point(is_shorter)];
        // Left recursion has long lists of waits, and right recursion long columns.
        if waits.len() <= children.len() {
            for wait in waits {
                let key = chart.key(chart.goals[chart.queues[wait.0.index()].goal.index()]);
                let found =
                    children.binary_search_by_key(&key, |&one| chart.key(chart.goal_of(one)));
                found.into_iter().for_each(|place| join(wait, children[place]));
            }
        } else {
            for &child in children {
                let Some(queue) = chart.queue_of(chart.goal_of(child), end as u32) else {
                    continue;
                };
                let first = waits.partition_point(|wait| wait.0.index() < queue);
                let own = waits[first..].iter().take_while(|wait| wait.0.index() == queue);
                own.for_each(|wait| join(wait, child));
            }
        }
        ways
    }

    /// Ways as edges, in the order of productions and then of split points.
    fn in_order(&self, mut ways: Vec<Link>) -> Vec<Edge<u32, Option<ProductionId>>> {
        let split =
            |way: &Link| (way.left != NOTHING).then(|| self.chart.items[way.left.index()].end);
        ways.sort_unstable_by_key(|way| (way.production, split(way)));
        let edge = |Link { left, child, production, .. }| Edge {
            label: (production != NONE).then(|| ProductionId::new(production.index())),
            parts: [left, child].into_iter().filter(|&part| part != NOTHING).collect(),
        };
        ways.into_iter().map(edge).collect()
    }
}

/// An edge adds one symbol to a right side. Its parts are the symbols before, if there are any,
/// and then that symbol, unless it is a word of a sentence.
impl Hypergraph for Trimmed {
    type Node = u32;
    type Label = Option<ProductionId>;

    fn edges(&self, item: u32) -> Vec<Edge<u32, Self::Label>> {
        self.in_order(self.ways(item))
    }
}
