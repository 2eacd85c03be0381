//! The options that say how traces and site lists are read. Each sets one scenario key.

use std::path::PathBuf;

use clap::Args;

use crate::error::Result;
use crate::scenario::Scenario;

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading a trace")]
pub(super) struct TraceOptions {
    /// SUMO's activity file, which gives the lifetimes of an ns-2 trace's nodes
    #[arg(long, value_name = "FILE")]
    activity: Option<PathBuf>,
}

impl TraceOptions {
    pub fn apply(&self, scenario: &mut Scenario) -> Result<()> {
        scenario.trace.activity_file =
            self.activity.clone().or(scenario.trace.activity_file.take());
        Ok(())
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Real sites")]
pub(super) struct SiteOptions {
    /// A list of real sites in place of the grid
    #[arg(long, value_name = "FILE")]
    sites: Option<PathBuf>,
}

impl SiteOptions {
    pub fn apply(&self, scenario: &mut Scenario) -> Result<()> {
        scenario.sites.file = self.sites.clone().or(scenario.sites.file.take());
        Ok(())
    }
}
