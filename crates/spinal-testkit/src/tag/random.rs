//! Small random TAGs in which the awkward cases are common.

use fastrand::Rng;
use spinal_grammar::tag::{
    Allowed, Constraint, Label, NodeId, NodeKind, NodeSpec, Tag, TagBuilder, TreeId,
};
use spinal_grammar::{DenseId, Terminal};

/// The knobs of [`random_tag`]. Each `f64` is a probability.
#[derive(Clone, Copy, Debug)]
pub struct TagOptions {
    /// The most labels, from `S`, `A`, `B`, …
    pub labels: usize,
    /// The number of terminals, from `a`.
    pub terminals: usize,
    /// The most initial trees.
    pub initial_trees: usize,
    /// The most auxiliary trees.
    pub auxiliary_trees: usize,
    /// The most levels of inner nodes in a tree.
    pub depth: usize,
    /// That a leaf is ε. Left of a foot, this gives hidden left recursion.
    pub empty: f64,
    /// That a leaf is a substitution site.
    pub substitution: f64,
    /// That an inner node is `@NA`.
    pub null: f64,
    /// That a site admits a random subset of the trees.
    pub selective: f64,
    /// That a site demands adjunction.
    pub obligatory: f64,
    /// That a foot is a site.
    pub foot_adjunction: f64,
    /// That an auxiliary tree is made a left or right tree.
    pub light: f64,
    /// That a tree may go without a word, which can make derivations infinitely many.
    pub wordless: f64,
    /// That an auxiliary tree has `@NA` on all of its spine but one node.
    pub one_spine_site: f64,
}

impl Default for TagOptions {
    fn default() -> Self {
        Self {
            labels: 2,
            terminals: 2,
            initial_trees: 3,
            auxiliary_trees: 4,
            depth: 3,
            empty: 0.2,
            substitution: 0.1,
            null: 0.2,
            selective: 0.3,
            obligatory: 0.08,
            foot_adjunction: 0.15,
            light: 0.4,
            wordless: 0.1,
            one_spine_site: 0.0,
        }
    }
}

/// A random grammar with start label `S`. Its language may be empty.
pub fn random_tag(rng: &mut Rng, options: &TagOptions) -> Tag {
    let mut builder = TagBuilder::default();
    let labels = rng.usize(1..=options.labels);
    for name in std::iter::once('S').chain('A'..'S').take(labels) {
        builder.labels.intern(&name.to_string());
    }
    for name in ('a'..='z').take(options.terminals) {
        builder.terminals.intern(&name.to_string());
    }
    let initial = rng.usize(1..=options.initial_trees);
    let auxiliary = rng.usize(options.auxiliary_trees.min(1)..=options.auxiliary_trees);
    let trees = initial..initial + auxiliary;
    let mut grower = Grower { rng, options, labels, auxiliary: trees, nodes: Vec::new() };
    for number in 0..initial {
        let label = if number == 0 { Label::new(0) } else { grower.label() };
        builder.add_tree(&format!("alpha{number}"), grower.tree(label, false));
    }
    for number in 0..auxiliary {
        let label = grower.label();
        builder.add_tree(&format!("beta{number}"), grower.tree(label, true));
    }
    builder.finish(Label::new(0))
}

struct Grower<'a> {
    rng: &'a mut Rng,
    options: &'a TagOptions,
    labels: usize,
    auxiliary: std::ops::Range<usize>,
    nodes: Vec<NodeSpec>,
}

