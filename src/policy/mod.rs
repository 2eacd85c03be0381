//! Who goes to which cell. Policies are deterministic, and see links but never positions.

mod a3;
mod centralized;
mod choice;
mod gllg;
mod greedy;
mod strongest;

use crate::event::{CellId, OperatorId, User};
use crate::network::{Network, Report};
use crate::scenario::{PolicyKind, Scenario};
use choice::Hysteresis;

/// A rule for associating users with cells.
///
/// Only [`choose_cell`](Self::choose_cell) is required. The other methods are told of
/// each event once the event's own user is settled, and may move further users with
/// [`Network::hand_off`]. The simulator keeps the books and names each handoff's cause.
pub trait Policy: Send {
    /// The cell for a user who joins or reports: one of `report.links`. Her own cell,
    /// to let her stay. The network still has her as she was before this report.
    fn choose_cell(&mut self, network: &Network, report: &Report<'_>) -> CellId;

    /// A user has joined, and is attached.
    fn on_join(&mut self, network: &mut Network, user: User) {
        let _ = (network, user);
    }

    /// A user has reported. If that took her to another cell, `left` is the old one.
    fn on_move(&mut self, network: &mut Network, user: User, left: Option<CellId>) {
        let _ = (network, user, left);
    }

    /// A user of `operator` has gone from `cell`, and from the network.
    fn on_leave(&mut self, network: &mut Network, operator: OperatorId, cell: CellId) {
        let _ = (network, operator, cell);
    }

    /// A whole second has come. The network is measured as this leaves it.
    fn on_sample(&mut self, network: &mut Network) {
        let _ = network;
    }

    /// What the summary calls this policy.
    fn name(&self) -> &str {
        "custom"
    }
}

/// The built-in policy that a scenario asks for.
pub(crate) fn of_scenario(scenario: &Scenario) -> Box<dyn Policy> {
    let hysteresis = Hysteresis::new(scenario.hysteresis);
    match scenario.policy {
        PolicyKind::Gllg => Box::new(gllg::Gllg::new(scenario.m, hysteresis, scenario.leave_chain)),
        PolicyKind::Strongest => Box::new(strongest::Strongest::new(hysteresis)),
        PolicyKind::A3 => Box::new(a3::A3::new(&scenario.a3)),
        PolicyKind::Dg => Box::new(greedy::Greedy::new(greedy::Order::LowestUser, hysteresis)),
        PolicyKind::Glg => Box::new(greedy::Greedy::new(greedy::Order::LargestGain, hysteresis)),
        PolicyKind::Centralized => Box::new(centralized::Centralized::new(hysteresis)),
    }
}
