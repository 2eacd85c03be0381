//! A controller that sees the whole network, in the place of the paper's reference 8.
//!
//! Between samples users act as in GLLG with `m = 0`. At each sample the relaxed
//! problem is solved and rounded, and everyone whose cell differs is handed off.

use super::Policy;
use super::choice::{Hysteresis, highest_rate_cell};
use crate::event::CellId;
use crate::network::{Network, Report};
use crate::optimum::{Market, Problem, round};
use crate::scenario::Scenario;

/// Optimises the whole network at each sample.
#[derive(Debug)]
pub struct Centralized {
    hysteresis: Hysteresis,
    problem: Problem,
    market: Market,
}

impl Centralized {
    /// With the scenario's `hysteresis` and `escape_sinr_db`, for the time between samples.
    pub fn new(scenario: &Scenario) -> Self {
        let hysteresis = Hysteresis::of(scenario);
        Self { hysteresis, problem: Problem::default(), market: Market::default() }
    }
}

impl Policy for Centralized {
    fn choose_cell(&mut self, network: &Network, report: &Report<'_>) -> CellId {
        highest_rate_cell(network, report, self.hysteresis)
    }

    fn on_sample(&mut self, network: &mut Network) {
        // Whoever cannot be moved now has only the cell that she counts in.
        self.problem.read(network, |user| {
            let (is_served, her_cell) = (network.is_served(user), network.cell(user));
            network.links(user).filter(move |link| is_served || link.cell == her_cell)
        });
        self.market.clear(&self.problem);
        network.note_search(
            self.problem.offers().iter().map(|offer| offer.cell),
            self.market.rounds(),
        );
        let choices = round(&self.problem, self.market.bids());
        let mut changes: Vec<_> = (self.problem.bidders().iter().zip(choices))
            .map(|(bidder, choice)| (bidder.user, self.problem.offers()[choice].cell))
            .filter(|&(user, cell)| network.cell(user) != cell)
            .collect();
        changes.sort_by_key(|&(user, _)| network.user_id(user));
        for (user, cell) in changes {
            let chosen = network.moves_of(user).find(|candidate| candidate.to == cell);
            network.hand_off(&chosen.expect("the rounding picks among her links"));
        }
        network.end_chain();
    }

    fn title(&self) -> String {
        self.hysteresis.added_to("Centralized optimisation")
    }

    fn name(&self) -> &str {
        "centralized"
    }
}
