//! 3GPP event A3, which networks run today: a neighbour must be stronger by an
//! offset, and stay so for the time to trigger.

use smallvec::SmallVec;

use super::Policy;
use super::strongest::strongest_link;
use crate::event::{CellId, Link};
use crate::network::{Network, Report};
use crate::scenario::A3Settings;
use crate::time::Time;

/// The cells that lead a user's own by the offset, and since when each has.
type Leads = SmallVec<[(CellId, Time); 4]>;

pub(super) struct A3 {
    offset_factor: f64,
    time_to_trigger: Time,
    leads: Vec<Leads>,
}

impl A3 {
    pub fn new(settings: &A3Settings) -> Self {
        Self {
            offset_factor: libm::exp10(settings.offset_db / 10.0),
            time_to_trigger: Time::from_seconds(settings.time_to_trigger_s),
            leads: Vec::new(),
        }
    }
}

impl Policy for A3 {
    fn choose_cell(&mut self, network: &Network, report: &Report<'_>) -> CellId {
        let target = strongest_link(network, report).cell;
        let earlier_leads = std::mem::take(report.user.entry(&mut self.leads));
        let Some(serving) = report.serving else { return target };

        let now = network.now();
        let since =
            |leads: &Leads, cell| leads.iter().find(|lead| lead.0 == cell).map(|lead| lead.1);
        let threshold = relative_power(&serving) * self.offset_factor;
        let leads: Leads = (report.links.iter())
            .filter(|link| relative_power(link) > threshold)
            .map(|link| (link.cell, since(&earlier_leads, link.cell).unwrap_or(now)))
            .collect();
        if since(&leads, target).is_some_and(|start| now - start >= self.time_to_trigger) {
            return target;
        }
        self.leads[report.user.index()] = leads;
        serving.cell
    }

    fn name(&self) -> &str {
        "a3"
    }
}

/// The cell's part of all that she receives, which within one report is
/// proportional to its received power.
fn relative_power(link: &Link) -> f64 {
    f64::from(link.sinr) / (1.0 + f64::from(link.sinr))
}
