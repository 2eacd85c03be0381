//! The sites round one user, laid out for the link kernel: a vector lane for each site.

use crate::geometry::Point;

/// The kernel always works on this many lanes at a time, however wide the
/// processor's vectors are. That fixes the order of its sums.
pub(crate) const LANES: usize = 8;

/// One value for each of [`LANES`] sites.
pub(crate) type Block = [f32; LANES];

#[derive(Debug, Clone)]
pub(crate) struct View {
    /// How far east, and how far north, of each site the user is.
    pub offset_m: [Vec<Block>; 2],
    /// Row `k` has the `k`-th cell of each site: its boresight, anticlockwise from the east.
    pub boresight_deg: Vec<Block>,
    /// In the same rows: 1 where the site has such a cell, and otherwise 0.
    pub has_cell: Vec<Block>,
    /// The site in each lane, after a look that said that they may have changed.
    pub new_sites: Vec<u32>,
    /// Working space: a site, its distance and its position.
    pub(super) nearby: Vec<(u32, f64, Point)>,
}

impl View {
    pub fn new(heard_sites: usize) -> Self {
        Self {
            offset_m: [(); 2].map(|()| vec![[0.0; LANES]; heard_sites.div_ceil(LANES)]),
            boresight_deg: Vec::new(),
            has_cell: Vec::new(),
            new_sites: Vec::new(),
            nearby: Vec::new(),
        }
    }

    /// The blocks in one row.
    pub fn blocks(&self) -> usize {
        self.offset_m[0].len()
    }

    pub fn set_offset(&mut self, lane: usize, site: Point, user: Point) {
        self.offset_m[0].as_flattened_mut()[lane] = (user.x_m - site.x_m) as f32;
        self.offset_m[1].as_flattened_mut()[lane] = (user.y_m - site.y_m) as f32;
    }

    pub fn clear_cells(&mut self) {
        self.boresight_deg.clear();
        self.has_cell.clear();
    }

    /// Gives a lane's site cells with these compass bearings.
    pub fn set_cells(&mut self, lane: usize, azimuths_deg: &[f64]) {
        let blocks = self.blocks();
        if self.has_cell.len() < azimuths_deg.len() * blocks {
            self.boresight_deg.resize(azimuths_deg.len() * blocks, [0.0; LANES]);
            self.has_cell.resize(azimuths_deg.len() * blocks, [0.0; LANES]);
        }
        for (row, &azimuth_deg) in azimuths_deg.iter().enumerate() {
            let place = row * blocks * LANES + lane;
            let from_east_deg =
                if azimuth_deg > 270.0 { 450.0 - azimuth_deg } else { 90.0 - azimuth_deg };
            self.boresight_deg.as_flattened_mut()[place] = from_east_deg as f32;
            self.has_cell.as_flattened_mut()[place] = 1.0;
        }
    }
}
