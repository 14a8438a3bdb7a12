//! SVG: text that stays text, the frame of a picture, and trees.

use std::io::{self, Seek, Write};

use spinal_lab::{LabelledTree, Node, NodeRole};
use tempfile::SpooledTempFile;
use unicode_width::UnicodeWidthStr;

use super::layout::Layout;
use crate::charset::Charset;

pub(super) const MARGIN: usize = 12;
const LINE: usize = 16;
const LEVEL_GAP: usize = 26;

/// Text for an element or a quoted attribute, in XML or HTML.
pub(crate) fn escape(text: &str) -> String {
    let text = Charset::Unicode.apply(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A whole picture, black on white. A page that embeds one can restyle it through `color` and `.paper`.
pub(super) fn document(width: usize, height: usize, title: &str, body: &str) -> String {
    [&begin(width, height, title), body, END].concat()
}

const END: &str = "</svg>\n";

fn begin(width: usize, height: usize, title: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" \
         font-family=\"monospace\" font-size=\"14\" fill=\"currentColor\" color=\"black\">\n<title>{}</title>\n\
         <rect class=\"paper\" width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
        escape(title)
    )
}

/// The width of monospaced text of this size.
pub(super) fn text_width(text: &str, size: usize) -> usize {
    (text.width() * size * 61).div_ceil(100)
}

/// What a page can hold.
pub(crate) trait Picture {
    /// Draws it from `top` down, and returns its width and where the next may start.
    fn draw(&self, top: usize, body: &mut String) -> (usize, usize);
}

impl Picture for LabelledTree {
    fn draw(&self, top: usize, body: &mut String) -> (usize, usize) {
        if self.is_proof() { super::proof::svg(self, top, body) } else { draw(self, top, body) }
    }
}

/// Captioned trees, one under another. A thick edge is on a spine, and a dashed one is an adjunction.
pub(crate) struct Page {
    body: SpooledTempFile,
    title: Option<String>,
    width: usize,
    top: usize,
}

impl Default for Page {
    fn default() -> Self {
        Self { body: SpooledTempFile::new(4 << 20), title: None, width: 0, top: MARGIN }
    }
}

impl Page {
    pub(crate) fn add(&mut self, caption: &str, tree: &(impl Picture + ?Sized)) -> io::Result<()> {
        let (body, width, bottom) = captioned(caption, tree, self.top);
        (self.width, self.top) = (self.width.max(width), bottom);
        self.title.get_or_insert_with(|| caption.into());
        self.body.write_all(body.as_bytes())
    }

    pub(crate) fn write(mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(
            begin(self.width + 2 * MARGIN, self.top, self.title.as_deref().unwrap_or("no tree"))
                .as_bytes(),
        )?;
        self.body.rewind()?;
        io::copy(&mut self.body, out)?;
        out.write_all(END.as_bytes())
    }
}

/// A picture of one tree.
pub(crate) fn tree(caption: &str, tree: &(impl Picture + ?Sized)) -> String {
    let (body, width, bottom) = captioned(caption, tree, MARGIN);
    document(width + 2 * MARGIN, bottom, caption, &body)
}

/// The elements of a tree under its caption from `top` down, their width, and where the next may start.
fn captioned(caption: &str, tree: &(impl Picture + ?Sized), top: usize) -> (String, usize, usize) {
    let mut body = format!(
        "<text x=\"{MARGIN}\" y=\"{}\" font-size=\"12\" opacity=\"0.7\">{}</text>\n",
        top + 10,
        escape(caption)
    );
    let (right, bottom) = tree.draw(top + 2 * MARGIN, &mut body);
    (body, right.max(text_width(caption, 12)), bottom)
}

fn draw(tree: &LabelledTree, top: usize, body: &mut String) -> (usize, usize) {
    let width = |node: &Node| {
        super::feature_lines(node)
            .map(|line| text_width(&line, 11))
            .fold(text_width(&node.title(), 14), usize::max)
    };
    let height = |node: &Node| LINE + 13 * node.features.len();
    let layout = Layout::new(tree, &tree.nodes().iter().map(width).collect::<Vec<_>>(), 14);
    let mut tops = vec![0; layout.depths.iter().max().map_or(1, |deepest| deepest + 2)];
    for (node, &depth) in tree.nodes().iter().zip(&layout.depths) {
        tops[depth + 1] = tops[depth + 1].max(height(node) + LEVEL_GAP);
    }
    tops[0] = top;
    (1..tops.len()).for_each(|depth| tops[depth] += tops[depth - 1]);
    for (place, node) in tree.nodes().iter().enumerate() {
        let (x, y) = (MARGIN + layout.centres[place], tops[layout.depths[place]]);
        let style = if node.role == NodeRole::Word {
            " font-style=\"italic\" font-weight=\"bold\""
        } else {
            ""
        };
        *body += &format!(
            "<text x=\"{x}\" y=\"{}\" text-anchor=\"middle\"{style}>{}</text>\n",
            y + 12,
            escape(&node.title())
        );
        for (number, line) in super::feature_lines(node).enumerate() {
            let y = y + 25 + 13 * number;
            *body += &format!(
                "<text x=\"{x}\" y=\"{y}\" text-anchor=\"middle\" font-size=\"11\" opacity=\"0.7\">{}</text>\n",
                escape(&line)
            );
        }
        for &child in &node.children {
            let stroke = match &tree.nodes()[child] {
                child if child.on_spine => "class=\"spine\" stroke=\"#d55e00\" stroke-width=\"3\"",
                child if super::is_adjoined(child) => {
                    "stroke=\"currentColor\" stroke-dasharray=\"4 3\""
                }
                _ => "stroke=\"currentColor\"",
            };
            let (from, to_x, to_y) = (
                y + height(node) + 2,
                MARGIN + layout.centres[child],
                tops[layout.depths[child]] - 2,
            );
            *body += &format!(
                "<line x1=\"{x}\" y1=\"{from}\" x2=\"{to_x}\" y2=\"{to_y}\" stroke-linecap=\"round\" {stroke}/>\n"
            );
        }
    }
    (layout.width, tops[tops.len() - 1] - MARGIN)
}
