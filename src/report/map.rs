//! The data behind the map, which `assets/map.js` draws.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::Serialize;

use super::bursts::{Bursts, Row};
use super::csv_file::CsvFile;
use super::markup::shortened;
use super::page::Page;
use super::plot::COLOURS;
use crate::error::Result;
use crate::measure::Summary;
use crate::results::names;
use crate::scenario::Scenario;
use crate::text::{counted, grouped, range};

/// With the bounded `positions.csv`, these keep the page to a few megabytes.
const MOST_HANDOFFS: usize = 25_000;
const MOST_IDLE_CELLS: usize = 6000;
const LONGEST_NAME: usize = 32;

/// Numbers names in order of appearance.
#[derive(Debug, Default)]
struct Numbering(BTreeMap<String, usize>);

impl Numbering {
    fn number(&mut self, name: &str) -> usize {
        let next = self.0.len();
        *self.0.entry(name.to_owned()).or_insert(next)
    }

    fn names(&self) -> Vec<String> {
        let mut names = vec![String::new(); self.0.len()];
        self.0.iter().for_each(|(name, &number)| names[number] = shortened(name, LONGEST_NAME));
        names
    }
}

#[derive(Debug, Serialize)]
struct Frame {
    time_s: f64,
    /// User, operator, east and north.
    users: Vec<(usize, usize, f64, f64)>,
    /// By cell, in percent of the network's weight.
    loads: BTreeMap<usize, f32>,
}

/// All that one event set off.
#[derive(Debug, Serialize)]
struct Burst(f64, String, Option<usize>, Vec<Step>);

/// User, old cell, new cell, cause, step in its chain, kind of gain, gain.
#[derive(Debug, Serialize)]
struct Step(usize, usize, usize, String, u32, String, Option<f64>);

#[derive(Debug, Serialize)]
struct MapData {
    operators: Vec<(String, String)>,
    user_names: Vec<String>,
    cell_names: Vec<String>,
    /// East, north and azimuth.
    cells: Vec<[f64; 3]>,
    /// `None` for a site list.
    site_spacing_m: Option<f64>,
    /// `None` without wrap-around.
    wrapped_rings: Option<u32>,
    frames: Vec<Frame>,
    bursts: Vec<Burst>,
}

#[derive(Debug, Default)]
struct Gathered {
    users: Numbering,
    cells: Numbering,
    frames: Vec<Frame>,
    bursts: Vec<Burst>,
}

/// Adds nothing for a run without positions.
pub(super) fn add_map(
    page: &mut Page,
    folder: &Path,
    summary: &Summary,
    scenario: &Scenario,
) -> Result<()> {
    if !folder.join(names::POSITIONS).exists() {
        return Ok(());
    }
    let mut gathered = Gathered::default();
    gathered.read_frames(CsvFile::open(&folder.join(names::POSITIONS))?, summary)?;
    gathered.read_bursts(CsvFile::open(&folder.join(names::HANDOFFS))?)?;
    let (Some(first), Some(last)) = (gathered.frames.first(), gathered.frames.last()) else {
        return Ok(());
    };
    let scope = scope(first, last, CsvFile::open(&folder.join(names::SAMPLES))?)?;
    let is_grid = scenario.sites.file.is_none();
    let colour = |place: usize| COLOURS[place % COLOURS.len()];
    let operators = summary.operators.iter().enumerate().map(|(place, operator)| {
        let plotters::style::RGBColor(red, green, blue) = colour(place);
        (shortened(&operator.name, LONGEST_NAME), format!("rgb({red} {green} {blue})"))
    });
    let data = MapData {
        operators: operators.collect(),
        cells: gathered.read_cells(&folder.join(names::CELLS), scenario.layout.site_spacing_m)?,
        user_names: gathered.users.names(),
        cell_names: gathered.cells.names(),
        site_spacing_m: is_grid.then_some(scenario.layout.site_spacing_m),
        wrapped_rings: (is_grid && scenario.layout.wrap_around && !scenario.replays_trace())
            .then_some(scenario.layout.rings),
        frames: gathered.frames,
        bursts: gathered.bursts,
    };
    page.heading("Map");
    page.paragraph(&scope);
    if data.wrapped_rings.is_some() {
        page.note("The grid wraps round, so an arrow that leaves the map ends in a cell at the opposite edge.");
    }
    page.data("map-data", &data);
    page.asset(concat!(
        include_str!("assets/map.html"),
        "<script type=\"module\">\n",
        include_str!("assets/map.js"),
        "</script>"
    ));
    Ok(())
}

/// Says which part of the run the map holds.
fn scope(first: &Frame, last: &Frame, mut samples: CsvFile) -> Result<String> {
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

impl Gathered {
    fn read_frames(&mut self, mut file: CsvFile, summary: &Summary) -> Result<()> {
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
    fn read_bursts(&mut self, file: CsvFile) -> Result<()> {
        let (shown_users, mut handoffs) = (self.users.0.len(), 0);
        let end_s = self.frames.last().map_or(f64::MIN, |frame| frame.time_s);
        let mut bursts = Bursts::new(file)?;
        while let Some((trigger, mut rows)) = bursts.next_until(end_s)? {
            let is_sample = trigger.event == "sample";
            let is_shown =
                |row: &Row| self.users.0.get(&row.user).is_some_and(|&number| number < shown_users);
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

    /// The places of the cells in use, with as many idle ones round them as there is room for.
    fn read_cells(&mut self, path: &Path, margin_m: f64) -> Result<Vec<[f64; 3]>> {
        let users = || self.frames.iter().flat_map(|frame| &frame.users);
        let around = |(low, high): (f64, f64)| low - margin_m..=high + margin_m;
        let (east_m, north_m) =
            (around(range(users().map(|user| user.2))), around(range(users().map(|user| user.3))));
        let (mut file, mut places) = (CsvFile::open(path)?, vec![[0.0; 3]; self.cells.0.len()]);
        let (mut unplaced, most_cells): (BTreeSet<_>, _) =
            ((0..places.len()).collect(), places.len() + MOST_IDLE_CELLS);
        while file.advance()? {
            let (name, place) = (
                file.text("cell")?,
                [file.number("x_m")?, file.number("y_m")?, file.number("azimuth_deg")?],
            );
            if let Some(&number) = self.cells.0.get(name) {
                unplaced.remove(&number);
                places[number] = place;
            } else if places.len() < most_cells
                && east_m.contains(&place[0])
                && north_m.contains(&place[1])
            {
                self.cells.number(name);
                places.push(place);
            }
        }
        if unplaced.is_empty() {
            Ok(places)
        } else {
            Err(file.fault("it lacks a cell that the run used"))
        }
    }
}
