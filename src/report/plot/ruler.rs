//! An axis: its range, and its labelled ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use crate::report::markup::shortened;
use crate::results::figure::Scale;
use crate::text::{fixed, grouped, range};

const MOST_TICKS: usize = 8;
/// Room round the data, as a part of its span.
const MARGIN: f64 = 0.05;
/// The category labels of one axis have about this many characters between them.
const AXIS_CHARACTERS: usize = 66;

#[derive(Debug, Clone)]
pub(super) struct Ruler {
    /// In decades, if it is logarithmic.
    span: Range<f64>,
    is_logarithmic: bool,
    ticks: Vec<(f64, String)>,
}

impl Ruler {
    /// It holds all of `values`.
    pub fn new(scale: &Scale, values: &[f64]) -> Self {
        match scale {
            Scale { categories, .. } if !categories.is_empty() => Self::of_categories(categories),
            Scale { is_logarithmic: true, .. } => Self::logarithmic(values),
            Scale { includes_zero, .. } => Self::linear(values, *includes_zero),
        }
    }

    fn of_categories(categories: &[String]) -> Self {
        let stride = categories.len().div_ceil(2 * MOST_TICKS);
        let room = AXIS_CHARACTERS / categories.len().div_ceil(stride);
        let ticks = categories
            .iter()
            .enumerate()
            .step_by(stride)
            .map(|(place, name)| (place as f64, shortened(name, room)));
        Self {
            span: -0.6..categories.len() as f64 - 0.4,
            is_logarithmic: false,
            ticks: ticks.collect(),
        }
    }

    fn logarithmic(values: &[f64]) -> Self {
        let span = padded(range(values.iter().map(|&value| decades(value))), 0.5);
        let steps: &[f64] = if span.end - span.start > 2.5 { &[1.0] } else { &[1.0, 2.0, 5.0] };
        let ticks = (span.start.floor() as i32..=span.end.ceil() as i32).flat_map(|decade| {
            let tick = move |step: &f64| step * libm::exp10(decade.into());
            steps
                .iter()
                .map(tick)
                .map(move |value| (value, label(value, (-decade).max(0) as usize)))
        });
        Self {
            ticks: ticks.filter(|(value, _)| span.contains(&decades(*value))).collect(),
            span,
            is_logarithmic: true,
        }
    }

    fn linear(values: &[f64], includes_zero: bool) -> Self {
        let (low, high) = range(
            values
                .iter()
                .copied()
                .chain(includes_zero.then_some(0.0))
                .map(|value| value.clamp(-1e30, 1e30)),
        );
        let mut span =
            padded((low, high), (0.05 * high.abs()).max(if high == 0.0 { 1.0 } else { 1e-9 }));
        if includes_zero && low == 0.0 {
            span.start = 0.0;
        }
        let mut places = RangedCoordf64::from(span.clone()).key_points(MOST_TICKS);
        if high - low >= 1.0 && values.iter().all(|value| value.fract() == 0.0) {
            places.retain(|place| (place - place.round()).abs() < 1e-9);
        }
        let is_exact = |decimals: &usize| {
            let scale = libm::exp10(*decimals as f64);
            places.iter().all(|place| {
                (place * scale - (place * scale).round()).abs()
                    < 1e-4 * (span.end - span.start).min(1.0) * scale
            })
        };
        let decimals = (0..12).find(is_exact).unwrap_or(12);
        Self {
            ticks: places.iter().map(|&place| (place, label(place, decimals))).collect(),
            span,
            is_logarithmic: false,
        }
    }

    /// In characters.
    pub fn widest_label(&self) -> usize {
        self.ticks.iter().map(|(_, label)| label.chars().count()).max().unwrap_or(0)
    }
}

fn label(value: f64, decimals: usize) -> String {
    if decimals == 0 && value >= 1000.0 {
        grouped(value.round() as u64)
    } else {
        fixed(value, decimals)
    }
}

/// Data that is all one value gets `least_room` on each side.
fn padded((low, high): (f64, f64), least_room: f64) -> Range<f64> {
    if low > high {
        return 0.0..1.0;
    }
    let room =
        if high - low > 1e-9 * high.abs().max(1e-3) { MARGIN * (high - low) } else { least_room };
    low - room..high + room
}

fn decades(value: f64) -> f64 {
    libm::log10(value.clamp(1e-30, 1e30))
}

impl Ranged for Ruler {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (first, last): (i32, i32)) -> i32 {
        let place = if self.is_logarithmic { decades(value) } else { value };
        let part = ((place - self.span.start) / (self.span.end - self.span.start)).clamp(0.0, 1.0);
        first + (part * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.iter().map(|(place, _)| *place).collect()
    }

    fn range(&self) -> Range<f64> {
        if self.is_logarithmic {
            libm::exp10(self.span.start)..libm::exp10(self.span.end)
        } else {
            self.span.clone()
        }
    }
}

impl ValueFormatter<f64> for Ruler {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks
            .iter()
            .find(|(place, _)| place == value)
            .map(|(_, label)| label.clone())
            .unwrap_or_default()
    }
}
