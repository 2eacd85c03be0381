//! Makes a sweep's missing runs, on all threads.

use std::path::Path;
use std::str::FromStr;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::corrections::{MODEL_VERSION, last_correction};
use super::identity::{Digests, TrialKey};
use super::plan::{Plan, Trial};
use super::progress::{Progress, Stage};
use super::sources::SourcesByFiles;
use super::store::Store;
use crate::advice::check_size;
use crate::error::{Error, Result};
use crate::event::Batch;
use crate::measure::Summary;
use crate::scenario::Scenario;
use crate::simulation::{Observer, run_together, thread_pool};

/// Progress is counted in these parts of a run.
const STEPS_PER_RUN: u64 = 1000;
/// On all threads together, as each run takes memory however few users it has ...
const MAX_RUNS_AT_ONCE: usize = 192;
/// ... but a world is worth making for no fewer than these.
const LEAST_RUNS_ON_A_WORLD: usize = 4;

/// One of several equal parts of a sweep. It is parsed from `I/N`: part `I` of `N`, counted from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    pub(super) const ALL: Self = Self { index: 0, count: 1 };
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text
            .split_once('/')
            .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = parts
            .map(|(index, count)| Self { index, count })
            .filter(|shard| shard.index < shard.count);
        shard.ok_or_else(|| Error::input("a shard is I/N, with I from 0 to N - 1"))
    }
}

/// Some trials on one world.
#[derive(Debug)]
struct Job {
    /// Several only if they all give one result.
    seeds: Vec<u64>,
    trials: Vec<usize>,
}

impl Job {
    fn steps(&self) -> u64 {
        self.trials.len() as u64 * STEPS_PER_RUN
    }
}

pub(super) struct Runner<'a> {
    pub plan: Plan,
    sources: SourcesByFiles,
    /// By trial.
    keys: Vec<TrialKey>,
    store: Store,
    threads: usize,
    progress: &'a dyn Progress,
}

impl<'a> Runner<'a> {
    /// Refuses a folder that holds anything but this study.
    pub fn open(
        plan: Plan,
        sources: SourcesByFiles,
        folder: &Path,
        seeds: u64,
        threads: usize,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        // A world that cannot be made must fail before the folder is bound to this study.
        check_worlds(&plan, &sources, threads.min(plan.worlds.len() * seeds as usize))?;
        let (mut digests, mut keys, mut first) = (Digests::default(), Vec::new(), None);
        for trial in &plan.trials {
            let identity = digests.put_in(&trial.scenario, sources.of(&trial.scenario))?;
            keys.push(TrialKey::new(&identity, trial.own_name(), &plan.paths)?);
            first.get_or_insert(identity);
        }
        sources.refuse_change()?;
        let identity = first.expect("a plan has a setting");
        let store = Store::open(folder, identity.clone(), plan.fixed_own_policy(), &plan.paths)?;
        if keys.iter().any(TrialKey::has_sections) {
            adopt_stored_keys(&mut keys, &store, &identity);
        }
        Ok(Self { plan, sources, keys, store, threads, progress })
    }

    pub fn make_missing(&self, seeds: u64, shard: Shard) -> Result<()> {
        let (jobs, stored) = self.missing_jobs(seeds, shard)?;
        let missing = jobs.iter().map(|job| job.trials.len()).sum();
        let jobs = self.join_repeats(jobs);
        self.progress.begin(Stage::Runs { missing, stored });
        let round = Round {
            steps_done: AtomicU64::new(0),
            steps: jobs.iter().map(Job::steps).sum(),
            first_error: OnceLock::new(),
            progress: self.progress,
        };
        let jobs = split_for(self.threads, jobs);
        let run = |job| _ = self.run(job, &round).map_err(|error| round.first_error.set(error));
        match self.threads.min(jobs.len()) {
            0 | 1 => jobs.iter().for_each(run),
            // Each thread takes the next job in turn, so none idles while another has a queue.
            threads => thread_pool(threads)?.install(|| jobs.iter().par_bridge().for_each(run)),
        }
        let made = round.go_on();
        match &made {
            Ok(()) if shard == Shard::ALL => self.store.tidy(),
            Err(error) if error.is_bad_input() => self.store.release_if_empty(),
            _ => {}
        }
        made
    }

    pub fn count_missing(&self, seeds: u64) -> Result<usize> {
        Ok(self.missing_jobs(seeds, Shard::ALL)?.0.iter().map(|job| job.trials.len()).sum())
    }

    /// By trial, then by seed.
    pub fn load(&self, seeds: u64) -> Result<Vec<Vec<Summary>>> {
        let load = |trial: usize, seed: u64| {
            self.stored(trial, seed)?.ok_or_else(|| {
                Error::failure("this run has gone since it was stored")
                    .in_file(&self.store.path(&self.keys[trial], seed))
                    .remedy("run the command again")
            })
        };
        let runs_of = |trial| self.seeds(seeds).map(|seed| load(trial, seed)).collect();
        (0..self.keys.len()).map(runs_of).collect()
    }

    /// Refuses a run that this release would give other results for.
    fn stored(&self, trial: usize, seed: u64) -> Result<Option<Summary>> {
        let Some(run) = self.store.load(&self.keys[trial], seed) else { return Ok(None) };
        let cause = match last_correction(&self.plan.trials[trial].scenario) {
            Some((since, subject)) if run.model_version < since => {
                format!("{subject} has been corrected since")
            }
            _ if run.model_version > MODEL_VERSION => "it is newer than this one".to_owned(),
            _ => return Ok(Some(run.summary)),
        };
        Err(Error::input(format!("the morasim that made this run simulates differently: {cause}"))
            .in_file(&self.store.path(&self.keys[trial], seed))
            .remedy("give --out another name; `morasim report` still draws this folder"))
    }

