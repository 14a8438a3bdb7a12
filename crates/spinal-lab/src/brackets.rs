//! Trees as one line of brackets, which NLTK's `Tree.fromstring` reads.

use crate::{NodeRole, Tree, TreeNode};

impl TreeNode {
    /// The label with its stack or its site: `S[p q]`, `beta@2.1` if adjoined, `alpha↓1` if substituted.
    pub fn title(&self) -> String {
        let stack = self.stack.as_ref().map(|stack| format!("[{}]", stack.join(" ")));
        let site = self
            .site
            .as_ref()
            .map(|(adjoined, address)| format!("{}{address}", if *adjoined { "@" } else { "↓" }));
        format!("{}{}", self.label, stack.or(site).unwrap_or_default())
    }

    /// Each feature as `path=value`.
    pub fn feature_lines(&self) -> impl Iterator<Item = String> {
        self.features.iter().map(|(path, value)| format!("{path}={value}"))
    }

    /// The title with the features after it.
    pub fn full_title(&self) -> String {
        match self.feature_lines().collect::<Vec<_>>().join(" ") {
            none if none.is_empty() => self.title(),
            features => format!("{}[{features}]", self.title()),
        }
    }
}

impl Tree {
    /// Visits each node in preorder as `Some` with its depth, and `None` when its children are done.
    pub fn walk(&self) -> impl Iterator<Item = (Option<&TreeNode>, usize)> {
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

    /// `(S (NP John) (VP sleeps))`. The leaves are the sentence, so ε is left out. In a label, a
    /// space becomes a comma and parentheses become `-LRB-` and `-RRB-`, as in treebanks.
    pub fn brackets(&self) -> String {
        let token = |node: &TreeNode| {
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
}
