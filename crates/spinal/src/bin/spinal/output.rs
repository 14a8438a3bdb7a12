//! Where results go: standard output, or a file that appears whole or not at all.

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use tempfile::TempPath;

use crate::failure::{Result, Status, usage};
use crate::render::{Charset, Table, latex};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Json,
    Csv,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "forest", alias = "tex")]
    Latex,
    Brackets,
    Svg,
    Dot,
}

impl Format {
    /// What a command whose result is a table writes, beside text.
    pub(crate) const TABULAR: &[Self] = &[Self::Json, Self::Csv, Self::Markdown, Self::Latex];
}

impl Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// The colour of a line on a terminal.
#[derive(Clone, Copy)]
pub(crate) enum Tone {
    Good,
    Bad,
    Heading,
}

impl Tone {
    pub(crate) fn of(good: bool) -> Self {
        if good { Self::Good } else { Self::Bad }
    }
}

pub(crate) struct Output {
    writer: BufWriter<Box<dyn Write>>,
    /// The file being written, and the name that it takes when it is whole.
    draft: Option<(TempPath, PathBuf)>,
    pub(crate) format: Format,
    pub(crate) charset: Charset,
    standalone: bool,
    colour: bool,
}

impl Output {
    pub(crate) fn open(
        path: Option<&Path>,
        format: Format,
        charset: Charset,
        standalone: bool,
    ) -> Result<Self> {
        let (writer, draft): (Box<dyn Write>, _) = match path.filter(|path| *path != "-") {
            None => (Box::new(io::stdout().lock()), None),
            Some(path) => create(path).or_else(|error| {
                // The error's own text would name the draft, which the user never asked for.
                let cause = if error.kind() == io::ErrorKind::NotFound {
                    "its folder does not exist".into()
                } else {
                    error.kind().to_string()
                };
                usage(format!("cannot write {}: {cause}", path.display()))
            })?,
        };
        let wanted = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_some_and(|term| term != "dumb");
        let colour = wanted && path.is_none() && io::stdout().is_terminal();
        let mut output =
            Self { writer: BufWriter::new(writer), draft, format, charset, standalone, colour };
        if format == Format::Latex {
            output.raw(if standalone { latex::BEGIN_DOCUMENT } else { latex::NEEDS })?;
        }
        Ok(output)
    }

    pub(crate) fn is_text(&self) -> bool {
        self.format == Format::Text
    }

    /// Writes what is already fit for its format.
    pub(crate) fn raw(&mut self, text: &str) -> Result<()> {
        Ok(self.writer.write_all(text.as_bytes())?)
    }

    pub(crate) fn writer(&mut self) -> &mut dyn Write {
        &mut self.writer
    }

    /// Writes a line for people. The other formats hold data alone, so they skip it.
    pub(crate) fn line(&mut self, text: impl Display) -> Result<()> {
        if self.is_text() {
            writeln!(self.writer, "{}", self.charset.apply(&text.to_string()))?;
        }
        Ok(())
    }

    pub(crate) fn toned(&mut self, tone: Tone, text: impl Display) -> Result<()> {
        if !(self.colour && self.is_text()) {
            return self.line(text);
        }
        let code = match tone {
            Tone::Good => "32",
            Tone::Bad => "31",
            Tone::Heading => "1",
        };
        Ok(writeln!(self.writer, "\x1b[{code}m{}\x1b[0m", self.charset.apply(&text.to_string()))?)
    }

    /// Writes a line of JSON, if that is the format.
    pub(crate) fn json(&mut self, value: impl FnOnce() -> serde_json::Value) -> Result<()> {
        if self.format == Format::Json {
            writeln!(self.writer, "{}", self.charset.json(value().to_string()))?;
        }
        Ok(())
    }

    /// Writes a table, if the format has tables.
    pub(crate) fn table(&mut self, table: &Table) -> Result<()> {
        match self.format {
            Format::Text => {
                let mut lines = table.text(self.charset);
                lines.next().map_or(Ok(()), |heading| self.toned(Tone::Heading, heading))?;
                lines.try_for_each(|line| self.line(line))
            }
            Format::Csv => self.raw(&table.csv()),
            Format::Markdown => self.raw(&table.markdown()),
            Format::Latex => self.raw(&table.latex()),
            Format::Json | Format::Brackets | Format::Svg | Format::Dot => Ok(()),
        }
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        Ok(self.writer.flush()?)
    }

    /// Ends the output, and passes the command's status on.
    pub(crate) fn finish(mut self, status: Status) -> Result {
        if self.format == Format::Latex && self.standalone {
            self.raw(latex::END_DOCUMENT)?;
        }
        self.flush()?;
        drop(self.writer);
        if let Some((draft, path)) = self.draft {
            draft.persist(path).map_err(|failure| failure.error)?;
        }
        Ok(status)
    }
}

type Sink = (Box<dyn Write>, Option<(TempPath, PathBuf)>);

fn create(path: &Path) -> io::Result<Sink> {
    let existing = path.metadata().ok();
    // A device or a pipe cannot be replaced, and has nothing to lose.
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok((Box::new(File::options().write(true).open(path)?), None));
    }
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(Path::new("."));
    let (file, draft) = tempfile::Builder::new()
        .prefix(".spinal-")
        .make_in(folder, |draft| File::create_new(draft))?
        .into_parts();
    existing.map_or(Ok(()), |existing| file.set_permissions(existing.permissions()))?;
    Ok((Box::new(file), Some((draft, target))))
}
