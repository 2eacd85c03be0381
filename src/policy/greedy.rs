//! Distributed Greedy and Greedy Largest Gain: Sections III-B.2 and III-B.3 of the paper.
//!
//! After each event, users anywhere take their best cell until nobody gains. The
//! network was at rest before, so only those whose gains have changed are asked.

use super::Policy;
use super::choice::{BestMove, Hysteresis, highest_rate_cell};
use crate::event::{CellId, OperatorId, User};
use crate::network::{Move, Network, Report};
use crate::scenario::{Scenario, Slicing};

/// That these policies come to rest is only conjectured, so one event may take this
/// many steps, and as many again for each user present.
const STEP_ALLOWANCE: u64 = 100;

/// Who goes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Order {
    LowestUser,
    LargestGain,
}

/// After each event, users anywhere take their best cell until nobody gains.
#[derive(Debug, Clone)]
pub struct Greedy {
    order: Order,
    hysteresis: Hysteresis,
    step_allowance: u64,
    /// Everyone who may have a move that is worth it, each once.
    restless: Vec<User>,
    is_restless: Vec<bool>,
}

impl Policy for Greedy {
    fn choose_cell(&mut self, network: &Network, report: &Report<'_>) -> CellId {
        highest_rate_cell(network, report, self.hysteresis)
    }

    fn on_join(&mut self, network: &mut Network, user: User) {
        if weights_tilt_gains(network) {
            self.wake_everyone(network);
        } else {
            self.wake(network.moves_from(network.cell(user), network.operator(user)));
        }
        self.settle(network);
    }

    fn on_leave(&mut self, network: &mut Network, operator: OperatorId, cell: CellId) {
        if weights_tilt_gains(network) {
            self.wake_everyone(network);
        } else {
            self.wake(network.moves_into(cell, operator));
        }
        self.settle(network);
    }

    fn on_move(&mut self, network: &mut Network, user: User, left: Option<CellId>) {
        if let Some(old_cell) = left {
            self.wake_after_handoff(network, user, old_cell);
        }
        if left.is_some() || !self.restless.is_empty() {
            self.settle(network);
        }
    }

    /// Her gains may have changed while she could not be moved. The next event takes her up.
    fn on_served(&mut self, network: &Network, user: User) {
        self.wake(network.moves_of(user));
    }

    fn title(&self) -> String {
        self.hysteresis.added_to(match self.order {
            Order::LowestUser => "Distributed Greedy",
            Order::LargestGain => "Greedy Largest Gain",
        })
    }

    fn name(&self) -> &str {
        match self.order {
            Order::LowestUser => "dg",
            Order::LargestGain => "glg",
        }
    }
}

/// Whether a change of one operator's weight changes gains in every cell. Where
/// all rivals have one weight, it cancels out of each gain.
fn weights_tilt_gains(network: &Network) -> bool {
    network.slicing() == Slicing::Dynamic && network.shares().len() > 1
}

impl Greedy {
    /// `dg`: the lowest user id goes first. With the scenario's `hysteresis` and `escape_sinr_db`.
    pub fn distributed(scenario: &Scenario) -> Self {
        Self::new(Order::LowestUser, Hysteresis::of(scenario))
    }

    /// `glg`: the largest gain goes first. With the same keys.
    pub fn largest_gain(scenario: &Scenario) -> Self {
        Self::new(Order::LargestGain, Hysteresis::of(scenario))
    }

    fn new(order: Order, hysteresis: Hysteresis) -> Self {
        let (restless, is_restless) = (Vec::new(), Vec::new());
        Self { order, hysteresis, step_allowance: STEP_ALLOWANCE, restless, is_restless }
    }

    fn settle(&mut self, network: &mut Network) {
        let mut steps_left = self.step_allowance * (1 + network.head_count());
        while let Some(chosen) = self.next_move(network) {
            if steps_left == 0 {
                // The restless stay listed, and the next event takes them up.
                network.journal.capped_chains += 1;
                break;
            }
            steps_left -= 1;
            network.hand_off(&chosen);
            self.wake_after_handoff(network, chosen.user, chosen.from);
        }
        network.end_chain();
    }

    /// Also strikes off the list whoever is content, or gone.
    fn next_move(&mut self, network: &Network) -> Option<Move> {
        let mut best = BestMove::new(network, self.hysteresis);
        self.restless.retain(|&user| {
            let weigh = |gains, candidate| best.weigh_rate(candidate) | gains;
            let gains = network.moves_of(user).fold(false, weigh);
            self.is_restless[user.index()] = gains;
            gains
        });
        if self.order == Order::LowestUser {
            let first = *self.restless.iter().min_by_key(|&&user| network.user_id(user))?;
            best = BestMove::new(network, self.hysteresis);
            network.moves_of(first).for_each(|candidate| _ = best.weigh_rate(candidate));
        }
        best.found()
    }

    /// Only moves into the lighter cell, and out of the heavier one, have become better.
    fn wake_after_handoff(&mut self, network: &Network, user: User, old_cell: CellId) {
        let operator = network.operator(user);
        self.wake(network.moves_into(old_cell, operator));
        self.wake(network.moves_from(network.cell(user), operator));
    }

    fn wake_everyone(&mut self, network: &Network) {
        network.users().for_each(|user| self.wake(network.moves_of(user)));
    }

    fn wake(&mut self, moves: impl Iterator<Item = Move>) {
        for candidate in moves {
            if self.hysteresis.is_passed_by(candidate.rates_in_proportion())
                && !std::mem::replace(candidate.user.entry(&mut self.is_restless), true)
            {
                self.restless.push(candidate.user);
            }
        }
    }
}

#[cfg(test)]
mod tests;
