//! One module for each command. Each has its arguments, its help and a `run`.

mod about;
mod check;
mod compare;
mod compile;
mod convert;
mod diff;
mod generate;
mod growth;
mod lr;
mod parse;
pub(crate) mod prefix;
mod report;
mod serve;
mod snapshot;
mod surprisal;
mod table;
mod test;
mod trace;
mod train;
mod watch;

use clap::Subcommand;

use crate::failure::Result;
use crate::shared::Shared;

#[derive(Subcommand)]
pub(crate) enum Command {
    Check(check::Check),
    Compile(compile::Compile),
    Parse(parse::Parse),
    Compare(compare::Compare),
    Test(test::Test),
    Table(table::ShowTable),
    Trace(trace::ShowTrace),
    Snapshot(snapshot::TakeSnapshot),
    Diff(diff::ShowDiff),
    Prefix(prefix::Prefix),
    Surprisal(surprisal::ShowSurprisal),
    Generate(generate::Generate),
    Train(train::Train),
    Growth(growth::MeasureGrowth),
    Convert(convert::Convert),
    Lr(lr::Lr),
    Report(report::Report),
    Serve(serve::Serve),
    Strategies(about::Strategies),
    Examples(about::Examples),
    Completions(about::Completions),
}

impl Command {
    pub(crate) fn run(&self, shared: &Shared) -> Result {
        match self {
            Self::Check(command) => command.run(shared),
            Self::Compile(command) => command.run(shared),
            Self::Parse(command) => command.run(shared),
            Self::Compare(command) => command.run(shared),
            Self::Test(command) => command.run(shared),
            Self::Table(command) => command.run(shared),
            Self::Trace(command) => command.run(shared),
            Self::Snapshot(command) => command.run(shared),
            Self::Diff(command) => command.run(shared),
            Self::Prefix(command) => command.run(shared),
            Self::Surprisal(command) => command.run(shared),
            Self::Generate(command) => command.run(shared),
            Self::Train(command) => command.run(shared),
            Self::Growth(command) => command.run(shared),
            Self::Convert(command) => command.run(shared),
            Self::Lr(command) => command.run(shared),
            Self::Report(command) => command.run(shared),
            Self::Serve(command) => command.run(shared),
            Self::Strategies(command) => command.run(shared),
            Self::Examples(command) => command.run(shared),
            Self::Completions(command) => command.run(shared),
        }
    }
}
