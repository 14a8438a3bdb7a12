//! What the rules need in order to write a [`Plan`]: states by name, and facts about the grammar.
//!
//! Where a rule could only copy an item, its two states are made one, which keeps the table small.

use indexmap::IndexMap;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::tag::{
    Adjunction, AuxiliaryKind, Event, NodeId, NodeKind, Tag, TreeId, TreeSetId, Wrapping,
};
use spinal_grammar::{DenseId, Input};

use super::bounds::{Bounds, Range, Window};
use super::plan::{Body, Entry, Flank, Light, Ordered, Plan, Rule, RuleInstance, State, StateId};
use super::span::Join;

/// The states met in adding a spine node's siblings. The first step has the `event`.
pub(super) struct Path {
    pub(super) from: StateId,
    pub(super) halfway: State,
    pub(super) to: StateId,
    pub(super) event: Option<Event>,
}

pub(super) struct Planner<'a> {
    pub(super) tag: &'a Tag,
    pub(super) wrapping: Wrapping,
    pub(super) plan: Plan,
    bounds: Bounds,
    step_count: usize,
    budget: &'a Budget,
}

impl<'a> Planner<'a> {
    pub(super) fn new(
        tag: &'a Tag,
        input: &Input,
        budget: &'a Budget,
    ) -> Result<Self, LimitReached> {
        let plan = Plan {
            states: IndexMap::default(),
            goal: StateId::new(0),
            words: Vec::new(),
            lights: vec![Vec::new(); tag.tree_sets().len()],
            roots: tag.trees().map(|(_, tree)| tree.root).collect(),
            length: input.len() as u32,
        };
        let (wrapping, bounds) = (Wrapping::new(tag, budget)?, Bounds::new(tag, input));
        let mut planner = Self { tag, wrapping, plan, bounds, step_count: 0, budget };
        planner.plan.goal = planner.state(State::Initial(tag.start()));
        Ok(planner)
    }

    /// The system keeps each step again under its antecedents.
    fn bytes(&self) -> usize {
        self.plan.states.len() * 2 * size_of::<(State, Entry)>()
            + self.step_count * 4 * size_of::<RuleInstance>()
    }

    pub(super) fn check(&self) -> Result<(), LimitReached> {
        self.budget.check_memory(self.bytes())
    }

    pub(super) fn finish(self) -> Plan {
        self.budget.hold(self.bytes());
        self.plan
    }

    pub(super) fn add(&mut self, rule: Rule, head: StateId, body: Body, event: Option<Event>) {
        self.plan.states[head.index()].steps.push(RuleInstance { rule, head, body, event });
        self.step_count += 1;
    }

    /// The trees that fit the sentence and that the start label reaches, and their sites' sets.
    pub(super) fn reachable(&self) -> (Ordered<TreeId>, Ordered<TreeSetId>) {
        let tag = self.tag;
        let fitting = |trees: &'a [TreeId]| trees.iter().copied().filter(|&t| self.bounds.fits(t));
        let mut trees: Ordered<_> = fitting(tag.initial_trees(tag.start())).collect();
        let (mut sets, mut labels) = (Ordered::default(), Ordered::default());
        let mut visited = 0;
        while let Some(&tree) = trees.get_index(visited) {
            visited += 1;
            for id in tag.tree(tree).nodes() {
                match (tag.node(id).kind, tag.node(id).adjunction.trees) {
                    (NodeKind::Substitution(label), _) if labels.insert(label) => {
                        trees.extend(fitting(tag.initial_trees(label)));
                    }
                    (_, Some(set)) if sets.insert(set) => trees.extend(fitting(tag.adjoinable(id))),
                    _ => {}
                }
            }
        }
        (trees, sets)
    }

    /// The id of `state`. A new word or ε comes with its axiom.
    pub(super) fn state(&mut self, state: State) -> StateId {
        if let Some(index) = self.plan.states.get_index_of(&state) {
            return StateId::new(index);
        }
        let entry = Entry { window: self.window(state), steps: Vec::new(), piles: Vec::new() };
        let id = StateId::new(self.plan.states.insert_full(state, entry).0);
        match state {
            State::Word(terminal) => {
                self.plan.words.push((id, self.bounds.occurrences(terminal).to_vec()));
                self.add(Rule::Word, id, Body::Axiom, None);
            }
            State::Empty => self.add(Rule::Empty, id, Body::Axiom, None),
            _ => {}
        }
        id
    }

    fn window(&self, state: State) -> Window {
        let (tag, bounds) = (self.tag, &self.bounds);
        let parent = |node| tag.node(node).parent.unwrap_or(node);
        let foot = |node| {
            let foot = tag.tree(tag.node(node).tree).foot.filter(|_| tag.node(node).on_spine);
            foot.map(|foot| (foot, foot))
        };
        let (first, last, gap) = match state {
            State::Run(first, last) => (first, last, None),
            State::Bot(node) | State::Up(node, _) | State::Top(node) => (node, node, foot(node)),
            State::Ascending(node) => (parent(node), node, foot(node)),
            State::Down(top, node, _) | State::Below(top, node) => (top, top, Some((node, node))),
            State::Descending(top, node) => (top, top, Some((node, parent(node)))),
            _ => return Window::ANY,
        };
        let (p, q) =
            gap.map_or((Range::ANY, Range::ANY), |(p, q)| (bounds.start(p), bounds.end(q)));
        Window { i: bounds.start(first), p, q, j: bounds.end(last) }
    }

