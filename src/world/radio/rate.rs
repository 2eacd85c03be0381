//! From an SINR to the rate that a user would get alone in the cell.

use crate::event::RATE_FLOOR_MBPS;
use crate::scenario::{RadioSettings, RateModel};

#[derive(Debug, Clone)]
pub(super) struct RateCurve {
    mbps_per_nat: f32,
    /// Each step's least linear SINR, and its rate. Empty for Shannon's formula.
    steps: Vec<(f32, f32)>,
}

impl RateCurve {
    pub fn new(radio: &RadioSettings) -> Self {
        let table = if radio.rates == RateModel::Cqi { radio.cqi_table.as_slice() } else { &[] };
        let step = |&(sinr_db, bits_per_hz): &(f64, f64)| {
            (libm::exp10(sinr_db / 10.0) as f32, (bits_per_hz * radio.bandwidth_mhz) as f32)
        };
        Self {
            mbps_per_nat: (radio.bandwidth_mhz * std::f64::consts::LOG2_E) as f32,
            steps: table.iter().map(step).collect(),
        }
    }

    #[inline]
    pub fn rate_mbps(&self, sinr: f32) -> f32 {
        let shannon_mbps = || self.mbps_per_nat * libm::log1pf(sinr);
        let rate_mbps = match self.steps.first() {
            None => shannon_mbps(),
            // Under the table a rate of 0 would make `ln r` infinite.
            Some(&(least_sinr, least_mbps)) if sinr < least_sinr => shannon_mbps().min(least_mbps),
            Some(_) => self.steps[self.steps.partition_point(|step| step.0 <= sinr) - 1].1,
        };
        rate_mbps.max(RATE_FLOOR_MBPS)
    }
}
