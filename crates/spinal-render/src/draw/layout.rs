//! Where the nodes of a tree go, for a terminal and for SVG alike.

use spinal_lab::LabelledTree;

pub(super) struct Layout {
    /// The middle of each node's label.
    pub(super) centres: Vec<usize>,
    pub(super) depths: Vec<usize>,
    pub(super) width: usize,
}

impl Layout {
    /// Each subtree gets a column of its own, `gap` from the next, with its root over its children.
    pub(super) fn new(tree: &LabelledTree, label_widths: &[usize], gap: usize) -> Self {
        let count = tree.nodes().len();
        let (mut widths, mut centres, mut lefts) = (vec![0; count], vec![0; count], vec![0; count]);
        for (place, node) in tree.nodes().iter().enumerate().rev() {
            let mut next = 0;
            for &child in &node.children {
                lefts[child] = next;
                next += widths[child] + gap;
            }
            let ends = node.children.first().zip(node.children.last());
            let middle = ends.map_or(0, |(&first, &last)| {
                (lefts[first] + centres[first] + lefts[last] + centres[last]) / 2
            });
            let half = label_widths[place] / 2;
            let shift = half.saturating_sub(middle);
            node.children.iter().for_each(|&child| lefts[child] += shift);
            centres[place] = middle + shift;
            widths[place] =
                (shift + next).saturating_sub(gap).max(centres[place] - half + label_widths[place]);
        }
        let mut depths = vec![0; count];
        for (place, node) in tree.nodes().iter().enumerate() {
            centres[place] += lefts[place];
            for &child in &node.children {
                lefts[child] += lefts[place];
                depths[child] = depths[place] + 1;
            }
        }
        Self { centres, depths, width: widths[0] }
    }
}
