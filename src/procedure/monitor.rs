//! Radio link monitoring: when T310 starts, and when it stops.

use crate::event::sinr_of_db;
use crate::scenario::HandoverSettings;
use crate::time::Time;

#[derive(Debug)]
pub(super) struct SyncRules {
    pub qout: f32,
    qin: f32,
    out_of_sync: Time,
    in_sync: Time,
    pub t310: Time,
}

impl SyncRules {
    pub fn new(settings: &HandoverSettings) -> Self {
        Self {
            qout: sinr_of_db(settings.qout_db),
            qin: sinr_of_db(settings.qin_db),
            out_of_sync: Time::from_seconds(settings.out_of_sync_s),
            in_sync: Time::from_seconds(settings.in_sync_s),
            t310: Time::from_seconds(settings.t310_s),
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Level {
    BelowQout,
    #[default]
    Between,
    AboveQin,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct LinkMonitor {
    level: Level,
    /// The first of her unbroken run of reports at that level.
    since: Time,
    /// Set while T310 runs.
    pub t310_started: Option<Time>,
}

impl LinkMonitor {
    /// Takes in the true SINR of the cell that she is on, and says whether that starts T310.
    #[inline]
    pub fn see(&mut self, rules: &SyncRules, now: Time, sinr: Option<f32>) -> bool {
        let level = match sinr {
            Some(sinr) if sinr > rules.qin => Level::AboveQin,
            Some(sinr) if sinr >= rules.qout => Level::Between,
            _ => Level::BelowQout,
        };
        if std::mem::replace(&mut self.level, level) != level {
            self.since = now;
        }
        match (self.t310_started, level) {
            (None, Level::BelowQout) if now - self.since >= rules.out_of_sync => {
                self.t310_started = Some(now);
                return true;
            }
            (Some(_), Level::AboveQin) if now - self.since >= rules.in_sync => {
                self.t310_started = None;
            }
            _ => {}
        }
        false
    }
}
