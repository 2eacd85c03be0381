//! Counts what a policy looks at: a cost that no machine's noise touches.

use std::cell::{Cell, RefCell};

use super::{Network, Report};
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
pub(crate) struct Probe {
    candidates: Cell<u64>,
    /// With repeats: they are weeded out after the clock has stopped.
    cells: RefCell<Vec<CellId>>,
}

impl Probe {
    /// Notes one move between `cell` and each of the others.
    #[inline(never)]
    pub(super) fn note_moves(&self, cell: CellId, others: impl Iterator<Item = CellId>) {
        let mut cells = self.cells.borrow_mut();
        cells.push(cell);
        let before = cells.len();
        cells.extend(others);
        self.candidates.update(|count| count + (cells.len() - before) as u64);
    }

    /// The work since the last call.
    pub fn take(&mut self) -> Work {
        let cells = self.cells.get_mut();
        cells.sort_unstable();
        cells.dedup();
        let work = Work { candidates: self.candidates.take(), cells: cells.len() as u64 };
        cells.clear();
        work
    }
}

impl Network {
    #[inline]
    pub(super) fn note_cells(&self, cells: impl IntoIterator<Item = CellId>) {
        if let Some(probe) = &self.probe {
            probe.cells.borrow_mut().extend(cells);
        }
    }

    /// Notes that a link to each of these cells is weighed in every round of a search.
    pub(crate) fn note_search(&self, cells: impl ExactSizeIterator<Item = CellId>, rounds: usize) {
        if let Some(probe) = &self.probe {
            probe.candidates.update(|count| count + (cells.len() * rounds) as u64);
        }
        self.note_cells(cells);
    }

    /// Notes that a reporting user weighs each link but that to her own cell.
    #[inline]
    pub(crate) fn note_report(&self, report: &Report<'_>) {
        if let Some(probe) = &self.probe {
            let candidates = report.links.len() - usize::from(report.serving.is_some());
            probe.candidates.update(|count| count + candidates as u64);
        }
    }
}
