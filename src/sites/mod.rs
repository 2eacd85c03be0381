//! Real networks: lists of sites or cells, from OpenCelliD or an operator's spreadsheet.

mod columns;
mod gather;
mod selection;
#[cfg(test)]
mod tests;

use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::input::table::Table;
use crate::input::{Note, Place, Projection, Remarks, TextFile, Units};
use crate::movement::MobilityTrace;
use crate::scenario::SiteSettings;
use columns::SiteColumns;
use gather::Gathering;
use selection::Selection;

#[derive(Debug, Clone)]
pub(crate) struct SiteList {
    /// In the list's order, and never empty.
    pub sites: Vec<Site>,
    projection: Projection,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Site {
    pub position: Point,
    pub cells: Vec<SiteCell>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SiteCell {
    /// Unique, and made from what the list calls it.
    pub name: String,
    /// Clockwise from the plane's north.
    pub azimuth_deg: f64,
    /// Where the list has it.
    pub line: u64,
    /// What the list says of its radio. Empty unless `sites.radios` is set.
    pub radio: ListedRadio,
}

/// A cell's radio as a site list gives it. What is `None` comes from the scenario.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct ListedRadio {
    /// Into the antenna, over the whole bandwidth.
    pub power_dbm: Option<f64>,
    /// Radiated on boresight: the power and the gain together. Never given with `power_dbm`.
    pub eirp_dbm: Option<f64>,
    pub gain_dbi: Option<f64>,
    /// Above the ground.
    pub height_m: Option<f64>,
    /// Downwards, mechanical and electrical together.
    pub tilt_deg: Option<f64>,
    /// Horizontal. 360 is omnidirectional.
    pub beamwidth_deg: Option<f64>,
    /// The cells of one carrier have the very same number.
    pub frequency_mhz: Option<f64>,
    /// The same for all cells of one carrier.
    pub bandwidth_mhz: Option<f64>,
    /// Added to the cell's power in A3's comparison.
    pub a3_offset_db: Option<f64>,
}

impl SiteList {
    /// Streams the list, and keeps the sites within the settings' area and near the trace.
    pub fn read(settings: &SiteSettings, trace: Option<&MobilityTrace>) -> Result<Self> {
        let Some(path) = &settings.file else {
            return Err(Error::input("no site list is given").remedy("name one with --sites"));
        };
        let mut remarks = Remarks::default();
        let file = TextFile::new(path, settings.encoding.as_deref());
        let list = Self::read_file(&file, settings, trace, &mut remarks);
        let list = list.map_err(|error| error.in_file(path))?;
        for Note { topic, text } in &remarks.notes {
            tracing::info!("{}, {topic}: {text}", path.display());
        }
        for warning in remarks.warnings() {
            tracing::warn!("{warning}");
        }
        Ok(list)
    }

    fn read_file(
        file: &TextFile,
        settings: &SiteSettings,
        trace: Option<&MobilityTrace>,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let columns =
            SiteColumns::infer(file, settings, trace.map(|trace| trace.extent().units), remarks)?;
        let mut table = Table::open(file, columns.dialect)?;
        let mut selection = Selection::new(columns.units, settings.area, trace);
        let mut gathering = Gathering::default();
        while table.advance(remarks)? {
            let (place, azimuth_deg) = match columns.read(table.row()) {
                Ok(cell) => cell,
                Err(bad) => {
                    table.skip(bad, "rows with no position", remarks)?;
                    continue;
                }
            };
            if columns.units == Units::Degrees && !place.could_be_degrees() {
                table.skip_off_globe(place, remarks);
                continue;
            }
            columns.units.check(place).map_err(|error| table.lines().blame(error))?;
            if columns.units == Units::Degrees && place == (Place { x: 0.0, y: 0.0 }) {
                remarks.lose("rows at 0°, 0°, which stands for no position", || {
                    table.lines().location()
                });
            } else if selection.admits(place) {
                let row = table.row();
                let added =
                    gathering.add(place, azimuth_deg, row.line, || columns.name(row), remarks);
                added.map_err(|error| table.lines().blame(error))?;
            }
        }
        selection.check(remarks)?;
        let projection = match trace {
            Some(trace) => trace.projection(),
            None => Projection::around(&gathering.places(), columns.units),
        };
        Ok(Self { sites: gathering.into_sites(projection), projection })
    }

    /// Latitude and longitude, if the list is in degrees.
    pub fn degrees_of(&self, point: Point) -> Option<(f64, f64)> {
        self.projection.degrees_of(point)
    }
}
