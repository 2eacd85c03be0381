//! How the command was given, and the words by which a job on a cluster repeats it.

use std::ffi::OsString;

use clap::ArgMatches;

use crate::error::{Error, Result};
use crate::study::slurm::JobCommand;

pub(super) struct Invocation<'a> {
    /// The words that start morasim.
    pub program: &'a [OsString],
    pub arguments: &'a [OsString],
    /// Of the subcommand.
    pub matches: &'a ArgMatches,
}

impl Invocation<'_> {
    /// This sweep, without its options for Slurm.
    pub fn job_command(&self) -> Result<JobCommand> {
        let Self { program, arguments, .. } = self;
        if program.is_empty() {
            return Err(Error::failure(
                "morasim cannot find its own file, which the jobs must run",
            ));
        }
        let as_text = |words: &[OsString]| -> Result<Vec<String>> {
            let refusal =
                |word| Error::input(format!("{word:?} is not Unicode, as a job script must be"));
            words.iter().map(|word| word.clone().into_string().map_err(refusal)).collect()
        };
        let (mut head, mut words) = (as_text(program)?, as_text(arguments)?.into_iter().peekable());
        head.extend(words.by_ref().take_while(|word| word != "sweep").chain(["sweep".into()]));
        let mut tail = Vec::new();
        while let Some(word) = words.next() {
            match word.split('=').next() {
                Some("--slurm" | "--sbatch") => {
                    words.next_if(|_| !word.contains('='));
                    // A bare word here is the scenario. Left in place, the option before would take it.
                    head.extend(words.next_if(|next| !next.starts_with('-')));
                }
                Some("--") => tail.extend([word].into_iter().chain(words.by_ref())),
                _ => tail.push(word),
            }
        }
        Ok(JobCommand { head, tail })
    }
}
