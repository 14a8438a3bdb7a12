//! Results as text, JSON, CSV, Markdown, LaTeX, SVG, DOT and HTML. Users' text stays text in each.
//!
//! A [`Printer`] writes any value that is [`Render`] in one [`Style`]; [`to_string`] does so for one
//! value. `views` says what each value looks like, and `draw` makes the pictures.

mod charset;
mod conllu;
mod draw;
mod grid;
mod markup;
mod phrase;
mod printer;
mod rejection;
mod report;
mod style;
mod views;

pub use printer::{Printer, Render, to_string};
#[doc(hidden)]
pub use report::live;
pub use report::{Report, ReportOptions};
pub use style::{Format, Hint, Style, TreeView};
pub use views::compare::Brief;
pub use views::test::{TestRun, TestTotals};
