//! The settings of cells that differ from the grid's first three: further carriers, and small cells.

use serde::{Deserialize, Serialize};

use super::radio::PathLoss;

/// A further carrier on every site of the grid: three more cells, which face as the first three do.
///
/// What is `None` comes from the key of the same name under `radio` or `shadowing`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CarrierSettings {
    /// It must be given, and differ from that of the site's other carriers.
    pub frequency_ghz: Option<f64>,
    /// The noise grows with it.
    pub bandwidth_mhz: Option<f64>,
    /// Over the whole bandwidth.
    pub transmit_power_dbm: Option<f64>,
    /// On boresight.
    pub antenna_gain_dbi: Option<f64>,
    /// Of the antennas, above the ground.
    pub height_m: Option<f64>,
    /// Horizontal. Here 360 is omnidirectional.
    pub beamwidth_deg: Option<f64>,
    /// Whether elevation counts too.
    pub vertical_pattern: Option<bool>,
    /// With the vertical pattern.
    pub downtilt_deg: Option<f64>,
    /// The propagation model.
    pub path_loss: Option<PathLoss>,
    /// For [`PathLoss::LogDistance`], as it would be at `radio.frequency_ghz`.
    pub loss_at_1_km_db: Option<f64>,
    /// For [`PathLoss::LogDistance`].
    pub loss_per_decade_db: Option<f64>,
    /// Of the shadowing.
    pub sigma_db: Option<f64>,
    /// Of the shadowing.
    pub decorrelation_m: Option<f64>,
    /// 3GPP's cell individual offset, which A3 adds to these cells' power.
    pub a3_offset_db: f64,
}

/// Small cells without an antenna pattern, dropped among the grid's sites by the seed.
///
/// What is `None` comes from the key of the same name under `radio` or `shadowing`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SmallCellSettings {
    /// How many there are for each of a site's three sectors.
    pub per_cell: u32,
    /// The chance that one is dropped in an operator's hotspot, and not in its sector.
    pub hotspot_part: f64,
    /// The least distance from a site.
    pub from_site_m: f64,
    /// The least distance from each other.
    pub apart_m: f64,
    /// How many of the nearest a user hears, beside her `layout.heard_sites`.
    pub heard: u32,
    /// 3GPP's cell individual offset, which A3 adds to their power: range expansion.
    pub a3_offset_db: f64,
    /// Over the whole bandwidth.
    pub transmit_power_dbm: f64,
    /// The same in every direction.
    pub antenna_gain_dbi: f64,
    /// Above the ground.
    pub height_m: f64,
    /// A nearer user has the path loss of this distance.
    pub least_distance_m: f64,
    /// Their carrier, which need not be one of the sites'.
    pub frequency_ghz: Option<f64>,
    /// `None` is that of their carrier.
    pub bandwidth_mhz: Option<f64>,
    /// The propagation model.
    pub path_loss: Option<PathLoss>,
    /// For [`PathLoss::LogDistance`], as it would be at `radio.frequency_ghz`.
    pub loss_at_1_km_db: Option<f64>,
    /// For [`PathLoss::LogDistance`].
    pub loss_per_decade_db: Option<f64>,
    /// Of the shadowing.
    pub sigma_db: Option<f64>,
    /// Of the shadowing.
    pub decorrelation_m: Option<f64>,
}

impl Default for SmallCellSettings {
    fn default() -> Self {
        Self {
            per_cell: 0,
            hotspot_part: 0.0,
            from_site_m: 75.0,
            apart_m: 40.0,
            heard: 32,
            a3_offset_db: 0.0,
            transmit_power_dbm: 30.0,
            antenna_gain_dbi: 5.0,
            height_m: 10.0,
            least_distance_m: 10.0,
            frequency_ghz: None,
            bandwidth_mhz: None,
            path_loss: None,
            loss_at_1_km_db: None,
            loss_per_decade_db: None,
            sigma_db: None,
            decorrelation_m: None,
        }
    }
}

impl SmallCellSettings {
    /// The part of these settings that a carrier has too.
    pub(crate) fn as_carrier(&self) -> CarrierSettings {
        CarrierSettings {
            frequency_ghz: self.frequency_ghz,
            bandwidth_mhz: self.bandwidth_mhz,
            transmit_power_dbm: Some(self.transmit_power_dbm),
            antenna_gain_dbi: Some(self.antenna_gain_dbi),
            height_m: Some(self.height_m),
            beamwidth_deg: Some(360.0),
            vertical_pattern: Some(false),
            downtilt_deg: None,
            path_loss: self.path_loss,
            loss_at_1_km_db: self.loss_at_1_km_db,
            loss_per_decade_db: self.loss_per_decade_db,
            sigma_db: self.sigma_db,
            decorrelation_m: self.decorrelation_m,
            a3_offset_db: self.a3_offset_db,
        }
    }
}
