//! When each key is read. A test fails on a key that is missing here, and on a wrong entry.

use super::Case;
use crate::scenario::{Arrivals, PolicyKind, RateModel};

/// A condition without which a key changes nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    Gllg,
    A3,
    NotA3,
    GeneratedUsers,
    PoissonArrivals,
    Walking,
    Trace,
    Positions,
    OwnOperators,
    Grid,
    GridOfRings,
    SiteList,
    VerticalPattern,
    CqiRates,
    Table,
    Gaps,
    Jumps,
}

/// `None` for a key that nobody has declared. The first need that is unmet is the reason given.
pub(super) fn needs_of(key: &str) -> Option<&'static [Need]> {
    use Need::*;
    let (section, name) = key.split_once('.').unwrap_or(("", key));
    Some(match (section, name) {
        ("", "version" | "policy" | "slicing")
        | ("measures", "bound" | "ceiling" | "ping_pong_s" | "interruption_s" | "file_mbit")
        | ("radio", "bandwidth_mhz")
        | ("trace", "files") => &[],

        ("", "m" | "leave_chain") => &[Gllg],
        ("", "hysteresis") => &[NotA3],
        ("a3", "offset_db" | "time_to_trigger_s") => &[A3],

        ("", "seed" | "report_period_s") | ("operators", "name" | "share") => &[Positions],
        ("operators", "user_part") => &[Positions, OwnOperators],
        ("", "duration_s" | "warmup_s")
        | ("population", "arrivals" | "users_per_cell")
        | ("mobility" | "operators", "still_part")
        | ("operators", "hotspots") => &[GeneratedUsers],
        ("population", "mean_stay_s") => &[GeneratedUsers, PoissonArrivals],
        ("mobility" | "operators", "min_speed_m_per_s" | "max_speed_m_per_s")
        | ("mobility", "min_pause_s" | "max_pause_s") => &[GeneratedUsers, Walking],

        ("layout", "rings" | "wrap_around") => &[Positions, Grid, GridOfRings],
        ("layout", "site_spacing_m") => &[Positions, Grid],
        ("layout", "heard_sites")
        | ("shadowing", "sigma_db" | "decorrelation_m")
        | (
            "radio",
            "frequency_ghz" | "transmit_power_dbm" | "antenna_gain_dbi" | "feeder_loss_db"
            | "noise_dbm" | "beamwidth_deg" | "front_to_back_db" | "vertical_pattern" | "path_loss"
            | "indoor_part" | "fading" | "min_sinr_db" | "rates",
        )
        | ("sites", "file") => &[Positions],
        ("radio", "downtilt_deg" | "vertical_beamwidth_deg") => &[Positions, VerticalPattern],
        ("radio", "cqi_table") => &[Positions, CqiRates],

        ("sites", "reach_m") => &[GeneratedUsers, SiteList],
        (
            "sites",
            "area" | "coordinates" | "decimal_mark" | "encoding" | "x_column" | "y_column"
            | "azimuth_column" | "name_column",
        ) => &[Positions, SiteList],

        ("trace", "warmup_s" | "duration_s") => &[Trace],
        ("trace", "activity_file" | "format" | "coordinates" | "encoding") => &[Trace, Positions],
        ("trace", "max_gap_s") => &[Trace, Positions, Gaps],
        ("trace", "max_speed_m_per_s") => &[Trace, Positions, Jumps],
        (
            "trace",
            "time_unit" | "date_order" | "decimal_mark" | "time_column" | "id_column" | "x_column"
            | "y_column" | "operator_column",
        ) => &[Trace, Positions, Table],
        _ => return None,
    })
}

impl Need {
    /// Why this case does not meet the need, if it does not.
    pub fn unmet_in(self, case: &Case<'_>) -> Option<&'static str> {
        let scenario = case.scenario;
        let trace = case.mobility_trace();
        let is_format =
            |names: &[&str]| trace.is_some_and(|trace| names.contains(&trace.inspection().format));
        let (is_met, otherwise) = match self {
            Self::Gllg => (scenario.policy == PolicyKind::Gllg, "only gllg reads it"),
            Self::A3 => (scenario.policy == PolicyKind::A3, "only a3 reads it"),
            Self::NotA3 => (scenario.policy != PolicyKind::A3, "a3 has `a3.offset_db` instead"),
            Self::GeneratedUsers => (!scenario.replays_trace(), "the trace gives the users"),
            Self::PoissonArrivals => (
                scenario.population.arrivals == Arrivals::Poisson,
                "nobody leaves unless `population.arrivals` is poisson",
            ),
            Self::Walking => (
                (scenario.operators.iter())
                    .any(|operator| operator.mobility(&scenario.mobility).still_part < 1.0),
                "everyone stands still, by `still_part`",
            ),
            Self::Trace => (scenario.replays_trace(), "no trace is replayed"),
            Self::Positions => {
                (case.has_positions(), "the event trace gives the operators and the links")
            }
            Self::OwnOperators => (
                trace.is_none_or(|trace| trace.operators().is_empty()),
                "the trace gives each user's operator",
            ),
            Self::Grid => (scenario.sites.file.is_none(), "the site list gives the cells"),
            Self::GridOfRings => (!scenario.replays_trace(), "the grid covers the trace"),
            Self::SiteList => (scenario.sites.file.is_some(), "there is no site list"),
            Self::VerticalPattern => {
                (scenario.radio.vertical_pattern, "`radio.vertical_pattern` is false")
            }
            Self::CqiRates => (scenario.radio.rates == RateModel::Cqi, "`radio.rates` is not cqi"),
            Self::Table => (is_format(&["table", "SUMO CSV"]), "the trace is not a table"),
            Self::Gaps => (
                !is_format(&["ns-2", "BonnMotion", "SUMO FCD", "SUMO CSV"]),
                "this format itself says when a user is present",
            ),
            Self::Jumps => (!is_format(&["ns-2"]), "an ns-2 script states its speeds"),
        };
        (!is_met).then_some(otherwise)
    }
}
