//! The policy that carries out an agent's actions.

use std::cmp::Ordering;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use morasim::{CellId, Link, Network, Policy, Report};

pub const NAME: &str = "agent";

/// What a user does when she is asked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wish {
    /// This cell, if she hears it, and else as `Stay`.
    Cell(CellId),
    /// Her own cell, if she hears it, and else the strongest.
    Stay,
    Strongest,
}

/// Holds the wish of the user whose event is being handled. The simulation owns the policy,
/// so this is how the episode reaches it.
#[derive(Debug, Clone, Default)]
pub struct Agent(Arc<AtomicU32>);

impl Agent {
    const STAY: u32 = u32::MAX;
    const STRONGEST: u32 = u32::MAX - 1;

    pub fn set_wish(&self, wish: Wish) {
        let code = match wish {
            Wish::Cell(cell) => cell.index() as u32,
            Wish::Stay => Self::STAY,
            Wish::Strongest => Self::STRONGEST,
        };
        self.0.store(code, Relaxed);
    }

    /// It turns to `Stay` once she has been asked.
    pub fn wish(&self) -> Wish {
        match self.0.load(Relaxed) {
            Self::STAY => Wish::Stay,
            Self::STRONGEST => Wish::Strongest,
            cell => Wish::Cell(CellId::new(cell)),
        }
    }
}

impl Policy for Agent {
    fn choose_cell(&mut self, _: &Network, report: &Report<'_>) -> CellId {
        let links = || report.links.iter().copied();
        let wished = match self.wish() {
            Wish::Cell(cell) => links().find(|link| link.cell == cell).or(report.serving),
            Wish::Stay => report.serving,
            Wish::Strongest => None,
        };
        self.set_wish(Wish::Stay);
        let strongest = || {
            let best = links().min_by(strongest_first).expect("a report has a link");
            report.serving.filter(|own| ties_with(own, &best)).unwrap_or(best)
        };
        wished.unwrap_or_else(strongest).cell
    }

    fn name(&self) -> &str {
        NAME
    }
}

/// Whether her own link is as strong as the best, but for rounding. The policy `strongest` then
/// stays. Two sectors of one site tie wherever both antennas are at their least gain.
pub fn ties_with(own: &Link, best: &Link) -> bool {
    own.rate_mbps == best.rate_mbps && own.sinr >= best.sinr * (1.0 - 1e-5)
}

/// With the ties of the policy `strongest`.
pub fn strongest_first(one: &Link, other: &Link) -> Ordering {
    (other.sinr.total_cmp(&one.sinr))
        .then(other.rate_mbps.total_cmp(&one.rate_mbps))
        .then(one.cell.cmp(&other.cell))
}
