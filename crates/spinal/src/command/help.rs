//! The commands in groups, for `spinal --help`. Clap itself lists them under one heading.

use std::ffi::OsString;
use std::fmt::Write;

use clap::builder::StyledStr;
use clap::{Command, CommandFactory, FromArgMatches};

use super::Cli;

/// A command that is named in none joins the last.
const GROUPS: [(&str, &[&str]); 6] = [
    ("See it all", &["serve", "report"]),
    ("Work on a grammar", &["check", "parse", "test", "generate", "convert"]),
    ("Use weights", &["surprisal", "train"]),
    ("Look inside a strategy", &["compile", "table", "trace", "lr"]),
    ("Run experiments", &["compare", "diff", "snapshot", "prefix", "growth"]),
    ("About spinal", &["strategies", "examples", "completions"]),
];

pub(super) fn parse(arguments: Vec<OsString>) -> Cli {
    let plain = Cli::command();
    let grouped = listing(&plain);
    // Hidden commands are still suggested and run; completions are made from the plain ones.
    let mut command = plain
        .mut_subcommands(|command| command.hide(true))
        .override_usage("spinal [OPTIONS] <COMMAND>")
        .before_help(grouped)
        .help_template(
            "{about-with-newline}\n{usage-heading} {usage}\n\n{before-help}{all-args}{after-help}",
        );
    let matches = command.try_get_matches_from_mut(arguments).unwrap_or_else(|error| error.exit());
    Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.format(&mut command).exit())
}

fn listing(all: &Command) -> StyledStr {
    let place = |command: &Command| {
        let mut places = GROUPS.iter().enumerate().filter_map(|(group, (_, names))| {
            Some((group, names.iter().position(|name| *name == command.get_name())?))
        });
        places.next().unwrap_or((GROUPS.len() - 1, usize::MAX))
    };
    let mut commands: Vec<_> = all.get_subcommands().collect();
    commands.sort_by_key(|command| place(command));
    let width = commands.iter().map(|command| command.get_name().len()).max().unwrap_or(0);
    let (header, literal) = (all.get_styles().get_header(), all.get_styles().get_literal());
    let mut text = String::new();
    for group in commands.chunk_by(|one, other| place(one).0 == place(other).0) {
        let _ = writeln!(text, "\n{header}{}:{header:#}", GROUPS[place(group[0]).0].0);
        for command in group {
            let (name, about) =
                (command.get_name(), command.get_about().cloned().unwrap_or_default());
            let _ = writeln!(text, "  {literal}{name:width$}{literal:#}  {about}");
        }
    }
    text.trim_matches('\n').to_owned().into()
}
