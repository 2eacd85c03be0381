//! The result of a run, as `--json` prints it. `docs/results.md` describes each key.

use serde::{Deserialize, Serialize};

use super::LatencyByKind;
use crate::optimum::CeilingLine;
use crate::scenario::Slicing;

/// The newest version of the summary, and of the result folder that holds it.
pub(crate) const FOLDER_VERSION: u32 = 1;

/// What a run measured after its warm-up. A mean of nothing is `None`.
///
/// Utilities are in ln(Mbit/s). Apart from `latency_ns`, nothing here depends on the machine.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    pub(crate) version: u32,
    /// The policy's name.
    pub policy: String,
    /// How operators shared each cell.
    pub slicing: Slicing,
    /// The number of cells, where it was known in advance.
    pub cells: Option<usize>,
    /// The measured time.
    pub duration_s: f64,
    /// The time before it.
    pub warmup_s: f64,
    /// Joins, moves and leaves.
    pub events: u64,
    /// The sampling instants at which somebody was present.
    pub samples: u64,
    /// The mean number of users present.
    pub mean_users: f64,
    /// The mean of the network's utility `W`.
    pub utility: Option<f64>,
    /// `exp(utility)`: the weighted geometric mean of the users' rates.
    pub geometric_mean_rate_mbps: Option<f64>,
    /// The utility when each handoff silences its user for a while.
    pub net_utility: Option<f64>,
    /// The rates of all users at all samples. The 5th percentile is the cell edge.
    pub rate_mbps: Spread,
    /// From the 1st to the 99th, for `rates.csv`.
    #[serde(skip)]
    pub(crate) rate_percentiles_mbps: Vec<f64>,
    /// The time that each completed file took.
    pub download_s: Spread,
    /// Handoffs, by cause.
    pub handoffs: HandoffCounts,
    /// How many chains made 0, 1, 2, … handoffs.
    pub chain_lengths: Vec<u64>,
    /// How often `dg` or `glg` was stopped before it came to rest.
    pub capped_chains: u64,
    /// The length of each stay in a cell that ended in a handoff.
    pub stay_s: Spread,
    /// Each operator's part in all this.
    pub operators: Vec<OperatorSummary>,
    /// The SINR of each report's strongest link. It has no mean.
    pub best_sinr_db: Spread,
    /// Reports whose best rate was held at 1 kbit/s, far from every site.
    pub reports_at_rate_floor: u64,
    /// No association has a higher utility. Set if `measures.bound` is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub utility_bound: Option<f64>,
    /// Lines that no policy lies above. Filled if `measures.ceiling` is set.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ceiling: Vec<CeilingLine>,
    /// What each event cost. Set after [`Simulation::with_latency`](crate::Simulation::with_latency).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub latency_ns: Option<LatencyByKind>,
}

/// Handoffs, by cause.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HandoffCounts {
    /// At her own report, another cell was better.
    pub direct: u64,
    /// At her own report, she no longer heard her cell.
    pub forced: u64,
    /// The policy moved her to balance the load.
    pub chain: u64,
    /// All three.
    pub total: u64,
    /// The total, over the time that users were present.
    pub per_user_second: Option<f64>,
    /// Those of the total that went back to the previous cell within `measures.ping_pong_s`.
    pub ping_pongs: u64,
}

/// One operator's results.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OperatorSummary {
    /// Its name.
    pub name: String,
    /// Its share, normalised.
    pub share: f64,
    /// The mean number of its users.
    pub mean_users: f64,
    /// The mean of `ln r` over its users, over the instants at which it had any.
    pub utility: Option<f64>,
    /// `exp(utility)`.
    pub geometric_mean_rate_mbps: Option<f64>,
    /// Its part of all the resources that were handed out.
    pub resource_part: Option<f64>,
    /// Its users' handoffs.
    pub handoffs: u64,
    /// The direct ones among them.
    pub direct_handoffs: u64,
    /// The forced ones.
    pub forced_handoffs: u64,
    /// Those in chains.
    pub chain_handoffs: u64,
    /// Its handoffs, over the time that its users were present.
    pub handoffs_per_user_second: Option<f64>,
}

/// A mean, and percentiles that are good to 0.1%.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spread {
    /// The mean.
    pub mean: Option<f64>,
    /// The 5th percentile.
    pub p5: Option<f64>,
    /// The median.
    pub p50: Option<f64>,
    /// The 95th percentile.
    pub p95: Option<f64>,
}

impl Spread {
    pub(super) fn map(self, change: impl Fn(f64) -> f64) -> Self {
        let [mean, p5, p50, p95] =
            [self.mean, self.p5, self.p50, self.p95].map(|value| value.map(&change));
        Self { mean, p5, p50, p95 }
    }
}
