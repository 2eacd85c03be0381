//! Greedy Local Largest Gain: Section III-B.4 and Algorithm 1 of the paper.
//!
//! A user takes the cell that gives her the highest rate. That upsets the balance
//! nearby, which a *chain* of at most `m` further handoffs restores.

use super::Policy;
use super::choice::{BestMove, Hysteresis, highest_rate_cell};
use crate::event::{CellId, OperatorId, User};
use crate::network::{Gain, Move, Network, Report};
use crate::scenario::ChainDirection::{self, Inward, Outward};
use crate::scenario::Scenario;

/// Greedy Local Largest Gain: chains of at most `m` handoffs near each event.
#[derive(Debug, Clone)]
pub struct Gllg {
    m: u32,
    hysteresis: Hysteresis,
    leave_chain: ChainDirection,
}

impl Policy for Gllg {
    fn choose_cell(&mut self, network: &Network, report: &Report<'_>) -> CellId {
        highest_rate_cell(network, report, self.hysteresis)
    }

    /// Her cell got heavier, so it may shed users.
    fn on_join(&mut self, network: &mut Network, user: User) {
        self.chain(network, Outward, network.cell(user), network.operator(user));
    }

    /// Her cell got lighter, so it may gain users.
    fn on_leave(&mut self, network: &mut Network, operator: OperatorId, cell: CellId) {
        self.chain(network, self.leave_chain, cell, operator);
    }

    /// A handoff is a leave from one cell and a join to another.
    fn on_move(&mut self, network: &mut Network, user: User, left: Option<CellId>) {
        if let Some(old_cell) = left {
            let (new_cell, operator) = (network.cell(user), network.operator(user));
            self.chain(network, self.leave_chain, old_cell, operator);
            self.chain(network, Outward, new_cell, operator);
        }
    }

    fn longest_chain(&self) -> Option<u32> {
        Some(self.m)
    }

    fn title(&self) -> String {
        self.hysteresis.added_to(&format!("GLLG with m = {}", self.m))
    }

    fn name(&self) -> &str {
        "gllg"
    }
}

impl Gllg {
    /// With the scenario's `m`, `hysteresis`, `escape_sinr_db` and `leave_chain`.
    pub fn new(scenario: &Scenario) -> Self {
        Self {
            m: scenario.m,
            hysteresis: Hysteresis::of(scenario),
            leave_chain: scenario.leave_chain,
        }
    }

    fn chain(
        &self,
        network: &mut Network,
        direction: ChainDirection,
        start: CellId,
        operator: OperatorId,
    ) {
        let mut focus = Focus { cells: [start, start], direction, operator };
        for step in 1..=self.m {
            // Every step but the last serves the user who gains most. The last serves
            // the network, as no later step could mend the harm that it might do.
            let is_last = step == self.m;
            let mut best = BestMove::new(network, self.hysteresis);
            if is_last {
                focus.for_each_move(network, |candidate| best.weigh_utility(candidate));
            } else {
                focus.for_each_move(network, |candidate| _ = best.weigh_rate(candidate));
            }
            let Some(chosen) = best.found() else { break };
            if is_last {
                network.hand_off_for(&chosen, Gain::UtilityNats(chosen.utility_gain()));
            } else {
                network.hand_off(&chosen);
            }
            focus.cells = [chosen.from, chosen.to];
        }
        network.end_chain();
    }
}

/// Where a chain looks for its next move.
struct Focus {
    /// The two cells that the last step touched. At the start, one cell twice.
    cells: [CellId; 2],
    direction: ChainDirection,
    /// Whose event set the chain off. Under static slicing only its users are moved.
    operator: OperatorId,
}

impl Focus {
    #[inline(always)]
    fn for_each_move(&self, network: &Network, mut visit: impl FnMut(Move)) {
        let distinct = if self.cells[0] == self.cells[1] { 1 } else { 2 };
        for &cell in &self.cells[..distinct] {
            match self.direction {
                Outward => network.moves_from(cell, self.operator).for_each(&mut visit),
                Inward => network.moves_into(cell, self.operator).for_each(&mut visit),
            }
        }
    }
}
