//! From an SINR to the rate that a user would get alone in the cell.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};

use super::lanes::{log2, log2_1p};
use crate::event::{Link, RATE_FLOOR_MBPS};
use crate::scenario::{RadioSettings, RateModel};
use crate::world::layout::LANES;

#[derive(Debug, Clone)]
pub(in crate::world) struct RateCurve {
    noise_dbm_per_10_mhz: f32,
    bandwidth_mhz: f32,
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
            noise_dbm_per_10_mhz: (radio.noise_dbm - 10.0 * libm::log10(radio.bandwidth_mhz / 10.0))
                as f32,
            bandwidth_mhz: radio.bandwidth_mhz as f32,
            steps: table.iter().map(step).collect(),
        }
    }

    /// The rate of a linear SINR, to the bit as the formulas give it.
    pub fn rate_mbps(&self, sinr: f32) -> f32 {
        let bits_per_hz =
            dispatch!(Level::baseline(), simd => log2_1p(f32x8::splat(simd, sinr))[0]);
        self.stepped_mbps(sinr, bits_per_hz * self.bandwidth_mhz).max(RATE_FLOOR_MBPS)
    }

    /// Gives each link the rate of its SINR, and turns its power over the noise into dBm.
    pub(super) fn fill_in(&self, level: Level, links: &mut [Link]) {
        dispatch!(level, simd => {
            for links in links.chunks_mut(LANES) {
                let mut sinr = [1.0; LANES];
                sinr.iter_mut().zip(&*links).for_each(|(lane, link)| *lane = link.sinr);
                let mut power = [1.0; LANES];
                power.iter_mut().zip(&*links).for_each(|(lane, link)| *lane = link.power_dbm);
                let dbm = log2(f32x8::load_array(simd, power)) * (10.0 * std::f32::consts::LOG10_2) + self.noise_dbm_per_10_mhz;
                links.iter_mut().zip(dbm.to_array()).for_each(|(link, dbm)| link.power_dbm = dbm);
                let shannon_mbps = log2_1p(f32x8::load_array(simd, sinr)) * self.bandwidth_mhz;
                for (link, shannon_mbps) in links.iter_mut().zip(shannon_mbps.to_array()) {
                    link.rate_mbps = self.stepped_mbps(link.sinr, shannon_mbps).max(RATE_FLOOR_MBPS);
                }
            }
        });
    }

    #[inline(always)]
    fn stepped_mbps(&self, sinr: f32, shannon_mbps: f32) -> f32 {
        match self.steps.first() {
            None => shannon_mbps,
            // Under the table a rate of 0 would make `ln r` infinite.
            Some(&(least_sinr, least_mbps)) if sinr < least_sinr => shannon_mbps.min(least_mbps),
            Some(_) => self.steps[self.steps.partition_point(|step| step.0 <= sinr) - 1].1,
        }
    }
}
