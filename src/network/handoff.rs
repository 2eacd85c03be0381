//! Making handoffs, and the journal in which the measures find them.

use super::{Move, Network, Report, User};
use crate::event::{CellId, OperatorId};
use crate::time::Time;

/// Why a handoff was made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// At her own report, another cell was better.
    Direct,
    /// At her own report, she no longer heard her cell.
    Forced,
    /// The policy moved her to balance the load.
    Chain,
}

impl Cause {
    /// The word for it in `handoffs.csv`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Direct => "direct",
            Self::Forced => "forced",
            Self::Chain => "chain",
        }
    }
}

/// What a handoff was worth. The logarithm of a factor is left to whoever prints it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Gain {
    /// Her old cell is lost, so there is nothing to compare with.
    Unknown,
    RateFactor(f64),
    UtilityNats(f64),
}

impl Gain {
    /// Which gain it is, and its value in nats.
    pub fn in_nats(self) -> Option<(&'static str, f64)> {
        match self {
            Self::Unknown => None,
            Self::RateFactor(factor) => Some(("rate", libm::log(factor))),
            Self::UtilityNats(nats) => Some(("utility", nats)),
        }
    }
}

/// A user's change of cell.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Handoff {
    /// When it was made.
    pub time: Time,
    /// Who moved.
    pub user: User,
    /// Her operator.
    pub operator: OperatorId,
    /// The cell that she left.
    pub from: CellId,
    /// The cell that she went to.
    pub to: CellId,
    /// Why.
    pub cause: Cause,
    /// Its place in its chain, from 1, or 0 if it is part of none.
    pub step: u32,
    pub(crate) gain: Gain,
}

/// What the policy has done since the journal was last cleared.
#[derive(Debug, Default)]
pub(crate) struct Journal {
    pub handoffs: Vec<Handoff>,
    pub chain_lengths: Vec<u32>,
    /// How often a policy gave up before it came to rest.
    pub capped_chains: u32,
    open_chain_steps: u32,
}

impl Journal {
    pub fn clear(&mut self) {
        self.handoffs.clear();
        self.chain_lengths.clear();
        self.capped_chains = 0;
    }
}

impl Network {
    /// Makes a move, as the next step of a chain.
    ///
    /// Returns `false`, and does nothing, if the move is no longer possible.
    pub fn hand_off(&mut self, chosen: &Move) -> bool {
        self.hand_off_for(chosen, Gain::RateFactor(chosen.rate_factor()))
    }

    /// Closes the chain, so that its length is counted, even if that is 0.
    /// A chain that a handler leaves open is closed for it.
    pub fn end_chain(&mut self) {
        let steps = std::mem::take(&mut self.journal.open_chain_steps);
        self.journal.chain_lengths.push(steps);
    }

    pub(crate) fn end_open_chain(&mut self) {
        if self.journal.open_chain_steps > 0 {
            self.end_chain();
        }
    }

    pub(crate) fn hand_off_for(&mut self, chosen: &Move, gain: Gain) -> bool {
        let Move { user, from, to, .. } = *chosen;
        if self.cell(user) != from || !self.members.switch(user, to) {
            return false;
        }
        let operator = self.operator(user);
        self.loads.remove(from, operator);
        self.loads.add(to, operator);
        self.journal.open_chain_steps += 1;
        self.write_down(user, from, Cause::Chain, gain);
        true
    }

    /// Takes in a present user's report, and puts her in the cell of `report.links[chosen]`.
    /// Gives her old cell, if that is a handoff.
    #[inline]
    pub(crate) fn take_report(&mut self, report: &Report<'_>, chosen: usize) -> Option<CellId> {
        let (user, target) = (report.user, report.links[chosen]);
        let from = self.cell(user);
        self.attach(user, report.links, chosen);
        if target.cell == from {
            return None;
        }
        let (cause, gain) = report.serving.map_or((Cause::Forced, Gain::Unknown), |old| {
            let loads = self.loads.seen_by(report.operator);
            let (old_load, new_load) =
                (loads.load(from) + self.weight(report.operator), loads.load(target.cell));
            let factor =
                f64::from(target.rate_mbps) * old_load / (f64::from(old.rate_mbps) * new_load);
            (Cause::Direct, Gain::RateFactor(factor))
        });
        self.write_down(user, from, cause, gain);
        Some(from)
    }

    /// Enters a handoff from `from` to the cell that she is in now.
    #[inline(always)]
    fn write_down(&mut self, user: User, from: CellId, cause: Cause, gain: Gain) {
        self.journal.handoffs.push(Handoff {
            time: self.now,
            user,
            operator: self.operator(user),
            from,
            to: self.cell(user),
            cause,
            step: self.journal.open_chain_steps,
            gain,
        });
    }
}
