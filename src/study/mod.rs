//! Studies: many settings on the same seeds, stored run by run, with their statistics.

mod analysis;
mod axis;
mod identity;
pub(crate) mod measures;
pub(crate) mod paper;
mod plan;
mod runner;
pub(crate) mod slurm;
mod store;
mod tables;

use std::path::Path;

use crate::error::Result;
use crate::measure::Summary;
use crate::results::staged::write_atomically;
use crate::results::{names, remove_report, to_json};
use analysis::analyse;
use runner::Runner;

pub(crate) use crate::results::statistics::Estimate;
pub(crate) use analysis::{Findings, Questions, SettingFindings};
pub(crate) use axis::Axis;
pub(crate) use plan::{MAX_SEEDS, Plan};
pub(crate) use runner::{Shard, Watcher};
pub(crate) use tables::{findings_tables, terminal_text};

/// How many seeds a sweep takes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Seeds {
    pub first_round: u64,
    /// Seeds are added until each half-width is within this part of its mean ...
    pub precision: Option<f64>,
    /// ... or there are this many.
    pub most: u64,
}

/// A sweep and its folder.
pub(crate) struct Sweep<'a> {
    plan: &'a Plan,
    folder: &'a Path,
    runner: Runner<'a>,
}

/// What a sweep's runs gave.
pub(crate) struct Outcome {
    /// By trial of the plan, then by seed.
    summaries: Vec<Vec<Summary>>,
    pub findings: Findings,
}

impl<'a> Sweep<'a> {
    /// Refuses a folder that holds anything but this study.
    pub fn open(
        plan: &'a Plan,
        folder: &'a Path,
        threads: usize,
        watcher: &'a dyn Watcher,
    ) -> Result<Self> {
        Ok(Self { plan, folder, runner: Runner::open(plan, folder, threads, watcher)? })
    }

    /// Makes the runs that are missing, and writes the tables.
    pub fn complete(&self, seeds: Seeds, questions: &Questions) -> Result<Outcome> {
        let mut count = seeds.first_round;
        loop {
            self.runner.make_missing(count, Shard::ALL)?;
            let outcome = self.outcome(count, questions)?;
            // The next count follows from the results alone, so it is the same however they were made.
            let excess = seeds
                .precision
                .map_or(0.0, |precision| outcome.findings.widest_interval() / precision);
            if excess > 1.0 && count < seeds.most {
                let needed = (count as f64 * excess * excess).ceil().min(2.0 * count as f64) as u64;
                count = needed.max(count + 2).min(seeds.most);
                continue;
            }
            if excess > 1.0 {
                tracing::warn!(
                    "after {count} seeds an interval is still wider than --precision asks; raise --max-seeds or --duration"
                );
            }
            self.write(&outcome)?;
            return Ok(outcome);
        }
    }

    /// Makes one shard's runs. Gives how many of the whole sweep are still missing.
    pub fn complete_shard(&self, seeds: u64, shard: Shard) -> Result<usize> {
        self.runner.make_missing(seeds, shard)?;
        Ok(self.runner.count_missing(seeds))
    }

    /// The most shards that would all have work.
    pub fn useful_shards(&self, seeds: u64) -> u64 {
        self.plan.worlds.len() as u64 * seeds
    }

    fn outcome(&self, seeds: u64, questions: &Questions) -> Result<Outcome> {
        let summaries = self.runner.load(seeds)?;
        Ok(Outcome { findings: analyse(self.plan, &summaries, questions)?, summaries })
    }

    fn write(&self, outcome: &Outcome) -> Result<()> {
        let write =
            |name: &str, contents: &[u8]| write_atomically(&self.folder.join(name), contents);
        remove_report(self.folder)?;
        write(names::BASE, self.plan.base.with_absolute_paths().to_ron()?.as_bytes())?;
        write(names::RUNS, tables::runs_csv(self.plan, &outcome.summaries).bytes())?;
        write(names::SWEEP, tables::sweep_csv(&outcome.findings).bytes())?;
        write(names::FINDINGS, to_json(&outcome.findings).as_bytes())
    }
}
