//! A table of text cells in its four formats, a row at a time.

use unicode_width::UnicodeWidthStr;

use crate::Format;
use crate::charset::Charset;
use crate::draw::latex;

/// Each column's title, and whether it holds numbers, which are set flush right.
#[derive(PartialEq)]
pub(crate) struct Grid(Vec<(String, bool)>);

impl Grid {
    pub(crate) fn new(titles: &[&str]) -> Self {
        Self(
            titles
                .iter()
                .map(|title| (title.trim_start_matches('>').to_owned(), title.starts_with('>')))
                .collect(),
        )
    }

    pub(crate) fn columns(&self) -> &[(String, bool)] {
        &self.0
    }

    fn titles(&self) -> Vec<String> {
        self.0.iter().map(|(title, _)| title.clone()).collect()
    }

    /// The titles, and then the rows.
    pub(crate) fn text(
        self,
        rows: impl Iterator<Item = Vec<String>>,
        charset: Charset,
    ) -> impl Iterator<Item = String> {
        /// One very wide cell should not push every other row out.
        const WIDEST_PADDING: usize = 120;
        /// Rows are aligned this many at a time, so that a long table starts at once.
        const MEASURED: usize = 4096;
        let (mut widths, mut lines) =
            (vec![0; self.0.len()], [self.titles()].into_iter().chain(rows));
        let pages = std::iter::from_fn(move || {
            let page: Vec<_> = lines.by_ref().take(MEASURED).collect();
            for (width, cell) in page.iter().flat_map(|line| line.iter().enumerate()) {
                widths[width] = charset.apply(cell).width().clamp(widths[width], WIDEST_PADDING);
            }
            let align = |line: &Vec<String>| {
                let cells =
                    line.iter().zip(&self.0).zip(&widths).map(|((cell, (_, numeric)), width)| {
                        let cell = charset.apply(cell);
                        let padding = " ".repeat(width.saturating_sub(cell.width()));
                        if *numeric { padding + &cell } else { cell.into_owned() + &padding }
                    });
                cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
            };
            (!page.is_empty()).then(|| page.iter().map(align).collect::<Vec<_>>())
        });
        pages.flatten()
    }

    pub(crate) fn start(&self, format: Format) -> String {
        let titles = self.row(&self.titles(), format);
        let sides = |right, left| {
            self.0.iter().map(move |(_, numeric)| if *numeric { right } else { left })
        };
        match format {
            Format::Markdown => {
                format!("{titles}| {} |\n", sides("--:", "---").collect::<Vec<_>>().join(" | "))
            }
            Format::Latex => {
                let alignment: String = sides("r", "l").collect();
                format!(
                    "\\begin{{longtable}}{{{alignment}}}\n\\hline\n{titles}\\hline\n\\endhead\n"
                )
            }
            _ => titles,
        }
    }

    pub(crate) fn row(&self, cells: &[String], format: Format) -> String {
        let escaped =
            |escape: fn(&str) -> String| cells.iter().map(|cell| escape(cell)).collect::<Vec<_>>();
        match format {
            Format::Markdown => format!("| {} |\n", escaped(markdown).join(" | ")),
            Format::Latex => escaped(latex::escape).join(" & ") + " \\\\\n",
            _ => self.csv(cells),
        }
    }

    pub(crate) fn end(format: Format) -> &'static str {
        match format {
            Format::Markdown => "\n",
            Format::Latex => "\\hline\n\\end{longtable}\n",
            _ => "",
        }
    }

    fn csv(&self, cells: &[String]) -> String {
        let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
        let cells = cells.iter().zip(&self.0).map(|(cell, (_, numeric))| match &cell[..] {
            "-" if *numeric => String::new(),
            // A spreadsheet would run such a cell as a formula; an apostrophe keeps it text.
            _ if !numeric && cell.starts_with(['=', '+', '-', '@', '\t', '\r']) => {
                format!("'{cell}")
            }
            _ => cell.clone(),
        });
        writer.write_record(cells).expect("memory takes any write");
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }
}

fn markdown(cell: &str) -> String {
    let letters = Charset::Unicode.apply(cell).replace('\n', " ");
    let escaped =
        |letter| "\\`*_[]<>|&~$".contains(letter).then_some('\\').into_iter().chain([letter]);
    letters.chars().flat_map(escaped).collect()
}
