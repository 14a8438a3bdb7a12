//! A derivation in the user's own productions, built and checked in time linear in its size.
//!
//! Nodes lie in one vector and stacks share their lower parts, so nothing recurses and nothing is
//! quadratic until every stack is asked for.

use std::ops::Range;

use super::{Index, Lig, Nonterminal, Object, Part, ProductionId};
use crate::{DenseId, Terminal, dense_id};

dense_id! {
    /// A node of a [`LigTree`]: its place in postorder.
    pub LigNode
}
dense_id! {
    /// The top of a stack that is not empty.
    CellId
}

/// A child of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LigChild {
    /// A nonterminal.
    Node(LigNode),
    /// A word.
    Word {
        /// What the production has there.
        terminal: Terminal,
        /// Its place in the sentence, from 0.
        position: usize,
    },
}

/// Why a list of productions is not a derivation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotADerivation {
    /// An id is out of range.
    #[error("the grammar has no production {}", .0.index() + 1)]
    UnknownProduction(ProductionId),
    /// The trees before this production are not of the nonterminals on its right side.
    #[error("`{0}` does not come after derivations of its children")]
    WrongChildren(String),
    /// This production does not apply to the stack that reaches it.
    #[error("`{0}` does not apply to the stack that reaches it")]
    WrongStack(String),
    /// No tree, several, or one of another nonterminal are left at the end.
    #[error("the productions do not form one tree of the start symbol")]
    WrongRoot,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Node {
    production: ProductionId,
    nonterminal: Nonterminal,
    span: Range<usize>,
    stack: Option<CellId>,
    children: Range<usize>,
    spine: Option<usize>,
}

/// A derivation tree of a [`Lig`], with each node's span and stack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LigTree {
    nodes: Vec<Node>,
    children: Vec<LigChild>,
    /// An index, and the stack under it.
    cells: Vec<(Index, Option<CellId>)>,
}

impl LigTree {
    /// The tree whose productions, children before parents and left to right, are `postorder`.
    pub fn from_postorder(
        grammar: &Lig,
        postorder: &[ProductionId],
    ) -> Result<Self, NotADerivation> {
        let mut tree = Self { nodes: Vec::new(), children: Vec::new(), cells: Vec::new() };
        let mut roots = Vec::new();
        for &production in postorder {
            tree.add_node(grammar, production, &mut roots)?;
        }
        if !matches!(roots[..], [root] if tree.nonterminal(root) == grammar.start) {
            return Err(NotADerivation::WrongRoot);
        }
        for parent in (0..tree.nodes.len()).rev() {
            tree.place_children(grammar, parent)?;
        }
        Ok(tree)
    }

    /// Joins the last `roots` under a new node, whose span starts at 0 for now.
    fn add_node(
        &mut self,
        grammar: &Lig,
        id: ProductionId,
        roots: &mut Vec<LigNode>,
    ) -> Result<(), NotADerivation> {
        let production =
            grammar.productions.get(id.index()).ok_or(NotADerivation::UnknownProduction(id))?;
        let first = self.children.len();
        let mut length = 0;
        for part in production.body.iter().rev() {
            let (child, words) = match part {
                &Part::Terminal(terminal) => (LigChild::Word { terminal, position: 0 }, 1),
                Part::Object(object) => {
                    let root = roots.pop().filter(|&it| self.nonterminal(it) == object.nonterminal);
                    let root = root.ok_or_else(|| {
                        NotADerivation::WrongChildren(grammar.show_production(id))
                    })?;
                    (LigChild::Node(root), self.span(root).len())
                }
            };
            self.children.push(child);
            length += words;
        }
        self.children[first..].reverse();
        roots.push(LigNode::new(self.nodes.len()));
        self.nodes.push(Node {
            production: id,
            nonterminal: production.head.nonterminal,
            span: 0..length,
            stack: None,
            children: first..self.children.len(),
            spine: production.spine(),
        });
        Ok(())
    }

    /// Gives their spans and stacks to the children of a node that has its own.
    fn place_children(&mut self, grammar: &Lig, parent: usize) -> Result<(), NotADerivation> {
        let Node { production: id, span, stack, children, .. } = self.nodes[parent].clone();
        let production = &grammar.productions[id.index()];
        let rest = self
            .rest_after(&production.head, stack)
            .ok_or_else(|| NotADerivation::WrongStack(grammar.show_production(id)))?;
        let mut next = span.start;
        for (child, part) in self.children[children].iter_mut().zip(&production.body) {
            if let (LigChild::Node(node), Part::Object(object)) = (*child, part) {
                let node = &mut self.nodes[node.index()];
                node.span = next..next + node.span.len();
                next = node.span.end;
                node.stack = rest.filter(|_| object.inherits);
                for &index in &object.indices {
                    self.cells.push((index, node.stack));
                    node.stack = Some(CellId::new(self.cells.len() - 1));
                }
            } else if let LigChild::Word { position, .. } = child {
                *position = next;
                next += 1;
            }
        }
        Ok(())
    }

    /// What `..` stands for when `pattern` is matched with `stack`, if it matches.
    fn rest_after(&self, pattern: &Object, mut stack: Option<CellId>) -> Option<Option<CellId>> {
        for &wanted in pattern.indices.iter().rev() {
            let (top, below) = self.cells[stack?.index()];
            stack = (top == wanted).then_some(below)?;
        }
        (pattern.inherits || stack.is_none()).then_some(stack)
    }

    /// The node of the start symbol.
    pub fn root(&self) -> LigNode {
        LigNode::new(self.nodes.len() - 1)
    }

    /// Every node, in postorder.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = LigNode> + ExactSizeIterator + use<> {
        (0..self.nodes.len()).map(LigNode::new)
    }

    /// The production applied at `node`.
    pub fn production(&self, node: LigNode) -> ProductionId {
        self.nodes[node.index()].production
    }

    /// That production's left side.
    pub fn nonterminal(&self, node: LigNode) -> Nonterminal {
        self.nodes[node.index()].nonterminal
    }

    /// The positions of the words under `node`.
    pub fn span(&self, node: LigNode) -> Range<usize> {
        self.nodes[node.index()].span.clone()
    }

    /// The stack at `node`, with the top last.
    pub fn stack(&self, node: LigNode) -> Vec<Index> {
        let mut stack: Vec<Index> = self.stack_from_top(node).collect();
        stack.reverse();
        stack
    }

    /// The stack at `node`, top first, for showing only part of a high one.
    pub fn stack_from_top(&self, node: LigNode) -> impl Iterator<Item = Index> {
        let cell = |id: Option<CellId>| id.map(|id| self.cells[id.index()]);
        std::iter::successors(cell(self.nodes[node.index()].stack), move |&(_, below)| cell(below))
            .map(|(index, _)| index)
    }

    /// The children of `node`, one for each part of the right side; none for ε.
    pub fn children(&self, node: LigNode) -> &[LigChild] {
        &self.children[self.nodes[node.index()].children.clone()]
    }

    /// The place among its children of the one that inherits the stack of `node`.
    pub fn spine(&self, node: LigNode) -> Option<usize> {
        self.nodes[node.index()].spine
    }

    /// The sentence that the tree derives.
    pub fn words(&self) -> Vec<Terminal> {
        let mut words = vec![Terminal::new(0); self.span(self.root()).len()];
        for child in &self.children {
            if let &LigChild::Word { terminal, position } = child {
                words[position] = terminal;
            }
        }
        words
    }
}
