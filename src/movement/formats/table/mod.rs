//! Tables of time, id and position: SUMO's CSV, public data sets, and whatever people save.

mod columns;
mod headerless;
mod ids;
mod times;

pub(in crate::movement) use columns::{Family, TraceColumns};
pub(in crate::movement) use times::settle_date_order;

use crate::error::Result;
use crate::input::number::{self, Flaw};
use crate::input::table::{BadField, Table};
use crate::input::{TextFile, Units};
use crate::movement::roster::Kind;
use crate::movement::sample::{Ledger, Reader, Sample, timestep_ms};
use crate::scenario::DateOrder;
use crate::time::Time;
use columns::MoverColumns;
use times::Clock;

pub(super) struct Rows {
    table: Table,
    layout: TraceColumns,
    clock: Clock,
    /// The one user of a table with no ids.
    sole_mover: Option<u32>,
    last_time: Option<Time>,
    /// The least advance from row to row so far.
    timestep: Time,
}

impl Rows {
    pub fn open(file: &TextFile, layout: &TraceColumns, date_order: DateOrder) -> Result<Self> {
        Ok(Self {
            table: Table::open(file, layout.dialect)?,
            layout: layout.clone(),
            clock: Clock::new(layout.time, layout.dialect.decimal_mark, date_order),
            sole_mover: None,
            last_time: None,
            timestep: Time::NEVER,
        })
    }

    fn read_row(&mut self, ledger: &mut Ledger) -> Result<()> {
        let time = match self.clock.read(self.table.row(), &mut ledger.remarks) {
            Ok(time) => time,
            Err(bad) => return self.table.skip(bad, "rows with no time", &mut ledger.remarks),
        };
        if self.layout.family != Family::Sumo {
            return self.read_mover(self.layout.movers[0], time, ledger);
        }
        if let Some(before) = self.last_time.replace(time).filter(|&before| before < time) {
            self.timestep = self.timestep.min(time - before);
        }
        // A row has a vehicle, a person, a vehicle with its rider, freight, or only its timestep.
        let mut has_user = false;
        for index in 0..self.layout.movers.len() {
            let columns = self.layout.movers[index];
            let mut own_columns = columns.id.into_iter().chain(columns.position.columns());
            if own_columns.any(|column| !self.table.row().get(column).is_empty()) {
                has_user = true;
                self.read_mover(columns, time, ledger)?;
            }
        }
        if !has_user {
            let what = "rows of freight or of empty timesteps";
            ledger.remarks.pass_over(what, || self.table.lines().location());
        }
        Ok(())
    }

    fn read_mover(&mut self, columns: MoverColumns, time: Time, ledger: &mut Ledger) -> Result<()> {
        let row = self.table.row();
        let place = match columns.position.read(row, self.layout.dialect.decimal_mark) {
            Ok(place) => place,
            Err(bad) => return self.table.skip(bad, "rows with no position", &mut ledger.remarks),
        };
        if ledger.units == Some(Units::Degrees) && !place.could_be_degrees() {
            self.table.skip_off_globe(place, &mut ledger.remarks);
            return Ok(());
        }
        let mover = match columns.id {
            None => *self.sole_mover.get_or_insert_with(|| ledger.roster.add_for_file()),
            Some(column) if is_no_id(row.get(column)) => {
                let bad = BadField { column, flaw: Flaw::Blank };
                return self.table.skip(bad, "rows with no id", &mut ledger.remarks);
            }
            Some(column) => {
                let is_on_foot = |[lane, edge]: [usize; 2]| {
                    row.get(lane).is_empty() && !row.get(edge).is_empty()
                };
                let is_person = self.layout.lane_and_edge.is_some_and(is_on_foot);
                let kind = if is_person { Kind::Person } else { columns.kind };
                match row.get(column) {
                    id if id.is_ascii() => ledger.roster.find(kind, id),
                    id => ledger
                        .roster
                        .find(kind, &id.chars().map(number::narrow).collect::<String>()),
                }
            }
        };
        let operator = self.layout.operator.map(|column| row.get(column));
        if let Some(operator) = operator.filter(|name| !number::is_blank(name))
            && !ledger.roster.subscribe(mover, operator)?
        {
            let what = "changes of operator, as a user keeps her first";
            ledger.remarks.lose(what, || self.table.lines().location());
        }
        ledger.push(Sample { time, place, mover, timestep_ms: timestep_ms(self.timestep) })
    }
}

fn is_no_id(field: &str) -> bool {
    number::is_blank(field) || number::starts_with_spreadsheet_error(field)
}

impl Reader for Rows {
    fn read(&mut self, ledger: &mut Ledger) -> Result<bool> {
        let has_row = self.table.advance(&mut ledger.remarks)?;
        if has_row {
            self.read_row(ledger).map_err(|error| self.table.lines().blame(error))?;
        }
        Ok(has_row)
    }

    fn part_read(&self) -> f64 {
        self.table.lines().part_read()
    }
}
