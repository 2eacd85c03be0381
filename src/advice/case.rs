//! A scenario together with the files that it names.

use crate::movement::MobilityTrace;
use crate::scenario::Scenario;
use crate::simulation::Inputs;

/// One run, or one setting of a sweep.
#[derive(Clone, Copy)]
pub(crate) struct Case<'a> {
    pub scenario: &'a Scenario,
    pub inputs: &'a Inputs,
}

impl<'a> Case<'a> {
    pub(super) fn mobility_trace(&self) -> Option<&'a MobilityTrace> {
        self.inputs.mobility_trace()
    }

    /// Whether links are worked out from positions, and not read from a file.
    pub(super) fn has_positions(&self) -> bool {
        !self.scenario.replays_trace() || self.mobility_trace().is_some()
    }
}
