//! Makes a sweep's missing runs, on all threads.

use std::collections::BTreeMap;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::identity::{Digests, TrialKey};
use super::plan::Plan;
use super::store::Store;
use crate::error::{Error, Result};
use crate::event::Batch;
use crate::measure::Summary;
use crate::results::refuse_trace_folder;
use crate::scenario::Scenario;
use crate::simulation::{Inputs, Observer, run_together, thread_pool};

/// Progress is counted in these parts of a run.
const STEPS_PER_RUN: u64 = 1000;

/// Is told how a sweep is getting on.
pub(crate) trait Watcher: Sync {
    /// Reads a scenario's files.
    fn open_inputs(&self, scenario: &Scenario) -> Result<Inputs>;

    /// A round of `missing` runs begins, beside `stored` that were there. The result takes its progress.
    fn begin_round(&self, missing: usize, stored: usize) -> Box<dyn Fn(f64) + Sync>;
}

/// One of `count` equal parts of a sweep.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    pub const ALL: Self = Self { index: 0, count: 1 };
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text
            .split_once('/')
            .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = parts
            .map(|(index, count)| Self { index, count })
            .filter(|shard| shard.index < shard.count);
        shard.ok_or("a shard is I/N, with I from 0 to N - 1")
    }
}

/// Some trials on one world and one seed.
#[derive(Debug)]
struct Job {
    seed: u64,
    trials: Vec<usize>,
}

pub(super) struct Runner<'a> {
    plan: &'a Plan,
    /// By trial.
    inputs: Vec<Arc<Inputs>>,
    keys: Vec<TrialKey>,
    store: Store,
    threads: usize,
    watcher: &'a dyn Watcher,
}

impl<'a> Runner<'a> {
    pub fn open(
        plan: &'a Plan,
        folder: &Path,
        threads: usize,
        watcher: &'a dyn Watcher,
    ) -> Result<Self> {
        let (mut opened, mut inputs, mut identities) = (BTreeMap::new(), Vec::new(), Vec::new());
        for scenario in &plan.trials {
            refuse_trace_folder(folder, scenario)?;
            let files = format!("{:?}", (&scenario.trace, &scenario.sites));
            if !opened.contains_key(&files) {
                let read = watcher.open_inputs(scenario)?;
                opened.insert(files.clone(), (Digests::of(scenario, &read)?, Arc::new(read)));
            }
            let (digests, read) = &opened[&files];
            inputs.push(read.clone());
            identities.push(digests.put_in(scenario));
        }
        // A world that cannot be made must fail before the folder is bound to this study.
        for trials in &plan.worlds {
            inputs[trials[0]].feed(&plan.trials[trials[0]])?;
        }
        let keys = identities
            .iter()
            .map(|scenario| TrialKey::new(scenario, &plan.paths))
            .collect::<Result<_>>()?;
        let store = Store::open(folder, identities.swap_remove(0), &plan.paths)?;
        Ok(Self { plan, inputs, keys, store, threads, watcher })
    }

    pub fn make_missing(&self, seeds: u64, shard: Shard) -> Result<()> {
        let (jobs, stored) = self.missing_jobs(seeds, shard);
        let missing = jobs.iter().map(|job| job.trials.len()).sum();
        let show_progress = self.watcher.begin_round(missing, stored);
        let round = Round {
            steps_done: AtomicU64::new(0),
            steps: missing as u64 * STEPS_PER_RUN,
            has_failed: AtomicBool::new(false),
            show_progress,
        };
        let jobs = split_for(self.threads, jobs);
        // Each thread takes the next job in turn, so none idles while another has a queue.
        let made = thread_pool(self.threads.min(jobs.len()).max(1))?.install(|| {
            jobs.iter().par_bridge().try_for_each(|job| match self.run(job, &round) {
                Err(error) if !round.has_failed.swap(true, Relaxed) => Err(error),
                _ => Ok(()),
            })
        });
        match &made {
            Ok(()) if shard == Shard::ALL => self.store.tidy(),
            Err(error) if error.is_bad_input() => self.store.release_if_empty(),
            _ => {}
        }
        made
    }

