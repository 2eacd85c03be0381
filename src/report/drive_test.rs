//! One user's cells over time with her handoffs and failures, as a drive-test tool draws them.

use std::collections::BTreeMap;
use std::path::Path;

use super::csv_file::CsvFile;
use super::markup::shortened;
use super::page::Page;
use crate::error::Result;
use crate::results::figure::{Datum, Figure, Scale, Style};
use crate::results::names;
use crate::scenario::{Procedure, Scenario};
use crate::text::Table;

/// As many as there are colours.
const MOST_CELLS: usize = 7;
/// Cells that never served her are drawn only up to this many lines.
const USUAL_CELLS: usize = 5;
const MOST_TABLE_ROWS: usize = 30;
const LONGEST_NAME: usize = 24;

#[derive(Clone, Copy)]
struct Heard {
    power_dbm: Option<f64>,
    sinr_db: f64,
}

struct Instant {
    time_s: f64,
    serving: String,
    heard: BTreeMap<String, Heard>,
}

/// A handoff or a failure.
struct Mark {
    time_s: f64,
    is_failure: bool,
    /// The one that she lost, or left.
    cell: String,
    story: String,
}

struct Drive {
    user: String,
    /// At least one.
    instants: Vec<Instant>,
    marks: Vec<Mark>,
}

/// Adds nothing for a folder without `drive_test.csv`.
pub(super) fn add_drive_test(page: &mut Page, folder: &Path, scenario: &Scenario) -> Result<()> {
    let Some(drive) = Drive::read(folder)? else { return Ok(()) };
    page.heading("One user, as a drive test shows her");
    page.paragraph(&format!(
        "User {} from {:.2} s to {:.2} s: of the stretches that were followed, the one with the most to show. \
         A line ends where its cell is no longer among her links.",
        shortened(&drive.user, LONGEST_NAME),
        drive.instants[0].time_s,
        drive.end_s(),
    ));
    let powers =
        drive.figure("drive_power", "Received power", "dBm in 10 MHz", |heard| heard.power_dbm);
    let mut sinrs = drive.figure("drive_sinr", "SINR", "dB", |heard| Some(heard.sinr_db));
    if scenario.handover.procedure == Procedure::Timed {
        let ends = [drive.instants[0].time_s, drive.end_s()];
        sinrs.add("Qout", Style::Threshold, ends.map(|time_s| (time_s, scenario.handover.qout_db)));
    }
    page.figures(&[powers, sinrs])?;
    if !drive.marks.is_empty() {
        let mut table = Table::new(["Time, s", "what happened"]);
        table.left_columns = 2;
        for mark in drive.marks.iter().take(MOST_TABLE_ROWS) {
            table.row(format!("{:.3}", mark.time_s), [mark.story.clone()]);
        }
        page.table(&table);
    }
    Ok(())
}

impl Drive {
    fn read(folder: &Path) -> Result<Option<Self>> {
        let open = |name| CsvFile::open_if_there(&folder.join(name));
        let Some(mut file) = open(names::DRIVE_TEST)? else { return Ok(None) };
        let mut drive = Self { user: String::new(), instants: Vec::new(), marks: Vec::new() };
        while file.advance()? {
            let (time_s, serving) = (file.number("time_s")?, file.text("serving_cell")?.to_owned());
            let earlier = drive.instants.pop_if(|instant| instant.time_s == time_s);
            let mut heard = earlier.map_or_else(BTreeMap::new, |instant| instant.heard);
            let (power_dbm, sinr_db) = (file.number_or_none("power_dbm")?, file.number("sinr_db")?);
            heard.insert(file.text("cell")?.to_owned(), Heard { power_dbm, sinr_db });
            drive.instants.push(Instant { time_s, serving, heard });
            file.text("user")?.clone_into(&mut drive.user);
        }
        if drive.instants.is_empty() {
            return Ok(None);
        }
        drive.read_marks(open(names::FAILURES)?, true)?;
        drive.read_marks(open(names::HANDOFFS)?, false)?;
        drive.marks.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
        Ok(Some(drive))
    }

    fn end_s(&self) -> f64 {
        self.instants[self.instants.len() - 1].time_s
    }

    fn read_marks(&mut self, file: Option<CsvFile>, is_failure: bool) -> Result<()> {
        let Some(mut file) = file else { return Ok(()) };
        while file.advance()? && file.number("time_s")? <= self.end_s() {
            let time_s = file.number("time_s")?;
            if time_s < self.instants[0].time_s || file.text("user")? != self.user {
                continue;
            }
            let name = |column| file.text(column).map(|name| shortened(name, LONGEST_NAME));
            let story = if is_failure {
                format!("{} failure in cell {}", name("kind")?, name("cell")?)
            } else {
                let (from, to) = (name("from_cell")?, name("to_cell")?);
                format!("{} handoff from cell {from} to {to}", name("cause")?)
            };
            let cell = file.text(if is_failure { "cell" } else { "from_cell" })?.to_owned();
            self.marks.push(Mark { time_s, is_failure, cell, story });
        }
        Ok(())
    }

    /// Those that served her come first, then those that she heard most often.
    fn main_cells(&self) -> Vec<&str> {
        let mut counts: BTreeMap<&str, (usize, usize)> = BTreeMap::new();
        for instant in &self.instants {
            counts.entry(&instant.serving).or_default().0 += 1;
            instant.heard.keys().for_each(|cell| counts.entry(cell).or_default().1 += 1);
        }
        let mut cells: Vec<_> = counts.into_iter().collect();
        cells.sort_by_key(|&(_, counts)| std::cmp::Reverse(counts));
        let serving = cells.iter().filter(|(_, (served, _))| *served > 0).count();
        cells
            .into_iter()
            .take(serving.clamp(USUAL_CELLS, MOST_CELLS))
            .map(|(cell, _)| cell)
            .collect()
    }

    /// It has no series if nothing that she heard has this `value`.
    fn figure(
        &self,
        name: &str,
        what: &str,
        unit: &str,
        value: fn(&Heard) -> Option<f64>,
    ) -> Figure {
        let (x, y) = (Scale::linear("Time (s)"), Scale::linear(format!("{what} ({unit})")));
        let mut figure = Figure::new(name, format!("{what} of her cells"), x, y);
        let heard = self.instants.iter().flat_map(|instant| instant.heard.values());
        let Some(least) = heard.filter_map(value).reduce(f64::min) else { return figure };
        let of = |instant: &Instant, cell: &str| instant.heard.get(cell).and_then(value);
        let line = |cell: Option<&str>| -> Vec<_> {
            let point = |instant: &Instant| {
                let value = of(instant, cell.unwrap_or(&instant.serving));
                (instant.time_s, value.unwrap_or(Datum::GAP))
            };
            self.instants.iter().map(point).collect()
        };
        figure.add("her cell", Style::Band, line(None));
        for cell in self.main_cells() {
            let name = format!("cell {}", shortened(cell, LONGEST_NAME));
            figure.add(name, Style::Signal, line(Some(cell)));
        }
        for (name, style, is_failure) in
            [("handoff", Style::Upright, false), ("failure", Style::Cross, true)]
        {
            let point = |mark: &Mark| {
                let before = self.instants.iter().rfind(|instant| instant.time_s < mark.time_s);
                let value = before.and_then(|instant| of(instant, &mark.cell));
                (mark.time_s, value.unwrap_or(least))
            };
            let marks = self.marks.iter().filter(|mark| mark.is_failure == is_failure);
            figure.add(name, style, marks.map(point));
        }
        figure
    }
}
