//! The link kernel's second stage: from the paths to each cell's received power, in log2 over its carrier's noise.

use std::f32::consts::LOG2_10;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, mask32x8, u32x8};

use super::indoors::{LOSS_DB_PER_M, Penetration, Walls};
use super::lanes::{MAX_LOG2_POWER, elevation_deg, log2};
use super::paths::Paths;
use super::propagation::{Losses, Propagation, Slope};
use super::round::Reporter;
use crate::scenario::RadioSettings;
use crate::world::layout::{Block, LANES, View};

const LOG2_PER_DB: f32 = LOG2_10 / 10.0;

/// One cell's radio, as the kernel takes it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Transmitter {
    /// What is received on boresight without path loss, over the noise.
    budget_db: f32,
    losses: Losses,
    /// The horizontal pattern's parabola, which is 0 for an omnidirectional cell.
    log2_per_deg2: f32,
    front_to_back_log2: f32,
    downtilt_deg: f32,
    /// The vertical pattern's, which is 0 without one.
    vertical_db_per_deg2: f32,
}

impl Transmitter {
    /// `common` is the scenario's radio, which the noise and the log-distance law are stated for.
    pub fn new(own: &RadioSettings, common: &RadioSettings) -> Self {
        let parabola = |beamwidth_deg: f64| (12.0 / (beamwidth_deg * beamwidth_deg)) as f32;
        let noise_dbm =
            common.noise_dbm + 10.0 * libm::log10(own.bandwidth_mhz / common.bandwidth_mhz);
        let budget_db = own.transmit_power_dbm + own.antenna_gain_dbi
            - own.feeder_loss_db
            - own.penetration_loss_db
            - noise_dbm;
        let vertical_db_per_deg2 =
            own.vertical_pattern.then(|| parabola(own.vertical_beamwidth_deg));
        Self {
            budget_db: budget_db as f32,
            losses: Losses::new(own, common.frequency_ghz),
            log2_per_deg2: parabola(own.beamwidth_deg) * LOG2_PER_DB,
            front_to_back_log2: own.front_to_back_db as f32 * LOG2_PER_DB,
            downtilt_deg: vertical_db_per_deg2.map_or(0.0, |_| own.downtilt_deg as f32),
            vertical_db_per_deg2: vertical_db_per_deg2.unwrap_or(0.0),
        }
    }

    pub fn has_horizontal_pattern(&self) -> bool {
        self.log2_per_deg2 > 0.0
    }
}

/// The transmitters of a block: one for all lanes, or one for each.
trait Transmitters: Copy {
    fn get<S: Simd>(self, simd: S, field: impl Fn(&Transmitter) -> f32) -> f32x8<S>;

    fn any_has_vertical_pattern(self) -> bool;
}

impl Transmitters for &Transmitter {
    #[inline(always)]
    fn get<S: Simd>(self, simd: S, field: impl Fn(&Transmitter) -> f32) -> f32x8<S> {
        f32x8::splat(simd, field(self))
    }

    #[inline(always)]
    fn any_has_vertical_pattern(self) -> bool {
        self.vertical_db_per_deg2 > 0.0
    }
}

impl Transmitters for &Block<&Transmitter> {
    #[inline(always)]
    fn get<S: Simd>(self, simd: S, field: impl Fn(&Transmitter) -> f32) -> f32x8<S> {
        f32x8::load_array(simd, std::array::from_fn(|lane| field(self[lane])))
    }

    #[inline(always)]
    fn any_has_vertical_pattern(self) -> bool {
        self.iter().any(|transmitter| transmitter.any_has_vertical_pattern())
    }
}

/// What reaches the user from each site, before the horizontal pattern. Powers are in log2.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Levels {
    /// On boresight, less the vertical pattern.
    peak: Block,
    /// Where the whole pattern is at its cap.
    floor: Block,
}

/// What lies between users and the cells of one band.
#[derive(Clone, Copy)]
pub(super) struct Medium {
    pub propagation: Propagation,
    pub walls: Walls,
}

