//! What the map plays: users second by second, and the handoffs between.

use std::collections::BTreeMap;

use serde::Serialize;

use super::bursts::{Bursts, Row};
use super::numbering::Numbering;
use crate::error::Result;
use crate::measure::Summary;
use crate::report::csv_file::CsvFile;
use crate::text::{counted, grouped};

/// With the bounded `positions.csv`, this keeps the page to a few megabytes.
const MOST_HANDOFFS: usize = 25_000;

#[derive(Debug, Serialize)]
pub(super) struct Frame {
    pub time_s: f64,
    /// User, operator, east and north.
    pub users: Vec<(usize, usize, f64, f64)>,
    /// By cell, in percent of the network's weight.
    loads: BTreeMap<usize, f32>,
}

/// All that one event set off.
#[derive(Debug, Serialize)]
pub(super) struct Burst(f64, String, Option<usize>, Vec<Step>);

/// User, old cell, new cell, cause, step in its chain, kind of gain, gain.
#[derive(Debug, Serialize)]
pub(super) struct Step(usize, usize, usize, String, u32, String, Option<f64>);

#[derive(Debug, Default)]
pub(super) struct Playback {
    pub users: Numbering,
    pub cells: Numbering,
    pub frames: Vec<Frame>,
    pub bursts: Vec<Burst>,
}

impl Playback {
    pub fn read_frames(&mut self, mut file: CsvFile, summary: &Summary) -> Result<()> {
        while file.advance()? {
            let (time_s, operator) = (file.number("time_s")?, file.text("operator")?);
            let operator = summary.operators.iter().position(|known| known.name == operator);
            let operator =
                operator.ok_or_else(|| file.fault("the summary has no such operator"))?;
            let mut frame = self.frames.pop_if(|frame| frame.time_s == time_s).unwrap_or(Frame {
                time_s,
                users: Vec::new(),
                loads: BTreeMap::new(),
            });
            frame.users.push((
                self.users.number(file.text("user")?),
                operator,
                file.number("x_m")?,
                file.number("y_m")?,
            ));
            frame.loads.insert(
                self.cells.number(file.text("cell")?),
                (100.0 * file.number("cell_load")?) as f32,
            );
            self.frames.push(frame);
        }
        Ok(())
    }

    /// Keeps whole each burst that moves a user on the map. Too many of them shorten the map's time.
    pub fn read_bursts(&mut self, file: CsvFile) -> Result<()> {
        let (shown_users, mut handoffs) = (self.users.count(), 0);
        let end_s = self.frames.last().map_or(f64::MIN, |frame| frame.time_s);
        let mut bursts = Bursts::new(file)?;
        while let Some((trigger, mut rows)) = bursts.next_until(end_s)? {
            let is_sample = trigger.event == "sample";
            let is_shown =
                |row: &Row| self.users.find(&row.user).is_some_and(|number| number < shown_users);
            // A whole network's rearrangement at a sample is no chain, so only the map's part of it is kept.
            rows.retain(|row| !is_sample || is_shown(row));
            if !rows.iter().any(is_shown) {
                continue;
            }
            handoffs += rows.len();
            if handoffs > MOST_HANDOFFS {
                let whole_frames =
                    self.frames.partition_point(|frame| frame.time_s < trigger.time_s);
                self.frames.truncate(whole_frames.max(1));
                break;
            }
            let trigger_user = (!is_sample).then(|| self.users.number(&trigger.user));
            let steps = rows.into_iter().map(|row| self.step(row)).collect();
            self.bursts.push(Burst(trigger.time_s, trigger.event, trigger_user, steps));
        }
        Ok(())
    }

    fn step(&mut self, row: Row) -> Step {
        let (from, to) = (self.cells.number(&row.from_cell), self.cells.number(&row.to_cell));
        Step(
            self.users.number(&row.user),
            from,
            to,
            row.cause,
            row.step,
            row.gain_kind,
            row.gain_nats,
        )
    }
}

/// Says which part of the run the map holds.
pub(super) fn scope(first: &Frame, last: &Frame, mut samples: CsvFile) -> Result<String> {
    let (mut present, mut end_s) = (0.0, last.time_s);
    while samples.advance()? {
        end_s = samples.number("time_s")?;
        if end_s == last.time_s {
            present = samples.number("users")?;
        }
    }
    let users = if present > last.users.len() as f64 {
        let shown = counted(last.users.len() as u64, "user");
        format!("the middle of the network, with {shown} of {}", grouped(present as u64))
    } else {
        "every user".to_owned()
    };
    let rest = if end_s > last.time_s {
        format!(" of a run that ends at {end_s} s")
    } else {
        String::new()
    };
    Ok(format!(
        "The map holds {users}, from {} s to {} s{rest}. Pick a handoff to see its chain.",
        first.time_s - 1.0,
        last.time_s
    ))
}
