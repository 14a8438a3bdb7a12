//! Writing values one after another, as they come.

use std::fmt::Display;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;
use spinal_lab::Error;

use crate::charset::{AsciiJson, Charset};
use crate::draw::{dot, latex, svg};
use crate::grid::Grid;
use crate::{Format, Style, markup};

/// A value that can be shown.
///
/// ```
/// # mod spinal { pub use {spinal_lab::*, spinal_render as render}; }
/// use spinal::render::{Format, Render};
///
/// assert!(spinal::Tree::FORMATS.contains(&Format::Svg));
/// ```
pub trait Render {
    /// The formats that it has.
    const FORMATS: &[Format];

    /// Writes it in the printer's format. Call [`Printer::print`], which checks that it has that.
    fn render(&self, printer: &mut Printer) -> Result<(), Error>;
}

/// One value in one style.
///
/// ```
/// # mod spinal { pub use {spinal_lab::*, spinal_render as render}; }
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// use spinal::render::{Format, Style, to_string};
///
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new().trees(1))?;
/// let tree = parser.parse("a b")?.trees()[0].clone();
/// assert_eq!(to_string(&tree, &Style::new(Format::Brackets))?, "(S a (S) b)\n");
/// # Ok::<(), spinal::Error>(())
/// ```
pub fn to_string<T: Render + ?Sized>(value: &T, style: &Style) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let mut printer = Printer::new(&mut bytes, style);
    printer.print(value)?;
    printer.finish()?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The colour of a line on a terminal.
#[derive(Clone, Copy)]
pub(crate) enum Tone {
    Good = 32,
    Bad = 31,
    Heading = 1,
}

impl Tone {
    pub(crate) fn of(good: bool) -> Self {
        if good { Self::Good } else { Self::Bad }
    }
}

/// Writes values in one style. Tables with the same columns become one, and pictures share a page.
///
/// ```
/// # mod spinal { pub use {spinal_lab::*, spinal_render as render}; }
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// use spinal::render::{Format, Printer, Style};
///
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new().trees(1))?;
/// # let tree = parser.parse("a b")?.trees()[0].clone();
/// let mut file = Vec::new();
/// let mut printer = Printer::new(&mut file, &Style::new(Format::Latex).standalone(true));
/// printer.print(&tree)?;
/// printer.finish()?;
/// assert!(file.ends_with(b"\\end{document}\n"));
/// # Ok::<(), spinal::Error>(())
/// ```
pub struct Printer<'w> {
    writer: Box<dyn Write + 'w>,
    pub(crate) style: Style,
    has_begun: bool,
    /// The table that further rows would continue.
    grid: Option<Grid>,
    /// The trees so far in SVG, whose first line gives the size of all.
    pub(crate) page: Option<svg::Page>,
    graphs: usize,
    /// The sentences so far in a format that numbers them.
    pub(crate) sentences: usize,
}

impl<'w> Printer<'w> {
    /// A printer on `writer`, which should be buffered. Nothing is whole until [`Self::finish`].
    pub fn new(writer: impl Write + 'w, style: &Style) -> Self {
        Self {
            writer: Box::new(writer),
            style: style.clone(),
            has_begun: false,
            grid: None,
            page: None,
            graphs: 0,
            sentences: 0,
        }
    }

    /// The format that it writes.
    pub fn format(&self) -> Format {
        self.style.format
    }

    /// How many of a list to show, where that is `usual` unless the style says otherwise.
    pub fn most(&self, usual: usize) -> usize {
        self.style.most(self.style.most_rows.unwrap_or(usual))
    }

