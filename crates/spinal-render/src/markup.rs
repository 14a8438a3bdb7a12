//! Lines, tables and trees as pieces of HTML. Their look is inline, since the page is not ours.

use crate::draw::svg::{self, Picture, escape};
use crate::printer::Tone;

pub(crate) const TABLE_END: &str = "</tbody></table>\n";

pub(crate) fn line(text: &str, tone: Option<Tone>) -> String {
    let look = match tone {
        None => "",
        Some(Tone::Good) => ";color:#00875f",
        Some(Tone::Bad) => ";color:#d55e00",
        Some(Tone::Heading) => ";font-weight:bold",
    };
    format!(
        "<div style=\"font-family:monospace;white-space:pre-wrap;min-height:0.5em{look}\">{}</div>\n",
        escape(text.trim_start_matches('\n'))
    )
}

/// Each of `columns` has a title, and whether it holds numbers.
pub(crate) fn table_start(columns: &[(String, bool)]) -> String {
    let titles = cells("th", columns.iter().map(|(title, _)| title), columns);
    format!("<table style=\"margin:0.5em 0\"><thead>{titles}</thead><tbody>\n")
}

pub(crate) fn row(texts: &[String], columns: &[(String, bool)]) -> String {
    cells("td", texts.iter(), columns) + "\n"
}

fn cells<'a>(
    tag: &str,
    texts: impl Iterator<Item = &'a String>,
    columns: &[(String, bool)],
) -> String {
    let cell = |(text, &(_, numeric)): (&String, &(String, bool))| {
        let side = if numeric { "right" } else { "left" };
        format!("<{tag} style=\"text-align:{side};white-space:pre-wrap\">{}</{tag}>", escape(text))
    };
    format!("<tr>{}</tr>", texts.zip(columns).map(cell).collect::<String>())
}

pub(crate) fn picture(tree: &(impl Picture + ?Sized)) -> String {
    format!("<div style=\"overflow-x:auto\">{}</div>\n", svg::tree("", tree))
}