/// A listed cell that a user hears.
#[derive(Debug, Clone, Copy)]
pub(super) struct HeardCell<'a> {
    pub transmitter: &'a Transmitter,
    pub boresight_deg: f32,
    /// Of its site.
    pub lane: usize,
}

impl Medium {
    /// The levels of cells that are alike. Each report has the same number of `paths`.
    pub fn alike_levels(
        self,
        width: Level,
        &transmitter: &Transmitter,
        reporters: &[Reporter],
        paths: &[Paths],
        levels: &mut [Levels],
    ) {
        let (cells, levels) = (&transmitter, &mut levels[..paths.len()]);
        // Until the last step, `peak` holds the loss in dB.
        dispatch!(width, simd => {
            for (paths, levels) in paths.iter().zip(&mut *levels) {
                levels.peak = self.outdoor_loss_db(simd, cells, paths).to_array();
            }
            for (report, reporter) in reporters.iter().enumerate() {
                let Some(indoors) = reporter.indoors else { continue };
                let (penetration, blocks) = (self.walls.round(indoors), paths.len() / reporters.len());
                for block in report * blocks..(report + 1) * blocks {
                    let loss_db = f32x8::load_array(simd, levels[block].peak);
                    levels[block].peak = add_indoor_loss(loss_db, penetration, &paths[block]).to_array();
                }
            }
            for (paths, levels) in paths.iter().zip(levels) {
                *levels = levels_after(f32x8::load_array(simd, levels.peak), cells, paths);
            }
        });
    }

    /// The powers of cells that each have a radio of their own, from the paths of one report.
    pub fn own_powers(
        self,
        width: Level,
        cells: &Block<HeardCell<'_>>,
        reporter: &Reporter,
        site_paths: &[Paths],
    ) -> Block {
        let (mut paths, mut boresight_deg) = (Paths::default(), [0.0; LANES]);
        for (to, cell) in cells.iter().enumerate() {
            let (site, from) = (&site_paths[cell.lane / LANES], cell.lane % LANES);
            paths.distance_m2[to] = site.distance_m2[from];
            paths.distance_m[to] = site.distance_m[from];
            paths.bearing_deg[to] = site.bearing_deg[from];
            paths.shadowing_db[to] = site.shadowing_db[from];
            paths.los[to] = site.los[from];
            boresight_deg[to] = cell.boresight_deg;
        }
        let transmitters = &cells.map(|cell| cell.transmitter);
        dispatch!(width, simd => {
            let mut loss_db = self.outdoor_loss_db(simd, transmitters, &paths);
            if let Some(indoors) = reporter.indoors {
                loss_db = add_indoor_loss(loss_db, self.walls.round(indoors), &paths);
            }
            let levels = levels_after(loss_db, transmitters, &paths);
            radiate(simd, transmitters, &levels, &paths.bearing_deg, &boresight_deg).to_array()
        })
    }

    /// The path loss, less the shadowing.
    #[inline(always)]
    fn outdoor_loss_db<S: Simd>(
        self,
        simd: S,
        cells: impl Transmitters,
        paths: &Paths,
    ) -> f32x8<S> {
        let distance_m2 = f32x8::load_array(simd, paths.distance_m2);
        let height_m = cells.get(simd, |cell| cell.losses.above_user_m);
        self.path_loss_db(cells, paths, distance_m2, height_m)
            - f32x8::load_array(simd, paths.shadowing_db)
    }

    #[inline(always)]
    fn path_loss_db<S: Simd>(
        self,
        cells: impl Transmitters,
        paths: &Paths,
        distance_m2: f32x8<S>,
        height_m: f32x8<S>,
    ) -> f32x8<S> {
        let (simd, is_tr38901) = (distance_m2.token(), self.propagation.is_tr38901);
        let log2_m2 =
            log2(if is_tr38901 { distance_m2 + height_m * height_m } else { distance_m2 });
        let nlos_db = along(cells, |losses| losses.nlos, log2_m2);
        if self.propagation.los.is_none() {
            return nlos_db;
        }
        let breakpoint_m = cells.get(simd, |cell| cell.losses.breakpoint_m);
        let los_db = distance_m2.simd_gt(breakpoint_m * breakpoint_m).select(
            along(cells, |losses| losses.far, log2_m2),
            along(cells, |losses| losses.near, log2_m2),
        );
        let is_los: mask32x8<S> = f32x8::load_array(simd, paths.los).simd_gt(0.0);
        is_los.select(los_db, if is_tr38901 { nlos_db.max(los_db) } else { nlos_db })
    }
}

