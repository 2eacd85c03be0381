//! Counts what a policy looks at: a cost that no machine's noise touches.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::event::CellId;

/// What one event cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Work {
    /// Moves that were weighed. One that is weighed at two steps counts twice.
    pub candidates: u64,
    /// Distinct cells whose load was read.
    pub cells: u64,
}

#[derive(Debug, Default)]
struct Tally {
    candidates: u64,
    /// With repeats: they are weeded out after the clock has stopped.
    cells: Vec<CellId>,
}

/// It has a lock since policies read the network through a shared reference, on any thread.
#[derive(Debug, Default)]
pub(crate) struct Probe(Mutex<Tally>);

impl Probe {
    /// Notes one move between `cell` and each of the others.
    #[inline(never)]
    pub(super) fn note_moves(&self, cell: CellId, others: impl Iterator<Item = CellId>) {
        let mut tally = self.tally();
        tally.cells.push(cell);
        let before = tally.cells.len();
        tally.cells.extend(others);
        tally.candidates += (tally.cells.len() - before) as u64;
    }

    #[inline(never)]
    pub(super) fn note(&self, candidates: usize, cells: impl IntoIterator<Item = CellId>) {
        let mut tally = self.tally();
        tally.candidates += candidates as u64;
        tally.cells.extend(cells);
    }

    /// The work since the last call.
    pub fn take(&mut self) -> Work {
        let Tally { candidates, cells } = &mut *self.tally();
        cells.sort_unstable();
        cells.dedup();
        Work { candidates: std::mem::take(candidates), cells: cells.drain(..).len() as u64 }
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
