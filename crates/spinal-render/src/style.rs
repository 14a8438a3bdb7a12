//! How results are to look.

use std::fmt;
use std::str::FromStr;

use spinal_lab::Error;

use crate::charset::Charset;

/// A way to write results down.
///
/// ```
/// # mod spinal { pub use {spinal_lab::*, spinal_render as render}; }
/// use spinal::render::Format;
///
/// assert_eq!("latex".parse::<Format>()?, Format::Latex);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For people.
    #[default]
    Text,
    /// One object a line.
    Json,
    /// A table for a spreadsheet.
    Csv,
    /// A table.
    Markdown,
    /// A `longtable`, or trees for the `forest` package.
    Latex,
    /// Trees that NLTK reads.
    Brackets,
    /// Trees or plots.
    Svg,
    /// Trees or states for Graphviz.
    Dot,
    /// A page.
    Html,
    /// Dependencies in the CoNLL-U format.
    Conllu,
}

impl Format {
    pub(crate) const PLAIN: &[Self] = &[Self::Text, Self::Json];
    /// The formats of a table.
    pub const TABULAR: &[Self] = &[Self::Text, Self::Json, Self::Csv, Self::Markdown, Self::Latex];
    const NAMES: [(&str, Self); 13] = [
        ("text", Self::Text),
        ("json", Self::Json),
        ("csv", Self::Csv),
        ("markdown", Self::Markdown),
        ("latex", Self::Latex),
        ("brackets", Self::Brackets),
        ("svg", Self::Svg),
        ("dot", Self::Dot),
        ("html", Self::Html),
        ("conllu", Self::Conllu),
        ("md", Self::Markdown),
        ("forest", Self::Latex),
        ("tex", Self::Latex),
    ];

    /// Every name that is read as a format.
    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::NAMES.iter().map(|&(name, _)| name)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .pad(Self::NAMES.iter().find(|(_, format)| format == self).map_or("", |named| named.0))
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::NAMES.iter().find(|(name, _)| *name == text);
        found.map(|&(_, format)| format).ok_or_else(|| Error::no_such_format(text.into()))
    }
}

/// Which trees of a derivation are shown, where it has several.
///
/// ```
/// # mod spinal { pub use {spinal_lab::*, spinal_render as render}; }
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// use spinal::render::{Format, Style, TreeView, to_string};
///
/// let grammar = Grammar::from_text(r#"alpha = (S "a")  beta = (S "b" S*)"#)?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new().trees(1))?;
/// let style = Style::new(Format::Brackets).view(TreeView::Derivation);
/// assert!(to_string(&parser.parse("b a")?.trees()[0], &style)?.starts_with("(alpha"));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TreeView {
    /// The tree over the words.
    Derived,
    /// Which elementary tree went where.
    Derivation,
    /// That, and then the tree over the words.
    Both,
    /// Arcs between the words, for a grammar with a lexicon.
    Dependencies,
    /// Both trees, and then the arcs if there are any.
    All,
}

/// A place where a client can say what its user may do, such as which of its flags to give.
///
/// ```
/// # mod spinal { pub use {spinal_lab::*, spinal_render as render}; }
/// # use spinal::{Strategy};
/// use spinal::render::{Hint, Style};
///
/// let style = Style::default().hints(|hint| matches!(hint, Hint::Error(_)).then(|| "see the menu".into()));
/// assert!(style.explain(&Strategy::named("fastest").unwrap_err()).ends_with("(see the menu)"));
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Hint<'a> {
    /// A list was cut short, which [`Style::verbose`] prevents.
    CutShort,
    /// The grammar has a dead stack, which reduction removes.
    DeadStack,
    /// Only some features are shown, which [`Style::features`] changes.
    FewFeatures,
    /// A lattice has more sentences than were listed.
    MoreMatches,
    /// A rejected sentence parses from this symbol, which is not the one guessed to be the start.
    OtherStart(&'a str),
    /// A limit was reached, or something else went wrong.
    Error(&'a Error),
}

/// The choices of a [`Printer`](crate::Printer).
///
/// ```
/// # mod spinal { pub use {spinal_lab::*, spinal_render as render}; }
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// use spinal::render::{Format, Style, to_string};
///
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new().trees(1))?;
/// # let tree = parser.parse("a b")?.trees()[0].clone();
/// assert!(to_string(&tree, &Style::new(Format::Text).ascii(true))?.is_ascii());
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Style {
    pub(crate) format: Format,
    pub(crate) charset: Charset,
    pub(crate) colour: bool,
    pub(crate) markup: bool,
    pub(crate) most_rows: Option<usize>,
    pub(crate) standalone: bool,
    pub(crate) verbose: bool,
    pub(crate) times: bool,
    pub(crate) rules: bool,
    pub(crate) view: Option<TreeView>,
    pub(crate) features: Option<Vec<String>>,
    pub(crate) hints: Option<fn(Hint) -> Option<String>>,
}

