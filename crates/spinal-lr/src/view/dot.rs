//! The state graph for Graphviz.

use std::io::{self, Write};

use super::{GotoKind, StateGraph};

impl StateGraph<'_> {
    /// Writes the graph as DOT: a box with its kernel for each state, doubled if it accepts and
    /// bold if it is in kernel form. Shifts are solid and gotos dashed.
    pub fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "digraph lr {{\n  rankdir=LR;\n  node [shape=box];")?;
        for (number, vertex) in self.vertices.iter().enumerate() {
            write!(out, "  {number} [label=\"{number}\\n")?;
            for item in self.item_names(self.kernel(vertex)) {
                write!(out, "{}\\l", escape(&item))?;
            }
            let style = match (&vertex.row, self.reductions(vertex).1) {
                (None, _) => ", style=bold",
                (_, true) => ", peripheries=2",
                _ => "",
            };
            writeln!(out, "\"{style}];")?;
            for goto in self.gotos(vertex) {
                let style = if goto.kind == GotoKind::Shift { "" } else { ", style=dashed" };
                let (target, label) = (goto.target, escape(&goto.label));
                writeln!(out, "  {number} -> {target} [label=\"{label}\"{style}];")?;
            }
        }
        writeln!(out, "}}")
    }
}

/// Graphviz reads backslashes and HTML entities even inside quotes.
fn escape(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    text.replace(char::is_control, " ")
}
