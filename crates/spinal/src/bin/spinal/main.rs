//! The `spinal` command: it reads flags, calls the library and prints.

mod arguments;
mod commands;
mod failure;
mod guard;
mod output;
mod progress;
mod shared;

use std::process::ExitCode;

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
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    shared: Shared,
}

fn main() -> ExitCode {
    let Cli { command, shared } = Cli::parse();
    guard::exit_if_allocation_fails();
    let status = match shared.progress.showing(|| command.run(&shared)) {
        Ok(status) => status,
        Err(failure) if failure.is_closed_pipe() => Status::Yes,
        Err(failure) => {
            shared.tell(&failure);
            failure.status()
        }
    };
    ExitCode::from(status.code())
}