#[inline(always)]
fn along<S: Simd>(
    cells: impl Transmitters,
    slope: impl Fn(&Losses) -> Slope,
    log2_m2: f32x8<S>,
) -> f32x8<S> {
    let simd = log2_m2.token();
    log2_m2 * cells.get(simd, |cell| slope(&cell.losses).db_per_log2_m2)
        + cells.get(simd, |cell| slope(&cell.losses).at_one_metre_db)
}

#[inline(always)]
fn add_indoor_loss<S: Simd>(
    loss_db: f32x8<S>,
    penetration: Penetration,
    paths: &Paths,
) -> f32x8<S> {
    let distance_m = f32x8::load_array(loss_db.token(), paths.distance_m);
    loss_db + (distance_m.min(penetration.depth_m) * LOSS_DB_PER_M + penetration.wall_db)
}

#[inline(always)]
fn levels_after<S: Simd>(loss_db: f32x8<S>, cells: impl Transmitters, paths: &Paths) -> Levels {
    let simd = loss_db.token();
    let level_db = cells.get(simd, |cell| cell.budget_db) - loss_db;
    let level = (level_db * LOG2_PER_DB).min(MAX_LOG2_POWER).max(-MAX_LOG2_POWER);
    let mut peak = level;
    if cells.any_has_vertical_pattern() {
        let height_m = cells.get(simd, |cell| cell.losses.above_user_m);
        let off_deg = elevation_deg(height_m, f32x8::load_array(simd, paths.distance_m))
            - cells.get(simd, |cell| cell.downtilt_deg);
        peak -= off_deg * off_deg * cells.get(simd, |cell| cell.vertical_db_per_deg2) * LOG2_PER_DB;
    }
    let floor = level - cells.get(simd, |cell| cell.front_to_back_log2);
    Levels { peak: peak.to_array(), floor: floor.to_array() }
}

/// The powers and numbers of one report's alike cells, in the view's rows.
#[inline(always)]
pub(super) fn radiate_rows<S: Simd>(
    simd: S,
    (&transmitter, first_row): (&Transmitter, u32),
    view: &View,
    (paths, levels): (&[Paths], &[Levels]),
    (powers, cells): (&mut [Block], &mut [Block<u32>]),
) {
    let (antennas, blocks) = (view.antennas.as_slice(), paths.len());
    let (powers, cells) = (&mut powers[..antennas.len()], &mut cells[..antennas.len()]);
    let (levels, first_cells) = (&levels[..blocks], &view.first_cells[..blocks]);
    for block in 0..blocks {
        let (levels, bearing_deg) = (levels[block], paths[block].bearing_deg);
        let (mut place, mut numbers) =
            (block, u32x8::load_array(simd, first_cells[block]) + first_row);
        while place < antennas.len() {
            let power =
                radiate(simd, &transmitter, &levels, &bearing_deg, &antennas[place].boresight_deg);
            powers[place] = power.min(antennas[place].most_power_log2).to_array();
            cells[place] = numbers.to_array();
            (place, numbers) = (place + blocks, numbers + 1);
        }
    }
}

/// The received power, by the antenna's horizontal pattern.
#[inline(always)]
fn radiate<S: Simd>(
    simd: S,
    cells: impl Transmitters,
    levels: &Levels,
    bearing_deg: &Block,
    boresight_deg: &Block,
) -> f32x8<S> {
    let turn_deg = (f32x8::load_array_ref(simd, bearing_deg)
        - f32x8::load_array_ref(simd, boresight_deg))
    .abs();
    let off_deg = turn_deg.min(360.0 - turn_deg);
    let pattern = off_deg * off_deg * cells.get(simd, |cell| cell.log2_per_deg2);
    (f32x8::load_array(simd, levels.peak) - pattern).max(levels.floor)
}
