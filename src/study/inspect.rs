//! What a file holds, and how it is read.

use super::progress::{Progress, reading};
use crate::error::Result;
use crate::event::{is_event_trace, survey_events};
use crate::movement::MobilityTrace;
use crate::results::to_json;
use crate::scenario::Scenario;

/// What [`inspect`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Inspected {
    /// As `morasim inspect` prints it.
    pub text: String,
    /// As it does with `--json`.
    pub json: String,
}

impl Inspected {
    fn of(findings: &(impl serde::Serialize + std::fmt::Display)) -> Self {
        Self { text: findings.to_string().trim_end().to_owned() + "\n", json: to_json(findings) }
    }
}

/// Reads the scenario's `trace.files` as a replay would, and says what they hold.
///
/// # Errors
/// If a setting is out of range, or a file is not sound.
pub fn inspect(scenario: &Scenario, progress: &dyn Progress) -> Result<Inspected> {
    scenario.check()?;
    reading(progress, |advance| match scenario.trace.files.as_slice() {
        [file] if is_event_trace(file) => Ok(Inspected::of(&survey_events(file, advance)?)),
        _ => Ok(Inspected::of(&MobilityTrace::inspect(&scenario.trace, advance)?)),
    })
}
