//! Hexagonal grids without an edge: wrapped round, or growing wherever users go.

use rustc_hash::{FxHashMap, FxHashSet};

use super::hex::Hex;
use super::view::Offsets;
use super::{Anchor, View};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::limits::MAX_CELLS;
use crate::scenario::LayoutSettings;

/// The compass bearings of a site's cells. Each faces a neighbouring site.
pub(super) const AZIMUTHS_DEG: [f64; 3] = [90.0, 330.0, 210.0];

#[derive(Debug)]
enum Numbering {
    Wrapped {
        rings: u32,
        by_residue: Vec<u32>,
    },
    /// Sites are numbered as users first come near them.
    Endless {
        numbers: FxHashMap<Hex, u32>,
        visited: FxHashSet<Hex>,
    },
}

#[derive(Debug)]
pub(in crate::world) struct Grid {
    spacing_m: f64,
    /// By site.
    places: Vec<Hex>,
    numbering: Numbering,
    heard_sites: usize,
    /// The steps from a user's nearest site to the sites that she may hear.
    steps: Vec<Hex>,
    /// From those sites to the nearest one.
    centre_offsets: Vec<Offsets>,
}

impl Grid {
    pub fn wrapped(settings: &LayoutSettings) -> Self {
        let places = Hex::spiral(settings.rings);
        let mut by_residue = vec![0; places.len()];
        for (site, place) in places.iter().enumerate() {
            by_residue[place.residue(settings.rings)] = site as u32;
        }
        let sites = places.len();
        Self::new(settings, places, Numbering::Wrapped { rings: settings.rings, by_residue }, sites)
    }

    pub fn endless(settings: &LayoutSettings) -> Self {
        let (numbers, visited) = Default::default();
        Self::new(settings, Vec::new(), Numbering::Endless { numbers, visited }, usize::MAX)
    }

    fn new(
        settings: &LayoutSettings,
        places: Vec<Hex>,
        numbering: Numbering,
        sites: usize,
    ) -> Self {
        let wanted = settings.heard_sites as usize;
        let heard_sites = wanted.min(sites);
        let rings = (0..).find(|&rings| Hex::count(rings) >= heard_sites).unwrap_or(0);
        // Whole rings round her nearest site serve for the nearest sites. Any other
        // number is picked by distance, from rings enough to be sure of holding them.
        let steps = Hex::spiral(if Hex::count(rings) == wanted { rings } else { rings + 2 });
        let mut from_centre = View::new(steps.len());
        for (lane, step) in steps.iter().enumerate() {
            from_centre.set_offset(lane, step.position(settings.site_spacing_m), Point::default());
        }
        Self {
            spacing_m: settings.site_spacing_m,
            places,
            numbering,
            heard_sites,
            steps,
            centre_offsets: from_centre.offsets,
        }
    }

    pub fn is_endless(&self) -> bool {
        matches!(self.numbering, Numbering::Endless { .. })
    }

    pub fn heard_sites(&self) -> usize {
        self.heard_sites
    }

    pub fn site_positions(&self) -> impl ExactSizeIterator<Item = Point> + '_ {
        self.places.iter().map(|place| place.position(self.spacing_m))
    }

    /// Numbers every site that can be heard from `position`.
    pub fn grow_round(&mut self, position: Point) -> Result<()> {
        let Numbering::Endless { numbers, visited } = &mut self.numbering else { return Ok(()) };
        let centre = Hex::nearest(position, self.spacing_m);
        if !visited.insert(centre) {
            return Ok(());
        }
        for &step in &self.steps {
            numbers.entry(centre + step).or_insert_with(|| {
                self.places.push(centre + step);
                self.places.len() as u32 - 1
            });
        }
        if self.places.len() * AZIMUTHS_DEG.len() > MAX_CELLS {
            return Err(Error::input(format!(
                "the trace's users come near more than {MAX_CELLS} cells"
            ))
            .remedy(
                "widen `layout.site_spacing_m`, give a site list, or replay a part of the trace",
            ));
        }
        Ok(())
    }

    /// As [`Layout::look`](super::Layout::look).
    #[inline]
    pub fn look(&self, position: Point, anchor: &mut Anchor, view: &mut View) -> bool {
        if self.steps.len() != self.heard_sites {
            self.pick_nearest(position, view);
            return true;
        }
        let is_new = !anchor.holds(position) && self.anchor_at_nearest_site(position, anchor, view);
        let (east_m, north_m) =
            (position.x_m - anchor.centre.x_m, position.y_m - anchor.centre.y_m);
        for (offsets, centre) in view.offsets.iter_mut().zip(&self.centre_offsets) {
            offsets.east_m = centre.east_m.map(|lane| lane + east_m as f32);
            offsets.north_m = centre.north_m.map(|lane| lane + north_m as f32);
        }
        is_new
    }

    fn anchor_at_nearest_site(
        &self,
        position: Point,
        anchor: &mut Anchor,
        view: &mut View,
    ) -> bool {
        let nearest = Hex::nearest(position, self.spacing_m);
        let new_anchor =
            Anchor { centre: nearest.position(self.spacing_m), radius_m: self.spacing_m / 2.0 };
        if std::mem::replace(anchor, new_anchor) == new_anchor {
            return false;
        }
        view.new_sites.clear();
        view.new_sites.extend(self.steps.iter().map(|&step| self.site_at(nearest + step)));
        true
    }

    /// The nearest sites, each once, at its nearest copy.
    #[inline(never)]
    fn pick_nearest(&self, position: Point, view: &mut View) {
        let nearest = Hex::nearest(position, self.spacing_m);
        view.nearby.clear();
        view.nearby.extend(self.steps.iter().map(|&step| {
            let site_position = (nearest + step).position(self.spacing_m);
            (self.site_at(nearest + step), position.distance_m(site_position), site_position)
        }));
        view.nearby.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        view.nearby.dedup_by_key(|copy| copy.0);
        if view.nearby.len() > self.heard_sites {
            view.nearby.sort_unstable_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
            view.nearby.truncate(self.heard_sites);
            view.nearby.sort_unstable_by_key(|copy| copy.0);
        }
        view.new_sites.clear();
        for lane in 0..view.nearby.len() {
            let (site, _, site_position) = view.nearby[lane];
            view.new_sites.push(site);
            view.set_offset(lane, site_position, position);
        }
    }

    fn site_at(&self, place: Hex) -> u32 {
        match &self.numbering {
            Numbering::Wrapped { rings, by_residue } => by_residue[place.residue(*rings)],
            Numbering::Endless { numbers, .. } => numbers[&place],
        }
    }
}
