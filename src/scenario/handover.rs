//! The settings of the procedure by which a handoff is made.

use serde::{Deserialize, Serialize};

/// How a decision becomes a change of cell.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Procedure {
    /// As in the paper: at once, free and sure, on the true channel.
    #[default]
    Instant,
    /// As in a network: on filtered measurements, in phases that take time and can fail.
    Timed,
}

/// The handover procedure. All but `procedure` count under [`Procedure::Timed`] only.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct HandoverSettings {
    /// Whether handoffs take time.
    pub procedure: Procedure,
    /// The layer-3 filter coefficient. 0 is no filter.
    pub filter_k: f64,
    /// The least time between two reports of a user that the policy is told.
    pub decision_period_s: f64,
    /// Cells with a lower filtered SINR are not offered to the policy.
    pub min_target_sinr_db: f64,
    /// From the decision to the command.
    pub preparation_s: f64,
    /// From the command to the new cell. She is silent meanwhile.
    pub execution_s: f64,
    /// Below this SINR her link is out of sync.
    pub qout_db: f64,
    /// Above this SINR it is in sync.
    pub qin_db: f64,
    /// How long it must be out of sync to start T310.
    pub out_of_sync_s: f64,
    /// How long it must be in sync to stop T310.
    pub in_sync_s: f64,
    /// How long T310 runs until the link has failed.
    pub t310_s: f64,
    /// The silence after a failure.
    pub reestablishment_s: f64,
}

impl Default for HandoverSettings {
    fn default() -> Self {
        Self {
            procedure: Procedure::Instant,
            filter_k: 4.0,
            decision_period_s: 0.0,
            min_target_sinr_db: -10.0,
            preparation_s: 0.05,
            execution_s: 0.04,
            qout_db: -8.0,
            qin_db: -6.0,
            out_of_sync_s: 0.2,
            in_sync_s: 0.1,
            t310_s: 1.0,
            reestablishment_s: 0.2,
        }
    }
}

impl HandoverSettings {
    pub(crate) fn is_timed(&self) -> bool {
        self.procedure == Procedure::Timed
    }
}
