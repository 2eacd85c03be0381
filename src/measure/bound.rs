//! The bound on the optimum, and the ceiling on the trade-off, over a run's sampling instants.

use super::ratio;
use crate::event::User;
use crate::optimum::{Ceiling, CeilingLine, Market, Problem};
use crate::procedure::Truth;

#[derive(Debug)]
pub(super) struct BoundMeter {
    problem: Problem,
    market: Market,
    ceiling: Option<Ceiling>,
    sum: f64,
    instants: u64,
}

impl BoundMeter {
    pub fn new(with_ceiling: bool) -> Self {
        let (problem, market) = Default::default();
        Self { problem, market, ceiling: with_ceiling.then(Ceiling::new), sum: 0.0, instants: 0 }
    }

    /// The bound at this instant, at which somebody must be present.
    pub fn sample(&mut self, truth: Truth<'_>) -> f64 {
        self.problem.read(truth.network, |user| truth.links(user));
        let bound = self.market.clear(&self.problem) / self.problem.total_weight();
        if let Some(ceiling) = &mut self.ceiling {
            ceiling.add_instant(&self.problem, self.market.tightest_prices());
        }
        self.sum += bound;
        self.instants += 1;
        bound
    }

    pub fn user_left(&mut self, user: User) {
        if let Some(ceiling) = &mut self.ceiling {
            ceiling.user_left(user);
        }
    }

    pub fn mean(&self) -> Option<f64> {
        ratio(self.sum, self.instants as f64)
    }

    pub fn ceiling(&self, user_seconds: f64) -> Vec<CeilingLine> {
        let ceiling = self.ceiling.as_ref().filter(|_| self.instants > 0);
        ceiling.map_or_else(Vec::new, |ceiling| ceiling.lines(self.instants, user_seconds))
    }
}
