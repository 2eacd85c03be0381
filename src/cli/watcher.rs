//! Shows on the terminal how a study is getting on.

use super::options::{ScenarioOptions, open_inputs};
use super::terminal::{self, Progress};
use crate::error::Result;
use crate::results::table::counted;
use crate::scenario::Scenario;
use crate::simulation::Inputs;
use crate::study::Watcher;

pub(super) enum TerminalWatcher<'a> {
    /// What was typed is held against the inputs.
    Sweep { options: &'a ScenarioOptions, seeds: u64 },
    /// Of its many sweeps, only the bars are shown.
    Paper,
}

impl Watcher for TerminalWatcher<'_> {
    fn open_inputs(&self, scenario: &Scenario) -> Result<Inputs> {
        let inputs = open_inputs(scenario)?;
        if let Self::Sweep { options, seeds } = *self {
            options.warn_of_idle(scenario, &inputs);
            if inputs.is_event_trace() && seeds > 1 {
                tracing::warn!(
                    "an event trace leaves nothing to chance, so all seeds give one result and the intervals mean nothing; use --seeds 1"
                );
            }
        }
        Ok(inputs)
    }

    fn begin_round(&self, missing: usize, stored: usize) -> Box<dyn Fn(f64) + Sync> {
        let missing = counted(missing as u64, "run");
        if stored > 0 && matches!(self, Self::Sweep { .. }) {
            terminal::hint(&format!(
                "{} stored, {missing} to make.",
                counted(stored as u64, "run")
            ));
        }
        let progress = Progress::new(format!("Making {missing}"));
        Box::new(move |part_done| progress.set(part_done))
    }
}
