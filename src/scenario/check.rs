//! The range of every setting.

use std::ops::RangeInclusive;

use super::{CarrierSettings, Mobility, Operator, Scenario};
use crate::error::{Error, Result};
use crate::limits::{
    MAX_CELLS, MAX_COORDINATE_M, MAX_DURATION_S, MAX_FURTHER_CARRIERS, MAX_HEARD_SITES, MAX_M,
    MAX_OPERATORS, MAX_RINGS, MAX_SMALL_CELLS_PER_CELL, MAX_USERS, SHARE_RANGE,
};

const PART: RangeInclusive<f64> = 0.0..=1.0;
const SPEED_M_PER_S: RangeInclusive<f64> = 0.001..=1000.0;
const LEVEL_DB: RangeInclusive<f64> = -100.0..=100.0;
const SPAN_S: RangeInclusive<f64> = 0.0..=MAX_DURATION_S;
const FREQUENCY_GHZ: RangeInclusive<f64> = 0.1..=100.0;
const BANDWIDTH_MHZ: RangeInclusive<f64> = 0.01..=10_000.0;
const POWER_DBM: RangeInclusive<f64> = -30.0..=80.0;
const GAIN_DBI: RangeInclusive<f64> = -20.0..=40.0;
const HEIGHT_M: RangeInclusive<f64> = 1.5..=1000.0;
const LEAST_DISTANCE_M: RangeInclusive<f64> = 1.0..=1000.0;
const BEAMWIDTH_DEG: RangeInclusive<f64> = 10.0..=360.0;
const DOWNTILT_DEG: RangeInclusive<f64> = -90.0..=90.0;
const LOSS_AT_1_KM_DB: RangeInclusive<f64> = 50.0..=250.0;
const LOSS_PER_DECADE_DB: RangeInclusive<f64> = 10.0..=80.0;
const SIGMA_DB: RangeInclusive<f64> = 0.0..=20.0;
const DECORRELATION_M: RangeInclusive<f64> = 0.0..=1e9;

/// A key whose value is wrong.
pub(super) struct Fault {
    pub key: String,
    complaint: String,
}

impl From<Fault> for Error {
    fn from(Fault { key, complaint }: Fault) -> Self {
        Error::input(format!("`{key}` {complaint}"))
            .remedy("`morasim scenario` prints every key with its meaning and its default")
    }
}

type Checked = Result<(), Fault>;

fn require(holds: bool, key: &str, complaint: impl Into<String>) -> Checked {
    if holds { Ok(()) } else { Err(Fault { key: key.to_owned(), complaint: complaint.into() }) }
}

/// No range contains NaN.
fn within(key: &str, value: impl Into<f64>, range: RangeInclusive<f64>) -> Checked {
    let value = value.into();
    if range.contains(&value) {
        return Ok(());
    }
    let shown = if value.abs() < 1e15 { format!("{value}") } else { format!("{value:e}") };
    let complaint = format!("is {shown}, but must be from {} to {}", range.start(), range.end());
    Err(Fault { key: key.to_owned(), complaint })
}

fn within_if_set(key: &str, value: Option<f64>, range: RangeInclusive<f64>) -> Checked {
    value.map_or(Ok(()), |value| within(key, value, range))
}

impl Scenario {
    /// Checks that every setting is in its range.
    ///
    /// # Errors
    /// Names the first key that is not, and what it must be.
    pub fn check(&self) -> Result<()> {
        Ok(self.find_fault()?)
    }

    pub(super) fn find_fault(&self) -> Checked {
        within("version", self.version, 1.0..=super::VERSION.into())?;
        within("duration_s", self.duration_s, 0.001..=MAX_DURATION_S)?;
        within("warmup_s", self.warmup_s, SPAN_S)?;
        within("report_period_s", self.report_period_s, 0.001..=3600.0)?;
        self.check_rules()?;
        self.check_handover()?;
        self.check_users()?;
        self.check_radio()?;
        self.check_carriers()?;
        self.check_small_cells()?;
        let inputs = self.trace.check().and_then(|()| self.sites.check());
        let inputs = inputs.and_then(|()| self.radio_map.check());
        inputs.map_err(|(key, complaint)| Fault { key: key.into(), complaint })
    }

