//! The settings of policies and measures, which leave the world as it is.

use serde::{Deserialize, Serialize};

/// The built-in policies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PolicyKind {
    /// Greedy Local Largest Gain: chains of at most `m` handoffs near each event.
    Gllg,
    /// The cell with the highest SINR.
    Strongest,
    /// 3GPP event A3: the strongest cell, with an offset and a time to trigger.
    A3,
    /// Distributed Greedy: after each event, users move in order of id until none gains.
    Dg,
    /// Greedy Largest Gain: as `Dg`, but the largest gain goes first.
    Glg,
    /// The whole network is optimised at each sample.
    Centralized,
}

impl PolicyKind {
    /// The words for them all. The parser lists them, so a new policy needs no second list.
    pub(crate) fn names() -> &'static [&'static str] {
        match ron::from_str::<Self>("unknown").map_err(|error| error.code) {
            Err(ron::Error::NoSuchEnumVariant { expected, .. }) => expected,
            _ => unreachable!("no policy is named `unknown`"),
        }
    }
}

/// How operators share a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Slicing {
    /// All users of a cell share it by weight.
    Dynamic,
    /// Each operator has its share of every cell, whether it uses it or not.
    Static,
}

/// Which moves a chain looks at.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ChainDirection {
    /// Moves into the cells in focus.
    Inward,
    /// Moves out of the cells in focus.
    Outward,
}

/// The settings of the `a3` policy.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct A3Settings {
    /// By how much a cell must be stronger than her own.
    pub offset_db: f64,
    /// For how long it must have been so.
    pub time_to_trigger_s: f64,
}

impl Default for A3Settings {
    fn default() -> Self {
        Self { offset_db: 3.0, time_to_trigger_s: 0.256 }
    }
}

/// What is measured.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MeasureSettings {
    /// Whether to compute the bound on the optimum.
    pub bound: bool,
    /// Whether to compute the ceiling on utility against handoffs, and with it the bound.
    pub ceiling: bool,
    /// The longest absence from a cell after which a return counts as a ping-pong.
    pub ping_pong_s: f64,
    /// How long each handoff silences its user, for the net utility.
    pub interruption_s: f64,
    /// The size of the files that every user fetches back to back.
    pub file_mbit: f64,
}

impl Default for MeasureSettings {
    fn default() -> Self {
        Self {
            bound: false,
            ceiling: false,
            ping_pong_s: 1.0,
            interruption_s: 0.05,
            file_mbit: 8.0,
        }
    }
}
