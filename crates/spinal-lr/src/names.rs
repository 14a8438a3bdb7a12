//! Nodes, gotos and items as users read them.

use spinal_grammar::tag::{NodeId, NodeKind, Tag};

use crate::table::{Column, Grammar, ItemId, Scope};

/// `alpha` for a tree and `alpha.2.1` for a subtree.
pub(crate) fn scope_name(tag: &Tag, scope: Scope) -> String {
    match scope {
        Scope::Tree(tree) => tag.tree(tree).name.clone(),
        Scope::Subtree(node) => tag.node_name(node),
    }
}

/// `a`, `NP↓`, `alpha.2`, or `⊥(N)`, with the trees named where they are not all of the label.
pub(crate) fn column_name(tag: &Tag, column: Column) -> String {
    match column {
        Column::Word(terminal) => tag.terminals().name(terminal).to_owned(),
        Column::Substitution(label) => format!("{}↓", tag.labels().name(label)),
        Column::Site(node) => tag.node_name(node),
        Column::Foot(set) => {
            let (_, trees) = tag.tree_sets().find(|(id, _)| *id == set).expect("a set of the tag");
            let label = tag.tree(trees[0]).label;
            let all = tag.trees().filter(|(_, tree)| tree.foot.is_some() && tree.label == label);
            let label = tag.labels().name(label);
            if all.count() == trees.len() {
                return format!("⊥({label})");
            }
            let names: Vec<_> = trees.iter().map(|&tree| &tag.tree(tree).name[..]).collect();
            format!("⊥({label}{{{}}})", names.join(","))
        }
    }
}

fn child_name(tag: &Tag, node: NodeId) -> String {
    match tag.node(node).kind {
        NodeKind::Inner(label) => format!("{}.{}", tag.labels().name(label), tag.gorn(node)),
        NodeKind::Foot(label) => format!("{}*", tag.labels().name(label)),
        NodeKind::Substitution(label) => format!("{}↓", tag.labels().name(label)),
        NodeKind::Word(terminal) => tag.terminals().name(terminal).to_owned(),
        NodeKind::Empty => "ε".to_owned(),
    }
}

/// `[alpha, S.0 → a • N.2 c]`.
pub(crate) fn item_name(grammar: &Grammar, id: ItemId) -> String {
    let (tag, item) = (&*grammar.tag, grammar.items.item(id));
    let parent = item.parent.map(|place| grammar.node(item.slot, place as usize));
    let mut children: Vec<_> = match parent {
        None => vec![child_name(tag, grammar.node(item.slot, 0))],
        Some(node) => tag.node(node).children.iter().map(|&child| child_name(tag, child)).collect(),
    };
    if children.is_empty() {
        children.push("⊥".to_owned());
    }
    children.insert(item.dot as usize, "•".to_owned());
    let parent = parent.map_or("⊤".to_owned(), |node| child_name(tag, node));
    format!("[{}, {parent} → {}]", scope_name(tag, grammar.scope(id)), children.join(" "))
}
