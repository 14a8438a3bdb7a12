//! Trees for Graphviz.

use spinal_lab::{NodeRole, Tree};

use super::Charset;

/// Graphviz reads entities in a label as well as backslashes.
fn escape(text: &str) -> String {
    Charset::Unicode
        .apply(text)
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace('\n', " ")
}

/// One graph, with a cluster for each captioned tree.
pub(crate) fn trees(trees: &[(String, Tree)]) -> String {
    let mut text = String::from(
        "digraph trees {\n  ordering=out;\n  node [shape=plaintext, height=0.3, width=0.3];\n  edge [arrowhead=none];\n",
    );
    for (number, (caption, tree)) in trees.iter().enumerate() {
        text += &format!(
            "  subgraph cluster_{number} {{\n    label=\"{}\";\n    color=gray;\n",
            escape(caption)
        );
        for (place, node) in tree.nodes.iter().enumerate() {
            let lines: Vec<_> = [node.title()]
                .into_iter()
                .chain(node.feature_lines())
                .map(|line| escape(&line))
                .collect();
            let font = if node.role == NodeRole::Word { ", fontname=\"Times-Italic\"" } else { "" };
            text += &format!("    t{number}n{place} [label=\"{}\"{font}];\n", lines.join("\\n"));
            for &child in &node.children {
                let style = match &tree.nodes[child] {
                    child if child.on_spine => " [penwidth=3]",
                    child if matches!(child.site, Some((true, _))) => " [style=dashed]",
                    _ => "",
                };
                text += &format!("    t{number}n{place} -> t{number}n{child}{style};\n");
            }
        }
        text += "  }\n";
    }
    text + "}\n"
}
