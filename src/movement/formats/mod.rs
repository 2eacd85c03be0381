//! The formats, each with its reader and its rules.

pub(super) mod bonnmotion;
mod fcd;
mod gpx;
pub(super) mod ns2;
pub(super) mod one;
pub(super) mod table;

use super::sample::Reader;
use crate::error::Result;
use crate::input::{TextFile, Units};
use crate::scenario::TraceSettings;
use crate::time::Time;
use table::{Family, TraceColumns};

/// All that it takes to read one file.
#[derive(Debug, Clone)]
pub(super) enum Format {
    Ns2,
    /// With `stride` numbers to a waypoint.
    BonnMotion {
        stride: usize,
    },
    Fcd,
    One,
    Gpx,
    Table(TraceColumns),
}

/// How the steps between a user's samples are replayed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rules {
    pub max_gap: Time,
    /// `f64::MAX` where speeds are stated, not measured.
    pub max_speed_m_per_s: f64,
    /// Whether a user remains through her gaps and after her last sample.
    pub stays_to_end: bool,
    /// A script may put a node elsewhere on purpose. That is no part of its path.
    pub jumps_are_meant: bool,
}

impl Format {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Ns2 => "ns-2",
            Self::BonnMotion { .. } => "BonnMotion",
            Self::Fcd => "SUMO FCD",
            Self::One => "ONE",
            Self::Gpx => "GPX",
            Self::Table(layout) if layout.family == Family::Sumo => "SUMO CSV",
            Self::Table(_) => "table",
        }
    }

    /// `None` if only the values can tell.
    pub fn units(&self) -> Option<Units> {
        match self {
            Self::Ns2 | Self::BonnMotion { .. } | Self::One => Some(Units::Metres),
            Self::Gpx => Some(Units::Degrees),
            Self::Fcd => None,
            Self::Table(layout) => layout.units,
        }
    }

    pub fn has_dates(&self) -> bool {
        matches!(self, Self::Gpx) || matches!(self, Self::Table(layout) if layout.has_dates())
    }

    pub fn has_timesteps(&self) -> bool {
        matches!(self, Self::Fcd | Self::Table(TraceColumns { family: Family::Sumo, .. }))
    }

    pub fn rules(&self, settings: &TraceSettings) -> Rules {
        let sampled = Rules {
            max_gap: Time::from_seconds(settings.max_gap_s),
            max_speed_m_per_s: settings.max_speed_m_per_s,
            stays_to_end: false,
            jumps_are_meant: false,
        };
        match self {
            Self::Ns2 => Rules {
                max_gap: Time::NEVER,
                max_speed_m_per_s: f64::MAX,
                stays_to_end: settings.activity_file.is_none(),
                jumps_are_meant: true,
            },
            // Waypoints are as far apart as a leg is long.
            Self::BonnMotion { .. }
            | Self::Table(TraceColumns { family: Family::BonnMotion, .. }) => {
                Rules { max_gap: Time::NEVER, ..sampled }
            }
            Self::One => Rules { stays_to_end: true, ..sampled },
            Self::Fcd | Self::Gpx | Self::Table(_) => sampled,
        }
    }

    pub fn reader(&self, file: &TextFile, settings: &TraceSettings) -> Result<Box<dyn Reader>> {
        Ok(match self {
            Self::Ns2 => Box::new(ns2::Ns2::open(file, settings)?),
            Self::BonnMotion { stride } => Box::new(bonnmotion::BonnMotion::open(file, *stride)?),
            Self::Fcd => Box::new(fcd::Fcd::open(file)?),
            Self::One => Box::new(one::One::open(file)?),
            Self::Gpx => Box::new(gpx::Gpx::open(file)?),
            Self::Table(layout) => Box::new(table::Rows::open(file, layout, settings.date_order)?),
        })
    }
}
