//! The template, styles, scripts and data, joined into one document.

use crate::draw::svg::escape;

const TEMPLATE: &str = include_str!("web/page.html");

macro_rules! files {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("web/", $name)))),*] };
}

pub(super) const STYLES: &[(&str, &str)] = files!["page.css", "figures.css"];
/// Each module comes after those that it imports.
pub(super) const MODULES: &[(&str, &str)] = files![
    "dom.js",
    "controls.js",
    "words.js",
    "trees.js",
    "grammar.js",
    "strategies.js",
    "map.js",
    "items.js",
    "tables.js",
    "difference.js",
    "prefix.js",
    "run.js",
    "surprisal.js",
    "main.js"
];

pub(super) fn document(title: &str, data: &str) -> String {
    // A page on disk cannot import, so the modules share one scope instead.
    let lines = MODULES.iter().flat_map(|(_, module)| module.split_inclusive('\n'));
    let script: String = lines.filter(|line| !line.starts_with("import ")).collect();
    let styles = STYLES.iter().map(|(_, style)| *style).collect();
    // With no `<`, nothing in the data can end its element or open a comment.
    let data = data.replace('<', "\\u003c");
    let mut fillings = [escape(title), styles, data, script].into_iter();
    // One pass over the template, so that no filling is searched for holes.
    TEMPLATE
        .split("{{}}")
        .flat_map(|part| [part.into(), fillings.next().unwrap_or_default()])
        .collect()
}
