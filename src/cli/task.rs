//! A command line as work for another front end, which so shares its options and its messages.

use std::ffi::OsString;

use super::{Command, parse_arguments};
use crate::error::{Error, Result};
use crate::scenario::Scenario;
use crate::study::{Shard, SingleRun, Sweep};

/// What a command line asks for, not yet begun.
#[non_exhaustive]
pub enum Task {
    /// Of `run` or `replay`.
    Run(SingleRun<'static>),
    /// Of `sweep`, with its `--shard`.
    Sweep(Sweep<'static>, Option<Shard>),
    /// Of `inspect`: the scenario to give to [`inspect`](crate::study::inspect).
    Inspect(Scenario),
}

impl Task {
    /// Reads the words after `morasim`. Options that only say what is printed are passed over.
    ///
    /// # Errors
    /// With the command line's message, if an option or the scenario is not sound.
    /// Also for any other command, and for `--slurm`.
    pub fn parse(arguments: &[OsString]) -> Result<Self> {
        let (parsed, matches) =
            parse_arguments(arguments).map_err(|usage| without_usage(&usage))?;
        let matches = matches.subcommand().map_or(&matches, |(_, matches)| matches);
        match parsed.command {
            Command::Run(arguments) => arguments.single_run(matches).map(Self::Run),
            Command::Replay(arguments) => arguments.single_run(matches).map(Self::Run),
            Command::Sweep(arguments) => {
                Ok(Self::Sweep(arguments.sweep(matches)?, arguments.local_shard()?))
            }
            Command::Inspect(arguments) => arguments.scenario().map(Self::Inspect),
            _ => Err(Error::input("only run, replay, sweep and inspect make a task")),
        }
    }
}

/// What is wrong, without the lines that point to `--help`.
fn without_usage(usage: &clap::Error) -> Error {
    let text = usage.render().to_string();
    let is_cause = |part: &&str| !part.starts_with("Usage:") && !part.starts_with("For more");
    let cause: Vec<_> = text.trim_start_matches("error: ").split("\n\n").filter(is_cause).collect();
    Error::input(cause.join("\n").trim_end())
}
