//! The moves that users could make, and the two gains by which they are weighed.

use super::Network;
use super::members::{Candidate, Side};
use crate::event::{CellId, OperatorId, User};
use crate::scenario::Slicing;

/// A handoff that could be made. Its gains hold until the network next changes.
#[derive(Debug, Clone, Copy)]
pub struct Move {
    /// Who would move.
    pub user: User,
    /// Her cell.
    pub from: CellId,
    /// The cell that she would go to.
    pub to: CellId,
    from_rate_mbps: f64,
    to_rate_mbps: f64,
    /// With her weight in it.
    from_load: f64,
    /// Without her weight.
    to_load: f64,
    weight: f64,
}

impl Move {
    /// Her rate after the move, over her rate now. Its logarithm is the *rate gain*.
    pub fn rate_factor(&self) -> f64 {
        let (after, now) = self.rates_in_proportion();
        after / now
    }

    /// Her rate after the move and now, both times the same positive number.
    pub(crate) fn rates_in_proportion(&self) -> (f64, f64) {
        (self.to_rate_mbps * self.from_load, self.from_rate_mbps * (self.to_load + self.weight))
    }

    /// The change of the network's utility `W`, divided by her weight, in nats.
    pub fn utility_gain(&self) -> f64 {
        // With g(x) = x ln x, [g(L + w) − g(L)] / w = ln(L + w) + (L / w) ln(1 + w / L).
        // The first terms are in the rate factor. This form loses no digits when w ≪ L.
        let harm = |others: f64| {
            let ratio = others / self.weight;
            if ratio > 0.0 { ratio * libm::log1p(1.0 / ratio) } else { 0.0 }
        };
        libm::log(self.rate_factor()) - harm(self.to_load) + harm(self.from_load - self.weight)
    }

    /// False only if `exp(utility_gain)` is under `factor`. It needs no logarithm.
    pub(crate) fn utility_factor_may_reach(&self, factor: f64) -> bool {
        // The geometric mean of x over [L, L + w] lies between L + w / e and L + w / 2.
        const UNDER_ONE_OVER_E: f64 = 0.3678;
        self.to_rate_mbps * (self.from_load - 0.5 * self.weight)
            >= factor * self.from_rate_mbps * (self.to_load + UNDER_ONE_OVER_E * self.weight)
    }

    pub(crate) fn weight(&self) -> f64 {
        self.weight
    }
}

impl Network {
    /// Every move of a user out of `cell`.
    ///
    /// Under static slicing only the users of `operator` are looked at, as no
    /// others compete with them. Under dynamic slicing it makes no difference.
    #[inline(always)]
    pub fn moves_from(
        &self,
        cell: CellId,
        operator: OperatorId,
    ) -> impl Iterator<Item = Move> + '_ {
        let loads = self.loads.seen_by(operator);
        let load = loads.load(cell);
        self.rivals(cell, Side::Exits, operator).map(move |candidate| {
            let other_load = loads.load(candidate.other);
            self.weigh(candidate, (cell, load), (candidate.other, other_load))
        })
    }

    /// Every move of a user into `cell`. `operator` serves as in [`Self::moves_from`].
    #[inline(always)]
    pub fn moves_into(
        &self,
        cell: CellId,
        operator: OperatorId,
    ) -> impl Iterator<Item = Move> + '_ {
        let loads = self.loads.seen_by(operator);
        let load = loads.load(cell);
        self.rivals(cell, Side::Entries, operator).map(move |candidate| {
            let other_load = loads.load(candidate.other);
            self.weigh(candidate, (candidate.other, other_load), (cell, load))
        })
    }

    /// Every move that one user could make: none, unless she is [served](Self::is_served).
    pub fn moves_of(&self, user: User) -> impl Iterator<Item = Move> + '_ {
        let member = &self.members[user];
        let alternatives = || member.alternatives().filter(|_| !member.is_held);
        if let Some(probe) = &self.probe {
            probe.note_moves(member.serving.cell, alternatives().map(|link| link.cell));
        }
        let loads = self.loads.seen_by(member.operator);
        let from_load = loads.load(member.serving.cell);
        alternatives().map(move |link| Move {
            user,
            from: member.serving.cell,
            to: link.cell,
            from_rate_mbps: member.serving.rate_mbps.into(),
            to_rate_mbps: link.rate_mbps.into(),
            from_load,
            to_load: loads.load(link.cell),
            weight: self.weight(member.operator),
        })
    }

    #[inline(always)]
    fn rivals(
        &self,
        cell: CellId,
        side: Side,
        operator: OperatorId,
    ) -> impl Iterator<Item = &Candidate> {
        let all_compete = self.slicing() == Slicing::Dynamic;
        let rivals = (self.members.candidates(cell, side).iter())
            .filter(move |candidate| all_compete || candidate.operator == operator);
        if let Some(probe) = &self.probe {
            probe.note_moves(cell, rivals.clone().map(|candidate| candidate.other));
        }
        rivals
    }

    #[inline(always)]
    fn weigh(&self, candidate: &Candidate, from: (CellId, f64), to: (CellId, f64)) -> Move {
        Move {
            user: candidate.user,
            from: from.0,
            to: to.0,
            from_rate_mbps: candidate.from_rate_mbps.into(),
            to_rate_mbps: candidate.to_rate_mbps.into(),
            from_load: from.1,
            to_load: to.1,
            weight: self.weight(candidate.operator),
        }
    }
}
