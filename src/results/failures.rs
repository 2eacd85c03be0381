//! `failures.csv`: every failure of the measured time, under the timed handover.

use std::path::Path;

use super::csv_text::Rows;
use super::handoffs::Labels;
use super::staged::StagedFile;
use crate::error::Result;
use crate::network::{Cause, Network};

const COLUMNS: &str = "time_s,user,operator,cell,kind,cause\n";

pub(super) struct FailuresFile(StagedFile);

impl FailuresFile {
    pub fn create(path: &Path) -> Result<Self> {
        StagedFile::holding(path, COLUMNS.as_bytes()).map(Self)
    }

    #[inline]
    pub fn add(&mut self, network: &Network, labels: &Labels) -> Result<()> {
        for failure in &network.journal.failures {
            let mut row = Rows::default();
            Labels::user(row.time(failure.time), network, failure.user);
            labels.operator(&mut row, failure.operator);
            labels.cell(&mut row, failure.cell);
            row.plain(failure.kind.name()).plain(failure.cause.map_or("", Cause::name)).end_row();
            self.0.put(row.bytes())?;
        }
        Ok(())
    }

    pub fn finish(self) -> StagedFile {
        self.0
    }
}
