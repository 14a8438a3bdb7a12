//! The template, styles, scripts and data, joined into one document.

use crate::draw::svg::escape;

const TEMPLATE: &str = include_str!("web/page.html");
const STYLES: [&str; 2] = [include_str!("web/page.css"), include_str!("web/figures.css")];
/// Each module comes after those that it imports.
const MODULES: [&str; 13] = [
    include_str!("web/dom.js"),
    include_str!("web/controls.js"),
    include_str!("web/words.js"),
    include_str!("web/trees.js"),
    include_str!("web/grammar.js"),
    include_str!("web/strategies.js"),
    include_str!("web/map.js"),
    include_str!("web/items.js"),
    include_str!("web/tables.js"),
    include_str!("web/difference.js"),
    include_str!("web/prefix.js"),
    include_str!("web/run.js"),
    include_str!("web/main.js"),
];

pub(super) fn document(title: &str, data: &str) -> String {
    // A page on disk cannot import, so the modules share one scope instead.
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    let script: String = lines.filter(|line| !line.starts_with("import ")).collect();
    // With no `<`, nothing in the data can end its element or open a comment.
    let data = data.replace('<', "\\u003c");
    let mut fillings = [escape(title), STYLES.concat(), data, script].into_iter();
    // One pass over the template, so that no filling is searched for holes.
    TEMPLATE
        .split("{{}}")
        .flat_map(|part| [part.into(), fillings.next().unwrap_or_default()])
        .collect()
}
