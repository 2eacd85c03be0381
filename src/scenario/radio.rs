//! The settings of the layout and the channel.

use serde::{Deserialize, Serialize};

/// The hexagonal grid of three-cell sites.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LayoutSettings {
    /// Rings of sites round the central one. Two make 19 sites and 57 cells.
    pub rings: u32,
    /// The distance between neighbouring sites.
    pub site_spacing_m: f64,
    /// Whether the grid repeats, so that edge cells see full interference.
    pub wrap_around: bool,
    /// How many of the nearest sites a user hears, on a grid or in a site list.
    pub heard_sites: u32,
}

impl Default for LayoutSettings {
    fn default() -> Self {
        Self { rings: 2, site_spacing_m: 200.0, wrap_around: true, heard_sites: 19 }
    }
}

/// Transmitters, antennas, propagation and rates.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RadioSettings {
    /// The carrier frequency.
    pub frequency_ghz: f64,
    /// The bandwidth of each cell.
    pub bandwidth_mhz: f64,
    /// Each cell's transmit power.
    pub transmit_power_dbm: f64,
    /// The antenna's gain on boresight.
    pub antenna_gain_dbi: f64,
    /// The loss between transmitter and antenna.
    pub feeder_loss_db: f64,
    /// The noise over the whole bandwidth.
    pub noise_dbm: f64,
    /// The antenna's horizontal half-power beamwidth.
    pub beamwidth_deg: f64,
    /// The most that the antenna pattern attenuates.
    pub front_to_back_db: f64,
    /// Whether a vertical pattern is added to the horizontal one.
    pub vertical_pattern: bool,
    /// How far the beam points below the horizon, with the vertical pattern.
    pub downtilt_deg: f64,
    /// The vertical half-power beamwidth, with the vertical pattern.
    pub vertical_beamwidth_deg: f64,
    /// The propagation model.
    pub path_loss: PathLoss,
    /// For [`PathLoss::LogDistance`]: the loss at 1 km and at `frequency_ghz`.
    pub loss_at_1_km_db: f64,
    /// For [`PathLoss::LogDistance`]: the further loss at ten times the distance.
    pub loss_per_decade_db: f64,
    /// The antennas' height above the ground. `None` leaves it to the propagation model.
    pub height_m: Option<f64>,
    /// A nearer user has the path loss of this distance. `None` leaves it to the propagation model.
    pub least_distance_m: Option<f64>,
    /// A further loss on every link, for walls and car bodies.
    pub penetration_loss_db: f64,
    /// The chance that a user is indoors.
    pub indoor_part: f64,
    /// Under TR 38.901 above 6 GHz: the chance that an indoor user's building is of the high-loss kind.
    pub high_loss_part: f64,
    /// Fast fading.
    pub fading: Fading,
    /// The least SINR of a link. A user's strongest cell is a link in any case.
    pub min_sinr_db: f64,
    /// How an SINR becomes a rate.
    pub rates: RateModel,
    /// For [`RateModel::Cqi`]: rising pairs of the least SINR in dB and the bit/s/Hz that it gives.
    pub cqi_table: Vec<(f64, f64)>,
}

/// The efficiencies of 3GPP TS 36.213 Table 7.2.3-1, at conventional switching points.
const LTE_CQI_TABLE: [(f64, f64); 15] = [
    (-6.7, 0.1523),
    (-4.7, 0.2344),
    (-2.3, 0.3770),
    (0.2, 0.6016),
    (2.4, 0.8770),
    (4.3, 1.1758),
    (5.9, 1.4766),
    (8.1, 1.9141),
    (10.3, 2.4063),
    (11.7, 2.7305),
    (14.1, 3.3223),
    (16.3, 3.9023),
    (18.7, 4.5234),
    (21.0, 5.1152),
    (22.7, 5.5547),
];

impl Default for RadioSettings {
    fn default() -> Self {
        Self {
            frequency_ghz: 2.5,
            bandwidth_mhz: 10.0,
            transmit_power_dbm: 41.0,
            antenna_gain_dbi: 17.0,
            feeder_loss_db: 0.0,
            noise_dbm: -104.0,
            beamwidth_deg: 70.0,
            front_to_back_db: 20.0,
            vertical_pattern: false,
            downtilt_deg: 12.0,
            vertical_beamwidth_deg: 15.0,
            path_loss: PathLoss::Paper,
            loss_at_1_km_db: 128.1,
            loss_per_decade_db: 37.6,
            height_m: None,
            least_distance_m: None,
            penetration_loss_db: 0.0,
            indoor_part: 0.0,
            high_loss_part: 0.2,
            fading: Fading::Off,
            min_sinr_db: -10.0,
            rates: RateModel::Shannon,
            cqi_table: LTE_CQI_TABLE.to_vec(),
        }
    }
}

/// The propagation models.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PathLoss {
    /// The paper's: ITU-R M.2135 urban micro, never in line of sight.
    Paper,
    /// ITU-R M.2135 urban micro, with line of sight.
    ItuUmi,
    /// 3GPP TR 38.901 urban micro (street canyon), with line of sight.
    Tr38901Umi,
    /// 3GPP TR 38.901 urban macro, with line of sight.
    Tr38901Uma,
    /// A straight line in the logarithm of the distance, as in 3GPP's older studies.
    LogDistance,
}

/// Fast fading.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fading {
    /// None, as if it were averaged out entirely.
    Off,
    /// Rayleigh fading, averaged over the report period.
    Rayleigh,
}

/// How an SINR becomes a rate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RateModel {
    /// `bandwidth × log2(1 + SINR)`.
    Shannon,
    /// The steps of [`RadioSettings::cqi_table`].
    Cqi,
}

/// The slow, random part of the path loss. `None` leaves a value to the propagation model.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Shadowing {
    /// Its standard deviation. The paper's is 8 dB.
    pub sigma_db: Option<f64>,
    /// The walk after which its correlation is 1/e. The paper's is 0: it is drawn anew at each report.
    pub decorrelation_m: Option<f64>,
}
