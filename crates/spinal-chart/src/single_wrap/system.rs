//! Runs the steps of a [`Plan`] on the engine.
//!
//! A join finds the other antecedent through an index on the positions that the two share, so the
//! work is proportional to the inferences made.

use smallvec::SmallVec;
use spinal_deduce::{ItemId, JoinIndex, System, Table, Trigger};
use spinal_grammar::DenseId;

use super::plan::{Body, Plan, Rule, RuleInstance, StateId};
use super::span::{Facet, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Item {
    pub(super) state: StateId,
    pub(super) span: Span,
}

impl spinal_deduce::Item for Item {}

/// What the items of one state take part in.
#[derive(Clone, Default)]
struct Uses {
    steps: Vec<RuleInstance>,
    facets: SmallVec<[Facet; 6]>,
    is_foot: bool,
}

impl Uses {
    fn file_by(&mut self, facet: Facet) {
        if !self.facets.contains(&facet) {
            self.facets.push(facet);
        }
    }
}

pub(super) struct SingleWrap {
    pub(super) plan: Plan,
    uses: Vec<Uses>,
    index: JoinIndex<(StateId, Facet, (u32, u32))>,
}

impl SingleWrap {
    pub(super) fn new(plan: Plan, backwards_too: bool) -> Self {
        let mut uses = vec![Uses::default(); plan.states.len()];
        for &step in plan.states.values().flat_map(|entry| &entry.steps) {
            match step.body {
                Body::Axiom => uses[step.head.index()].is_foot = step.rule == Rule::Foot,
                Body::From(state) => uses[state.index()].steps.push(step),
                Body::Join { host, join, piece } => {
                    uses[host.index()].steps.push(step);
                    uses[host.index()].file_by(join.host_edge());
                    if piece != host {
                        uses[piece.index()].steps.push(step);
                    }
                    uses[piece.index()].file_by(join.near_edge());
                    if backwards_too {
                        uses[piece.index()].file_by(join.far_edge());
                    }
                }
            }
        }
        if backwards_too {
            // The forest walks piles in either direction, whichever way they were found.
            for &(_, light) in plan.lights.iter().flatten() {
                uses[light.index()].file_by(Facet::Start);
                uses[light.index()].file_by(Facet::End);
            }
        }
        Self { plan, uses, index: JoinIndex::default() }
    }

    /// The items of `state` whose `facet` lies at `positions`.
    pub(super) fn filed(
        &self,
        state: StateId,
        facet: Facet,
        positions: (u32, u32),
    ) -> impl Iterator<Item = ItemId> + use<'_> {
        self.index.get(&(state, facet, positions))
    }

    #[inline]
    fn derive(&self, step: &RuleInstance, span: Option<Span>, table: &mut Table<Self>) {
        if let Some(span) = span.filter(|&span| self.plan.entry(step.head).window.contains(span)) {
            table.derive(step.rule, Item { state: step.head, span }, true);
        }
    }

    /// Applies `step` in each way that has `item` as an antecedent.
    #[inline]
    fn apply(&self, step: &RuleInstance, Item { state, span }: Item, table: &mut Table<Self>) {
        let Body::Join { host, join, piece } = step.body else {
            return self.derive(step, Some(span), table);
        };
        if state == host {
            for other in self.filed(piece, join.near_edge(), span.at(join.host_edge())) {
                self.derive(step, join.add(span, table.item(other).span), table);
            }
        }
        if state == piece {
            for other in self.filed(host, join.host_edge(), span.at(join.near_edge())) {
                self.derive(step, join.add(table.item(other).span, span), table);
            }
        }
    }

    /// Derives the foot `state` over the gap from `p` to `q`, if its window has room for that.
    fn guess_gap(&self, state: StateId, p: u32, q: u32, table: &mut Table<Self>) {
        let span = Span { i: p, p, q, j: q };
        if self.plan.entry(state).window.contains(span) {
            table.derive(Rule::Foot, Item { state, span }, true);
        }
    }

    /// The end of the shortest gap from `p` for the foot `state`.
    fn least_gap_end(&self, state: StateId, p: u32) -> u32 {
        p.max(self.plan.entry(state).window.q.first)
    }
}

impl System for SingleWrap {
    type Item = Item;
    type Value = bool;
    type Rule = Rule;

    fn axioms(&mut self, table: &mut Table<Self>) {
        for (state, positions) in &self.plan.words {
            for &i in positions {
                table.derive(Rule::Word, Item { state: *state, span: Span::whole(i, i + 1) }, true);
            }
        }
        for step in self.plan.states.values().flat_map(|entry| &entry.steps) {
            match step.rule {
                Rule::Empty => (0..=self.plan.length)
                    .for_each(|i| self.derive(step, Some(Span::whole(i, i)), table)),
                Rule::Foot => {
                    let p = self.plan.entry(step.head).window.p.first;
                    self.guess_gap(step.head, p, self.least_gap_end(step.head, p), table);
                }
                _ => {}
            }
        }
    }

    fn fire(&mut self, Trigger { id, item, .. }: Trigger<Self>, table: &mut Table<Self>) {
        let Item { state, span } = item;
        let uses = &self.uses[state.index()];
        // A foot has O(n²) axioms. Each brings on the next, so that the budget can stop them.
        if uses.is_foot {
            self.guess_gap(state, span.p, span.q + 1, table);
            if span.q == self.least_gap_end(state, span.p) {
                self.guess_gap(state, span.p + 1, self.least_gap_end(state, span.p + 1), table);
            }
        }
        for step in &uses.steps {
            self.apply(step, item, table);
        }
        for &facet in &uses.facets {
            self.index.insert((state, facet, span.at(facet)), id);
        }
    }

    fn bytes(&self) -> usize {
        self.index.bytes()
    }
}
