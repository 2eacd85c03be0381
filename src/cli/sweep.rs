//! `morasim sweep`.

use std::path::PathBuf;

use clap::{Args, value_parser};

use super::idle::{is_within, warn_of_idle};
use super::input_options::{SiteOptions, TraceOptions};
use super::options::{
    ScenarioOptions, ThreadOptions, load_scenario, no_assignment, split_assignment,
};
use super::terminal;
use super::watcher::TerminalWatcher;
use crate::error::{Error, Result};
use crate::event::is_event_trace;
use crate::results::to_json;
use crate::scenario::TRACE_FILES;
use crate::study::slurm::Submission;
use crate::study::{Axis, MAX_SEEDS, Plan, Questions, Seeds, Shard, Sweep, terminal_text};
use crate::text::counted;

#[derive(Debug, Args)]
pub(super) struct SweepArguments {
    /// A RON file, or a built-in scenario
    scenario: Option<PathBuf>,

    /// An option or a scenario key, and its values: a list (policy=gllg,a3), a range (m=0..5) or
    /// one with a step (hysteresis=1..2:0.25). Give several for all their combinations
    #[arg(long, value_name = "KEY=VALUES", num_args = 1..)]
    vary: Vec<String>,

    /// How many seeds each setting is run on, from --seed upwards
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = value_parser!(u64).range(1..=MAX_SEEDS))]
    seeds: u64,

    /// The study's folder; run again, the command does only what is missing in it
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Replay this trace in place of generated users
    #[arg(long, value_name = "TRACE", num_args = 1..)]
    trace: Vec<PathBuf>,

    /// Add seeds until the 95% intervals of the handoff rate and the geometric mean rate
    /// reach no further than this from their means, such as 1%
    #[arg(long, value_name = "PART", value_parser = parse_precision)]
    precision: Option<f64>,

    /// The most seeds that --precision goes to
    #[arg(long, value_name = "N", default_value_t = 1000, requires = "precision", value_parser = value_parser!(u64).range(1..=MAX_SEEDS))]
    max_seeds: u64,

    /// Take paired differences from this value of a varied key [default: the first setting]
    #[arg(long, value_name = "KEY=VALUE")]
    baseline: Vec<String>,

    /// Name the best setting that makes at most this many handoffs per user and second
    #[arg(long, value_name = "RATE", value_parser = parse_budget)]
    budget: Option<f64>,

    /// Print the findings as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    threads: ThreadOptions,

    #[command(flatten)]
    cluster: ClusterOptions,

    #[command(flatten)]
    options: ScenarioOptions,

    #[command(flatten)]
    sites: SiteOptions,

    #[command(flatten)]
    reading: TraceOptions,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Past one machine")]
struct ClusterOptions {
    /// Do only part I of N, from 0; any number of processes can share the folder
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// Submit this many shards to Slurm as a job array, with a job that merges them
    #[arg(long, value_name = "SHARDS", conflicts_with = "shard", value_parser = value_parser!(u64).range(1..))]
    slurm: Option<u64>,

    /// One option to pass on to sbatch, such as --sbatch=--time=30
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

impl SweepArguments {
    pub fn execute(self) -> Result<()> {
        let (plan, questions) = self.plan()?;
        let watcher = TerminalWatcher { tells_of_stored_runs: true };
        let sweep = Sweep::open(&plan, &self.out, self.threads.count(), &watcher)?;
        if let Some(shards) = self.cluster.slurm {
            return self.submit(shards.min(sweep.useful_shards(self.seeds)));
        }
        if let Some(shard) = self.cluster.shard {
            let missing = sweep.complete_shard(self.seeds, shard)?;
            // The last shard to end merges, unless that may take further seeds.
            if missing > 0 || self.precision.is_some() {
                let missing = counted(missing as u64, "run");
                terminal::hint(&format!(
                    "This shard is done, with {missing} left to others. The command without --shard completes the study."
                ));
                return Ok(());
            }
        }
        let seeds = Seeds {
            first_round: self.seeds,
            precision: self.precision,
            most: self.max_seeds.min(plan.most_seeds()),
        };
        let findings = sweep.complete(seeds, &questions)?.findings;
        terminal::print(&if self.json { to_json(&findings) } else { terminal_text(&findings) })?;
        terminal::hint_at_report(&self.out);
        Ok(())
    }

