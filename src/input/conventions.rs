//! What a user can state about how a file writes its positions, dates and numbers.

use serde::{Deserialize, Serialize};

/// What the numbers of a position measure.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Coordinates {
    /// Told from the content.
    Auto,
    /// Metres east and north.
    #[serde(alias = "meters")]
    Metres,
    /// Degrees of longitude (x) and latitude (y).
    Degrees,
}

/// What positions that are not degrees count.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LengthUnit {
    /// Told from the header, and otherwise metres.
    Auto,
    /// Millimetres.
    Mm,
    /// Centimetres.
    Cm,
    /// Metres.
    M,
    /// Kilometres.
    Km,
    /// Feet of 0.3048 m.
    Ft,
}

/// Which comes first in a date that ends with its year.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DateOrder {
    /// Told from the content.
    Auto,
    /// 01/02/2024 is the first of February.
    DayFirst,
    /// 01/02/2024 is the second of January.
    MonthFirst,
}

/// What sets a number's fraction apart. The other mark may group its thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DecimalMark {
    /// Told from the content.
    Auto,
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}
