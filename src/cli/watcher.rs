//! Shows on the terminal how a study is getting on.

use super::options::open_inputs;
use super::terminal::{self, Progress};
use crate::error::Result;
use crate::scenario::Scenario;
use crate::simulation::Inputs;
use crate::study::Watcher;
use crate::text::counted;

pub(super) struct TerminalWatcher {
    /// Of `paper`'s many sweeps, that would only be noise.
    pub tells_of_stored_runs: bool,
}

impl Watcher for TerminalWatcher {
    fn open_inputs(&self, scenario: &Scenario) -> Result<Inputs> {
        open_inputs(scenario)
    }

    fn begin_round(&self, missing: usize, stored: usize) -> Box<dyn Fn(f64) + Sync> {
        let missing = counted(missing as u64, "run");
        if stored > 0 && self.tells_of_stored_runs {
            terminal::hint(&format!(
                "{} stored, {missing} to make.",
                counted(stored as u64, "run")
            ));
        }
        let progress = Progress::new(format!("Making {missing}"));
        Box::new(move |part_done| progress.set(part_done))
    }
}