    fn plan(&self) -> Result<(Plan, Questions)> {
        // `--vary` takes several values, and so takes a scenario that follows it too.
        let (stray, varied): (Vec<_>, Vec<_>) =
            self.vary.iter().partition(|word| !word.contains('='));
        let scenario_name = match (&self.scenario, stray.as_slice()) {
            (name, []) => name.clone(),
            (None, [name]) if !varied.is_empty() => Some(PathBuf::from(name)),
            (_, [word, ..]) => return Err(no_assignment(word, "--vary m=0..5")),
        };
        let axes = varied.iter().filter_map(|word| word.split_once('='));
        let axes =
            axes.map(|(name, values)| Axis::parse(name, values)).collect::<Result<Vec<_>>>()?;
        let (mut base, _) = load_scenario(scenario_name.as_deref())?;
        if !self.trace.is_empty() {
            base.trace.files.clone_from(&self.trace);
        }
        // A sweep over traces is a replay, which decides what `duration` and `warmup` stand for.
        for axis in &axes {
            if base.full_path(&axis.name)? == TRACE_FILES {
                base.set(TRACE_FILES, &axis.values[0])?;
            }
        }
        let as_loaded = base.clone();
        self.reading.apply(&mut base)?;
        self.sites.apply(&mut base)?;
        self.options.apply(&mut base)?;
        let typed_keys = as_loaded.keys_changed_in(&base)?;
        let plan = Plan::new(base, axes)?;
        self.warn(&plan, &typed_keys);
        plan.check_seeds(self.seeds)?;

        let pin = |word: &String| {
            split_assignment(word, "--baseline m=0")
                .map(|(key, value)| (key.to_owned(), value.to_owned()))
        };
        let questions = Questions {
            baseline: self.baseline.iter().map(pin).collect::<Result<_>>()?,
            budget: self.budget,
        };
        questions.baselines(&plan)?;
        Ok((plan, questions))
    }

    fn warn(&self, plan: &Plan, typed_keys: &[String]) {
        warn_of_idle(&[typed_keys, plan.paths()].concat(), plan.scenarios());
        for key in
            typed_keys.iter().filter(|key| plan.paths().iter().any(|path| is_within(key, path)))
        {
            tracing::warn!("what is set for `{key}` has no effect, as --vary replaces it");
        }
        let first_trace = plan.scenarios()[0].trace.files.first();
        if self.seeds > 1 && first_trace.is_some_and(|file| is_event_trace(file)) {
            tracing::warn!(
                "an event trace leaves nothing to chance, so all seeds give one result and the intervals mean nothing; use --seeds 1"
            );
        }
    }

    fn submit(&self, shards: u64) -> Result<()> {
        let program = std::env::current_exe().map_err(|error| {
            Error::failure(format!("morasim cannot find its own file: {error}"))
        })?;
        let words = std::iter::once(program.into_os_string()).chain(std::env::args_os().skip(1));
        let as_text = |word: std::ffi::OsString| {
            word.into_string().map_err(|word| {
                Error::input(format!("{word:?} is not Unicode, as a job script must be"))
            })
        };
        let submission = Submission {
            command: without_slurm_options(words.map(as_text).collect::<Result<_>>()?),
            sets_threads: self.threads.given().is_none(),
            folder: &self.out,
            shards,
            sbatch_options: &self.cluster.sbatch,
        };
        let jobs = submission.submit()?;
        terminal::print(&format!(
            "Submitted {} as job array {}, and job {} to merge them.\nTheir scripts and logs are in {}\n",
            counted(jobs.shards, "shard"),
            jobs.array_job,
            jobs.merge_job,
            jobs.logs.display(),
        ))
    }
}

fn without_slurm_options(words: Vec<String>) -> Vec<String> {
    let (mut kept, mut words) = (Vec::new(), words.into_iter());
    while let Some(word) = words.next() {
        match word.split('=').next() {
            Some("--slurm" | "--sbatch") if word.contains('=') => {}
            Some("--slurm" | "--sbatch") => _ = words.next(),
            _ => kept.push(word),
        }
    }
    kept
}

fn parse_precision(text: &str) -> Result<f64, &'static str> {
    let (number, scale) =
        text.trim().strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let part = number.trim().parse::<f64>().ok().map(|number| number / scale);
    part.filter(|part| *part > 0.0 && *part < 1.0)
        .ok_or("give a part between 0 and 1, such as 1% or 0.01")
}

fn parse_budget(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|rate: &f64| rate.is_finite() && *rate >= 0.0)
        .ok_or("give handoffs per user and second, such as 0.2")
}
