//! `morasim inspect`.

use std::path::PathBuf;

use clap::Args;

use super::input_options::TraceOptions;
use super::options::{SetOptions, load_scenario};
use super::progress::TerminalProgress;
use super::terminal;
use crate::error::Result;
use crate::scenario::Scenario;
use crate::study::inspect;

#[derive(Debug, Args)]
pub(super) struct InspectArguments {
    /// An event trace, or the files and folders of a mobility trace
    #[arg(required = true)]
    trace: Vec<PathBuf>,

    /// A RON file whose `trace` keys say how to read it
    #[arg(long)]
    scenario: Option<PathBuf>,

    /// Print the findings as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    set: SetOptions,

    #[command(flatten)]
    reading: TraceOptions,
}

impl InspectArguments {
    pub fn execute(self) -> Result<()> {
        let inspected = inspect(&self.scenario()?, &TerminalProgress::default())?;
        terminal::print(if self.json { &inspected.json } else { &inspected.text })
    }

    pub fn scenario(&self) -> Result<Scenario> {
        let mut scenario = load_scenario(self.scenario.as_deref())?;
        scenario.trace.files = self.trace.clone();
        self.reading.apply(&mut scenario)?;
        self.set.apply(&mut scenario)?;
        Ok(scenario)
    }
}