    fn check_rules(&self) -> Checked {
        within("m", self.m, 0.0..=MAX_M.into())?;
        within("hysteresis", self.hysteresis, 1.0..=1e12)?;
        within_if_set("escape_sinr_db", self.escape_sinr_db, LEVEL_DB)?;
        within("a3.offset_db", self.a3.offset_db, LEVEL_DB)?;
        within("a3.time_to_trigger_s", self.a3.time_to_trigger_s, SPAN_S)?;
        within("measures.ping_pong_s", self.measures.ping_pong_s, SPAN_S)?;
        within("measures.interruption_s", self.measures.interruption_s, SPAN_S)?;
        within("measures.file_mbit", self.measures.file_mbit, 0.001..=1e6)
    }

    fn check_handover(&self) -> Checked {
        let handover = &self.handover;
        within("handover.filter_k", handover.filter_k, 0.0..=40.0)?;
        within("handover.decision_period_s", handover.decision_period_s, SPAN_S)?;
        within("handover.min_target_sinr_db", handover.min_target_sinr_db, -300.0..=100.0)?;
        within("handover.preparation_s", handover.preparation_s, SPAN_S)?;
        within("handover.execution_s", handover.execution_s, SPAN_S)?;
        within("handover.qout_db", handover.qout_db, -300.0..=100.0)?;
        within("handover.qin_db", handover.qin_db, -300.0..=100.0)?;
        let (qin_db, qout_db) = (handover.qin_db, handover.qout_db);
        let complaint = format!("is {qin_db}, but must not be under `handover.qout_db`, {qout_db}");
        require(qin_db >= qout_db, "handover.qin_db", complaint)?;
        within("handover.out_of_sync_s", handover.out_of_sync_s, SPAN_S)?;
        within("handover.in_sync_s", handover.in_sync_s, SPAN_S)?;
        within("handover.t310_s", handover.t310_s, 0.0..=1e9)?;
        // With no time between them, failures could set one another off for ever.
        within("handover.reestablishment_s", handover.reestablishment_s, 1e-6..=MAX_DURATION_S)
    }

    fn check_users(&self) -> Checked {
        let population = &self.population;
        within("population.users_per_cell", population.users_per_cell, 1e-6..=MAX_USERS as f64)?;
        within("population.mean_stay_s", population.mean_stay_s, 0.01..=MAX_DURATION_S)?;
        check_mobility("mobility", &self.mobility)?;

        let count = self.operators.len();
        let complaint = format!("lists {count} operators, but must list 1 to {MAX_OPERATORS}");
        require((1..=MAX_OPERATORS).contains(&count), "operators", complaint)?;
        let mut names = Vec::new();
        for (place, operator) in self.operators.iter().enumerate() {
            let (path, name) = (format!("operators.{place}"), operator.name_at(place));
            check_operator(&path, operator, &self.mobility)?;
            let complaint = format!("is {name:?}, as an earlier operator's is; each needs its own");
            require(!names.contains(&name), &format!("{path}.name"), complaint)?;
            names.push(name);
        }
        let has_users = self.operators.iter().any(|operator| operator.part_of_users() > 0.0);
        require(has_users, "operators", "all have a `user_part` of 0, but one must have users")
    }

