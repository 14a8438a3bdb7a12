//! Plain data made into text, LaTeX, SVG and the other formats. Users' text stays text in each.

mod charset;
pub(crate) mod dot;
pub(crate) mod latex;
mod layout;
pub(crate) mod phrase;
pub(crate) mod plot;
pub(crate) mod svg;
mod table;
pub(crate) mod terminal;

pub(crate) use charset::Charset;
pub(crate) use table::Table;
