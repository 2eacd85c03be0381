//! Whether a trace's files hold movement or signals.

use super::log::SignalLog;
use crate::error::Result;
use crate::movement::MobilityTrace;
use crate::scenario::{TraceFormat, TraceSettings};

type Progress<'a> = &'a (dyn Fn(f64) + Sync);

pub(crate) enum Recorded {
    Movement(MobilityTrace),
    Signals(SignalLog),
}

impl Recorded {
    /// A table is a signal log if the settings say so, or if it has powers and no positions.
    pub fn open(
        settings: &TraceSettings,
        open_movement: fn(&TraceSettings, Progress) -> Result<MobilityTrace>,
        progress: Progress,
    ) -> Result<Self> {
        if settings.format != TraceFormat::Signal {
            match open_movement(settings, progress) {
                Err(_) if settings.format == TraceFormat::Auto && SignalLog::is_in(settings) => {}
                opened => return opened.map(Self::Movement),
            }
        }
        SignalLog::open(settings, progress).map(Self::Signals)
    }
}
