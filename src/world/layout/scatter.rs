//! Where the seed drops the small cells of a grid that repeats.

use super::grid::AZIMUTHS_DEG;
use super::hex::Hex;
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::scenario::{Hotspot, Scenario};
use crate::world::random::{Purpose, Stream};

/// A cell that has found no room in this many draws will hardly find any.
const MAX_DRAWS: usize = 20_000;

#[derive(Debug, Clone, Copy)]
pub(super) struct SmallCell {
    /// Each site counts the same number, wherever they stand.
    pub number: u32,
    /// From the site in whose hexagon it stands.
    pub offset: Point,
}

#[derive(Debug)]
pub(super) struct Scatter {
    rings: u32,
    spacing_m: f64,
    /// By the residue of the hexagon that they stand in.
    by_hexagon: Vec<Vec<SmallCell>>,
    /// By number.
    positions: Vec<Point>,
}

impl Scatter {
    /// The scenario's small cells, on a grid of `rings` rings.
    pub fn new(scenario: &Scenario, rings: u32) -> Result<Self> {
        let (settings, spacing_m) = (&scenario.small_cells, scenario.layout.site_spacing_m);
        if settings.apart_m > spacing_m {
            return Err(no_room(scenario, "their sectors"));
        }
        let by_hexagon = vec![Vec::new(); Hex::count(rings)];
        let mut scatter = Self { rings, spacing_m, by_hexagon, positions: Vec::new() };
        let neighbours = Hex::spiral((settings.apart_m * 3_f64.sqrt() / spacing_m).ceil() as u32);
        for (home, site) in Hex::spiral(rings).into_iter().zip(0..) {
            let mut random = Stream::new(scenario.seed, Purpose::SmallCells, site);
            for row in 0..3 * settings.per_cell {
                let azimuth_deg = AZIMUTHS_DEG[(row / settings.per_cell) as usize];
                let is_at_hotspot =
                    random.chance(settings.hotspot_part) && !scenario.replays_trace();
                let mut draws = (0..MAX_DRAWS).filter_map(|_| match is_at_hotspot {
                    true => scatter.draw_at_hotspot(scenario, &mut random),
                    false => scatter.draw_in_sector(home, azimuth_deg, &mut random),
                });
                let found = draws.find(|&(hexagon, position)| {
                    position.distance_m(hexagon.position(spacing_m)) >= settings.from_site_m
                        && (neighbours.iter().flat_map(|&step| scatter.cells_in(hexagon + step)))
                            .all(|(_, other)| position.distance_m(other) >= settings.apart_m)
                });
                let place = if is_at_hotspot { "the hotspots" } else { "their sectors" };
                let (hexagon, position) = found.ok_or_else(|| no_room(scenario, place))?;
                scatter.add(hexagon, position);
            }
        }
        Ok(scatter)
    }

    /// By number.
    pub fn positions(&self) -> &[Point] {
        &self.positions
    }

    /// The number and position of each that stands in this hexagon, of any copy of the grid.
    pub fn cells_in(&self, hexagon: Hex) -> impl Iterator<Item = (u32, Point)> + '_ {
        let site = hexagon.position(self.spacing_m);
        self.by_hexagon[hexagon.residue(self.rings)].iter().map(move |cell| {
            (cell.number, Point::new(site.x_m + cell.offset.x_m, site.y_m + cell.offset.y_m))
        })
    }

    fn add(&mut self, hexagon: Hex, position: Point) {
        let site = hexagon.position(self.spacing_m);
        let offset = Point::new(position.x_m - site.x_m, position.y_m - site.y_m);
        let number = self.positions.len() as u32;
        self.by_hexagon[hexagon.residue(self.rings)].push(SmallCell { number, offset });
        self.positions.push(position);
    }

    /// A point near the site, unless it misses the third of its hexagon that faces this way.
    fn draw_in_sector(
        &self,
        home: Hex,
        azimuth_deg: f64,
        random: &mut Stream,
    ) -> Option<(Hex, Point)> {
        let site = home.position(self.spacing_m);
        let point = random.in_disc(site, self.spacing_m / 3_f64.sqrt());
        let (east, north) = libm::sincos(azimuth_deg.to_radians());
        let ahead_m = (point.x_m - site.x_m) * east + (point.y_m - site.y_m) * north;
        let is_in_sector = 2.0 * ahead_m >= point.distance_m(site);
        (is_in_sector && Hex::nearest(point, self.spacing_m) == home).then_some((home, point))
    }

    /// A point of a hotspot, which is picked by the users that it draws, unless that is off the grid.
    fn draw_at_hotspot(&self, scenario: &Scenario, random: &mut Stream) -> Option<(Hex, Point)> {
        let mut weighted = scenario.operators.iter().flat_map(|operator| {
            operator.hotspots.iter().map(|spot| (spot, spot.part * operator.part_of_users()))
        });
        let mut rest = random.uniform() * weighted.clone().map(|spot| spot.1).sum::<f64>();
        let (&Hotspot { x_m, y_m, radius_m, .. }, _) = weighted.find(|spot| {
            rest -= spot.1;
            rest < 0.0
        })?;
        let point = random.in_disc(Point::new(x_m, y_m), radius_m);
        let hexagon = Hex::nearest(point, self.spacing_m);
        (hexagon.ring() <= self.rings).then_some((hexagon, point))
    }
}

fn no_room(scenario: &Scenario, place: &str) -> Error {
    let small = &scenario.small_cells;
    Error::input(format!(
        "{} small cells a sector find no room in {place}, {} m apart and {} m from sites that are {} m apart",
        small.per_cell, small.apart_m, small.from_site_m, scenario.layout.site_spacing_m
    ))
    .remedy("under `small_cells`, lower `per_cell`, `apart_m`, `from_site_m` or `hotspot_part`")
}
