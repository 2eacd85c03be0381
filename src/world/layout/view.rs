//! The sites round one user, laid out for the link kernel: a vector lane for each site.

use crate::geometry::Point;

/// The kernel always works on this many lanes at a time, however wide the
/// processor's vectors are. That fixes the order of its sums.
pub(crate) const LANES: usize = 8;

/// One value for each of [`LANES`] sites.
pub(crate) type Block = [f32; LANES];

/// How far east and north of each site the user is.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Offsets {
    pub east_m: Block,
    pub north_m: Block,
}

/// One cell of each site.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Antennas {
    /// Anticlockwise from the east, within ±180°.
    pub boresight_deg: Block,
    /// 1 where the site has such a cell, and otherwise 0.
    pub exists: Block,
}

#[derive(Debug, Clone)]
pub(crate) struct View {
    /// One row of blocks.
    pub offsets: Vec<Offsets>,
    /// Row `k` has the `k`-th cell of each site.
    pub antennas: Vec<Antennas>,
    /// The site in each lane, after a look that said that they may have changed.
    pub new_sites: Vec<u32>,
    /// Working space: a site, its distance and its position.
    pub(super) nearby: Vec<(u32, f64, Point)>,
}

impl View {
    pub fn new(heard_sites: usize) -> Self {
        let offsets = vec![Offsets::default(); heard_sites.div_ceil(LANES)];
        Self { offsets, antennas: Vec::new(), new_sites: Vec::new(), nearby: Vec::new() }
    }

    /// The blocks in one row.
    pub fn blocks(&self) -> usize {
        self.offsets.len()
    }

    pub fn set_offset(&mut self, lane: usize, site: Point, user: Point) {
        let block = &mut self.offsets[lane / LANES];
        block.east_m[lane % LANES] = (user.x_m - site.x_m) as f32;
        block.north_m[lane % LANES] = (user.y_m - site.y_m) as f32;
    }

    /// Gives a lane's site cells with these compass bearings, from 0° to 360°.
    pub fn set_cells(&mut self, lane: usize, azimuths_deg: &[f64]) {
        let blocks = self.blocks();
        if self.antennas.len() < azimuths_deg.len() * blocks {
            self.antennas.resize(azimuths_deg.len() * blocks, Antennas::default());
        }
        for (row, &azimuth_deg) in azimuths_deg.iter().enumerate() {
            let block = &mut self.antennas[row * blocks + lane / LANES];
            let from_east_deg = if azimuth_deg > 270.0 { 450.0 } else { 90.0 } - azimuth_deg;
            block.boresight_deg[lane % LANES] = from_east_deg as f32;
            block.exists[lane % LANES] = 1.0;
        }
    }
}
