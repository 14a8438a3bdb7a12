//! What the page asks, as `web/types.d.ts` also states it.
//!
//! A question holds all that its answer depends on, so a new worker can answer any. The answer is
//! lines of JSON, of which the last may be `{"absent": why there is no more}`.

use serde::{Deserialize, Serialize};

#[derive(Deserialize, Serialize)]
pub(crate) struct Question {
    pub(crate) texts: Texts,
    #[serde(default)]
    pub(crate) switches: Switches,
    pub(crate) input: Option<Input>,
    #[serde(flatten)]
    pub(crate) wanted: Wanted,
}

#[derive(Clone, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Texts {
    /// Its ending may tell the format. It is never a path.
    pub(crate) name: String,
    /// Whether the grammar stands for the user's file, and so has its options and includes.
    pub(crate) own: bool,
    /// None for the user's file, if that cannot be edited.
    pub(crate) grammar: Option<String>,
    pub(crate) schema: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Switches {
    pub(crate) reduce: bool,
    pub(crate) restrict: bool,
    pub(crate) no_features: bool,
    pub(crate) tagged: bool,
}

#[derive(Clone, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Input {
    /// A line of a test file.
    Sentence(String),
    Pattern(String),
}

#[derive(Deserialize, Serialize)]
#[serde(tag = "wanted", rename_all = "snake_case")]
pub(crate) enum Wanted {
    /// The faults of the texts, and then a line for each of the sentences, or for a pattern.
    Check {
        sentences: String,
    },
    /// A line for `auto`, which explains a rejection, and then one for each strategy.
    Runs {
        strategies: Vec<String>,
    },
    Chart {
        strategy: String,
    },
    Cell {
        strategy: String,
        cell: [usize; 2],
        item: Option<usize>,
    },
    /// From the table of `other`, under the texts of `before` if there are any, to that of `strategy`.
    Changes {
        strategy: String,
        other: String,
        before: Option<Texts>,
    },
    /// A `bare` one shows no features.
    Tree {
        number: usize,
        #[serde(default)]
        bare: bool,
    },
    Run {
        strategy: String,
    },
    Prefix {
        strategies: Vec<String>,
    },
    Facts,
    Surprisal,
    /// Some short sentences of the grammar.
    Sentences,
    Report {
        strategies: Vec<String>,
    },
}

impl Wanted {
    pub(crate) const LANES: usize = 3;

    /// The page has one question open in each lane, so that a slow grid holds up no view, and
    /// neither holds up the editor's faults.
    pub(crate) fn lane(&self) -> usize {
        match self {
            Self::Check { .. } | Self::Sentences => 0,
            Self::Runs { .. } | Self::Report { .. } => 1,
            _ => 2,
        }
    }
}

/// What a worker is told before any question.
#[derive(Default, Deserialize, Serialize)]
pub(crate) struct Briefing {
    /// Whether it loads the user's grammar from the disk, since that cannot be edited.
    pub(crate) is_fixed: bool,
    /// The files that the user's grammar named when the server started, each with its text.
    pub(crate) included: Vec<(String, String)>,
}
