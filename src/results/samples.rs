//! `samples.csv`: the network at each second of the measured time.

use std::path::Path;

use super::csv_text::Rows;
use super::staged::StagedFile;
use crate::error::Result;
use crate::event::Header;
use crate::measure::Sample;

pub(super) struct SamplesFile {
    file: StagedFile,
    row: Rows,
    has_bound: bool,
}

impl SamplesFile {
    pub fn create(path: &Path, header: &Header, has_bound: bool) -> Result<Self> {
        let common = ["time_s", "users", "utility", "handoffs"].map(String::from);
        let operators =
            header.operators.iter().map(|operator| format!("utility_of_{}", operator.name));
        let mut row = Rows::default();
        row.row_of(
            common.into_iter().chain(operators).chain(has_bound.then(|| "utility_bound".into())),
        );
        Ok(Self { file: StagedFile::holding(path, row.bytes())?, row, has_bound })
    }

    pub fn add(&mut self, sample: &Sample) -> Result<()> {
        let row = &mut self.row;
        row.clear();
        row.number(sample.time.seconds())
            .integer(sample.users)
            .number(sample.utility)
            .integer(sample.handoffs);
        for &utility in
            sample.operator_utilities.iter().chain(self.has_bound.then_some(&sample.utility_bound))
        {
            row.number(utility);
        }
        row.end_row();
        self.file.put(row.bytes())
    }

    pub fn finish(self) -> StagedFile {
        self.file
    }
}
