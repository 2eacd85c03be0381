//! `morasim inspect`.

use std::path::PathBuf;

use clap::Args;

use super::input_options::TraceOptions;
use super::options::{SetOptions, load_scenario};
use super::terminal::{self, Progress};
use crate::error::Result;
use crate::event::{is_event_trace, survey_events};
use crate::movement::MobilityTrace;
use crate::results::to_json;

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
        let (mut scenario, _) = load_scenario(self.scenario.as_deref())?;
        scenario.trace.files = self.trace.clone();
        self.reading.apply(&mut scenario)?;
        self.set.apply(&mut scenario)?;
        scenario.check()?;
        let progress = Progress::new("Reading the trace");
        let show_progress = |part_done| progress.set(part_done);
        let text = match scenario.trace.files.as_slice() {
            [file] if is_event_trace(file) => self.describe(&survey_events(file, &show_progress)?),
            _ => self.describe(MobilityTrace::open(&scenario.trace, &show_progress)?.inspection()),
        };
        drop(progress);
        terminal::print(&text)
    }

    fn describe(&self, findings: &(impl serde::Serialize + std::fmt::Display)) -> String {
        if self.json {
            return to_json(findings);
        }
        findings.to_string().trim_end().to_owned() + "\n"
    }
}
