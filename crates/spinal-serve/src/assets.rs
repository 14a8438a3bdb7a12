//! The page's files, which are built in. No path of a request ever reaches the file system.

use spinal_render::live;

macro_rules! files {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../web/", $name)))),*] };
}

const OWN: &[(&str, &str)] = files![
    "page.html",
    "icon.svg",
    "workbench.css",
    "editor.css",
    "results.css",
    "changes.js",
    "documents.js",
    "editor.js",
    "file.js",
    "grid.js",
    "highlight.js",
    "inputs.js",
    "layout.js",
    "main.js",
    "reading.js",
    "results.js",
    "server.js",
    "views.js"
];

/// The media type and the text.
pub(crate) fn find(path: &str) -> Option<(&'static str, &'static str)> {
    let path = if path == "/" { "/page.html" } else { path };
    let (name, text) = match path.strip_prefix("/report/") {
        Some(wanted) => live::files().find(|(name, _)| *name == wanted),
        None => OWN.iter().copied().find(|(name, _)| path.strip_prefix('/') == Some(name)),
    }?;
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html",
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript",
    };
    Some((kind, text))
}
