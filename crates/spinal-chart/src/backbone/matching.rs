//! Pushes matched with pops.
//!
//! A *fact* says how the spine below a node can leave the stack that it was given: it ends, which
//! needs the stack empty, or it pops an index and goes on at another node.
//!
//! ```text
//! u has no spine                                    =>  u ends
//! u pops p, over v                                  =>  u exits by (p, v)
//! u keeps, over v;      v exits by x                =>  u exits by x
//! u pushes p, over v;   v exits by (p, w);  w by x  =>  u exits by x
//! ```
//!
//! Each rule also needs its side children to end. A derivation matches its indices in just one
//! way, so the proofs that the root ends are the derivations, one to one.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached, RuleStatistics};
use spinal_forest::{Edge, Hypergraph};
use spinal_grammar::lig::{Effect, Index, ProductionId};
use spinal_grammar::{DenseId, Grouped};

use super::spines::{Arrow, Spines};
use crate::GapRole;

/// The index that is popped and the node below, or none if the spine ends.
type Exit = Option<(Index, u32)>;

/// An arrow that waits for the facts of a node. After a push, `outer` is the fact that popped.
#[derive(Clone, Copy)]
struct Listener {
    arrow: u32,
    outer: Option<u32>,
}

/// One way to derive a fact.
#[derive(Clone, Copy)]
struct Way {
    fact: u32,
    listener: Listener,
    inner: Option<u32>,
}

enum News {
    Fact(u32),
    Listener(u32, Listener),
}

/// The derivations of a sentence, as a forest of facts.
pub struct Matched {
    arrows: Vec<Arrow>,
    /// By node, the fact that it ends.
    ends: Vec<Option<u32>>,
    ways: Grouped<Way>,
    root: u32,
}

/// The forest's node for the missing left sibling of a spine child that pushes.
const NO_SIBLING: u32 = u32::MAX;

struct Matcher<'a> {
    arrows: &'a [Arrow],
    facts: Vec<(u32, Exit)>,
    numbers: FxHashMap<(u32, Exit), u32>,
    ways: Vec<Way>,
    agenda: Vec<News>,
}

impl Matcher<'_> {
    fn derive(&mut self, listener: Listener, inner: Option<u32>, exit: Exit) {
        let key = (self.arrows[listener.arrow.index()].head, exit);
        let fact = *self.numbers.entry(key).or_insert_with(|| {
            self.agenda.push(News::Fact(self.facts.len() as u32));
            self.facts.push(key);
            self.facts.len() as u32 - 1
        });
        self.ways.push(Way { fact, listener, inner });
    }

    /// The side children of an arrow end.
    fn enable(&mut self, arrow: u32) {
        let listener = Listener { arrow, outer: None };
        match self.arrows[arrow.index()].spine {
            None => self.derive(listener, None, None),
            Some((below, Effect::Pop(index))) => self.derive(listener, None, Some((index, below))),
            Some((below, _)) => self.agenda.push(News::Listener(below, listener)),
        }
    }

    fn join(&mut self, listener: Listener, fact: u32) {
        let exit = self.facts[fact.index()].1;
        match (self.arrows[listener.arrow.index()].spine, listener.outer) {
            (Some((_, Effect::Push(pushed))), None) => {
                let matching = exit.filter(|&(popped, _)| popped == pushed);
                let listener = Listener { outer: Some(fact), ..listener };
                self.agenda.extend(matching.map(|(_, below)| News::Listener(below, listener)));
            }
            _ => self.derive(listener, Some(fact), exit),
        }
    }
}

impl Matched {
    /// The derivations, if there are any, and the work of finding them.
    pub(super) fn new(
        Spines { nodes, arrows }: Spines,
        budget: &Budget,
    ) -> Result<(Option<Self>, RuleStatistics), LimitReached> {
        let sides = |arrow: &Arrow| arrow.before.into_iter().chain(arrow.after);
        let mut missing: Vec<_> = arrows.iter().map(|arrow| sides(arrow).count() as u8).collect();
        let uses =
            (0..).zip(&arrows).flat_map(|(at, arrow)| sides(arrow).map(move |one| (one, at)));
        let uses = Grouped::<u32>::new(nodes, &Vec::from_iter(uses));
        let (facts, numbers, ways, agenda) = Default::default();
        let mut matcher = Matcher { arrows: &arrows, facts, numbers, ways, agenda };
        (0..)
            .zip(&missing)
            .filter(|(_, sides)| **sides == 0)
            .for_each(|(at, _)| matcher.enable(at));
        let mut known =
            vec![(SmallVec::<[u32; 2]>::new(), SmallVec::<[Listener; 1]>::new()); nodes];
        let (mut ends, mut work) = (vec![None; nodes], RuleStatistics::unused("match"));
        while let Some(news) = matcher.agenda.pop() {
            let joins = match news {
                News::Fact(fact) => {
                    let (node, exit) = matcher.facts[fact.index()];
                    if exit.is_none() {
                        ends[node.index()] = Some(fact);
                        for &arrow in uses.get(node) {
                            missing[arrow.index()] -= 1;
                            if missing[arrow.index()] == 0 {
                                matcher.enable(arrow);
                            }
                        }
                    }
                    let (facts, listeners) = &mut known[node.index()];
                    facts.push(fact);
                    listeners.iter().map(|&listener| matcher.join(listener, fact)).count()
                }
                News::Listener(node, listener) => {
                    let (facts, listeners) = &mut known[node.index()];
                    listeners.push(listener);
                    facts.iter().map(|&fact| matcher.join(listener, fact)).count()
                }
            };
            work.applications += joins as u64;
            let stored = 64 * (nodes + matcher.facts.len()) + 3 * size_of_val(&matcher.ways[..]);
            budget.spend(joins);
            budget.check(work.applications as usize, stored)?;
        }
        work.new_entries = matcher.facts.len() as u64;
        let ways = Grouped::by(matcher.facts.len(), &matcher.ways, |way| way.fact);
        Ok((ends[0].map(|root| Self { arrows, ends, ways, root }), work))
    }

    /// The node of the whole sentence.
    pub fn root(&self) -> u32 {
        self.root
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.arrows[..])
            + size_of_val(&self.ends[..])
            + size_of_val(self.ways.values())
    }
}

/// Edges carry the written production that they complete, and have the parts that those of
/// [`MarkedForest`](crate::MarkedForest) do.
impl Hypergraph for Matched {
    type Node = u32;
    type Label = (Option<ProductionId>, Option<GapRole>);

    fn edges(&self, fact: u32) -> Vec<Edge<u32, Self::Label>> {
        if fact == NO_SIBLING {
            return vec![Edge { label: (None, None), parts: SmallVec::new() }];
        }
        let mut ways = self.ways.get(fact).to_vec();
        ways.sort_unstable_by_key(|way| (way.listener.arrow, way.listener.outer));
        let edge = |Way { listener: Listener { arrow, outer }, inner, .. }| {
            let Arrow { completes, before, spine, after, .. } = self.arrows[arrow.index()];
            let [before, after] = [before, after].map(|side| self.ends[side?.index()]);
            let (role, before) = match spine {
                Some((_, Effect::Push(_))) => (Some(GapRole::Fills), before.or(Some(NO_SIBLING))),
                Some((_, Effect::Pop(_))) => (Some(GapRole::Opens), before),
                _ => (None, before),
            };
            let parts = [before, outer, inner, after].into_iter().flatten().collect();
            Edge { label: (completes, role), parts }
        };
        ways.into_iter().map(edge).collect()
    }
}