    /// Writes a value, if it has this format.
    pub fn print<T: Render + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        if !T::FORMATS.contains(&self.format()) {
            return Err(Error::no_such_format(self.format().to_string()));
        }
        value.render(self)
    }

    /// Writes a line for people. The other formats hold data alone, so they skip it.
    pub fn line(&mut self, text: impl Display) -> Result<(), Error> {
        if self.is_markup() {
            self.raw(&markup::line(&text.to_string(), None))?;
        } else if self.format() == Format::Text {
            writeln!(self.writer, "{}", self.style.charset.apply(&text.to_string()))?;
        }
        Ok(())
    }

    /// Writes the text of a grammar, with its own escapes if it must be ASCII.
    pub fn grammar(&mut self, text: String) -> Result<(), Error> {
        self.raw(&self.style.charset.grammar(text))
    }

    /// Writes a line of JSON, if that is the format.
    pub fn json(&mut self, value: &impl Serialize) -> Result<(), Error> {
        if self.format() == Format::Json {
            self.json_part(value)?;
            self.raw("\n")?;
        }
        Ok(())
    }

    /// Writes a table, if the format has tables. A title that starts with `>` heads a column of numbers.
    pub fn grid(
        &mut self,
        titles: &[&str],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Result<(), Error> {
        let (grid, format) = (Grid::new(titles), self.format());
        if format == Format::Text {
            return self.text_grid(grid, &mut rows.into_iter());
        }
        if !matches!(format, Format::Csv | Format::Markdown | Format::Latex) {
            return Ok(());
        }
        if self.grid.as_ref() != Some(&grid) {
            self.end_grid()?;
            self.raw(&grid.start(format))?;
        }
        rows.into_iter().try_for_each(|row| self.raw(&grid.row(&row, format)))?;
        self.grid = Some(grid);
        Ok(())
    }

    fn text_grid(
        &mut self,
        grid: Grid,
        rows: &mut dyn Iterator<Item = Vec<String>>,
    ) -> Result<(), Error> {
        let mut shown = rows.take(self.style.most_rows.unwrap_or(usize::MAX));
        if self.is_markup() {
            self.raw(&markup::table_start(grid.columns()))?;
            shown.try_for_each(|row| self.raw(&markup::row(&row, grid.columns())))?;
            self.raw(markup::TABLE_END)?;
        } else {
            let mut lines = grid.text(shown, self.style.charset);
            lines.next().map_or(Ok(()), |heading| self.toned(Tone::Heading, heading))?;
            lines.try_for_each(|line| self.line(line))?;
        }
        // The rest is not counted unless that is free, since a row may be costly to make.
        match rows.size_hint() {
            _ if self.style.most_rows.is_none() || rows.next().is_none() => Ok(()),
            (rest, Some(most)) if rest == most => self.line(format!("… and {rest} more")),
            _ => self.line("… and more"),
        }
    }

    pub(crate) fn is_markup(&self) -> bool {
        self.style.markup && self.format() == Format::Text
    }

    /// Hands on all that was written so far.
    pub fn flush(&mut self) -> Result<(), Error> {
        Ok(self.writer.flush()?)
    }

    /// Ends the table, picture or document.
    pub fn finish(mut self) -> Result<(), Error> {
        self.end_grid()?;
        self.page.take().map_or(Ok(()), |page| page.write(&mut self.writer))?;
        match self.format() {
            Format::Latex => {
                self.raw(if self.style.standalone { latex::END_DOCUMENT } else { "" })?
            }
            Format::Dot if self.graphs > 0 => self.raw("}\n")?,
            _ => {}
        }
        self.flush()
    }

    fn end_grid(&mut self) -> Result<(), Error> {
        self.grid.take().map_or(Ok(()), |_| self.raw(Grid::end(self.format())))
    }

    /// Writes what is already fit for its format.
    pub(crate) fn raw(&mut self, text: &str) -> Result<(), Error> {
        if !std::mem::replace(&mut self.has_begun, true) && self.format() == Format::Latex {
            self.raw(if self.style.standalone { latex::BEGIN_DOCUMENT } else { latex::NEEDS })?;
        }
        Ok(self.writer.write_all(text.as_bytes())?)
    }

    pub(crate) fn toned(&mut self, tone: Tone, text: impl Display) -> Result<(), Error> {
        if self.is_markup() {
            return self.raw(&markup::line(&text.to_string(), Some(tone)));
        }
        if !(self.style.colour && self.format() == Format::Text) {
            return self.line(text);
        }
        Ok(writeln!(
            self.writer,
            "\x1b[{}m{}\x1b[0m",
            tone as u8,
            self.style.charset.apply(&text.to_string())
        )?)
    }

    pub(crate) fn json_part(&mut self, value: &impl Serialize) -> Result<(), Error> {
        let written = match self.style.charset {
            Charset::Unicode => serde_json::to_writer(&mut self.writer, value),
            Charset::Ascii => value.serialize(&mut serde_json::Serializer::with_formatter(
                &mut self.writer,
                AsciiJson,
            )),
        };
        Ok(written.map_err(io::Error::from)?)
    }

    /// A value's fields, where `limit` has the client's hint.
    pub(crate) fn fields(
        &self,
        value: &impl Serialize,
        limit: Option<&Error>,
    ) -> Result<Value, Error> {
        let mut fields = serde_json::to_value(value).map_err(io::Error::from)?;
        limit.into_iter().for_each(|limit| fields["limit"] = self.style.explain(limit).into());
        Ok(fields)
    }

    /// Begins the page of trees, so that it is a picture even with none.
    pub(crate) fn begin_pictures(&mut self) -> Result<(), Error> {
        match self.format() {
            Format::Svg => _ = self.page.get_or_insert_default(),
            Format::Dot if self.graphs == 0 => {
                self.graphs = 1;
                self.raw(dot::BEGIN_TREES)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Adds a tree to the page, in SVG or DOT. `cluster` writes it in DOT, given its number.
    pub(crate) fn picture<T: svg::Picture + ?Sized>(
        &mut self,
        caption: &str,
        tree: &T,
        cluster: fn(usize, &str, &T) -> String,
    ) -> Result<(), Error> {
        self.begin_pictures()?;
        if let Some(page) = &mut self.page {
            return Ok(page.add(caption, tree)?);
        }
        self.graphs += 1;
        self.raw(&cluster(self.graphs - 2, caption, tree))
    }
}
