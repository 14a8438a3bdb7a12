//! The rules, one function each, which make the steps of a [`Plan`].
//!
//! `N` is a node, `W` the node of a spine where an adjunction wraps, and `X` a set of trees that
//! some site admits. `c` is a site's constraint: its set, and whether it is optional. "Outside"
//! and "inside" are the [`Join`]s. Only trees that fit the sentence, and that the start label
//! reaches, get steps. Their number is linear in the grammar, times the length of a spine and
//! the number of distinct constraints on the roots of light trees.

use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::tag::{Event, Label, NodeId, NodeKind, Tag, TreeId, TreeSetId};
use spinal_grammar::{DenseId, Input};

use super::plan::{Body, Flank, Light, Ordered, Pile, Plan, Rule, State};
use super::planner::{Path, Planner};
use super::span::Join;

pub(super) fn plan(tag: &Tag, input: &Input, budget: &Budget) -> Result<Plan, LimitReached> {
    let mut planner = Planner::new(tag, input, budget)?;
    let (trees, sets) = planner.reachable();
    for (set, members) in tag.tree_sets().filter(|(set, _)| sets.contains(set)) {
        for &tree in members.iter().filter(|&tree| trees.contains(tree)) {
            planner.light(set, tree);
            planner.wrap(set, tree);
            planner.check()?;
        }
    }
    for &tree in &trees {
        planner.tree(tree)?;
    }
    Ok(planner.finish())
}

