//! How recordings, result files and progress bars follow a run.

use crate::error::Result;
use crate::event::{Batch, Record};
use crate::measure::Sample;
use crate::network::Network;

/// Each method does nothing, unless it is wanted.
pub(crate) trait Observer: Send {
    /// A batch is about to be handled. The feed was `part_done` once it had made it.
    fn batch(&mut self, _batch: &Batch, _part_done: f64) -> Result<()> {
        Ok(())
    }

    /// The batch's record at `index` has been handled, in the warm-up or after it.
    fn event(&mut self, _batch: &Batch, _index: usize) {}

    /// The network's journal holds handoffs of the measured time. They were set off by
    /// `trigger`, or else by a sampling instant.
    fn handoffs(&mut self, _network: &Network, _trigger: Option<&Record>) -> Result<()> {
        Ok(())
    }

    /// A sample has been taken, after the warm-up.
    fn sample(&mut self, _network: &Network, _sample: &Sample) -> Result<()> {
        Ok(())
    }
}

/// Nobody is watching.
impl Observer for () {}
