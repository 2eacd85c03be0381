//! `morasim run` and `morasim replay`.

use std::path::PathBuf;

use clap::Args;
use tracing::subscriber::NoSubscriber;

use super::idle::warn_of_idle;
use super::input_options::{SiteOptions, TraceOptions};
use super::options::{ScenarioOptions, ThreadOptions, load_scenario, open_inputs};
use super::terminal::{self, Progress};
use crate::error::Result;
use crate::event::{Batch, Record};
use crate::measure::{LatencyByKind, Sample};
use crate::network::Network;
use crate::results::staged::StagedFile;
use crate::results::{Recording, RunFolder, policy_title, summary_text, to_json};
use crate::scenario::{MeasureSettings, Scenario};
use crate::simulation::{Inputs, Observer, Simulation};

#[derive(Debug, Args)]
pub(super) struct RunArguments {
    /// A RON file, or a built-in scenario: default, paper, pedestrian, city, itu-umi, hotspots or vehicles
    scenario: Option<PathBuf>,

    #[command(flatten)]
    common: Common,
}

#[derive(Debug, Args)]
pub(super) struct ReplayArguments {
    /// An event trace, or the files and folders of a mobility trace; the content tells the format
    #[arg(required = true)]
    trace: Vec<PathBuf>,

    /// A RON file or a built-in scenario, for the network and the policy
    #[arg(long)]
    scenario: Option<PathBuf>,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    reading: TraceOptions,
}

#[derive(Debug, Args)]
struct Common {
    /// Write the result files into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Print the summary as JSON
    #[arg(long)]
    json: bool,

    /// Write the event trace, gzipped if the name ends in .gz
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,

    /// Also time every event, in a second pass on one thread
    #[arg(long)]
    latency: bool,

    #[command(flatten)]
    threads: ThreadOptions,

    #[command(flatten)]
    options: ScenarioOptions,

    #[command(flatten)]
    sites: SiteOptions,
}

impl RunArguments {
    pub fn execute(self) -> Result<()> {
        let (scenario, scenario_file) = load_scenario(self.scenario.as_deref())?;
        self.common.execute(scenario, scenario_file)
    }
}

impl ReplayArguments {
    pub fn execute(self) -> Result<()> {
        let (mut scenario, scenario_file) = load_scenario(self.scenario.as_deref())?;
        scenario.trace.files = self.trace;
        self.reading.apply(&mut scenario)?;
        self.common.execute(scenario, scenario_file)
    }
}

impl Common {
    fn execute(self, mut scenario: Scenario, scenario_file: Option<PathBuf>) -> Result<()> {
        let as_loaded = scenario.clone();
        self.sites.apply(&mut scenario)?;
        self.options.apply(&mut scenario)?;
        let inputs = open_inputs(&scenario)?;
        warn_of_idle(&as_loaded.keys_changed_in(&scenario)?, std::slice::from_ref(&scenario));
        let feed = inputs.feed(&scenario)?;

        let other_inputs =
            [scenario_file, scenario.sites.file.clone(), scenario.trace.activity_file.clone()];
        let read: Vec<_> = other_inputs
            .into_iter()
            .flatten()
            .chain(inputs.trace_files().iter().cloned())
            .collect();
        let mut outputs = Outputs {
            folder: self
                .out
                .as_deref()
                .map(|path| RunFolder::open(path, &scenario, feed.header(), &read))
                .transpose()?,
            recording: self
                .record
                .as_deref()
                .map(|path| Recording::create(path, feed.header(), &read, self.out.as_deref()))
                .transpose()?,
            progress: Progress::new("Simulating"),
        };
        tracing::info!("simulating seed {}: {}", scenario.seed, policy_title(&scenario));
        let simulation = Simulation::on_feed(&scenario, feed).with_threads(self.threads.count());
        let simulation = if self.latency { simulation.with_latency() } else { simulation };
        let (mut summary, feed) = simulation.run_observed(&mut outputs)?;

        let Outputs { folder, recording, progress } = outputs;
        drop(progress);
        if let Some(counted) = summary.latency_ns.take() {
            summary.latency_ns =
                undisturbed_times(&scenario, &inputs)?.map(|times| times.with_work_of(&counted));
        }
        let recording = recording.map(Recording::finish).transpose()?;
        folder.map_or(Ok(()), |folder| folder.commit(&summary, feed.as_ref(), &inputs))?;
        recording.map_or(Ok(()), StagedFile::commit)?;
        terminal::print(&if self.json {
            to_json(&summary)
        } else {
            summary_text(&summary, &scenario)
        })?;
        self.out.iter().for_each(|folder| terminal::hint_at_report(folder));
        Ok(())
    }
}

/// Runs the same events again, with nothing counted, written or logged between them.
fn undisturbed_times(scenario: &Scenario, inputs: &Inputs) -> Result<Option<LatencyByKind>> {
    let mut plain = scenario.clone();
    plain.measures = MeasureSettings::default();
    let mut outputs = Outputs { folder: None, recording: None, progress: Progress::new("Timing") };
    tracing::subscriber::with_default(NoSubscriber::default(), || {
        let simulation = Simulation::on_feed(&plain, inputs.feed(&plain)?).with_clock();
        Ok(simulation.run_observed(&mut outputs)?.0.latency_ns)
    })
}

struct Outputs {
    folder: Option<RunFolder>,
    recording: Option<Recording>,
    progress: Progress,
}

impl Observer for Outputs {
    fn batch(&mut self, batch: &Batch, part_done: f64) -> Result<()> {
        self.progress.set(part_done);
        self.recording.as_mut().map_or(Ok(()), |recording| recording.add(batch))
    }

    #[inline]
    fn event(&mut self, batch: &Batch, index: usize) {
        self.folder.iter_mut().for_each(|folder| folder.event(batch, index));
    }

    #[inline]
    fn handoffs(&mut self, network: &Network, trigger: Option<&Record>) -> Result<()> {
        self.folder.as_mut().map_or(Ok(()), |folder| folder.handoffs(network, trigger))
    }

    fn sample(&mut self, network: &Network, sample: &Sample) -> Result<()> {
        self.folder.as_mut().map_or(Ok(()), |folder| folder.sample(network, sample))
    }
}
