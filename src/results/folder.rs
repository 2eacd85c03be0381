//! A run's result folder. Nothing in it changes until the run has succeeded.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::cells::cell_rows;
use super::csv_text::Rows;
use super::handoffs::{HandoffsFile, Labels};
use super::json::to_json;
use super::positions::Positions;
use super::samples::SamplesFile;
use super::staged::{StagedFile, create_folder, is_same_file, remove_abandoned};
use crate::error::{Error, Result};
use crate::event::{Batch, Feed, Header, Record};
use crate::measure::{Sample, Summary};
use crate::network::Network;
use crate::scenario::Scenario;
use crate::simulation::{Inputs, Observer};

/// The files that commands write into result folders.
pub(crate) mod names {
    /// It is written last, so a folder that has it is complete.
    pub const SUMMARY: &str = "summary.json";
    pub const SCENARIO: &str = "scenario.ron";
    pub const HANDOFFS: &str = "handoffs.csv";
    pub const SAMPLES: &str = "samples.csv";
    pub const RATES: &str = "rates.csv";
    pub const CELLS: &str = "cells.csv";
    pub const POSITIONS: &str = "positions.csv";
    pub const REPORT: &str = "report.html";
    pub const PLOTS: &str = "plots";
    /// It marks a sweep's folder.
    pub const STUDY: &str = "study.json";
    pub const BASE: &str = "base.ron";
    pub const RUNS: &str = "runs.csv";
    pub const SWEEP: &str = "sweep.csv";
    pub const FINDINGS: &str = "sweep.json";
    /// It marks the folder of the paper's figures.
    pub const PAPER: &str = "paper.json";
    pub const STUDIES: &str = "studies";
}

use names::{
    CELLS, HANDOFFS, PAPER, PLOTS, POSITIONS, RATES, REPORT, SAMPLES, SCENARIO, STUDY, SUMMARY,
};

pub(crate) struct RunFolder {
    path: PathBuf,
    /// Keeps a second run from mixing its files with these.
    _lock: Option<File>,
    labels: Labels,
    scenario: StagedFile,
    handoffs: HandoffsFile,
    samples: SamplesFile,
    positions: Positions,
}

impl RunFolder {
    /// `read` are the run's input files, which it must not overwrite.
    pub fn open(
        path: &Path,
        scenario: &Scenario,
        header: &Header,
        read: &[PathBuf],
    ) -> Result<Self> {
        refuse_to_overwrite(path, read)?;
        create_folder(path)?;
        let lock = File::open(path).ok();
        if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            return Err(Error::failure("another run is writing to this folder")
                .in_file(path)
                .remedy("wait for it, or give --out another name"));
        }
        remove_abandoned(path);
        let has_bound = scenario.measures.bound || scenario.measures.ceiling;
        Ok(Self {
            path: path.to_owned(),
            _lock: lock,
            labels: Labels::new(header),
            scenario: StagedFile::holding(
                &path.join(SCENARIO),
                scenario.with_absolute_paths().to_ron()?.as_bytes(),
            )?,
            handoffs: HandoffsFile::create(&path.join(HANDOFFS))?,
            samples: SamplesFile::create(&path.join(SAMPLES), header, has_bound)?,
            positions: Positions::default(),
        })
    }

    pub fn commit(self, summary: &Summary, feed: &dyn Feed, inputs: &Inputs) -> Result<()> {
        let staged =
            |name: &str, contents: &[u8]| StagedFile::holding(&self.path.join(name), contents);
        let mut files = vec![self.scenario, self.handoffs.finish()?, self.samples.finish()];
        files.push(staged(RATES, rate_rows(summary).bytes())?);
        let places = feed.cell_places();
        if !places.is_empty() {
            files.push(staged(CELLS, cell_rows(&places, inputs, &self.labels).bytes())?);
        }
        files.extend(self.positions.finish().map(|rows| staged(POSITIONS, &rows)).transpose()?);
        files.push(staged(SUMMARY, to_json(summary).as_bytes())?);
        files.iter_mut().try_for_each(StagedFile::finish_writing)?;

        // An earlier run's summary goes first, so a mix of two runs never looks complete.
        if self.path.join(SUMMARY).exists() {
            [SUMMARY, HANDOFFS, CELLS, POSITIONS]
                .iter()
                .try_for_each(|name| remove(&self.path.join(name)))?;
            remove_report(&self.path)?;
        }
        files.into_iter().try_for_each(StagedFile::commit)
    }
}

impl Observer for RunFolder {
    #[inline]
    fn event(&mut self, batch: &Batch, index: usize) {
        self.positions.see_event(batch, index);
    }

    #[inline]
    fn handoffs(&mut self, network: &Network, trigger: Option<&Record>) -> Result<()> {
        self.handoffs.add(network, trigger, &self.labels)
    }

    fn sample(&mut self, network: &Network, sample: &Sample) -> Result<()> {
        self.positions.add_instant(network, &self.labels);
        self.samples.add(sample)
    }
}

fn refuse_to_overwrite(folder: &Path, read: &[PathBuf]) -> Result<()> {
    let refusal =
        |cause: String| Err(Error::input(cause).in_file(folder).remedy("give --out another name"));
    if [STUDY, PAPER].iter().any(|name| folder.join(name).exists()) {
        return refusal("this folder holds a study, and a single run does not belong in it".into());
    }
    // An earlier run's scenario is ours to write again. Any other input is the user's.
    let is_earlier_scenario = |name: &str| name == SCENARIO && folder.join(SUMMARY).exists();
    let is_read = |name: &str| read.iter().any(|input| is_same_file(input, &folder.join(name)));
    let written = [SUMMARY, SCENARIO, HANDOFFS, SAMPLES, RATES, CELLS, POSITIONS];
    match written.into_iter().find(|name| is_read(name) && !is_earlier_scenario(name)) {
        Some(name) => {
            refusal(format!("the results would overwrite `{name}`, which this run reads"))
        }
        None => Ok(()),
    }
}

/// Removes a report and its plots, which new results make stale. Other files in `plots` stay.
pub(crate) fn remove_report(folder: &Path) -> Result<()> {
    let Ok(page) = fs::read_to_string(folder.join(REPORT)) else { return Ok(()) };
    let plots = fs::read_dir(folder.join(PLOTS)).into_iter().flatten().flatten();
    let is_drawn = |plot: &fs::DirEntry| {
        page.contains(&format!(">{PLOTS}/{}<", plot.file_name().to_string_lossy()))
    };
    plots.filter(is_drawn).try_for_each(|plot| remove(&plot.path()))?;
    remove(&folder.join(REPORT))
}

fn rate_rows(summary: &Summary) -> Rows {
    let mut rows = Rows::default();
    rows.row_of(["percentile", "rate_mbps"]);
    (1..)
        .zip(&summary.rate_percentiles_mbps)
        .for_each(|(percentile, &rate_mbps)| rows.integer(percentile).number(rate_mbps).end_row());
    rows
}

fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(Error::writing(path, &error)),
        _ => Ok(()),
    }
}