impl Grower<'_> {
    fn chance(&mut self, probability: f64) -> bool {
        self.rng.f64() < probability
    }

    fn label(&mut self) -> Label {
        Label::new(self.rng.usize(..self.labels))
    }

    fn word(&mut self) -> NodeKind {
        NodeKind::Word(Terminal::new(self.rng.usize(..self.options.terminals)))
    }

    fn tree(&mut self, label: Label, auxiliary: bool) -> Vec<NodeSpec> {
        let needs_word = !self.chance(self.options.wordless);
        if auxiliary {
            self.spine(label);
        } else {
            self.subtree(label, self.options.depth);
        }
        if needs_word && !self.nodes.iter().any(|node| matches!(node.kind, NodeKind::Word(_))) {
            let is_spare = |node: &NodeSpec| node.arity == 0 && node.kind != NodeKind::Foot(label);
            let word = self.word();
            if let Some(leaf) = self.nodes.iter().rposition(is_spare) {
                self.nodes[leaf].kind = word;
            } else {
                self.nodes[0].arity += 1;
                self.push(word, Constraint::NONE, 0);
            }
        }
        std::mem::take(&mut self.nodes)
    }

    fn push(&mut self, kind: NodeKind, constraint: Constraint, arity: usize) {
        self.nodes.push(NodeSpec { kind, constraint, arity });
    }

    /// The constraint of a node that is a site with the given probability.
    fn constraint(&mut self, site: f64) -> Constraint {
        if !self.chance(site) {
            return Constraint::NONE;
        }
        let allowed = if self.chance(self.options.selective) {
            let subset = self.auxiliary.clone().filter(|_| self.rng.u8(..3) > 0);
            Allowed::Only(subset.map(TreeId::new).collect())
        } else {
            Allowed::Any
        };
        let can_demand = allowed != Constraint::NONE.allowed;
        Constraint { allowed, obligatory: can_demand && self.chance(self.options.obligatory) }
    }

    fn subtree(&mut self, label: Label, depth: usize) {
        let arity = [1, 1, 1, 2, 2, 3][self.rng.usize(..6)];
        let constraint = self.constraint(1.0 - self.options.null);
        self.push(NodeKind::Inner(label), constraint, arity);
        (0..arity).for_each(|_| self.child(depth - 1));
    }

    fn child(&mut self, depth: usize) {
        if depth > 0 && self.chance(0.2) {
            let label = self.label();
            return self.subtree(label, depth);
        }
        let kind = if self.chance(self.options.empty) {
            NodeKind::Empty
        } else if self.chance(self.options.substitution) {
            NodeKind::Substitution(self.label())
        } else {
            self.word()
        };
        self.push(kind, Constraint::NONE, 0);
    }

    fn spine(&mut self, label: Label) {
        let light = self.chance(self.options.light);
        let length = if light { 1 } else { self.rng.usize(1..=self.options.depth) };
        let only_site = self.chance(self.options.one_spine_site).then(|| self.rng.usize(..=length));
        let site = |level, usual| only_site.map_or(usual, |only| f64::from(only == level));
        let mut right_children = Vec::new();
        for level in 0..length {
            let (left, right) = match (light, length) {
                (true, _) => [(1, 0), (0, 1), (1, 0), (0, 1), (2, 0), (0, 2)][self.rng.usize(..6)],
                (false, 1) => (1, 1),
                (false, _) => [(0, 0), (0, 0), (1, 0), (0, 1), (1, 1)][self.rng.usize(..5)],
            };
            let label = if level == 0 { label } else { self.label() };
            let constraint = self.constraint(site(level, 1.0 - self.options.null));
            self.push(NodeKind::Inner(label), constraint, left + 1 + right);
            let depth = self.options.depth - 1 - level;
            (0..left).for_each(|_| self.child(depth));
            right_children.extend(std::iter::repeat_n(depth, right));
        }
        let usual = self.options.foot_adjunction;
        let constraint = self.constraint(if usual > 0.0 { site(length, usual) } else { 0.0 });
        self.push(NodeKind::Foot(label), constraint, 0);
        right_children.into_iter().rev().for_each(|depth| self.child(depth));
    }
}

/// A small grammar in `.tag` syntax, for the message of a failing test.
pub fn tag_text(tag: &Tag) -> String {
    let mut text = format!("%start {}\n", tag.labels().name(tag.start()));
    for (_, tree) in tag.trees() {
        text += &format!("{} = {}\n", tree.name, node_text(tag, tree.root));
    }
    text
}

fn node_text(tag: &Tag, id: NodeId) -> String {
    let node = tag.node(id);
    let names: Vec<_> = tag.adjoinable(id).iter().map(|&tree| &*tag.tree(tree).name).collect();
    let mark = match (node.adjunction.optional, names.is_empty()) {
        (true, true) => "@NA".to_owned(),
        (true, false) => format!("@SA{{{}}}", names.join(",")),
        (false, _) => format!("@OA{{{}}}", names.join(",")),
    };
    match node.kind {
        NodeKind::Inner(label) => {
            let children: Vec<_> = node.children.iter().map(|&id| node_text(tag, id)).collect();
            format!("({}{mark} {})", tag.labels().name(label), children.join(" "))
        }
        NodeKind::Foot(label) => format!("{}*{mark}", tag.labels().name(label)),
        NodeKind::Substitution(label) => format!("{}!", tag.labels().name(label)),
        NodeKind::Word(terminal) => format!("{:?}", tag.terminals().name(terminal)),
        NodeKind::Empty => "ε".to_owned(),
    }
}
