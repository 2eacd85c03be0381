//! Submits a sweep's shards to Slurm as a job array, with a job that merges them.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::error::{Error, Result};
use crate::results::staged::{StagedFile, create_folder};
use crate::results::{Stale, replace_files};
use crate::shell::quoted;

/// Slurm's own default for `MaxArraySize`.
const USUAL_ARRAY_LIMIT: u64 = 1001;

/// The words that make the whole sweep without Slurm. A job's own options go between the two parts.
pub(crate) struct JobCommand {
    pub head: Vec<String>,
    pub tail: Vec<String>,
}

pub(crate) struct Submission<'a> {
    pub command: JobCommand,
    /// Whether the command leaves the number of threads open.
    pub sets_threads: bool,
    pub folder: &'a Path,
    pub shards: u64,
    pub sbatch_options: &'a [String],
}

pub(crate) struct Submitted {
    pub shards: u64,
    pub array: SlurmJob,
    pub merge: SlurmJob,
    pub logs: PathBuf,
}

pub(crate) struct SlurmJob {
    pub id: u64,
    /// Slurm names it where there are several.
    cluster: Option<String>,
}

impl SlurmJob {
    /// From a line of `sbatch --parsable`.
    fn parse(line: &str) -> Option<Self> {
        let (id, cluster) = line.trim().split_once(';').unwrap_or((line.trim(), ""));
        Some(Self {
            id: id.parse().ok()?,
            cluster: (!cluster.is_empty()).then(|| cluster.to_owned()),
        })
    }

    pub fn on_cluster(&self) -> String {
        self.cluster.as_ref().map_or(String::new(), |name| format!(", on the cluster {name}"))
    }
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
        let staged =
            |name, options| StagedFile::holding(&logs.join(name), self.script(options)?.as_bytes());
        let scripts = vec![staged("shard.sh", &shard)?, staged("merge.sh", "")?];
        replace_files(&logs, scripts, Stale::Everything)?;

        let (mut options, users_array) = without_array(self.sbatch_options);
        let tasks = format!("--array={}", array_tasks(shards, users_array.as_deref()));
        let array = sbatch(&logs, "shard", "%A_%a", &[&options[..], &[tasks]].concat())?;
        // After any outcome: the merge makes what a failed shard has left undone.
        options.push(format!("--dependency=afterany:{}", array.id));
        // An id holds only on its own cluster.
        options.extend(array.cluster.iter().map(|name| format!("--clusters={name}")));
        let remedy = format!(
            "the shards run as job {}{}; when they end, merge them by this command without --slurm",
            array.id,
            array.on_cluster()
        );
        let merge = sbatch(&logs, "merge", "%j", &options).map_err(|error| error.remedy(remedy))?;
        Ok(Submitted { shards, array, merge, logs })
    }

    fn script(&self, options: &str) -> Result<String> {
        let here = std::env::current_dir()
            .map_err(|error| Error::failure(format!("the working folder is unknown: {error}")))?;
        let [head, tail] = [&self.command.head, &self.command.tail]
            .map(|words| words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" "));
        let threads =
            if self.sets_threads { " --threads \"${SLURM_CPUS_ON_NODE:-1}\"" } else { "" };
        let here = here.to_string_lossy();
        Ok(format!(
            "#!/bin/sh\ncd {} || exit 1\nexec {head}{threads}{options} {tail}\n",
            quoted(&here)
        ))
    }
}

/// Submits the script of this role.
fn sbatch(logs: &Path, role: &str, log_id: &str, options: &[String]) -> Result<SlurmJob> {
    let log = log_pattern(logs, &format!("{role}-{log_id}.log"));
    // Later options win: the user's may replace the name and the log, but not what ties the jobs together.
    let mut sbatch = Command::new("sbatch");
    sbatch.args([format!("--job-name=morasim-{role}"), format!("--output={log}")]).args(options);
    sbatch.env_remove("SBATCH_ARRAY_INX").arg("--parsable").arg(logs.join(format!("{role}.sh")));
    let answer = run(&mut sbatch)?;
    (answer.lines().rev().find_map(SlurmJob::parse))
        .ok_or_else(|| Error::failure(format!("sbatch gave no job id, but {:?}", answer.trim())))
}

/// The user's options but for `--array`, however it is spelt, and that one's value.
fn without_array(options: &[String]) -> (Vec<String>, Option<String>) {
    let (mut kept, mut array, mut options) = (Vec::new(), None, options.iter());
    while let Some(option) = options.next() {
        let (name, value) = option.split_once(['=', ' ']).unwrap_or((option, ""));
        let is_long = name.len() > "--a".len() && "--array".starts_with(name);
        match is_long.then_some(value).or(option.strip_prefix("-a")) {
            Some("") => array = options.next().cloned(),
            Some(value) => array = Some(value.trim_start_matches([' ', '=']).to_owned()),
            None => kept.push(option.clone()),
        }
    }
    (kept, array)
}

/// One task for each shard, under the throttle of the user's `--array`.
fn array_tasks(shards: u64, users_array: Option<&str>) -> String {
    let (tasks, asked) = (format!("0-{}", shards - 1), users_array.unwrap_or_default());
    let (asked_tasks, throttle) = asked.split_at(asked.find('%').unwrap_or(asked.len()));
    if !asked_tasks.is_empty() && asked_tasks != tasks {
        tracing::warn!(
            "the array has one task for each shard, so it is {tasks}{throttle} and not {asked}"
        );
    }
    tasks + throttle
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
