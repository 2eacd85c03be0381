//! `handoffs.csv`: every handoff of the measured time, and why it was made.

use std::path::Path;

use super::csv_text::{Rows, field};
use super::staged::StagedFile;
use crate::error::Result;
use crate::event::{CellId, Header, OperatorId, Record, User};
use crate::network::Network;

const COLUMNS: &str = "time_s,user,operator,from_cell,to_cell,cause,trigger_event,trigger_user,step,gain_kind,gain_nats\n";
const FLUSH_BYTES: usize = 1 << 16;

/// What the results call operators, cells and users, as CSV fields.
pub(super) struct Labels {
    operators: Vec<String>,
    cells: Vec<String>,
}

impl Labels {
    pub fn new(header: &Header) -> Self {
        Self {
            operators: header
                .operators
                .iter()
                .map(|operator| field(&operator.name).into())
                .collect(),
            cells: header.cell_names.iter().map(|name| field(name).into()).collect(),
        }
    }

    #[inline]
    pub fn operator(&self, rows: &mut Rows, operator: OperatorId) {
        rows.plain(&self.operators[operator.index()]);
    }

    #[inline]
    pub fn cell(&self, rows: &mut Rows, cell: CellId) {
        match self.cells.get(cell.index()) {
            Some(name) => rows.plain(name),
            None => rows.integer(cell.0),
        };
    }

    #[inline]
    pub fn user(rows: &mut Rows, network: &Network, user: User) {
        match network.user_name(user) {
            Some(name) => rows.text(name),
            None => rows.integer(network.user_id(user)),
        };
    }
}

pub(super) struct HandoffsFile {
    file: StagedFile,
    rows: Rows,
}

impl HandoffsFile {
    pub fn create(path: &Path) -> Result<Self> {
        Ok(Self { file: StagedFile::holding(path, COLUMNS.as_bytes())?, rows: Rows::default() })
    }

    #[inline]
    pub fn add(
        &mut self,
        network: &Network,
        trigger: Option<&Record>,
        labels: &Labels,
    ) -> Result<()> {
        let rows = &mut self.rows;
        for handoff in &network.journal.handoffs {
            Labels::user(rows.time(handoff.time), network, handoff.user);
            labels.operator(rows, handoff.operator);
            labels.cell(rows, handoff.from);
            labels.cell(rows, handoff.to);
            rows.plain(handoff.cause.name());
            match (trigger, network.journal.failures.first()) {
                (Some(record), _) => {
                    Labels::user(rows.plain(record.kind.name()), network, record.user);
                }
                (None, Some(failure)) => Labels::user(rows.plain("failure"), network, failure.user),
                (None, None) => _ = rows.plain("sample").empty(),
            }
            rows.integer(handoff.step);
            match handoff.gain.in_nats() {
                Some((kind, nats)) => rows.plain(kind).rounded::<6>(nats).end_row(),
                None => rows.empty().empty().end_row(),
            }
        }
        if rows.bytes().len() >= FLUSH_BYTES {
            self.file.put(rows.bytes())?;
            rows.clear();
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<StagedFile> {
        self.file.put(self.rows.bytes())?;
        Ok(self.file)
    }
}
