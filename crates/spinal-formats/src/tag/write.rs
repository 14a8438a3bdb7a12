//! Writes a plain TAG in the `.tag` syntax.

use spinal_grammar::tag::{Allowed, Constraint, NodeId, NodeKind, Tag, TreeId};
use spinal_grammar::{DenseId, Names};

use super::syntax::{ends_label, ends_tree_name};
use crate::lex::{write_name, write_quoted};
use crate::weight;

/// The text that [`read_tag`](crate::read_tag) reads as `tag`, one tree a line. A tree that has
/// the name of an earlier one gains primes.
pub fn write_tag(tag: &Tag) -> String {
    let mut distinct = Names::<TreeId>::default();
    for (_, tree) in tag.trees() {
        distinct.fresh(&tree.name);
    }
    let names: Vec<_> = distinct.iter().map(|(_, name)| write_name(name, ends_tree_name)).collect();
    let mut text = format!("%start {}\n", write_name(tag.labels().name(tag.start()), ends_label));
    for (id, tree) in tag.trees() {
        text += &names[id.index()];
        text += " =";
        let mut open = Vec::new();
        for node in tree.nodes() {
            while open.pop_if(|last| Some(*last) != tag.node(node).parent).is_some() {
                text.push(')');
            }
            text.push(' ');
            text += &write_node(tag, node, &names);
            open.extend(matches!(tag.node(node).kind, NodeKind::Inner(_)).then_some(node));
        }
        text += &")".repeat(open.len());
        if tag.weights.trees.are_stated() {
            text += &format!(" [{}]", weight::write(tag.weights.trees.get(id.index())));
        }
        text.push('\n');
    }
    text + &super::sites::write(tag, &names)
}

fn write_node(tag: &Tag, id: NodeId, names: &[String]) -> String {
    let node = tag.node(id);
    // A label before `=` would look like the start of the next tree.
    let label = |label| {
        write_name(tag.labels().name(label), |rest| ends_label(rest) || rest.starts_with('='))
    };
    let constraint =
        |usual: Constraint| match (&node.constraint.allowed, node.constraint.obligatory) {
            _ if node.constraint == usual => String::new(),
            (Allowed::Any, true) => "@OA".to_owned(),
            (Allowed::Only(trees), false) if trees.is_empty() => "@NA".to_owned(),
            (allowed, obligatory) => {
                let trees = match allowed {
                    Allowed::Only(trees) => &trees[..],
                    // No mark frees a foot, so its trees are listed.
                    Allowed::Any => tag.adjoinable(id),
                };
                let trees: Vec<_> = trees.iter().map(|tree| &names[tree.index()][..]).collect();
                format!("@{}{{{}}}", if obligatory { "OA" } else { "SA" }, trees.join(","))
            }
        };
    match node.kind {
        NodeKind::Inner(name) => format!("({}{}", label(name), constraint(Constraint::FREE)),
        NodeKind::Foot(name) => format!("{}*{}", label(name), constraint(Constraint::NONE)),
        NodeKind::Substitution(name) => format!("{}!", label(name)),
        NodeKind::Word(word) => write_quoted(tag.terminals().name(word)),
        NodeKind::Empty => "ε".to_owned(),
    }
}
