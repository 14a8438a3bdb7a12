//! A table of text cells, and its four formats.

use unicode_width::UnicodeWidthStr;

use super::{Charset, latex};

pub(crate) struct Table {
    /// Each title, and whether the column holds numbers.
    columns: Vec<(String, bool)>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A title that starts with `>` heads a column of numbers, which is set flush right.
    pub(crate) fn new(titles: &[&str]) -> Self {
        let column =
            |title: &&str| (title.trim_start_matches('>').to_owned(), title.starts_with('>'));
        Self { columns: titles.iter().map(column).collect(), rows: Vec::new() }
    }

    pub(crate) fn push(&mut self, row: impl IntoIterator<Item = String>) {
        self.rows.push(row.into_iter().collect());
    }

    /// The titles, and then the rows.
    fn lines(&self) -> impl Iterator<Item = Vec<&str>> {
        let titles = self.columns.iter().map(|(title, _)| title.as_str()).collect();
        [titles]
            .into_iter()
            .chain(self.rows.iter().map(|row| row.iter().map(String::as_str).collect()))
    }

    pub(crate) fn text(&self, charset: Charset) -> impl Iterator<Item = String> {
        /// One very wide cell should not push every other row out.
        const WIDEST_PADDING: usize = 120;
        let mut widths = vec![0; self.columns.len()];
        for line in self.lines() {
            widths.iter_mut().zip(line).for_each(|(width, cell)| {
                *width = charset.apply(cell).width().clamp(*width, WIDEST_PADDING)
            });
        }
        self.lines().map(move |line| {
            let cells =
                line.iter().zip(&self.columns).zip(&widths).map(|((cell, (_, numeric)), width)| {
                    let cell = charset.apply(cell);
                    let padding = " ".repeat(width.saturating_sub(cell.width()));
                    if *numeric { padding + &cell } else { cell.into_owned() + &padding }
                });
            cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
        })
    }

    pub(crate) fn csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for line in self.lines() {
            let cells = line.iter().zip(&self.columns).map(|(&cell, (_, numeric))| match cell {
                "-" if *numeric => String::new(),
                // A spreadsheet would run such a cell as a formula; an apostrophe keeps it text.
                _ if !numeric && cell.starts_with(['=', '+', '-', '@', '\t', '\r']) => {
                    format!("'{cell}")
                }
                _ => cell.to_owned(),
            });
            writer
                .write_record(cells)
                .expect("rows are as long as the titles, and memory takes any write");
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }

    pub(crate) fn markdown(&self) -> String {
        let escape = |cell: &str| {
            let letters = Charset::Unicode.apply(cell).replace('\n', " ");
            letters
                .chars()
                .flat_map(|letter| {
                    "\\`*_[]<>|&~$".contains(letter).then_some('\\').into_iter().chain([letter])
                })
                .collect::<String>()
        };
        let mut lines: Vec<Vec<String>> =
            self.lines().map(|line| line.into_iter().map(escape).collect()).collect();
        lines.insert(
            1,
            self.columns
                .iter()
                .map(|(_, numeric)| if *numeric { "--:" } else { "---" }.into())
                .collect(),
        );
        lines.iter().map(|line| format!("| {} |\n", line.join(" | "))).collect::<String>() + "\n"
    }

    pub(crate) fn latex(&self) -> String {
        let alignment: String =
            self.columns.iter().map(|(_, numeric)| if *numeric { 'r' } else { 'l' }).collect();
        let mut lines = self.lines().map(|line| {
            line.into_iter().map(latex::escape).collect::<Vec<_>>().join(" & ") + " \\\\\n"
        });
        let (titles, rows) = (lines.next().unwrap_or_default(), lines.collect::<String>());
        format!(
            "\\begin{{longtable}}{{{alignment}}}\n\\hline\n{titles}\\hline\n\\endhead\n{rows}\\hline\n\\end{{longtable}}\n"
        )
    }
}
