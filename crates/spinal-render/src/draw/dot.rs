//! Trees and LR states for Graphviz.

use spinal_lab::lr::{GotoKind, State};
use spinal_lab::{LabelledTree, Node, NodeRole};

use crate::charset::Charset;

/// Graphviz reads entities in a label as well as backslashes.
pub(super) fn escape(text: &str) -> String {
    Charset::Unicode
        .apply(text)
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace('\n', " ")
}

pub(crate) const BEGIN_TREES: &str = "digraph trees {\n  ordering=out;\n  node [shape=plaintext, height=0.3, width=0.3];\n  edge [arrowhead=none];\n";
pub(crate) const BEGIN_STATES: &str = "digraph lr {\n  rankdir=LR;\n  node [shape=box];\n";

pub(super) fn begin_cluster(number: usize, caption: &str) -> String {
    format!("  subgraph cluster_{number} {{\n    label=\"{}\";\n    color=gray;\n", escape(caption))
}

/// The cluster with this number.
pub(crate) fn tree(number: usize, caption: &str, tree: &LabelledTree) -> String {
    let mut text = begin_cluster(number, caption);
    for (place, node) in tree.nodes().iter().enumerate() {
        let lines: Vec<_> = [node.title()]
            .into_iter()
            .chain(super::feature_lines(node))
            .chain(node.combinator.clone().filter(|name| name != Node::ENTRY))
            .map(|line| escape(&line))
            .collect();
        let font = if node.role == NodeRole::Word { ", fontname=\"Times-Italic\"" } else { "" };
        text += &format!("    t{number}n{place} [label=\"{}\"{font}];\n", lines.join("\\n"));
        for &child in &node.children {
            let style = match &tree.nodes()[child] {
                child if child.on_spine => " [penwidth=3]",
                child if super::is_adjoined(child) => " [style=dashed]",
                _ => "",
            };
            text += &format!("    t{number}n{place} -> t{number}n{child}{style};\n");
        }
    }
    text + "  }\n"
}

/// A box with the state's kernel, doubled if it accepts. Shifts are solid and gotos dashed.
pub(crate) fn state(State { number, kernel, gotos, accepting, .. }: &State) -> String {
    let items: String = kernel.iter().map(|item| escape(item) + "\\l").collect();
    let mut text = format!(
        "  {number} [label=\"{number}\\n{items}\"{}];\n",
        if *accepting { ", peripheries=2" } else { "" }
    );
    for goto in gotos {
        let style = if goto.kind == GotoKind::Shift { "" } else { ", style=dashed" };
        text +=
            &format!("  {number} -> {} [label=\"{}\"{style}];\n", goto.target, escape(&goto.label));
    }
    text
}
