//! What the policies share: when a move is worth it, and how ties are broken.

use std::hint::select_unpredictable;

use crate::event::{CellId, Link, sinr_of_db};
use crate::network::{Move, Network, Report};
use crate::scenario::Scenario;

/// A gain must pass the hysteresis by this many nats, so that rounding starts no handoff.
const MARGIN_NATS: f64 = 1e-9;

/// Scores this close, relatively, are equal but for rounding. Equal rates are common
/// with a CQI table, and the rule for ties must then decide, not the order of a sum.
const TIE: f64 = 1e-11;

/// The least gain that is worth a handoff.
#[derive(Debug, Clone, Copy)]
pub(super) struct Hysteresis {
    nats: f64,
    factor: f64,
    /// As a plain ratio, and 0 if there is no escape.
    escape_sinr: f32,
    /// As it was set.
    plain_factor: f64,
}

impl Hysteresis {
    pub fn of(scenario: &Scenario) -> Self {
        let nats = libm::log(scenario.hysteresis) + MARGIN_NATS;
        Self {
            nats,
            factor: libm::exp(nats),
            escape_sinr: scenario.escape_sinr_db.map_or(0.0, sinr_of_db),
            plain_factor: scenario.hysteresis,
        }
    }

    /// A policy's title, with this hysteresis if there is any.
    pub fn added_to(self, title: &str) -> String {
        match self.plain_factor > 1.0 {
            true => format!("{title}, hysteresis {}", self.plain_factor),
            false => title.to_owned(),
        }
    }

    /// Whether a user gives up `serving` for a gain from one rate to another. From a bad link any gain will do.
    pub fn lets_go(self, serving: &Link, (after, now): (f64, f64)) -> bool {
        after > now * if serving.sinr < self.escape_sinr { 1.0 + MARGIN_NATS } else { self.factor }
    }

    /// Whether it is worth going from one rate to another.
    pub fn is_passed_by(self, (after, now): (f64, f64)) -> bool {
        after > self.factor * now
    }

    /// The move's utility gain, if that is worth it.
    #[inline(always)]
    pub fn worthwhile_utility_gain(self, candidate: &Move) -> Option<f64> {
        let may_be_worth_it = candidate.utility_factor_may_reach(self.factor * (1.0 - TIE));
        may_be_worth_it.then(|| candidate.utility_gain()).filter(|&gain| gain > self.nats)
    }
}

/// Whether a positive `score` beats `best`. A tie is put to `wins_tie`.
fn beats(score: f64, best: f64, wins_tie: impl FnOnce() -> bool) -> bool {
    if (score - best).abs() <= best * TIE { wins_tie() } else { score > best }
}

/// The cell that gives a reporting user the highest rate, if going there is worth it.
pub(super) fn highest_rate_cell(
    network: &Network,
    report: &Report<'_>,
    hysteresis: Hysteresis,
) -> CellId {
    let her_cell = report.serving.map(|link| link.cell);
    let (mut best_cell, mut best_mbps, mut her_mbps) = (report.links[0].cell, 0.0, 0.0);
    for (cell, rate_mbps) in network.offered_rates_mbps(report) {
        her_mbps = if Some(cell) == her_cell { rate_mbps } else { her_mbps };
        // Which link wins is a toss-up, so a branch on it would be mispredicted half the time.
        let wins = beats(rate_mbps, best_mbps, || cell < best_cell);
        (best_cell, best_mbps) =
            select_unpredictable(wins, (cell, rate_mbps), (best_cell, best_mbps));
    }
    let stay = report.serving.filter(|link| !hysteresis.lets_go(link, (best_mbps, her_mbps)));
    stay.map_or(best_cell, |link| link.cell)
}

/// The best of the moves that it is shown. Among equals, the lower user id wins, then the lower cell.
pub(super) struct BestMove<'a> {
    network: &'a Network,
    hysteresis: Hysteresis,
    best: Option<Move>,
    score: f64,
}

impl<'a> BestMove<'a> {
    pub fn new(network: &'a Network, hysteresis: Hysteresis) -> Self {
        Self { network, hysteresis, best: None, score: 0.0 }
    }

    /// Prefers the largest rate gain. Says whether this move is worth it at all.
    #[inline(always)]
    pub fn weigh_rate(&mut self, candidate: Move) -> bool {
        let is_worth_it = self.hysteresis.is_passed_by(candidate.rates_in_proportion());
        if is_worth_it {
            self.offer(candidate, candidate.rate_factor());
        }
        is_worth_it
    }

    /// Prefers the move that raises `W` most.
    #[inline(always)]
    pub fn weigh_utility(&mut self, candidate: Move) {
        if let Some(gain) = self.hysteresis.worthwhile_utility_gain(&candidate) {
            self.offer(candidate, gain * candidate.weight());
        }
    }

    pub fn found(self) -> Option<Move> {
        self.best
    }

    #[inline(always)]
    fn offer(&mut self, candidate: Move, score: f64) {
        let rank = |chosen: &Move| (self.network.user_id(chosen.user), chosen.to);
        if beats(score, self.score, || self.best.is_none_or(|best| rank(&candidate) < rank(&best)))
        {
            (self.best, self.score) = (Some(candidate), score);
        }
    }
}
