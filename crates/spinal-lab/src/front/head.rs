//! Head grammars. Their LIG has a production for each rule, and a few that fill splits.

use std::sync::Arc;

use spinal_deduce::Budget;
use spinal_forest::{NodeKey, Proof};
use spinal_formats::Sentence;
use spinal_grammar::head::{HeadGrammar, Member, Operation};
use spinal_grammar::lig::{LigChild, LigNode, LigTree};
use spinal_grammar::{DenseId, Input, Terminal, Totals};

use super::lig::{Productions, in_order, tree_of};
use super::{
    Action, FrontEnd, Label, Lowered, Misread, Pieces, ReadBack, Selected, Selecting, Task,
};
use crate::labelled::attach;
use crate::summary::Summary;
use crate::{Error, Factor, Grammar, LabelledTree, Node, NodeRole};

#[derive(Clone)]
pub(crate) struct Heads {
    grammar: Arc<HeadGrammar>,
    lig: Productions,
}

impl Heads {
    pub(crate) fn new(grammar: Arc<HeadGrammar>) -> Self {
        Self { lig: Productions(grammar.to_lig().into()), grammar }
    }

    /// Whether the user's file has a nonterminal of this name.
    fn is_written(&self, name: &str) -> bool {
        let HeadGrammar { nonterminals, rules, written, .. } = &*self.grammar;
        // The rules for inner expressions come by rising nonterminal.
        let is_inner =
            |one| rules[written.len()..].binary_search_by_key(&one, |rule| rule.0).is_ok();
        nonterminals.get(name).is_some_and(|one| !is_inner(one))
    }

    /// The node for a rule that the user wrote.
    fn category(&self, tree: &LigTree, node: LigNode) -> Option<Node> {
        let production = Some(self.grammar.written.get(tree.production(node).index())?.clone());
        let name = self.grammar.nonterminals.name(tree.nonterminal(node));
        Some(Node { production, ..Node::new(NodeRole::Category, name) })
    }

    /// The tree over the words, in which what is wrapped hangs at the split that it fills.
    fn derived(&self, tree: &LigTree) -> LabelledTree {
        let mut nodes = Vec::new();
        let mut unvisited = vec![(Some(LigChild::Node(tree.root())), None, false)];
        while let Some((child, mut parent, mut on_spine)) = unvisited.pop() {
            let node = match child {
                Some(LigChild::Node(node)) => node,
                Some(LigChild::Word { terminal, .. }) => {
                    attach(&mut nodes, parent, Node::new(NodeRole::Word, self.word_of(terminal)));
                    continue;
                }
                None => {
                    if parent.is_some_and(|parent| nodes[parent].children.is_empty()) {
                        attach(&mut nodes, parent, Node::new(NodeRole::Empty, "ε"));
                    }
                    continue;
                }
            };
            if let Some(category) = self.category(tree, node) {
                parent = Some(attach(&mut nodes, parent, Node { on_spine, ..category }));
                unvisited.push((None, parent, false));
                on_spine = true;
            }
            let wraps = matches!(self.operation(tree, node), Some(Operation::Wrap(..)));
            let children = tree.children(node).iter().enumerate().rev();
            unvisited.extend(children.map(|(at, &child)| {
                (Some(child), parent, on_spine && (wraps || tree.spine(node) == Some(at)))
            }));
        }
        LabelledTree::over_words(nodes)
    }

    /// There is none at a node that fills a split.
    fn operation(&self, tree: &LigTree, node: LigNode) -> Option<&Operation> {
        self.grammar.rules.get(tree.production(node).index()).map(|(_, operation)| operation)
    }

    /// By node, what it wraps. In preorder each split is filled by the latest wrapping still open.
    fn wrapped(&self, tree: &LigTree) -> Vec<Option<LigNode>> {
        let (mut wrapped, mut open) = (vec![None; tree.nodes().len()], Vec::new());
        let mut unvisited = vec![tree.root()];
        while let Some(node) = unvisited.pop() {
            match self.operation(tree, node) {
                Some(Operation::Wrap(..)) => open.push(node),
                Some(Operation::Concatenate(_)) => {}
                None => {
                    if let Some(inner) = subtrees(tree, node).next() {
                        wrapped[open.pop().expect("a pop follows its push").index()] = Some(inner);
                    }
                }
            }
            unvisited.extend(subtrees(tree, node).rev());
        }
        wrapped
    }

