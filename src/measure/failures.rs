//! Failures by kind, by the failed handoff's cause, and by operator.

use serde::{Deserialize, Serialize};

use super::{HandoffCounts, ratio};
use crate::network::Failure;

/// Lost connections, by kind. Under the instant handover there are none.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailureCounts {
    /// T310 ran out while no handoff was under way.
    pub link: u64,
    /// The handover command did not reach her.
    pub command: u64,
    /// She could not enter the target cell.
    pub access: u64,
    /// All three.
    pub total: u64,
    /// Command and access failures, over direct, forced and chain handoffs.
    pub per_handoff: Option<f64>,
    /// The total, over the time that users were present.
    pub per_user_second: Option<f64>,
    /// Command and access failures, by the cause of the handoff.
    pub by_cause: FailuresByCause,
}

/// Failed handoffs, by their cause.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailuresByCause {
    /// Of direct handoffs.
    pub direct: FailedHandoffs,
    /// Of forced ones.
    pub forced: FailedHandoffs,
    /// Of those in chains.
    pub chain: FailedHandoffs,
}

/// The failures of the handoffs of one cause.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailedHandoffs {
    /// How many failed.
    pub total: u64,
    /// That, over the handoffs of this cause.
    pub per_handoff: Option<f64>,
}

#[derive(Debug)]
pub(super) struct FailureMeter {
    by_kind: [u64; 3],
    by_cause: [u64; 4],
    pub by_operator: Vec<u64>,
}

impl FailureMeter {
    pub fn new(operators: usize) -> Self {
        Self { by_kind: [0; _], by_cause: [0; _], by_operator: vec![0; operators] }
    }

    pub fn see(&mut self, failure: &Failure) {
        self.by_kind[failure.kind as usize] += 1;
        self.by_operator[failure.operator.index()] += 1;
        if let Some(cause) = failure.cause {
            self.by_cause[cause as usize] += 1;
        }
    }

    pub fn total(&self) -> u64 {
        self.by_kind.iter().sum()
    }

    pub fn counts(&self, handoffs: &HandoffCounts, user_seconds: f64) -> FailureCounts {
        let ([link, command, access], [direct, forced, chain, _]) = (self.by_kind, self.by_cause);
        let failed = |total: u64, handoffs: u64| FailedHandoffs {
            total,
            per_handoff: ratio(total as f64, handoffs as f64),
        };
        FailureCounts {
            link,
            command,
            access,
            total: self.total(),
            per_handoff: failed(command + access, handoffs.total - handoffs.recovery).per_handoff,
            per_user_second: ratio(self.total() as f64, user_seconds),
            by_cause: FailuresByCause {
                direct: failed(direct, handoffs.direct),
                forced: failed(forced, handoffs.forced),
                chain: failed(chain, handoffs.chain),
            },
        }
    }
}
