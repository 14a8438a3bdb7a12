//! Trees, graphs and plots in the formats that have pictures.

pub(crate) mod arcs;
pub(crate) mod bars;
pub(crate) mod dot;
pub(crate) mod latex;
mod layout;
pub(crate) mod plot;
pub(crate) mod proof;
pub(crate) mod svg;
pub(crate) mod terminal;

use spinal_lab::Node;

/// Each feature as `path=value`.
fn feature_lines(node: &Node) -> impl Iterator<Item = String> {
    node.features.iter().map(|(path, value)| format!("{path}={value}"))
}

fn is_adjoined(node: &Node) -> bool {
    node.site.as_ref().is_some_and(|site| site.adjoined)
}