impl Style {
    /// Unicode without colour, in this format.
    pub fn new(format: Format) -> Self {
        Self { format, ..Self::default() }
    }

    /// Whether text, grammars and JSON use only ASCII.
    #[must_use]
    pub fn ascii(self, ascii: bool) -> Self {
        Self { charset: if ascii { Charset::Ascii } else { Charset::Unicode }, ..self }
    }

    /// Whether text has a terminal's colours.
    #[must_use]
    pub fn colour(self, colour: bool) -> Self {
        Self { colour, ..self }
    }

    /// Whether text is set as a fragment of HTML, with real tables and pictures, as for a notebook.
    #[must_use]
    pub fn markup(self, markup: bool) -> Self {
        Self { markup, ..self }
    }

    /// Has text show only the first `most` rows of a table, and say that there are more.
    #[must_use]
    pub fn most_rows(self, most: usize) -> Self {
        Self { most_rows: Some(most), ..self }
    }

    /// Whether LaTeX is a whole document.
    #[must_use]
    pub fn standalone(self, standalone: bool) -> Self {
        Self { standalone, ..self }
    }

    /// Whether to show what is otherwise summed up or cut short.
    #[must_use]
    pub fn verbose(self, verbose: bool) -> Self {
        Self { verbose, ..self }
    }

    /// Whether JSON has times, without which it is the same on every run.
    #[must_use]
    pub fn times(self, times: bool) -> Self {
        Self { times, ..self }
    }

    /// Whether a run shows the work of each rule.
    #[must_use]
    pub fn rules(self, rules: bool) -> Self {
        Self { rules, ..self }
    }

    /// Which trees to show, in place of all in text and the derived one elsewhere.
    #[must_use]
    pub fn view(self, view: TreeView) -> Self {
        Self { view: Some(view), ..self }
    }

    /// Shows only these features of trees, in place of a few in text and all elsewhere. `agr` stands
    /// for `agr.num` too, and the empty name for all.
    #[must_use]
    pub fn features(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { features: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// Has `advice` add the client's own words, which appear in parentheses.
    #[must_use]
    pub fn hints(self, advice: fn(Hint) -> Option<String>) -> Self {
        Self { hints: Some(advice), ..self }
    }

    /// The text of an error, with the client's hint.
    pub fn explain(&self, error: &Error) -> String {
        format!("{error}{}", self.hint(Hint::Error(error)))
    }

    pub(crate) fn hint(&self, hint: Hint) -> String {
        self.hints
            .and_then(|advice| advice(hint))
            .map(|words| format!(" ({words})"))
            .unwrap_or_default()
    }

    /// The bound on a list that being verbose lifts.
    pub(crate) fn most(&self, usual: usize) -> usize {
        if self.verbose { usize::MAX } else { usual }
    }

    /// `and 3 more`, if `all` are more than `shown`.
    pub(crate) fn more(&self, all: usize, shown: usize) -> Option<String> {
        (all > shown).then(|| format!("and {} more{}", all - shown, self.hint(Hint::CutShort)))
    }

    /// Names with commas between them; past `usual`, only how many more there are.
    pub(crate) fn list(&self, names: &[String], usual: usize) -> String {
        let shown = &names[..names.len().min(self.most(usual))];
        shown
            .iter()
            .cloned()
            .chain(self.more(names.len(), shown.len()))
            .collect::<Vec<_>>()
            .join(", ")
    }
}