    pub fn count_missing(&self, seeds: u64) -> usize {
        self.missing_jobs(seeds, Shard::ALL).0.iter().map(|job| job.trials.len()).sum()
    }

    /// By trial, then by seed.
    pub fn load(&self, seeds: u64) -> Result<Vec<Vec<Summary>>> {
        let load = |key: &TrialKey, seed: u64| {
            let gone = || {
                Error::failure("this run has gone since it was stored")
                    .in_file(&self.store.path(key, seed))
            };
            self.store.load(key, seed).ok_or_else(|| gone().remedy("run the command again"))
        };
        self.keys
            .iter()
            .map(|key| self.seeds(seeds).map(|seed| load(key, seed)).collect())
            .collect()
    }

    fn seeds(&self, count: u64) -> std::ops::Range<u64> {
        self.plan.base.seed..self.plan.base.seed + count
    }

    /// With the number of the shard's runs that are stored. Which shard has a job
    /// does not depend on what is stored, so shards never overlap.
    fn missing_jobs(&self, seeds: u64, shard: Shard) -> (Vec<Job>, usize) {
        let all = self
            .plan
            .worlds
            .iter()
            .flat_map(|trials| self.seeds(seeds).map(move |seed| (seed, trials)));
        let (mut jobs, mut stored) = (Vec::new(), 0);
        for (seed, trials) in all.skip(shard.index as usize).step_by(shard.count as usize) {
            let missing: Vec<_> = trials
                .iter()
                .copied()
                .filter(|&trial| self.store.load(&self.keys[trial], seed).is_none())
                .collect();
            stored += trials.len() - missing.len();
            jobs.extend((!missing.is_empty()).then_some(Job { seed, trials: missing }));
        }
        (jobs, stored)
    }

    fn run(&self, job: &Job, round: &Round) -> Result<()> {
        round.go_on()?;
        let mut scenarios: Vec<_> =
            job.trials.iter().map(|&trial| self.plan.trials[trial].clone()).collect();
        scenarios.iter_mut().for_each(|scenario| scenario.seed = job.seed);
        let mut progress =
            JobProgress { round, steps: job.trials.len() as u64 * STEPS_PER_RUN, steps_done: 0 };
        let summaries = run_together(&self.inputs[job.trials[0]], &scenarios, &mut progress)?;
        job.trials
            .iter()
            .zip(summaries)
            .try_for_each(|(&trial, summary)| self.store.save(&self.keys[trial], job.seed, summary))
    }
}

/// With fewer jobs than threads, it is quicker to make a world twice than to leave a thread idle.
fn split_for(threads: usize, jobs: Vec<Job>) -> Vec<Job> {
    let parts = (threads / jobs.len().max(1)).max(1);
    let split = |job: &Job| {
        let chunks = job.trials.chunks(job.trials.len().div_ceil(parts));
        chunks.map(|trials| Job { seed: job.seed, trials: trials.to_vec() }).collect::<Vec<_>>()
    };
    jobs.iter().flat_map(split).collect()
}

/// What the jobs of one round share.
struct Round {
    steps: u64,
    steps_done: AtomicU64,
    has_failed: AtomicBool,
    show_progress: Box<dyn Fn(f64) + Sync>,
}

impl Round {
    fn go_on(&self) -> Result<()> {
        if self.has_failed.load(Relaxed) {
            Err(Error::failure("another run has failed"))
        } else {
            Ok(())
        }
    }
}

struct JobProgress<'a> {
    round: &'a Round,
    steps: u64,
    steps_done: u64,
}

impl Observer for JobProgress<'_> {
    fn batch(&mut self, _: &Batch, part_done: f64) -> Result<()> {
        let new_steps = ((part_done * self.steps as f64) as u64).saturating_sub(self.steps_done);
        self.steps_done += new_steps;
        let done = self.round.steps_done.fetch_add(new_steps, Relaxed) + new_steps;
        (self.round.show_progress)(done as f64 / self.round.steps as f64);
        self.round.go_on()
    }
}
