//! Sites that stand anywhere, found through a spatial index.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Anchor, View};
use crate::geometry::{CellPlace, Point};

#[derive(Debug)]
pub(in crate::world) struct SiteIndex {
    tree: RTree<GeomWithData<[f64; 2], u32>>,
    positions: Vec<Point>,
    /// By site, with one more at the end.
    first_cells: Vec<u32>,
    /// By cell.
    azimuths_deg: Vec<f64>,
    heard_sites: usize,
}

impl SiteIndex {
    /// Each site is a position and its cells' compass bearings. Cells are numbered in this order.
    pub fn new<A: IntoIterator<Item = f64>>(
        sites: impl Iterator<Item = (Point, A)>,
        heard_sites: u32,
    ) -> Self {
        let (mut positions, mut first_cells, mut azimuths_deg) = (Vec::new(), vec![0], Vec::new());
        for (position, azimuths) in sites {
            positions.push(position);
            azimuths_deg.extend(azimuths);
            first_cells.push(azimuths_deg.len() as u32);
        }
        let entries =
            positions.iter().zip(0..).map(|(at, site)| GeomWithData::new([at.x_m, at.y_m], site));
        Self {
            tree: RTree::bulk_load(entries.collect()),
            heard_sites: positions.len().min(heard_sites as usize),
            positions,
            first_cells,
            azimuths_deg,
        }
    }

    pub fn heard_sites(&self) -> usize {
        self.heard_sites
    }

    pub fn positions(&self) -> &[Point] {
        &self.positions
    }

    pub fn cells(&self) -> usize {
        self.azimuths_deg.len()
    }

    pub fn first_cell(&self, site: u32) -> u32 {
        self.first_cells[site as usize]
    }

    pub fn count_within(&self, point: Point, radius_m: f64) -> usize {
        self.tree.locate_within_distance([point.x_m, point.y_m], radius_m * radius_m).count()
    }

    pub fn cell_places(&self) -> Vec<CellPlace> {
        let places = self.positions.iter().zip(0..).flat_map(|(&position, site)| {
            self.azimuths_of(site).iter().map(move |&azimuth_deg| CellPlace {
                site,
                position,
                azimuth_deg,
            })
        });
        places.collect()
    }

    /// As [`Layout::look`](super::Layout::look).
    pub fn look(
        &self,
        position: Point,
        anchor: &mut Anchor,
        sites: &[u32],
        view: &mut View,
    ) -> bool {
        let is_new = !anchor.holds(position);
        if is_new {
            *anchor = self.find_nearest(position, &mut view.new_sites);
        }
        view.antennas.clear();
        for (lane, &old_site) in sites.iter().enumerate() {
            let site = if is_new { view.new_sites[lane] } else { old_site };
            view.set_offset(lane, self.positions[site as usize], position);
            view.set_cells(lane, self.azimuths_of(site));
        }
        is_new
    }

    fn find_nearest(&self, position: Point, sites: &mut Vec<u32>) -> Anchor {
        let mut by_distance =
            self.tree.nearest_neighbor_iter_with_distance_2([position.x_m, position.y_m]);
        let mut last_heard_m2 = 0.0;
        sites.clear();
        for (entry, distance_m2) in by_distance.by_ref().take(self.heard_sites) {
            sites.push(entry.data);
            last_heard_m2 = distance_m2;
        }
        sites.sort_unstable();
        // The nearest unheard site cannot pass a heard one before she has walked half the gap.
        let first_unheard_m2 =
            by_distance.next().map_or(f64::INFINITY, |(_, distance_m2)| distance_m2);
        Anchor {
            centre: position,
            radius_m: (first_unheard_m2.sqrt() - last_heard_m2.sqrt()) / 2.0,
        }
    }

    fn azimuths_of(&self, site: u32) -> &[f64] {
        &self.azimuths_deg[self.first_cell(site) as usize..self.first_cell(site + 1) as usize]
    }
}
