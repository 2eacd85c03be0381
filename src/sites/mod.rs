//! Real networks: lists of sites or cells, from OpenCelliD or an operator's spreadsheet.

mod gather;
mod layout;
mod selection;
#[cfg(test)]
mod tests;

use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::input::table::Table;
use crate::input::{Note, Place, Projection, Remarks, TextFile, Units};
use crate::movement::MobilityTrace;
use crate::scenario::SiteSettings;
use gather::Gathering;
use layout::Layout;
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
        let layout =
            Layout::infer(file, settings, trace.map(|trace| trace.extent().units), remarks)?;
        let mut table = Table::open(file, layout.dialect)?;
        let mut selection = Selection::new(layout.units, settings.area, trace);
        let mut gathering = Gathering::default();
        while table.advance(remarks)? {
            let (place, azimuth_deg) = match layout.read(table.row()) {
                Ok(cell) => cell,
                Err(bad) => {
                    table.skip(bad, "rows with no position", remarks)?;
                    continue;
                }
            };
            if layout.units == Units::Degrees && !place.could_be_degrees() {
                table.skip_off_globe(place, remarks);
                continue;
            }
            layout.units.check(place).map_err(|error| table.lines().blame(error))?;
            if layout.units == Units::Degrees && place == (Place { x: 0.0, y: 0.0 }) {
                remarks.lose("rows at 0°, 0°, which stands for no position", || {
                    table.lines().location()
                });
            } else if selection.admits(place) {
                let row = table.row();
                let added =
                    gathering.add(place, azimuth_deg, row.line, || layout.name(row), remarks);
                added.map_err(|error| table.lines().blame(error))?;
            }
        }
        selection.check(remarks)?;
        let projection = match trace {
            Some(trace) => trace.projection(),
            None => Projection::around(&gathering.places(), layout.units),
        };
        Ok(Self { sites: gathering.into_sites(projection), projection })
    }

    /// Latitude and longitude, if the list is in degrees.
    pub fn degrees_of(&self, point: Point) -> Option<(f64, f64)> {
        self.projection.degrees_of(point)
    }
}
