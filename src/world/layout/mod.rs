//! Where the sites stand, and which of them a user hears.

mod grid;
mod hex;
mod list;
mod view;

use std::sync::Arc;

use crate::error::Result;
use crate::event::{CellId, UserPosition};
use crate::geometry::{CellPlace, Point};
use crate::scenario::LayoutSettings;
use crate::sites::SiteList;
use grid::{AZIMUTHS_DEG, Grid};
use hex::Hex;

pub(super) use list::SiteIndex;
pub(super) use view::{Block, LANES, View};

#[derive(Debug)]
pub(super) enum Layout {
    Grid(Grid),
    List(Arc<SiteIndex>),
}

/// A disc within which a user is sure to go on hearing the same sites.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Anchor {
    centre: Point,
    radius_m: f64,
}

impl Anchor {
    fn holds(&self, position: Point) -> bool {
        let (east_m, north_m) = (position.x_m - self.centre.x_m, position.y_m - self.centre.y_m);
        east_m * east_m + north_m * north_m < self.radius_m * self.radius_m
    }
}

/// The sites of a grid of `settings.rings` rings, by number.
pub(super) fn ring_positions(settings: &LayoutSettings) -> Vec<Point> {
    Hex::spiral(settings.rings)
        .iter()
        .map(|place| place.position(settings.site_spacing_m))
        .collect()
}

impl Layout {
    pub fn rings(settings: &LayoutSettings) -> Self {
        if settings.wrap_around {
            return Self::Grid(Grid::wrapped(settings));
        }
        let sites = ring_positions(settings).into_iter().map(|position| (position, AZIMUTHS_DEG));
        Self::List(Arc::new(SiteIndex::new(sites, settings.heard_sites)))
    }

    pub fn endless(settings: &LayoutSettings) -> Self {
        Self::Grid(Grid::endless(settings))
    }

    pub fn of_list(list: &SiteList, settings: &LayoutSettings) -> Self {
        let sites = list.sites.iter().map(|site| {
            (site.position, site.cells.iter().map(|cell| cell.azimuth_deg.rem_euclid(360.0)))
        });
        Self::List(Arc::new(SiteIndex::new(sites, settings.heard_sites)))
    }

    pub fn is_endless(&self) -> bool {
        matches!(self, Self::Grid(grid) if grid.is_endless())
    }

    pub fn cells_so_far(&self) -> usize {
        match self {
            Self::Grid(grid) => grid.site_positions().len() * AZIMUTHS_DEG.len(),
            Self::List(index) => index.cells(),
        }
    }

    pub fn heard_sites(&self) -> usize {
        match self {
            Self::Grid(grid) => grid.heard_sites(),
            Self::List(index) => index.heard_sites(),
        }
    }

    /// Makes sure that there are sites round each of these users.
    pub fn grow_round(&mut self, positions: &[UserPosition]) -> Result<()> {
        match self {
            Self::Grid(grid) if grid.is_endless() => {
                positions.iter().try_for_each(|placed| grid.grow_round(placed.position))
            }
            _ => Ok(()),
        }
    }

    /// A view for [`Self::look`] to fill.
    pub fn new_view(&self) -> View {
        let mut view = View::new(self.heard_sites());
        if let Self::Grid(grid) = self {
            (0..grid.heard_sites()).for_each(|lane| view.set_cells(lane, &AZIMUTHS_DEG));
        }
        view
    }

    /// Fills `view` for a user at `position`, who last heard `sites`. Says whether she
    /// may hear others now, which are then in `view.new_sites`.
    #[inline]
    pub fn look(
        &self,
        position: Point,
        anchor: &mut Anchor,
        sites: &[u32],
        view: &mut View,
    ) -> bool {
        match self {
            Self::Grid(grid) => grid.look(position, anchor, view),
            Self::List(index) => index.look(position, anchor, sites, view),
        }
    }

    /// The cell in this row of a view.
    pub fn cell(&self, site: u32, row: u32) -> CellId {
        match self {
            Self::Grid(_) => CellId(site * AZIMUTHS_DEG.len() as u32 + row),
            Self::List(index) => CellId(index.first_cell(site) + row),
        }
    }

    pub fn cell_places(&self) -> Vec<CellPlace> {
        let cells = |(position, site)| {
            AZIMUTHS_DEG.map(|azimuth_deg| CellPlace { site, position, azimuth_deg })
        };
        match self {
            Self::Grid(grid) => grid.site_positions().zip(0..).flat_map(cells).collect(),
            Self::List(index) => index.cell_places(),
        }
    }
}

#[cfg(test)]
mod tests;