    fn check_radio(&self) -> Checked {
        let (layout, radio) = (&self.layout, &self.radio);
        within("layout.rings", layout.rings, 0.0..=MAX_RINGS.into())?;
        within("layout.site_spacing_m", layout.site_spacing_m, 10.0..=100_000.0)?;
        within("layout.heard_sites", layout.heard_sites, 1.0..=MAX_HEARD_SITES.into())?;
        within("radio.frequency_ghz", radio.frequency_ghz, FREQUENCY_GHZ)?;
        within("radio.bandwidth_mhz", radio.bandwidth_mhz, BANDWIDTH_MHZ)?;
        within("radio.transmit_power_dbm", radio.transmit_power_dbm, POWER_DBM)?;
        within("radio.antenna_gain_dbi", radio.antenna_gain_dbi, GAIN_DBI)?;
        within("radio.feeder_loss_db", radio.feeder_loss_db, 0.0..=50.0)?;
        within("radio.noise_dbm", radio.noise_dbm, -200.0..=0.0)?;
        within("radio.beamwidth_deg", radio.beamwidth_deg, BEAMWIDTH_DEG)?;
        within("radio.front_to_back_db", radio.front_to_back_db, 0.0..=60.0)?;
        within("radio.downtilt_deg", radio.downtilt_deg, DOWNTILT_DEG)?;
        within("radio.vertical_beamwidth_deg", radio.vertical_beamwidth_deg, 1.0..=180.0)?;
        within("radio.loss_at_1_km_db", radio.loss_at_1_km_db, LOSS_AT_1_KM_DB)?;
        within("radio.loss_per_decade_db", radio.loss_per_decade_db, LOSS_PER_DECADE_DB)?;
        within_if_set("radio.height_m", radio.height_m, HEIGHT_M)?;
        within_if_set("radio.least_distance_m", radio.least_distance_m, LEAST_DISTANCE_M)?;
        within("radio.penetration_loss_db", radio.penetration_loss_db, 0.0..=100.0)?;
        within("radio.indoor_part", radio.indoor_part, PART)?;
        within("radio.high_loss_part", radio.high_loss_part, PART)?;
        within("radio.min_sinr_db", radio.min_sinr_db, -100.0..=60.0)?;
        within_if_set("shadowing.sigma_db", self.shadowing.sigma_db, SIGMA_DB)?;
        within_if_set(
            "shadowing.decorrelation_m",
            self.shadowing.decorrelation_m,
            DECORRELATION_M,
        )?;

        let table = &radio.cqi_table;
        for &(sinr_db, bits_per_hz) in table {
            within("radio.cqi_table", sinr_db, -100.0..=100.0)?;
            within("radio.cqi_table", bits_per_hz, 1e-4..=100.0)?;
        }
        let rises = table.windows(2).all(|pair| pair[0].0 < pair[1].0 && pair[0].1 <= pair[1].1);
        let complaint = "must list pairs of SINR in dB and bit/s/Hz, in rising order";
        require(rises && !table.is_empty(), "radio.cqi_table", complaint)
    }

    fn check_carriers(&self) -> Checked {
        let count = self.carriers.len();
        let complaint = format!("lists {count}, but may list at most {MAX_FURTHER_CARRIERS}");
        require(count <= MAX_FURTHER_CARRIERS, "carriers", complaint)?;
        let mut taken_ghz = vec![self.radio.frequency_ghz];
        for (place, carrier) in self.carriers.iter().enumerate() {
            check_carrier(&format!("carriers.{place}"), carrier)?;
            let is_its_own = carrier.frequency_ghz.is_some_and(|ghz| !taken_ghz.contains(&ghz));
            let complaint =
                "must be given, and differ from that of `radio` and of each other carrier";
            require(is_its_own, &format!("carriers.{place}.frequency_ghz"), complaint)?;
            taken_ghz.extend(carrier.frequency_ghz);
        }
        Ok(())
    }

    fn check_small_cells(&self) -> Checked {
        let (small, rings) = (&self.small_cells, self.layout.rings as usize);
        within("small_cells.per_cell", small.per_cell, 0.0..=MAX_SMALL_CELLS_PER_CELL.into())?;
        within("small_cells.hotspot_part", small.hotspot_part, PART)?;
        within("small_cells.from_site_m", small.from_site_m, 0.0..=100_000.0)?;
        within("small_cells.apart_m", small.apart_m, 0.0..=100_000.0)?;
        within("small_cells.heard", small.heard, 1.0..=MAX_HEARD_SITES.into())?;
        within("small_cells.least_distance_m", small.least_distance_m, LEAST_DISTANCE_M)?;
        check_carrier("small_cells", &small.as_carrier())?;

        let cells = (3 * rings * (rings + 1) + 1) * self.cells_per_site();
        let complaint =
            format!("makes {cells} cells in all, but a network has at most {MAX_CELLS}");
        require(cells <= MAX_CELLS, "layout.rings", complaint)?;
        let mut hotspots = self.operators.iter().flat_map(|operator| &operator.hotspots);
        let has_hotspots = hotspots.any(|hotspot| hotspot.part > 0.0);
        let complaint = "is above 0, but no operator has a hotspot";
        require(small.hotspot_part == 0.0 || has_hotspots, "small_cells.hotspot_part", complaint)?;

        let frequency_ghz = small.frequency_ghz.unwrap_or(self.radio.frequency_ghz);
        let Some((own_mhz, sites_mhz)) = small.bandwidth_mhz.zip(self.bandwidth_at(frequency_ghz))
        else {
            return Ok(());
        };
        let complaint = format!(
            "is {own_mhz}, but the sites' cells at {frequency_ghz} GHz have {sites_mhz}, and a carrier has one bandwidth"
        );
        require(own_mhz == sites_mhz, "small_cells.bandwidth_mhz", complaint)
    }
}

