//! A controller that sees the whole network, in the place of the paper's reference 8.
//!
//! Between samples users act as in GLLG with `m = 0`. At each sample the relaxed
//! problem is solved and rounded, and everyone whose cell differs is handed off.

use super::Policy;
use super::choice::{Hysteresis, highest_rate_cell};
use crate::event::CellId;
use crate::network::{Network, Report};
use crate::optimum::{Market, Problem, round};

pub(super) struct Centralized {
    hysteresis: Hysteresis,
    problem: Problem,
    market: Market,
}

impl Centralized {
    pub fn new(hysteresis: Hysteresis) -> Self {
        Self { hysteresis, problem: Problem::default(), market: Market::default() }
    }
}

impl Policy for Centralized {
    fn choose_cell(&mut self, network: &Network, report: &Report<'_>) -> CellId {
        highest_rate_cell(network, report, self.hysteresis)
    }

    fn on_sample(&mut self, network: &mut Network) {
        self.problem.read(network);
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

    fn name(&self) -> &str {
        "centralized"
    }
}
