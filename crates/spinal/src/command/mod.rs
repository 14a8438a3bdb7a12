//! The `spinal` command: it reads flags, calls the library and prints.

pub(crate) mod arguments;
pub(crate) mod commands;
pub(crate) mod failure;
pub(crate) mod guard;
mod help;
pub(crate) mod lattices;
pub(crate) mod output;
pub(crate) mod progress;
pub(crate) mod shared;

use std::ffi::OsString;
use std::io::Write;

use clap::Parser;

use commands::Command;
use failure::Status;
use shared::Shared;

/// A workbench for parsing tree-adjoining languages
///
/// Exit codes: 0 the answer is yes, 1 it is no, 2 bad usage or a bad file, 3 a limit was reached.
#[derive(Parser)]
#[command(
    name = "spinal",
    version,
    max_term_width = 100,
    after_help = "Start here:
  spinal examples anbncndn.lig -o anbncndn.lig
  spinal compare anbncndn.lig \"a a b b c c d d\""
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    shared: Shared,
}

/// Runs the command with these `arguments`, of which the first is its name, and gives its exit code.
///
/// This is the `main` of a program that ships the command: it may set signal handlers, and may end
/// the process.
///
/// ```
/// assert_eq!(spinal::command::run(["spinal", "strategies"].map(Into::into).into()), 0);
/// ```
pub fn run(arguments: Vec<OsString>) -> u8 {
    let Cli { command, shared } = help::parse(arguments);
    guard::exit_if_allocation_fails();
    let status = match shared.progress.showing(|| command.run(&shared)) {
        Ok(status) => status,
        Err(failure) if failure.is_closed_pipe() => Status::Yes,
        Err(failure) => {
            shared.tell(&failure);
            failure.status()
        }
    };
    // Only a program whose `main` is in Rust does this by itself.
    let _ = std::io::stdout().flush();
    status.code()
}
