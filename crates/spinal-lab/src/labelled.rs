//! A tree with labels, spans, stacks and features, ready to be walked or drawn.

use std::ops::Range;

use serde::Serialize;

/// What a [`Node`] is.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, NodeRole, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new().trees(1))?;
/// let parse = parser.parse("a b")?;
/// let nodes = parse.trees()[0].derived_tree().nodes();
/// assert_eq!(nodes.iter().filter(|node| node.role == NodeRole::Word).count(), 2);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum NodeRole {
    /// A nonterminal, or an elementary tree.
    Category,
    /// A word.
    Word,
    /// ε.
    Empty,
}

/// Where an elementary tree is attached to its parent in a derivation tree.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text(r#"alpha = (S "a")  beta = (S "b" S*)"#)?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new().trees(1))?;
/// let parse = parser.parse("b a")?;
/// let beta = &parse.trees()[0].derivation_tree().expect("a TAG has one").nodes()[1];
/// assert!(beta.site.as_ref().is_some_and(|site| site.adjoined && site.address == "0"));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Site {
    /// Whether it is adjoined, and not substituted.
    pub adjoined: bool,
    /// The Gorn address in the parent.
    pub address: String,
}

/// A node of a [`LabelledTree`].
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S[..] -> 'a' S[..p] | T[..]\nT[..p] -> T[..] 'b'\nT[] -> ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new().trees(1))?;
/// let parse = parser.parse("a b")?;
/// let nodes = parse.trees()[0].derived_tree().nodes();
/// let inner = &nodes[nodes[0].children[1]];
/// assert_eq!((&*inner.title(), inner.span.clone(), inner.on_spine), ("S[p]", Some(1..2), true));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Node {
    /// What it is.
    pub role: NodeRole,
    /// Its name: a nonterminal, a word or an elementary tree.
    pub label: String,
    /// In a derived tree, the words below it, counted from 0.
    pub span: Option<Range<usize>>,
    /// A LIG nonterminal's stack, with the top last. One of over 64 indices starts with `…`.
    pub stack: Option<Vec<String>>,
    /// The production, rule or entry applied at it.
    pub production: Option<String>,
    /// In a CCG's proof, the name at its bar, such as `>` or `<Bx`, or else [`Node::ENTRY`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub combinator: Option<String>,
    /// In a derivation tree, where it is attached.
    pub site: Option<Site>,
    /// Its features: paths such as `agr.num`, with their values.
    pub features: Vec<(String, String)>,
    /// Whether the edge from its parent is on a spine.
    pub on_spine: bool,
    /// Its children, as places in [`LabelledTree::nodes`].
    pub children: Vec<usize>,
}

impl Node {
    /// The [combinator](Self::combinator) of a category that a word has from the lexicon.
    pub const ENTRY: &str = "lex";

    pub(crate) fn new(role: NodeRole, label: &str) -> Self {
        Self {
            role,
            label: label.into(),
            span: None,
            stack: None,
            production: None,
            combinator: None,
            site: None,
            features: Vec::new(),
            on_spine: false,
            children: Vec::new(),
        }
    }

    /// The label with its stack or its site: `S[p q]`, `beta@2.1` if adjoined, `alpha↓1` if substituted.
    pub fn title(&self) -> String {
        let stack = self.stack.as_ref().map(|stack| format!("[{}]", stack.join(" ")));
        let site = self.site.as_ref().map(|Site { adjoined, address }| {
            format!("{}{address}", if *adjoined { "@" } else { "↓" })
        });
        format!("{}{}", self.label, stack.or(site).unwrap_or_default())
    }

    /// The title with the features after it: `NP[agr.num=sg case=nom]`.
    pub fn full_title(&self) -> String {
        let features: Vec<_> =
            self.features.iter().map(|(path, value)| format!("{path}={value}")).collect();
        match features.join(" ") {
            none if none.is_empty() => self.title(),
            features => format!("{}[{features}]", self.title()),
        }
    }
}

/// A tree, flat so that depth costs no stack.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new().trees(1))?;
/// let parse = parser.parse("a b")?;
/// let tree = parse.trees()[0].derived_tree();
/// assert_eq!((tree.nodes()[0].children.len(), &*tree.brackets()), (3, "(S a (S) b)"));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct LabelledTree {
    pub(crate) nodes: Vec<Node>,
}

/// Adds a node, which in preorder is the next, under `parent`, and tells its place.
pub(crate) fn attach(nodes: &mut Vec<Node>, parent: Option<usize>, node: Node) -> usize {
    let place = nodes.len();
    parent.into_iter().for_each(|parent| nodes[parent].children.push(place));
    nodes.push(node);
    place
}

impl LabelledTree {
    /// A tree whose word leaves are a sentence, so that each node has a span.
    pub(crate) fn over_words(mut nodes: Vec<Node>) -> Self {
        let mut position = 0;
        for node in &mut nodes {
            let start = position;
            position += usize::from(node.role == NodeRole::Word);
            node.span = Some(start..position);
        }
        for place in (0..nodes.len()).rev() {
            let last = nodes[place].children.last().and_then(|&last| nodes[last].span.clone());
            nodes[place].span.iter_mut().zip(last).for_each(|(span, last)| span.end = last.end);
        }
        Self { nodes }
    }

    /// The nodes in preorder, so the root is the first.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Whether it is a CCG derivation, which is drawn with its words on top.
    pub fn is_proof(&self) -> bool {
        self.nodes[0].combinator.is_some()
    }

    /// Visits each node in preorder as `Some` with its depth, and `None` when its children are done.
    pub fn walk(&self) -> impl Iterator<Item = (Option<&Node>, usize)> {
        let mut ahead = vec![(Some(0), 0)];
        std::iter::from_fn(move || {
            let (place, depth) = ahead.pop()?;
            let node = place.map(|place: usize| &self.nodes[place]);
            if let Some(node) = node {
                ahead.push((None, depth));
                ahead.extend(node.children.iter().rev().map(|&child| (Some(child), depth + 1)));
            }
            Some((node, depth))
        })
    }

    /// `(S (NP John) (VP sleeps))`, which NLTK's `Tree.fromstring` reads. The leaves are the
    /// sentence, so ε is left out. In a label, a space becomes a comma and parentheses become
    /// `-LRB-` and `-RRB-`, as in treebanks.
    pub fn brackets(&self) -> String {
        let token = |node: &Node| {
            node.full_title()
                .replace('(', "-LRB-")
                .replace(')', "-RRB-")
                .replace(char::is_whitespace, ",")
        };
        let (mut text, mut open) = (String::new(), Vec::new());
        for (node, depth) in self.walk() {
            match node {
                Some(node) if node.role == NodeRole::Category => {
                    text.extend([if depth == 0 { "(" } else { " (" }, &token(node)]);
                    open.push(depth);
                }
                Some(node) if node.role == NodeRole::Word => text.extend([" ", &token(node)]),
                Some(_) => {}
                // NLTK reads a backslash before a parenthesis as an escape.
                None if open.pop_if(|open| *open == depth).is_some() => {
                    text.push_str(if text.ends_with('\\') { " )" } else { ")" })
                }
                None => {}
            }
        }
        text
    }

    pub(crate) fn bytes(&self) -> usize {
        let texts =
            |node: &Node| 2 + 2 * node.features.len() + node.stack.as_ref().map_or(0, Vec::len);
        self.nodes.iter().map(|node| size_of::<Node>() + 64 * texts(node)).sum()
    }
}
