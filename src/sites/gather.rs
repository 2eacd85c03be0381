//! From rows to sites: repeats of a position are one site, and of its azimuth one cell.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ListedRadio, Site, SiteCell};
use crate::error::{Error, Result};
use crate::input::{Place, Projection, Remarks};
use crate::limits::{MAX_CELLS, MAX_CELLS_PER_SITE};

/// The cells of a site for which the list has no azimuth.
const THREE_SECTORS_DEG: [f64; 3] = [0.0, 120.0, 240.0];

#[derive(Default)]
pub(super) struct Gathering {
    masts: Vec<Mast>,
    by_place: FxHashMap<[u64; 2], usize>,
    cells: usize,
}

struct Mast {
    place: Place,
    /// With the list's own names, and compass bearings.
    cells: Vec<SiteCell>,
    has_azimuths: bool,
}

impl Gathering {
    pub fn add(
        &mut self,
        place: Place,
        azimuth_deg: Option<f64>,
        line: u64,
        name: impl Fn() -> String,
        remarks: &mut Remarks,
    ) -> Result<()> {
        let radio = ListedRadio::default();
        // Adding zero turns -0 into 0.
        let key = [place.x, place.y].map(|value| (value + 0.0).to_bits());
        let index = *self.by_place.entry(key).or_insert_with(|| {
            self.masts.push(Mast { place, cells: Vec::new(), has_azimuths: false });
            self.masts.len() - 1
        });
        let Mast { cells, has_azimuths, .. } = &mut self.masts[index];
        self.cells -= cells.len();
        match azimuth_deg {
            None if cells.is_empty() => cells.extend(THREE_SECTORS_DEG.map(|azimuth_deg| {
                SiteCell { name: format!("{}/{azimuth_deg}", name()), azimuth_deg, line, radio }
            })),
            None => {}
            Some(azimuth_deg) => {
                if !std::mem::replace(has_azimuths, true) {
                    cells.clear();
                }
                let is_new = cells.iter().all(|cell| cell.azimuth_deg != azimuth_deg);
                if is_new && cells.len() == MAX_CELLS_PER_SITE {
                    let locate = || format!("line {line}, past the limit of {MAX_CELLS_PER_SITE}");
                    remarks.lose("cells of sites that have too many", locate);
                } else if is_new {
                    cells.push(SiteCell { name: name(), azimuth_deg, line, radio });
                }
            }
        }
        self.cells += cells.len();
        if self.cells > MAX_CELLS {
            return Err(Error::input(format!("the list makes more than {MAX_CELLS} cells"))
                .remedy("cut a part out with --area WEST,SOUTH,EAST,NORTH"));
        }
        Ok(())
    }

    pub fn places(&self) -> Vec<Place> {
        self.masts.iter().map(|mast| mast.place).collect()
    }

    /// A name that several cells share gets the cell's azimuth, and failing that its line.
    pub fn into_sites(mut self, projection: Projection) -> Vec<Site> {
        let mut uses = FxHashMap::<String, usize>::default();
        for cell in self.masts.iter().flat_map(|mast| &mast.cells) {
            *uses.entry(cell.name.clone()).or_default() += 1;
        }
        let mut taken = FxHashSet::default();
        for mast in &mut self.masts {
            for cell in &mut mast.cells {
                if mast.has_azimuths && uses[&cell.name] > 1 {
                    cell.name = format!("{}/{}", cell.name, cell.azimuth_deg);
                }
                while !taken.insert(cell.name.clone()) {
                    cell.name = format!("{} (line {})", cell.name, cell.line);
                }
                cell.azimuth_deg = projection.bearing_deg(mast.place, cell.azimuth_deg);
            }
        }
        let site = |mast: Mast| Site { position: projection.point(mast.place), cells: mast.cells };
        self.masts.into_iter().map(site).collect()
    }
}
