//! `morasim inspect`.

use std::path::PathBuf;

use clap::Args;

use super::input_options::{SiteOptions, TraceOptions};
use super::options::{SetOptions, load_scenario};
use super::progress::TerminalProgress;
use super::terminal;
use crate::error::Result;
use crate::scenario::Scenario;
use crate::study::inspect;

#[derive(Debug, Args)]
pub(super) struct InspectArguments {
    /// A trace or a signal log, in one or more files and folders; or a radio map or a site list
    #[arg(required_unless_present_any = ["sites", "radio_map", "scenario"])]
    trace: Vec<PathBuf>,

    /// A RON file whose keys say how to read it
    #[arg(long)]
    scenario: Option<PathBuf>,

    /// Print the findings as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    set: SetOptions,

    #[command(flatten)]
    reading: TraceOptions,

    #[command(flatten)]
    network: SiteOptions,
}

impl InspectArguments {
    pub fn execute(self) -> Result<()> {
        let inspected = inspect(&self.scenario()?, &TerminalProgress::default())?;
        terminal::print(if self.json { &inspected.json } else { &inspected.text })
    }

    pub fn scenario(&self) -> Result<Scenario> {
        let mut scenario = load_scenario(self.scenario.as_deref())?;
        if !self.trace.is_empty() {
            scenario.trace.files = self.trace.clone();
        }
        self.network.apply(&mut scenario)?;
        self.reading.apply(&mut scenario)?;
        self.set.apply(&mut scenario)?;
        Ok(scenario)
    }
}