    /// The tree of the rules, with their parts as they were written.
    fn derivation(&self, tree: &LigTree) -> LabelledTree {
        enum Visit<'a> {
            Rule(LigNode, bool),
            Leaf(NodeRole, &'a str),
        }
        let (wrapped, mut nodes) = (self.wrapped(tree), Vec::new());
        let mut unvisited = vec![(Visit::Rule(tree.root(), false), None)];
        while let Some((visit, mut parent)) = unvisited.pop() {
            let (node, is_head) = match visit {
                Visit::Rule(node, is_head) => (node, is_head),
                Visit::Leaf(role, label) => {
                    attach(&mut nodes, parent, Node::new(role, label));
                    continue;
                }
            };
            let (operation, own) = (self.operation(tree, node), self.category(tree, node));
            let name = match operation {
                Some(Operation::Wrap(..)) => Some("wrap"),
                _ => own.is_none().then_some("concat"),
            };
            let shown = own.into_iter().chain(name.map(|name| Node::new(NodeRole::Category, name)));
            for (level, mut shown) in shown.enumerate() {
                shown.on_spine = is_head && level == 0;
                shown.label.extend(shown.on_spine.then_some('*'));
                parent = Some(attach(&mut nodes, parent, shown));
            }
            let mut children = subtrees(tree, node);
            let mut parts: Vec<_> = match operation {
                Some(Operation::Concatenate(members)) => {
                    let mut part = |member: &Member| match *member {
                        Member::Word(word) => Some(Visit::Leaf(NodeRole::Word, self.word_of(word))),
                        Member::Split => Some(Visit::Leaf(NodeRole::Word, "^")),
                        _ => children.find(|&child| self.operation(tree, child).is_some()).map(
                            |child| {
                                Visit::Rule(
                                    child,
                                    matches!(member, Member::Head(_)) && members.len() > 1,
                                )
                            },
                        ),
                    };
                    members.iter().filter_map(&mut part).collect()
                }
                _ => children
                    .chain(wrapped[node.index()])
                    .map(|child| Visit::Rule(child, false))
                    .collect(),
            };
            parts.extend(parts.is_empty().then_some(Visit::Leaf(NodeRole::Empty, "ε")));
            unvisited.extend(parts.into_iter().rev().map(|part| (part, parent)));
        }
        LabelledTree { nodes }
    }
}

fn subtrees(tree: &LigTree, node: LigNode) -> impl DoubleEndedIterator<Item = LigNode> {
    tree.children(node).iter().filter_map(|child| match *child {
        LigChild::Node(node) => Some(node),
        LigChild::Word { .. } => None,
    })
}

impl FrontEnd for Heads {
    fn formalism(&self) -> &'static str {
        "a head grammar"
    }

    fn words(&self) -> Vec<&str> {
        self.lig.words()
    }

    fn select(&self, sentence: &Sentence, how: Selecting, budget: &Budget) -> Result<Task, Error> {
        Ok(Task { grammar: Arc::new(self.clone()), ..self.lig.select(sentence, how, budget)? })
    }

    fn lower(&self, budget: &Budget) -> Result<Option<Lowered>, Error> {
        FrontEnd::lower(&self.lig, budget)
    }

    fn summary(&self, budget: &Budget) -> Result<Summary, Error> {
        let mut summary = self.lig.summary(budget)?;
        if let Some(lig) = &mut summary.lig {
            lig.head_rules = Some(self.grammar.written.len());
            lig.unreachable.retain(|name| self.is_written(name));
            lig.unproductive.retain(|name| self.is_written(name));
        }
        Ok(summary)
    }

    fn is_weighted(&self) -> bool {
        self.lig.is_weighted()
    }

    fn totals(&self, budget: &Budget) -> Result<Option<Totals>, Error> {
        let mut totals = self.lig.0.totals(budget)?;
        totals.unnormalised.retain(|(name, _)| self.is_written(name));
        Ok(Some(totals))
    }

    fn alternatives(&self) -> Option<Vec<(usize, f64)>> {
        let HeadGrammar { rules, written, weights, .. } = &*self.grammar;
        let rules = rules[..written.len()].iter().enumerate();
        Some(rules.map(|(place, (left, _))| (left.index(), weights.get(place))).collect())
    }

    fn rule_names(&self) -> Vec<String> {
        self.grammar.written.clone()
    }
}

impl Selected for Heads {
    fn lower(&self, budget: &Budget) -> Result<Lowered, Error> {
        Selected::lower(&self.lig, budget)
    }

    fn word_of(&self, terminal: Terminal) -> &str {
        self.lig.word_of(terminal)
    }

    fn factor(&self, action: Action) -> Option<Factor> {
        self.lig.factor(action).filter(|factor| factor.rule < Some(self.grammar.written.len()))
    }

    fn pieces(&self, whole: &Grammar, input: &Input, budget: &Budget) -> Result<Pieces<'_>, Error> {
        let mut pieces = self.lig.pieces(whole, input, budget)?;
        pieces.phrases.retain(|(name, _)| self.is_written(name));
        Ok(pieces)
    }

    fn barren(&self, input: &Input, budget: &Budget) -> Result<Vec<String>, Error> {
        let barren = self.lig.barren(input, budget)?.into_iter();
        Ok(barren.filter(|name| self.is_written(name)).collect())
    }

    fn read_back(
        &self,
        proof: &Proof<NodeKey, Label>,
        _: &[String],
        budget: &Budget,
    ) -> Result<ReadBack, Misread> {
        let tree = tree_of(&self.lig.0, &in_order(proof, Action::production), budget)?;
        let (derived, derivation) = (self.derived(&tree), Some(self.derivation(&tree)));
        Ok(ReadBack { derived, derivation, dependencies: None })
    }
}
