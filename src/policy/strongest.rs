//! Each user takes the cell with the highest SINR, whatever its load.

use super::Policy;
use super::choice::Hysteresis;
use crate::event::{CellId, Link};
use crate::network::{Network, Report};

pub(super) struct Strongest {
    hysteresis: Hysteresis,
}

impl Strongest {
    pub fn new(hysteresis: Hysteresis) -> Self {
        Self { hysteresis }
    }
}

impl Policy for Strongest {
    fn choose_cell(&mut self, network: &Network, report: &Report<'_>) -> CellId {
        let target = strongest_link(network, report);
        let rates = |serving: &Link| (target.rate_mbps.into(), serving.rate_mbps.into());
        let stay = report.serving.filter(|serving| !self.hysteresis.is_passed_by(rates(serving)));
        stay.unwrap_or(target).cell
    }

    fn name(&self) -> &str {
        "strongest"
    }
}

/// Ties go to the lowest cell. An SINR that was derived from a rate may have been
/// rounded or capped into a tie, so the rate speaks before the cell does.
pub(super) fn strongest_link(network: &Network, report: &Report<'_>) -> Link {
    network.note_report(report);
    let rank = |link: &Link| (link.sinr, link.rate_mbps, std::cmp::Reverse(link.cell));
    let stronger = |best: Link, link: &Link| if rank(link) > rank(&best) { *link } else { best };
    report.links[1..].iter().fold(report.links[0], stronger)
}
