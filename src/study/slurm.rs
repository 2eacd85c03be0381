//! Submits a sweep's shards to Slurm as a job array, with a job that merges them.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::error::{Error, Result};
use crate::results::staged::{create_folder, write_atomically};
use crate::shell::quoted;

/// Slurm's own default for `MaxArraySize`.
const USUAL_ARRAY_LIMIT: u64 = 1001;

pub(crate) struct Submission<'a> {
    /// The program, and the arguments that make the whole sweep without Slurm.
    pub command: Vec<String>,
    /// Whether the command leaves the number of threads open.
    pub sets_threads: bool,
    pub folder: &'a Path,
    pub shards: u64,
    pub sbatch_options: &'a [String],
}

pub(crate) struct Submitted {
    pub shards: u64,
    pub array_job: String,
    pub merge_job: String,
    pub logs: PathBuf,
}

impl Submission<'_> {
    pub fn submit(&self) -> Result<Submitted> {
        let limit = array_limit(
            &run(Command::new("scontrol").args(["show", "config"])).unwrap_or_default(),
        );
        if self.shards > limit {
            tracing::warn!(
                "this cluster's job arrays hold at most {limit} tasks (MaxArraySize), so the sweep has that many shards"
            );
        }
        let shards = self.shards.min(limit).max(1);
        let logs = self.folder.join("slurm");
        create_folder(&logs)?;
        let logs = logs.canonicalize().map_err(|error| Error::writing(&logs, &error))?;

        let shard = format!(" --shard \"$SLURM_ARRAY_TASK_ID/{shards}\"");
        let array_job =
            self.sbatch(&logs, "shard", "%A_%a", &shard, &format!("--array=0-{}", shards - 1))?;
        // After any outcome: the merge makes what a failed shard has left undone.
        let dependency = format!("--dependency=afterany:{array_job}");
        let remedy = format!(
            "the shards run as job {array_job}; when they end, merge them by this command without --slurm"
        );
        let merge_job = self
            .sbatch(&logs, "merge", "%j", "", &dependency)
            .map_err(|error| error.remedy(remedy))?;
        Ok(Submitted { shards, array_job, merge_job, logs })
    }

    /// Writes a script, submits it, and gives the job's id.
    fn sbatch(
        &self,
        logs: &Path,
        role: &str,
        log_id: &str,
        arguments: &str,
        binding_option: &str,
    ) -> Result<String> {
        let script = logs.join(format!("{role}.sh"));
        write_atomically(&script, self.script(arguments)?.as_bytes())?;
        let log = log_pattern(logs, &format!("{role}-{log_id}.log"));
        // Later options win: the user's may replace the name and the log, but not what ties the jobs together.
        let mut sbatch = Command::new("sbatch");
        sbatch
            .args([format!("--job-name=morasim-{role}"), format!("--output={log}")])
            .args(self.sbatch_options);
        let answer = run(sbatch.args(["--parsable", binding_option]).arg(&script))?;
        let id = answer
            .lines()
            .filter_map(|line| line.split(';').next()?.trim().parse::<u64>().ok())
            .next_back();
        id.map(|id| id.to_string()).ok_or_else(|| {
            Error::failure(format!("sbatch gave no job id, but {:?}", answer.trim()))
        })
    }

    fn script(&self, arguments: &str) -> Result<String> {
        let here = std::env::current_dir()
            .map_err(|error| Error::failure(format!("the working folder is unknown: {error}")))?;
        let words: Vec<_> = self.command.iter().map(|word| quoted(word)).collect();
        let threads =
            if self.sets_threads { " --threads \"${SLURM_CPUS_ON_NODE:-1}\"" } else { "" };
        Ok(format!(
            "#!/bin/sh\ncd {} || exit 1\nexec {}{threads}{arguments}\n",
            quoted(&here.to_string_lossy()),
            words.join(" ")
        ))
    }
}

/// Slurm expands `%` in the whole path. With a backslash in it, it expands nothing and drops one of each pair.
fn log_pattern(folder: &Path, name: &str) -> String {
    let folder = folder.to_string_lossy();
    let folder =
        if folder.contains('\\') { folder.replace('\\', r"\\") } else { folder.replace('%', "%%") };
    format!("{folder}/{name}")
}

/// The most tasks in an array that starts at 0, from what `scontrol show config` printed.
fn array_limit(config: &str) -> u64 {
    let number_after = |key: &str| {
        let value = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        value.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u64>().ok()
    };
    number_after("MaxArraySize")
        .unwrap_or(USUAL_ARRAY_LIMIT)
        .min(number_after("max_array_tasks").unwrap_or(u64::MAX))
}

fn run(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command.output().map_err(|error| {
        Error::failure(format!("{program} cannot be run: {error}"))
            .remedy("submit from a node of the cluster, or leave out --slurm")
    })?;
    if !output.status.success() {
        return Err(Error::failure(format!(
            "{program} refused: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        ))
        .remedy("pass what the cluster wants with --sbatch, such as --sbatch=--partition=short"));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_array_limit_is_the_clusters_or_else_slurms_default() {
        assert_eq!(array_limit(""), 1001);
        assert_eq!(
            array_limit("MailProg = x\nMaxArraySize            = 40001\nMaxJobCount = 9"),
            40001
        );
        assert_eq!(
            array_limit(
                "MaxArraySize = 40001\nSchedulerParameters = bf_continue,max_array_tasks=500,x"
            ),
            500
        );
    }
}
