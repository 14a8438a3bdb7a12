//! The commands about spinal itself: its strategies, its examples and its shell completions.

use clap::{Args, CommandFactory};
use serde_json::json;
use spinal_lab::{DEFAULT_STRATEGY, Strategy};

use crate::failure::{Result, Status, usage};
use crate::gallery;
use crate::output::Format;
use crate::render::Table;
use crate::shared::Shared;

/// List the built-in strategies
#[derive(Args)]
#[command(after_help = "Example:\n  spinal strategies")]
pub(crate) struct Strategies;

impl Strategies {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(Format::TABULAR, &[])?;
        let mut table = Table::new(&["strategy", "machine", "groups"]);
        for strategy in Strategy::built_in() {
            output.json(|| json!({"strategy": strategy.name(), "groups": strategy.groups()}))?;
            table.push([
                strategy.name().into(),
                strategy.description(),
                strategy.groups().join(", "),
            ]);
        }
        output.table(&table)?;
        output.line(format!(
            "\nThe default is {DEFAULT_STRATEGY}. `spinal examples FILE` prints a schema file."
        ))?;
        output.finish(Status::Yes)
    }
}

/// List the built-in grammars, test files and schemata, or print one
#[derive(Args)]
#[command(
    after_help = "Examples:\n  spinal examples\n  spinal examples english.tag -o english.tag"
)]
pub(crate) struct Examples {
    /// The file to print; a grammar's name needs no ending
    name: Option<String>,
}

impl Examples {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output =
            shared.open(if self.name.is_some() { &[] } else { Format::TABULAR }, &[])?;
        if let Some(name) = &self.name {
            let fits = |file: &str| {
                file == name
                    || file
                        .rsplit_once('.')
                        .is_some_and(|(stem, ending)| stem == name && ending != "txt")
            };
            let Some((_, text)) = gallery::files().find(|(file, _)| fits(file)) else {
                return usage(format!(
                    "there is no example {name:?}; `spinal examples` lists them"
                ));
            };
            output.raw(text)?;
            return output.finish(Status::Yes);
        }
        let mut table = Table::new(&["name", "what it is"]);
        for (name, text) in gallery::files() {
            let first_line =
                text.lines().next().unwrap_or_default().trim_start_matches(['#', '/', ' ']);
            let about =
                if name.ends_with(".txt") { "Sentences for `spinal test`." } else { first_line };
            output.json(|| json!({"name": name, "description": about}))?;
            table.push([name.to_string(), about.into()]);
        }
        output.table(&table)?;
        output.finish(Status::Yes)
    }
}

/// Print a script that makes a shell complete spinal's commands and flags
#[derive(Args)]
#[command(after_help = "Example:\n  spinal completions bash -o spinal.bash")]
pub(crate) struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let (mut output, mut script) = (shared.open(&[], &[])?, Vec::new());
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "spinal", &mut script);
        output.raw(&String::from_utf8_lossy(&script))?;
        output.finish(Status::Yes)
    }
}
