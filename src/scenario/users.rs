//! The settings of operators and their users.

use serde::{Deserialize, Serialize};

/// One of those who share the network.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Operator {
    /// Its name in the results. Without one it gets the letter of its place in the list.
    pub name: String,
    /// Its share of the network. Shares are normalised to sum to 1.
    pub share: f64,
    /// Its part of the users, on the scale of `share`, which serves if this is `None`.
    pub user_part: Option<f64>,
    /// For its users, in place of [`Mobility::min_speed_m_per_s`].
    pub min_speed_m_per_s: Option<f64>,
    /// For its users, in place of [`Mobility::max_speed_m_per_s`].
    pub max_speed_m_per_s: Option<f64>,
    /// For its users, in place of [`Mobility::still_part`].
    pub still_part: Option<f64>,
    /// Places that draw its users' waypoints.
    pub hotspots: Vec<Hotspot>,
}

impl Default for Operator {
    fn default() -> Self {
        Self {
            name: String::new(),
            share: 1.0,
            user_part: None,
            min_speed_m_per_s: None,
            max_speed_m_per_s: None,
            still_part: None,
            hotspots: Vec::new(),
        }
    }
}

impl Operator {
    /// An operator whose users are like everyone's.
    pub fn new(name: impl Into<String>, share: f64) -> Self {
        Self { name: name.into(), share, ..Self::default() }
    }

    /// Operators A, B, C and so on, with equal shares.
    pub(crate) fn equals(count: usize) -> Vec<Self> {
        (0..count).map(|place| Self::new(letters(place), 1.0)).collect()
    }

    pub(crate) fn name_at(&self, place: usize) -> String {
        if self.name.is_empty() { letters(place) } else { self.name.clone() }
    }

    pub(crate) fn part_of_users(&self) -> f64 {
        self.user_part.unwrap_or(self.share)
    }

    /// How its users move, given how everyone does.
    pub(crate) fn mobility(&self, common: &Mobility) -> Mobility {
        Mobility {
            min_speed_m_per_s: self.min_speed_m_per_s.unwrap_or(common.min_speed_m_per_s),
            max_speed_m_per_s: self.max_speed_m_per_s.unwrap_or(common.max_speed_m_per_s),
            still_part: self.still_part.unwrap_or(common.still_part),
            ..common.clone()
        }
    }
}

/// A to Z, then AA, AB and so on.
fn letters(place: usize) -> String {
    let head = if place < 26 { String::new() } else { letters(place / 26 - 1) };
    format!("{head}{}", char::from(b'A' + (place % 26) as u8))
}

/// A disc in which a part of an operator's waypoints lie.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Hotspot {
    /// How far east of the network's centre it lies.
    pub x_m: f64,
    /// How far north of the network's centre it lies.
    pub y_m: f64,
    /// Its radius.
    pub radius_m: f64,
    /// The part of the operator's waypoints that it draws.
    pub part: f64,
}

impl Default for Hotspot {
    fn default() -> Self {
        Self { x_m: 0.0, y_m: 0.0, radius_m: 100.0, part: 0.5 }
    }
}

/// How many users there are, and how they come and go.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Population {
    /// Whether users come and go.
    pub arrivals: Arrivals,
    /// The users present, or their mean, over the number of cells.
    pub users_per_cell: f64,
    /// The mean of the exponential stays under Poisson arrivals.
    pub mean_stay_s: f64,
}

impl Default for Population {
    fn default() -> Self {
        Self { arrivals: Arrivals::Poisson, users_per_cell: 10.0, mean_stay_s: 120.0 }
    }
}

/// Whether users come and go.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Arrivals {
    /// The same users stay throughout.
    Fixed,
    /// Poisson arrivals and exponential stays, from the steady state on.
    Poisson,
}

/// Random-waypoint movement.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Mobility {
    /// The least speed of a leg. Speeds are uniform.
    pub min_speed_m_per_s: f64,
    /// The greatest speed of a leg.
    pub max_speed_m_per_s: f64,
    /// The shortest pause at a waypoint. Pauses are uniform.
    pub min_pause_s: f64,
    /// The longest pause at a waypoint.
    pub max_pause_s: f64,
    /// The chance that a user stands still throughout.
    pub still_part: f64,
}

impl Default for Mobility {
    fn default() -> Self {
        Self {
            min_speed_m_per_s: 0.2,
            max_speed_m_per_s: 4.0,
            min_pause_s: 0.0,
            max_pause_s: 10.0,
            still_part: 0.0,
        }
    }
}
