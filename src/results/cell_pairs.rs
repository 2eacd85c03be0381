//! `cell_pairs.csv`: the pairs of cells with the most handoffs, ping-pongs and failures.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::csv_text::Rows;
use super::handoffs::Labels;
use crate::event::CellId;
use crate::network::Journal;

/// For each of the three counts.
const MAX_PAIRS: usize = 2000;

const HANDOFFS: usize = 0;
const PING_PONGS: usize = 1;
const FAILURES: usize = 2;

/// The lower cell comes first, so both directions count together.
#[derive(Debug, Default)]
pub(super) struct CellPairs(FxHashMap<(CellId, CellId), [u64; 3]>);

impl CellPairs {
    #[inline]
    pub fn add(&mut self, journal: &Journal) {
        for handoff in &journal.handoffs {
            let counts = self.of(handoff.from, handoff.to);
            counts[HANDOFFS] += 1;
            counts[PING_PONGS] += u64::from(handoff.is_ping_pong);
        }
        for failure in &journal.failures {
            let other = failure.target.unwrap_or(failure.recovery_cell);
            self.of(failure.source, other)[FAILURES] += 1;
        }
    }

    #[inline]
    fn of(&mut self, cell: CellId, other: CellId) -> &mut [u64; 3] {
        self.0.entry((cell.min(other), cell.max(other))).or_default()
    }

    /// The file, unless there is nothing to show.
    pub fn finish(self, labels: &Labels) -> Option<Rows> {
        let (mut pairs, mut kept): (Vec<_>, _) = (self.0.into_iter().collect(), Vec::new());
        for column in [HANDOFFS, PING_PONGS, FAILURES] {
            let most = MAX_PAIRS.min(pairs.len().checked_sub(1)?);
            pairs.select_nth_unstable_by_key(most, |&(pair, counts)| {
                (Reverse(counts[column]), pair)
            });
            kept.extend(pairs.iter().take(MAX_PAIRS).filter(|(_, counts)| counts[column] > 0));
        }
        kept.sort_unstable_by_key(|&(pair, counts): &(_, [u64; 3])| (Reverse(counts), pair));
        kept.dedup();
        let mut rows = Rows::default();
        rows.row_of(["cell", "other_cell", "handoffs", "ping_pongs", "failures"]);
        for ((cell, other), counts) in kept {
            labels.cell(&mut rows, cell);
            labels.cell(&mut rows, other);
            counts.into_iter().for_each(|count| _ = rows.integer(count));
            rows.end_row();
        }
        Some(rows)
    }
}
