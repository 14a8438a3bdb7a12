//! Trees for a terminal: drawn downwards if they fit, else as an outline, else in brackets.
//! A double line marks a spine.

use spinal_lab::{LabelledTree, Node};
use unicode_width::UnicodeWidthStr;

use super::layout::Layout;
use crate::charset::Charset;

/// Fixed, so that the output does not depend on the window.
pub(super) const WIDEST_DRAWING: usize = 98;
const DEEPEST_OUTLINE: usize = 100;

pub(crate) fn tree(tree: &LabelledTree, charset: Charset) -> Vec<String> {
    let labels: Vec<_> = tree
        .nodes()
        .iter()
        .map(|node| charset.apply(&node.full_title()).replace('\n', " "))
        .collect();
    let widths: Vec<_> = labels.iter().map(|label| label.width().max(1)).collect();
    let layout = Layout::new(tree, &widths, 2);
    match layout.depths.iter().copied().max().unwrap_or(0) {
        depth if depth > DEEPEST_OUTLINE => vec![tree.brackets()],
        depth if layout.width <= WIDEST_DRAWING => drawing(tree, &labels, &layout, depth),
        _ => outline(tree, &labels, &layout.depths),
    }
}

fn drawing(tree: &LabelledTree, labels: &[String], layout: &Layout, depth: usize) -> Vec<String> {
    let mut lines = vec![String::new(); 2 * depth + 2];
    let mut put = |line: usize, column: usize, text: &str| {
        let padding = " ".repeat(column.saturating_sub(lines[line].width()));
        lines[line].extend([&padding, text]);
    };
    // Preorder meets the nodes of one level from left to right.
    for (place, node) in tree.nodes().iter().enumerate() {
        let (centre, line) = (layout.centres[place], 2 * layout.depths[place]);
        put(line, centre - labels[place].width() / 2, &labels[place]);
        if let Some((&first, &last)) = node.children.first().zip(node.children.last()) {
            let (left, right) = (layout.centres[first], layout.centres[last]);
            let child_at = |column| {
                node.children
                    .iter()
                    .find(|&&child| layout.centres[child] == column)
                    .map(|&child| &tree.nodes()[child])
            };
            let branch: String = (left..=right)
                .map(|column| {
                    joint(column == centre, column > left, column < right, child_at(column))
                })
                .collect();
            put(line + 1, left, &branch);
        }
    }
    lines.pop();
    lines
}

/// The sign with arms up, to the left, to the right, and down to a child.
fn joint(up: bool, left: bool, right: bool, child: Option<&Node>) -> char {
    let Some(child) = child else { return if up { '┴' } else { '─' } };
    let (plain, spine) = match (up, left, right) {
        (_, false, false) => ('│', '║'),
        (true, true, true) => ('┼', '╫'),
        (true, false, true) => ('├', '╟'),
        (true, true, false) => ('┤', '╢'),
        (false, true, true) => ('┬', '╥'),
        (false, false, true) => ('┌', '╓'),
        (false, true, false) => ('┐', '╖'),
    };
    if child.on_spine { spine } else { plain }
}

fn outline(tree: &LabelledTree, labels: &[String], depths: &[usize]) -> Vec<String> {
    let mut is_last = vec![false; tree.nodes().len()];
    tree.nodes()
        .iter()
        .filter_map(|node| node.children.last())
        .for_each(|&last| is_last[last] = true);
    let mut rails: Vec<&str> = Vec::new();
    let lines = tree.nodes().iter().enumerate().map(|(place, node)| {
        let Some(above) = depths[place].checked_sub(1) else { return labels[place].clone() };
        rails.truncate(above);
        let line = format!(
            "{}{}{} {}",
            rails.concat(),
            if is_last[place] { '└' } else { '├' },
            if node.on_spine { '═' } else { '─' },
            labels[place]
        );
        rails.push(if is_last[place] { "   " } else { "│  " });
        line
    });
    lines.collect()
}
