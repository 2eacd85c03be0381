//! When each key is read. A test fails on a key that is missing here, and on a wrong entry.

use serde_json::Value;

use super::need::Need::{self, *};
use crate::scenario::Scenario;

/// Keys, and what they need to have an effect. The first need that is unmet is the reason given.
/// A line names its section once.
const NEEDS: &[(&str, &[Need])] = &[
    ("version policy slicing", &[]),
    ("measures: bound ceiling ping_pong_s file_mbit", &[]),
    ("measures: interruption_s", &[Instant]),
    ("m", &[Gllg]),
    ("leave_chain", &[Gllg, Chains]),
    ("hysteresis", &[NotA3]),
    ("escape_sinr_db", &[NotA3, Hysteresis]),
    ("a3: offset_db time_to_trigger_s", &[A3]),
    ("parameters", &[OwnPolicy]),
    ("handover: procedure", &[]),
    ("handover: filter_k decision_period_s min_target_sinr_db preparation_s execution_s", &[Timed]),
    ("handover: qout_db qin_db out_of_sync_s in_sync_s t310_s reestablishment_s", &[Timed]),
    // Users
    ("seed report_period_s", &[Movement]),
    ("operators: name share", &[NoEvents]),
    ("operators: user_part", &[NoEvents, OwnOperators]),
    ("duration_s warmup_s", &[GeneratedUsers]),
    ("population: arrivals users_per_cell", &[GeneratedUsers]),
    ("population: mean_stay_s", &[GeneratedUsers, PoissonArrivals]),
    ("operators: still_part hotspots", &[GeneratedUsers]),
    ("operators: min_speed_m_per_s max_speed_m_per_s", &[GeneratedUsers, Walking]),
    ("mobility: still_part", &[GeneratedUsers]),
    (
        "mobility: min_speed_m_per_s max_speed_m_per_s min_pause_s max_pause_s",
        &[GeneratedUsers, Walking],
    ),
    // Cells
    ("layout: rings wrap_around", &[Formulas, Grid, GridOfRings]),
    ("layout: site_spacing_m", &[Formulas, Grid]),
    ("layout: heard_sites", &[Formulas]),
    ("carriers", &[Formulas, Grid]),
    ("small_cells: per_cell", &[Formulas, Grid]),
    ("small_cells: hotspot_part", &[Formulas, Grid, SmallCells, GeneratedUsers, Hotspots]),
    ("small_cells: height_m", &[Formulas, Grid, SmallCells, SmallHeights]),
    ("small_cells: a3_offset_db", &[Formulas, Grid, SmallCells, A3]),
    (
        "small_cells: from_site_m apart_m heard transmit_power_dbm antenna_gain_dbi \
         least_distance_m frequency_ghz bandwidth_mhz path_loss sigma_db decorrelation_m",
        &[Formulas, Grid, SmallCells],
    ),
    (
        "small_cells: loss_at_1_km_db loss_per_decade_db",
        &[Formulas, Grid, SmallCells, SmallLogDistance],
    ),
    ("sites: file", &[Formulas]),
    ("sites: reach_m", &[GeneratedUsers, Formulas, SiteList]),
    (
        "sites: area radios coordinates decimal_mark encoding x_column y_column azimuth_column \
         name_column",
        &[Formulas, SiteList],
    ),
    // The channel
    ("radio: bandwidth_mhz", &[]),
    ("radio: noise_dbm min_sinr_db rates", &[NoEvents]),
    ("radio: cqi_table", &[NoEvents, CqiRates]),
    (
        "radio: antenna_gain_dbi feeder_loss_db beamwidth_deg \
         front_to_back_db vertical_pattern path_loss least_distance_m penetration_loss_db \
         indoor_part fading",
        &[Formulas],
    ),
    ("radio: transmit_power_dbm", &[Movement, GivenGains]),
    ("radio: frequency_ghz", &[Formulas, Frequency]),
    ("radio: height_m", &[Formulas, Heights]),
    ("radio: downtilt_deg vertical_beamwidth_deg", &[Formulas, VerticalPattern]),
    ("radio: loss_at_1_km_db loss_per_decade_db", &[Formulas, LogDistance]),
    ("radio: high_loss_part", &[Formulas, HighLossWalls]),
    ("shadowing: sigma_db", &[Formulas]),
    ("shadowing: decorrelation_m", &[Formulas, Shadowing]),
    ("radio_map: file", &[Movement]),
    ("radio_map: origin_deg", &[Movement, RadioMap, Trace]),
    (
        "radio_map: coordinates decimal_mark encoding x_column y_column cell_column power_column",
        &[Movement, RadioMap, TableMap],
    ),
    // Traces
    ("trace: files", &[]),
    ("trace: warmup_s duration_s", &[Trace]),
    ("trace: format encoding", &[Trace, NoEvents]),
    ("trace: coordinates", &[Trace, NoEvents, Positions]),
    ("trace: length_unit", &[Trace, NoEvents, Table, Positions]),
    ("trace: activity_file", &[Trace, Movement]),
    ("trace: max_gap_s", &[Trace, NoEvents, Gaps]),
    ("trace: max_speed_m_per_s", &[Trace, NoEvents, Positions, Jumps]),
    (
        "trace: time_unit frame_rate_hz date_order decimal_mark time_column id_column \
         operator_column cell_column x_column y_column",
        &[Trace, NoEvents, Table],
    ),
    ("trace: power_column", &[Trace, NoEvents, SignalLog]),
];

/// `None` for a key that nobody has declared.
pub(super) fn needs_of(key: &str) -> Option<&'static [Need]> {
    let (section, name) = key.split_once('.').unwrap_or(("", key));
    let names_it = |line: &str| {
        let (its_section, names) = line.split_once(": ").unwrap_or(("", line));
        its_section == section && names.split(' ').any(|known| known == name)
    };
    NEEDS.iter().find(|(line, _)| names_it(line)).map(|&(_, needs)| needs)
}

/// Every key of a scenario. Those of an operator come without her number, as `operators.share`.
pub(super) fn all_keys() -> Vec<String> {
    let tree = Scenario::default().to_tree().expect("the default names no file");
    let mut keys = Vec::new();
    for (section, value) in tree.as_object().into_iter().flatten() {
        match value.get(0).unwrap_or(value) {
            Value::Object(inner) if !inner.is_empty() => {
                keys.extend(inner.keys().map(|key| format!("{section}.{key}")));
            }
            _ => keys.push(section.clone()),
        }
    }
    keys
}