    /// `Top(node)`. All leaves with one word share a state.
    pub(super) fn top(&mut self, node: NodeId) -> StateId {
        self.state(match self.tag.node(node).kind {
            NodeKind::Word(terminal) => State::Word(terminal),
            _ => State::Top(node),
        })
    }

    /// `Bot(node)`, which is its `Top` if nothing can adjoin.
    pub(super) fn bot(&mut self, node: NodeId) -> StateId {
        if self.tag.adjoinable(node).is_empty() {
            self.top(node)
        } else {
            self.state(State::Bot(node))
        }
    }

    /// `Below(wrapping_node, node)`, which at the foot is the wrapping node's `Top`.
    pub(super) fn below(&mut self, wrapping_node: NodeId, node: NodeId) -> StateId {
        match self.tag.node(node).kind {
            NodeKind::Foot(_) => self.top(wrapping_node),
            _ => self.state(State::Below(wrapping_node, node)),
        }
    }

    /// `Down(wrapping_node, node)`, which is `Below` if no light tree can or need adjoin.
    pub(super) fn down(&mut self, wrapping_node: NodeId, node: NodeId) -> StateId {
        let adjunction = self.tag.node(node).adjunction;
        if adjunction.optional && self.light_set(adjunction).is_none() {
            self.below(wrapping_node, node)
        } else {
            self.state(State::Down(wrapping_node, node, None))
        }
    }

    /// `Wrap` for the set of a wrapping node.
    pub(super) fn wrap_at(&mut self, node: NodeId) -> StateId {
        let set = self.tag.node(node).adjunction.trees.expect("a wrapping node admits trees");
        self.state(State::Wrap(set))
    }

    /// `nodes` without the ε leaves.
    pub(super) fn solid(&self, nodes: &[NodeId]) -> Vec<NodeId> {
        nodes.iter().copied().filter(|&node| self.tag.node(node).kind != NodeKind::Empty).collect()
    }

    /// The state of `siblings` side by side, unless there are none.
    pub(super) fn run(&mut self, siblings: &[NodeId]) -> Option<StateId> {
        let (&first, rest) = siblings.split_first()?;
        let mut host = self.top(first);
        for &last in rest {
            let (head, piece) = (self.state(State::Run(first, last)), self.top(last));
            if self.plan.entry(head).steps.is_empty() {
                let body = Body::Join { host, join: Join::OutsideRight, piece };
                self.add(Rule::Children, head, body, None);
            }
            host = head;
        }
        Some(host)
    }

    /// The runs of the children of `node` to the left and to the right of the spine.
    pub(super) fn siblings(&mut self, node: NodeId) -> (Option<StateId>, Option<StateId>) {
        let (tag, children) = (self.tag, self.solid(&self.tag.node(node).children));
        let mut halves = children.split(|&child| tag.node(child).on_spine);
        let mut next = || halves.next().and_then(|half| self.run(half));
        (next(), next())
    }

    /// Steps along `path` that add the children of `node` that are off the spine.
    pub(super) fn add_siblings(
        &mut self,
        rule: Rule,
        node: NodeId,
        join: fn(Flank) -> Join,
        path: Path,
    ) {
        let Path { from, halfway, to, event } = path;
        let with = |host, side, piece| Body::Join { host, join: join(side), piece };
        match self.siblings(node) {
            (None, None) => self.add(rule, to, Body::From(from), event),
            (Some(left), None) => self.add(rule, to, with(from, Flank::Left, left), event),
            (None, Some(right)) => self.add(rule, to, with(from, Flank::Right, right), event),
            (Some(left), Some(right)) => {
                let halfway = self.state(halfway);
                self.add(rule, halfway, with(from, Flank::Left, left), event);
                self.add(rule, to, with(halfway, Flank::Right, right), None);
            }
        }
    }

    pub(super) fn spine_child(&self, node: NodeId) -> Option<NodeId> {
        self.tag.node(node).children.iter().copied().find(|&child| self.tag.node(child).on_spine)
    }

    /// The side of `tree`, if it is light.
    pub(super) fn side(&self, tree: TreeId) -> Option<Flank> {
        match self.wrapping.kind(tree)? {
            AuxiliaryKind::Left => Some(Flank::Left),
            AuxiliaryKind::Right => Some(Flank::Right),
            AuxiliaryKind::Wrapping => None,
        }
    }

    pub(super) fn lights(&self, set: Option<TreeSetId>) -> Vec<(Light, StateId)> {
        set.map_or(Vec::new(), |set| self.plan.lights[set.index()].clone())
    }

    /// The set of a site, if it holds a light tree.
    pub(super) fn light_set(&self, site: Adjunction) -> Option<TreeSetId> {
        site.trees.filter(|set| !self.plan.lights[set.index()].is_empty())
    }
}
