//! An upper limit on utility at each handoff rate, which holds even with foresight.
//!
//! The market's prices stand in for the loads, which leaves every user with a shortest-path
//! problem of her own: a reward at each sample, and a toll to change cell. No policy's
//! `Σ W − toll · handoffs` exceeds the sum of their best paths.

use serde::{Deserialize, Serialize};

use super::Problem;
use crate::event::{CellId, User};

/// A toll that matters is near a user's weight, which may be anything from 1 to a
/// millionth. One fixed ladder spans that, so that lines of different runs can be averaged.
const TOLLS: usize = 48;
const HIGHEST_TOLL: f64 = 16.0;
const TOLL_STEP: f64 = 1.5;

/// A user's best value so far, for each toll.
type Values = [f64; TOLLS];

/// No policy has a utility above `intercept + slope × handoffs per user and second`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CeilingLine {
    /// The utility at no handoffs.
    pub intercept: f64,
    /// Utility for each handoff per user and second.
    pub slope: f64,
}

#[derive(Debug)]
pub(crate) struct Ceiling {
    tolls: Values,
    /// By user: her values if she ends in each of the cells that she last heard.
    paths: Vec<Vec<(CellId, Values)>>,
    spare: Vec<(CellId, Values)>,
    /// The final values of those who have left.
    departed: Values,
}

impl Ceiling {
    pub fn new() -> Self {
        let tolls = std::array::from_fn(|rung| HIGHEST_TOLL / libm::pow(TOLL_STEP, rung as f64));
        Self { tolls, paths: Vec::new(), spare: Vec::new(), departed: [0.0; TOLLS] }
    }

    pub fn add_instant(&mut self, problem: &Problem, prices: &[f64]) {
        let total_weight = problem.total_weight();
        let price_scale = total_weight / prices.iter().sum::<f64>();
        for bidder in problem.bidders() {
            let path = bidder.user.entry(&mut self.paths);
            // Her first cell is free. After that, coming from her best cell costs the toll.
            let mut by_handoff = best_values(path);
            if !path.is_empty() {
                by_handoff.iter_mut().zip(&self.tolls).for_each(|(value, toll)| *value -= toll);
            }
            self.spare.clear();
            for offer in problem.offers_of(bidder) {
                let rate_mbps =
                    bidder.weight * offer.rate_mbps / (prices[offer.good] * price_scale);
                let reward = bidder.weight * libm::log(rate_mbps) / total_weight;
                let by_staying = path.iter().find(|(cell, _)| *cell == offer.cell);
                let by_staying = by_staying.map_or(&by_handoff, |(_, values)| values);
                let values =
                    std::array::from_fn(|rung| by_staying[rung].max(by_handoff[rung]) + reward);
                self.spare.push((offer.cell, values));
            }
            std::mem::swap(path, &mut self.spare);
        }
    }

    pub fn user_left(&mut self, user: User) {
        let path = user.entry(&mut self.paths);
        add(&mut self.departed, &best_values(path));
        path.clear();
    }

    /// One line for each toll, from the highest to the lowest.
    pub fn lines(&self, instants: u64, user_seconds: f64) -> Vec<CeilingLine> {
        let mut totals = self.departed;
        self.paths.iter().for_each(|path| add(&mut totals, &best_values(path)));
        let line = |(total, toll): (&f64, &f64)| CeilingLine {
            intercept: total / instants as f64,
            slope: toll * user_seconds / instants as f64,
        };
        totals.iter().zip(&self.tolls).map(line).collect()
    }
}

/// Zero for a user who has not been sampled yet.
fn best_values(path: &[(CellId, Values)]) -> Values {
    let better = |a: Values, b: Values| std::array::from_fn(|rung| a[rung].max(b[rung]));
    path.iter().map(|(_, values)| *values).reduce(better).unwrap_or([0.0; TOLLS])
}

fn add(totals: &mut Values, values: &Values) {
    totals.iter_mut().zip(values).for_each(|(total, value)| *total += value);
}
