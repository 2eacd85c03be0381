//! Handoffs by cause and operator, chain lengths, stays and ping-pongs.

use super::distribution::Distribution;
use super::{HandoffCounts, Spread, ratio};
use crate::event::{CellId, User};
use crate::network::Journal;
use crate::scenario::MeasureSettings;
use crate::time::Time;

#[derive(Debug, Default, Clone, Copy)]
struct Stay {
    since: Time,
    previous_cell: Option<CellId>,
}

#[derive(Debug)]
pub(super) struct HandoffMeter {
    ping_pong: Time,
    /// By user.
    stays: Vec<Stay>,
    /// By operator, then by cause.
    counts: Vec<[u64; 3]>,
    ping_pongs: u64,
    chain_lengths: Vec<u64>,
    capped_chains: u64,
    stay_s: Distribution,
}

impl HandoffMeter {
    pub fn new(operators: usize, settings: &MeasureSettings) -> Self {
        Self {
            ping_pong: Time::from_seconds(settings.ping_pong_s),
            stays: Vec::new(),
            counts: vec![[0; 3]; operators],
            ping_pongs: 0,
            chain_lengths: Vec::new(),
            capped_chains: 0,
            stay_s: Distribution::new(),
        }
    }

    pub fn user_joined(&mut self, user: User, time: Time) {
        *user.entry(&mut self.stays) = Stay { since: time, previous_cell: None };
    }

    #[inline(always)]
    pub fn see(&mut self, journal: &Journal, is_measured: bool) {
        for handoff in &journal.handoffs {
            let new_stay = Stay { since: handoff.time, previous_cell: Some(handoff.from) };
            let ended = std::mem::replace(&mut self.stays[handoff.user.index()], new_stay);
            if is_measured {
                let length = handoff.time - ended.since;
                self.counts[handoff.operator.index()][handoff.cause as usize] += 1;
                self.stay_s.add(length.seconds(), 1);
                self.ping_pongs += u64::from(
                    (ended.previous_cell == Some(handoff.to)) & (length <= self.ping_pong),
                );
            }
        }
        if is_measured {
            self.capped_chains += u64::from(journal.capped_chains);
            for &length in &journal.chain_lengths {
                if self.chain_lengths.len() <= length as usize {
                    self.chain_lengths.resize(length as usize + 1, 0);
                }
                self.chain_lengths[length as usize] += 1;
            }
        }
    }

    pub fn total(&self) -> u64 {
        self.counts.as_flattened().iter().sum()
    }

    /// Direct, forced and chain.
    pub fn of_operator(&self, operator: usize) -> [u64; 3] {
        self.counts[operator]
    }

    pub fn counts(&self, user_seconds: f64) -> HandoffCounts {
        let [direct, forced, chain] =
            [0, 1, 2].map(|cause| self.counts.iter().map(|counts| counts[cause]).sum());
        let total = self.total();
        HandoffCounts {
            direct,
            forced,
            chain,
            total,
            per_user_second: ratio(total as f64, user_seconds),
            ping_pongs: self.ping_pongs,
        }
    }

    /// With an entry for every length up to `longest`, if there were chains at all.
    pub fn chain_lengths(&self, longest: u32) -> Vec<u64> {
        let mut lengths = self.chain_lengths.clone();
        if !lengths.is_empty() {
            lengths.resize(lengths.len().max(longest as usize + 1), 0);
        }
        lengths
    }

    pub fn capped_chains(&self) -> u64 {
        self.capped_chains
    }

    pub fn stay_s(&self) -> Spread {
        self.stay_s.spread()
    }
}