impl Planner<'_> {
    fn tree(&mut self, id: TreeId) -> Result<(), LimitReached> {
        let tag = self.tag;
        let tree = tag.tree(id);
        let light = self.side(id).is_some();
        // With nothing at its foot, a light tree goes whole into piles and is never climbed.
        let climbed = !light || tree.foot.is_some_and(|foot| !tag.adjoinable(foot).is_empty());
        for node in tree.nodes() {
            self.check()?;
            let on_spine = tag.node(node).on_spine;
            match tag.node(node).kind {
                NodeKind::Word(_) | NodeKind::Empty => continue,
                NodeKind::Substitution(label) => {
                    self.substitute(node, label);
                    continue;
                }
                _ if on_spine && !climbed => continue,
                NodeKind::Foot(_) => self.foot(node),
                NodeKind::Inner(_) if on_spine => self.ascend(node),
                NodeKind::Inner(_) => self.children(node),
            }
            if !(light && tree.foot == Some(node)) {
                self.skip(node);
            }
            self.pile_outside(node);
            if !on_spine {
                self.fill(node);
            }
        }
        for wrapping_node in self.wrapping.wrapping_nodes(id).to_vec() {
            let mut node = wrapping_node;
            self.enter(node);
            while let Some(child) = self.spine_child(node) {
                self.check()?;
                self.descend(wrapping_node, node, child);
                self.pile_inside(wrapping_node, child);
                node = child;
            }
        }
        if tree.foot.is_none() {
            self.initial(id);
        }
        Ok(())
    }

    /// `Top(C1) … Top(Cn)  ⊢  Bot(N)`, one child at a time, for `N` off a spine.
    fn children(&mut self, node: NodeId) {
        let children = self.solid(&self.tag.node(node).children);
        let head = self.bot(node);
        if let [before @ .., last] = &children[..]
            && let Some(host) = self.run(before)
        {
            let piece = self.top(*last);
            self.add(
                Rule::Children,
                head,
                Body::Join { host, join: Join::OutsideRight, piece },
                None,
            );
        } else {
            let only = self.run(&children).unwrap_or_else(|| self.state(State::Empty));
            self.add(Rule::Children, head, Body::From(only), None);
        }
    }

    /// `Initial(A)  ⊢  Top(N)`, for a substitution site `N` labelled `A`.
    fn substitute(&mut self, node: NodeId, label: Label) {
        let (head, trees) = (self.top(node), self.state(State::Initial(label)));
        self.add(Rule::Substitute, head, Body::From(trees), Some(Event::Attach(node)));
    }

    /// `Top(root α)  ⊢  Initial(A)`, for an initial tree `α` labelled `A`.
    fn initial(&mut self, id: TreeId) {
        let tree = self.tag.tree(id);
        let (head, root) = (self.state(State::Initial(tree.label)), self.top(tree.root));
        self.add(Rule::Initial, head, Body::From(root), Some(Event::Finish(id)));
    }

    /// `side(γ)  ⊢  Light(X, c)`, for a light `γ` in `X` whose foot may stay bare and whose root
    /// has the constraint `c`.
    fn light(&mut self, set: TreeSetId, id: TreeId) {
        let (tag, tree) = (self.tag, self.tag.tree(id));
        let bare_foot = tree.foot.is_some_and(|foot| tag.node(foot).adjunction.optional);
        let Some(side) = self.side(id).filter(|_| bare_foot) else { return };
        let (left, right) = self.siblings(tree.root);
        let body = left.or(right).unwrap_or_else(|| self.state(State::Empty));
        let light = Light { set, root: tag.node(tree.root).adjunction, side };
        let head = self.state(State::Light(light));
        if self.plan.entry(head).steps.is_empty() {
            self.plan.lights[set.index()].push((light, head));
        }
        self.add(Rule::Light, head, Body::From(body), Some(Event::Finish(id)));
    }

    /// `Top(root β)  ⊢  Wrap(X)`, for `β` in `X`.
    fn wrap(&mut self, set: TreeSetId, id: TreeId) {
        if self.wrapping.can_wrap(set) {
            let (head, root) = (self.state(State::Wrap(set)), self.top(self.tag.tree(id).root));
            self.add(Rule::Wrap, head, Body::From(root), Some(Event::Finish(id)));
        }
    }

    /// `⊢  Bot(foot)` at `(p,p,q,q)`, for all `p ≤ q`.
    fn foot(&mut self, node: NodeId) {
        let head = self.bot(node);
        self.add(Rule::Foot, head, Body::Axiom, None);
    }

    /// `Bot(N)  ⊢  Top(N)`, if adjunction at `N` is optional.
    fn skip(&mut self, node: NodeId) {
        let (head, bot) = (self.top(node), self.bot(node));
        if head != bot && self.tag.node(node).adjunction.optional {
            self.add(Rule::Skip, head, Body::From(bot), Some(Event::Skip(node)));
        }
    }

    /// ```text
    /// Bot(N)    Light(X, c') outside  ⊢  Up(N, c')    if X is the set of N
    /// Up(N, c)  Light(X, c') outside  ⊢  Up(N, c')    if X is the set of c
    /// Up(N, c)                        ⊢  Top(N)       if c is optional
    /// ```
    fn pile_outside(&mut self, node: NodeId) {
        let Some(set) = self.light_set(self.tag.node(node).adjunction) else { return };
        let (base, top) = (self.bot(node), self.top(node));
        let mut hosts = vec![(base, Some(set))];
        let lights = self.plan.lights_in_pile(set);
        for root in lights.iter().map(|(light, _)| light.root).collect::<Ordered<_>>() {
            let up = self.state(State::Up(node, root));
            hosts.push((up, root.trees));
            if root.optional {
                self.add(Rule::CloseOutside, top, Body::From(up), None);
            }
        }
        for (host, set) in hosts {
            for (light, piece) in self.lights(set) {
                let head = self.state(State::Up(node, light.root));
                let join = light.side.outside();
                self.add(Rule::PileOutside, head, Body::Join { host, join, piece }, None);
            }
        }
        self.plan.states[top.index()].piles.push(Pile { site: node, set, base, inside: false });
    }

    /// `Bot(N)  Wrap(X) around it  ⊢  Top(N)`, for `N` off a spine with the set `X`.
    fn fill(&mut self, node: NodeId) {
        let set = self.tag.node(node).adjunction.trees;
        let Some(set) = set.filter(|&set| self.wrapping.can_wrap(set)) else { return };
        let (head, host, piece) = (self.top(node), self.bot(node), self.state(State::Wrap(set)));
        let body = Body::Join { host, join: Join::Around, piece };
        self.add(Rule::Fill, head, body, Some(Event::Attach(node)));
    }

    /// `Top(C)`, its left siblings outside, then its right ones  `⊢  Bot(N)`, for the spine child
    /// `C` of `N`.
    fn ascend(&mut self, node: NodeId) {
        let Some(child) = self.spine_child(node) else { return };
        let (from, to) = (self.top(child), self.bot(node));
        let path = Path { from, halfway: State::Ascending(child), to, event: None };
        self.add_siblings(Rule::Ascend, node, Flank::outside, path);
    }

    /// `Wrap(X)  ⊢  Top(W)`, for a foot `W` with the set `X`. At any other `W`, `Wrap(X)` serves
    /// as `Below(W, W)` without being copied.
    fn enter(&mut self, node: NodeId) {
        if self.spine_child(node).is_none() {
            let (head, wrap) = (self.top(node), self.wrap_at(node));
            self.add(Rule::Enter, head, Body::From(wrap), Some(Event::Attach(node)));
        }
    }

    /// `Below(W, N)`, the left siblings of `C` inside, then the right ones  `⊢  Down(W, C)`, for
    /// the spine child `C` of `N`.
    fn descend(&mut self, wrapping_node: NodeId, node: NodeId, child: NodeId) {
        let (from, event) = if node == wrapping_node {
            (self.wrap_at(node), Some(Event::Attach(node)))
        } else {
            (self.below(wrapping_node, node), None)
        };
        let (halfway, to) =
            (State::Descending(wrapping_node, child), self.down(wrapping_node, child));
        self.add_siblings(Rule::Descend, node, Flank::inside, Path { from, halfway, to, event });
    }

    /// ```text
    /// Down(W, N)      Light(X, c) inside  ⊢  Down(W, N, X)    if c is optional
    /// Down(W, N, X')  Light(X, c) inside  ⊢  Down(W, N, X)    if X' is the set of c
    /// Down(W, N, X)                       ⊢  Below(W, N)      if X is the set of N
    /// Down(W, N)                          ⊢  Below(W, N)      if adjunction at N is optional
    /// ```
    fn pile_inside(&mut self, wrapping_node: NodeId, node: NodeId) {
        let adjunction = self.tag.node(node).adjunction;
        let Some(set) = self.light_set(adjunction) else { return };
        let (base, below) = (self.down(wrapping_node, node), self.below(wrapping_node, node));
        let down = |set| State::Down(wrapping_node, node, Some(set));
        for (light, piece) in self.plan.lights_in_pile(set) {
            let (head, join) = (self.state(down(light.set)), light.side.inside());
            let piled = self.light_set(light.root).map(|set| self.state(down(set)));
            for host in light.root.optional.then_some(base).into_iter().chain(piled) {
                self.add(Rule::PileInside, head, Body::Join { host, join, piece }, None);
            }
        }
        let piled = self.state(down(set));
        self.add(Rule::CloseInside, below, Body::From(piled), None);
        if adjunction.optional {
            self.add(Rule::Skip, below, Body::From(base), Some(Event::Skip(node)));
        }
        self.plan.states[below.index()].piles.push(Pile { site: node, set, base, inside: true });
    }
}