    fn seeds(&self, count: u64) -> std::ops::Range<u64> {
        self.plan.base.seed..self.plan.base.seed + count
    }

    /// With the number of the shard's runs that are stored. Which shard has a job
    /// does not depend on what is stored, so shards never overlap.
    fn missing_jobs(&self, seeds: u64, shard: Shard) -> Result<(Vec<Job>, usize)> {
        let all = self
            .plan
            .worlds
            .iter()
            .flat_map(|trials| self.seeds(seeds).map(move |seed| (seed, trials)));
        let (mut jobs, mut stored) = (Vec::new(), 0);
        for (seed, trials) in all.skip(shard.index as usize).step_by(shard.count as usize) {
            let mut missing = Vec::new();
            for &trial in trials {
                missing.extend(self.stored(trial, seed)?.is_none().then_some(trial));
            }
            stored += trials.len() - missing.len();
            jobs.extend(
                (!missing.is_empty()).then_some(Job { seeds: vec![seed], trials: missing }),
            );
        }
        Ok((jobs, stored))
    }

    /// Jobs that differ only in a seed which nothing reads are made once.
    fn join_repeats(&self, mut jobs: Vec<Job>) -> Vec<Job> {
        let ignores_seed = |&trial: &usize| self.sources.ignores_seed(&self.plan.trials[trial]);
        jobs.dedup_by(|next, kept| {
            let repeats = next.trials == kept.trials && kept.trials.iter().all(ignores_seed);
            if repeats {
                kept.seeds.append(&mut next.seeds);
            }
            repeats
        });
        jobs
    }

    fn run(&self, job: &Job, round: &Round<'_>) -> Result<()> {
        round.go_on()?;
        let (mut scenarios, mut own_policies) = (Vec::new(), Vec::new());
        for Trial { scenario, own_policy } in
            job.trials.iter().map(|&trial| &self.plan.trials[trial])
        {
            let mut scenario = scenario.clone();
            scenario.seed = job.seeds[0];
            own_policies.push(own_policy.as_ref().map(|own| own.make(&scenario)).transpose()?);
            scenarios.push(scenario);
        }
        let mut progress = JobProgress { round, steps: job.steps(), steps_done: 0 };
        let sources = self.sources.of(&scenarios[0]);
        let made = run_together(&sources.inputs, &scenarios, own_policies, &mut progress);
        let summaries = sources.vouch_for(made)?;
        for (&trial, summary) in job.trials.iter().zip(summaries) {
            let save = |&seed: &u64| self.store.save(&self.keys[trial], seed, summary.clone());
            job.seeds.iter().try_for_each(save)?;
        }
        Ok(())
    }
}

fn check_worlds(plan: &Plan, sources: &SourcesByFiles, at_once: usize) -> Result<()> {
    let case = |&trial: &usize| {
        let scenario = &plan.trials[trial].scenario;
        sources.of(scenario).case(scenario)
    };
    let worlds: Vec<Vec<_>> = plan
        .worlds
        .iter()
        .map(|trials| trials.iter().take(most_runs_in_a_job(at_once)).map(case).collect())
        .collect();
    check_size(&worlds, at_once, at_once)?;
    worlds.iter().try_for_each(|cases| cases[0].inputs.feed(cases[0].scenario).map(drop))
}

/// A trial keeps the name under which an earlier release stored it.
fn adopt_stored_keys(keys: &mut [TrialKey], store: &Store, identity: &Scenario) {
    for stored in store.keys() {
        let Some(today) = stored.values_today(identity).filter(|today| *today != stored.values)
        else {
            continue;
        };
        keys.iter_mut().filter(|key| key.values == today).for_each(|key| key.clone_from(&stored));
    }
}

fn most_runs_in_a_job(threads: usize) -> usize {
    (MAX_RUNS_AT_ONCE / threads).max(LEAST_RUNS_ON_A_WORLD)
}

/// With fewer jobs than threads, it is quicker to make a world twice than to leave a thread idle.
fn split_for(threads: usize, jobs: Vec<Job>) -> Vec<Job> {
    let parts = (threads / jobs.len().max(1)).max(1);
    let split = |job: &Job| {
        let chunks =
            job.trials.chunks(job.trials.len().div_ceil(parts).min(most_runs_in_a_job(threads)));
        chunks
            .map(|trials| Job { seeds: job.seeds.clone(), trials: trials.to_vec() })
            .collect::<Vec<_>>()
    };
    jobs.iter().flat_map(split).collect()
}

/// What the jobs of one round share.
struct Round<'a> {
    steps: u64,
    steps_done: AtomicU64,
    first_error: OnceLock<Error>,
    progress: &'a dyn Progress,
}

impl Round<'_> {
    fn go_on(&self) -> Result<()> {
        self.first_error.get().cloned().map_or(Ok(()), Err)
    }
}

struct JobProgress<'a> {
    round: &'a Round<'a>,
    steps: u64,
    steps_done: u64,
}

impl Observer for JobProgress<'_> {
    fn batch(&mut self, _: &Batch, part_done: f64) -> Result<()> {
        let new_steps = ((part_done * self.steps as f64) as u64).saturating_sub(self.steps_done);
        self.steps_done += new_steps;
        let done = self.round.steps_done.fetch_add(new_steps, Relaxed) + new_steps;
        self.round.progress.advance(done as f64 / self.round.steps as f64)?;
        self.round.go_on()
    }
}
