//! The commands about spinal itself: its strategies, its examples and its shell completions.

use std::io::Write;

use clap::{Args, CommandFactory};
use spinal::render::Format;
use spinal::{Example, Strategy};

use crate::arguments::USUAL;
use crate::failure::{Result, Status, usage};
use crate::shared::Shared;

/// These commands accept the shared flags, which have little to do with them.
const WITHOUT_FLAGS: &str = "{about}\n\n{usage-heading} {usage}\n\n{positionals}{after-help}";

/// List the built-in strategies
#[derive(Args)]
#[command(
    help_template = "{about}\n\n{usage-heading} {usage}{after-help}",
    after_help = "Example:\n  spinal strategies"
)]
pub(crate) struct Strategies;

impl Strategies {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(Format::TABULAR, &[])?;
        output.print(Strategy::built_in())?;
        output.line(format!(
            "\nThe default is {USUAL}. `spinal examples FILE` prints a schema file."
        ))?;
        output.finish(Status::Yes)
    }
}

/// List the built-in grammars, test files and schemata, or print one
#[derive(Args)]
#[command(help_template = WITHOUT_FLAGS, after_help = "Examples:\n  spinal examples\n  spinal examples english.tag -o english.tag")]
pub(crate) struct Examples {
    /// The file to print; a grammar's name needs no ending
    name: Option<String>,
}

impl Examples {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let Some(name) = &self.name else {
            let mut output = shared.open(Format::TABULAR, &[])?;
            Example::all().try_for_each(|example| output.json(&example))?;
            let rows =
                Example::all().map(|example| vec![example.name.into(), example.description.into()]);
            output.grid(&["name", "what it is"], rows)?;
            return output.finish(Status::Yes);
        };
        let output = shared.open(&[Format::Text], &[])?;
        let Some(example) = Example::named(name) else {
            return usage(format!("there is no example {name:?}; `spinal examples` lists them"));
        };
        output.bytes()?.write_all(example.text.as_bytes())?;
        output.finish(Status::Yes)
    }
}

/// Print a script that makes a shell complete spinal's commands and flags
#[derive(Args)]
#[command(help_template = WITHOUT_FLAGS, after_help = "Example:\n  spinal completions bash -o spinal.bash")]
pub(crate) struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let (output, mut script) = (shared.open(&[Format::Text], &[])?, Vec::new());
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "spinal", &mut script);
        output.bytes()?.write_all(&script)?;
        output.finish(Status::Yes)
    }
}