fn check_carrier(path: &str, carrier: &CarrierSettings) -> Checked {
    let ranges = [
        ("frequency_ghz", carrier.frequency_ghz, FREQUENCY_GHZ),
        ("bandwidth_mhz", carrier.bandwidth_mhz, BANDWIDTH_MHZ),
        ("transmit_power_dbm", carrier.transmit_power_dbm, POWER_DBM),
        ("antenna_gain_dbi", carrier.antenna_gain_dbi, GAIN_DBI),
        ("height_m", carrier.height_m, HEIGHT_M),
        ("beamwidth_deg", carrier.beamwidth_deg, BEAMWIDTH_DEG),
        ("downtilt_deg", carrier.downtilt_deg, DOWNTILT_DEG),
        ("loss_at_1_km_db", carrier.loss_at_1_km_db, LOSS_AT_1_KM_DB),
        ("loss_per_decade_db", carrier.loss_per_decade_db, LOSS_PER_DECADE_DB),
        ("sigma_db", carrier.sigma_db, SIGMA_DB),
        ("decorrelation_m", carrier.decorrelation_m, DECORRELATION_M),
        ("a3_offset_db", Some(carrier.a3_offset_db), -100.0..=100.0),
    ];
    (ranges.into_iter())
        .try_for_each(|(key, value, range)| within_if_set(&format!("{path}.{key}"), value, range))
}

fn check_mobility(path: &str, mobility: &Mobility) -> Checked {
    let key = |name: &str| format!("{path}.{name}");
    let Mobility { min_speed_m_per_s: min_speed, max_speed_m_per_s: max_speed, .. } = *mobility;
    let complaint = "is 0, but a leg must end; `still_part` makes users stand still";
    require(min_speed != 0.0, &key("min_speed_m_per_s"), complaint)?;
    require(max_speed != 0.0, &key("max_speed_m_per_s"), complaint)?;
    within(&key("min_speed_m_per_s"), min_speed, SPEED_M_PER_S)?;
    within(&key("max_speed_m_per_s"), max_speed, min_speed..=*SPEED_M_PER_S.end())?;
    within(&key("min_pause_s"), mobility.min_pause_s, SPAN_S)?;
    within(&key("max_pause_s"), mobility.max_pause_s, mobility.min_pause_s..=MAX_DURATION_S)?;
    within(&key("still_part"), mobility.still_part, PART)
}

fn check_operator(path: &str, operator: &Operator, common: &Mobility) -> Checked {
    within(&format!("{path}.share"), operator.share, SHARE_RANGE)?;
    within_if_set(&format!("{path}.user_part"), operator.user_part, 0.0..=*SHARE_RANGE.end())?;
    check_mobility(path, &operator.mobility(common))?;
    for (place, hotspot) in operator.hotspots.iter().enumerate() {
        let key = |name: &str| format!("{path}.hotspots.{place}.{name}");
        within(&key("x_m"), hotspot.x_m, -MAX_COORDINATE_M..=MAX_COORDINATE_M)?;
        within(&key("y_m"), hotspot.y_m, -MAX_COORDINATE_M..=MAX_COORDINATE_M)?;
        within(&key("radius_m"), hotspot.radius_m, 1.0..=1e6)?;
        within(&key("part"), hotspot.part, PART)?;
    }
    let drawn: f64 = operator.hotspots.iter().map(|hotspot| hotspot.part).sum();
    let complaint =
        format!("have parts that sum to {drawn}, but may draw at most all waypoints, 1");
    require(drawn <= 1.0 + 1e-9, &format!("{path}.hotspots"), complaint)
}
