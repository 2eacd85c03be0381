//! The constants of each path-loss model: ITU-R M.2135 and 3GPP TR 38.901.

use crate::scenario::{PathLoss, RadioSettings, Shadowing};

const USER_HEIGHT_M: f64 = 1.5;
const LIGHT_M_PER_NS: f64 = 0.3;
/// Within this distance there is always a line of sight.
pub(super) const SURE_SIGHT_M: f32 = 18.0;
/// The walk after which the correlation of the line-of-sight state is 1/e.
pub(super) const SIGHT_DECORRELATION_M: f64 = 50.0;
/// An indoor user loses this much at the wall, ...
pub(super) const WALL_LOSS_DB: f32 = 20.0;
/// ... this much for each metre behind it, ...
pub(super) const INDOOR_LOSS_DB_PER_M: f32 = 0.5;
/// ... and is up to this far behind it.
pub(super) const MAX_INDOOR_DEPTH_M: f64 = 25.0;

/// A loss in dB that is a straight line in `log2(distance²)`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Slope {
    pub at_one_metre_db: f32,
    pub db_per_log2_m2: f32,
}

impl Slope {
    fn new(at_one_metre_db: f64, db_per_decade: f64) -> Self {
        let db_per_log2_m2 = db_per_decade * std::f64::consts::LOG10_2 / 2.0;
        Self { at_one_metre_db: at_one_metre_db as f32, db_per_log2_m2: db_per_log2_m2 as f32 }
    }
}

/// The shadowing of one kind of link.
#[derive(Debug, Clone, Copy)]
pub(super) struct Shade {
    pub sigma_db: f64,
    pub decorrelation_m: f64,
}

/// What a model says of links with a line of sight.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sight {
    pub near: Slope,
    pub far: Slope,
    pub breakpoint_m: f32,
    /// The scale of the fall in the chance of a line of sight.
    pub decay_m: f32,
    /// Whether a link without a line of sight loses at least as much as one with.
    pub is_least_loss: bool,
    pub shade: Shade,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Propagation {
    pub mast_above_user_m: f32,
    pub least_distance_m: f32,
    /// Whether losses go by the slant distance, and not the horizontal one.
    pub is_slant: bool,
    /// Without a line of sight.
    pub blocked: Slope,
    pub shade: Shade,
    pub sight: Option<Sight>,
    pub indoor_shade: Shade,
    pub wavelength_m: f64,
}

impl Propagation {
    pub fn new(radio: &RadioSettings, shadowing: &Shadowing) -> Self {
        let (model, log) = (radio.path_loss, libm::log10);
        let log_f = log(radio.frequency_ghz);
        let shade = |sigma_db, decorrelation_m| Shade {
            sigma_db: shadowing.sigma_db.unwrap_or(sigma_db),
            decorrelation_m: shadowing.decorrelation_m.unwrap_or(decorrelation_m),
        };
        let is_macro = model == PathLoss::Tr38901Uma;
        let (mast_m, least_distance_m, decay_m) = match model {
            PathLoss::Tr38901Uma => (25.0, 35.0, 63.0),
            PathLoss::LogDistance => (32.0, 35.0, 0.0),
            _ => (10.0, 10.0, 36.0),
        };
        let mast_m = radio.height_m.unwrap_or(mast_m);
        let least_distance_m = radio.least_distance_m.unwrap_or(least_distance_m) as f32;
        let (height_m, wavelength_m) =
            (mast_m - USER_HEIGHT_M, LIGHT_M_PER_NS / radio.frequency_ghz);
        let breakpoint_m = 4.0 * (mast_m - 1.0) * (USER_HEIGHT_M - 1.0) / wavelength_m;
        let log_slant_breakpoint_m2 = log(breakpoint_m * breakpoint_m + height_m * height_m);
        let is_3gpp = is_macro || model == PathLoss::Tr38901Umi;
        let sight = |near, far, shade| {
            Some(Sight {
                near,
                far,
                breakpoint_m: breakpoint_m as f32,
                decay_m,
                is_least_loss: is_3gpp,
                shade,
            })
        };
        let itu_blocked = Slope::new(22.7 + 26.0 * log_f, 36.7);
        let (blocked, blocked_shade, sight) = match model {
            PathLoss::Paper => (itu_blocked, shade(8.0, 0.0), None),
            PathLoss::LogDistance => {
                let at_one_metre_db = radio.loss_at_1_km_db - 3.0 * radio.loss_per_decade_db;
                (Slope::new(at_one_metre_db, radio.loss_per_decade_db), shade(8.0, 50.0), None)
            }
            PathLoss::ItuUmi => {
                let heights_db = 18.0 * log(mast_m - 1.0) + 18.0 * log(USER_HEIGHT_M - 1.0);
                let near = Slope::new(28.0 + 20.0 * log_f, 22.0);
                let far = Slope::new(7.8 - heights_db + 2.0 * log_f, 40.0);
                (itu_blocked, shade(4.0, 13.0), sight(near, far, shade(3.0, 10.0)))
            }
            PathLoss::Tr38901Umi => {
                let near = Slope::new(32.4 + 20.0 * log_f, 21.0);
                let far = Slope::new(32.4 + 20.0 * log_f - 9.5 * log_slant_breakpoint_m2, 40.0);
                (
                    Slope::new(22.4 + 21.3 * log_f, 35.3),
                    shade(7.82, 13.0),
                    sight(near, far, shade(4.0, 10.0)),
                )
            }
            PathLoss::Tr38901Uma => {
                let near = Slope::new(28.0 + 20.0 * log_f, 22.0);
                let far = Slope::new(28.0 + 20.0 * log_f - 9.0 * log_slant_breakpoint_m2, 40.0);
                (
                    Slope::new(13.54 + 20.0 * log_f, 39.08),
                    shade(6.0, 50.0),
                    sight(near, far, shade(4.0, 37.0)),
                )
            }
        };
        Self {
            mast_above_user_m: height_m as f32,
            least_distance_m,
            is_slant: is_3gpp,
            blocked,
            shade: blocked_shade,
            sight,
            indoor_shade: shade(7.0, 7.0),
            wavelength_m,
        }
    }
}
