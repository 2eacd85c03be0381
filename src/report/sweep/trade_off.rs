//! Utility against handoff rate, with the unbeaten settings marked and the ceiling drawn.

use super::series::SeriesByKey;
use crate::optimum::CeilingLine;
use crate::results::figure::{Datum, Figure, Scale, Style};
use crate::study::measures::{HANDOFF_RATE, UTILITY};
use crate::study::{Estimate, Findings, SettingFindings};
use crate::text::range;

/// Past these, the plot cannot be read.
const MOST_CEILINGS: usize = 3;
const MOST_LABELS: usize = 24;
const CEILING_POINTS: u32 = 200;

pub(super) fn trade_off(by_key: &SeriesByKey<'_>) -> Figure {
    let SeriesByKey { findings, key, series, .. } = by_key;
    let x = Scale::linear("Handoffs (per user and second)");
    let y = Scale::linear("Utility W (ln Mbit/s)");
    let mut figure = Figure::new("trade_off", "The trade-off: utility against handoffs", x, y);
    let is_labelled = findings.settings.len() <= MOST_LABELS;
    for (name, places) in series {
        let points = places.iter().filter_map(|&(setting, _, value)| {
            let label = if is_labelled { value.to_owned() } else { String::new() };
            Some(Datum { label, ..point(findings, setting)? })
        });
        let name = if name.is_empty() { format!("by {key}") } else { format!("{name}, by {key}") };
        figure.add(name, Style::Scatter, points);
    }

    let shown = || series.iter().flat_map(|(_, places)| places).map(|place| place.0);
    let mean = |setting| point(findings, setting).map(|point| (point.x.mean, point.y.mean));
    let (_, most_handoffs) = range(shown().filter_map(mean).map(|mean| mean.0));
    let (least_utility, _) = range(shown().filter_map(mean).map(|mean| mean.1));
    // Each world and slicing has a ceiling of its own.
    let mut ceilings: Vec<&SettingFindings> = Vec::new();
    for setting in shown().filter(|setting| !setting.ceiling.is_empty()) {
        if ceilings.iter().all(|known| known.ceiling != setting.ceiling) {
            ceilings.push(setting);
        }
    }
    for setting in ceilings.iter().take(MOST_CEILINGS) {
        let name = match ceilings.len() {
            1 => "ceiling on any policy".to_owned(),
            _ => format!("ceiling, as for {}", setting.label),
        };
        figure.add(
            name,
            Style::Curve,
            ceiling_curve(&setting.ceiling, most_handoffs, least_utility),
        );
    }
    let unbeaten = shown().filter(|setting| setting.is_unbeaten).filter_map(mean);
    figure.with("unbeaten", Style::Highlight, unbeaten)
}

/// The utility has the interval of its difference from the baseline, as its own would dwarf the plot.
fn point(findings: &Findings, setting: &SettingFindings) -> Option<Datum> {
    let ci95 = findings.estimate(setting, "utility_diff")?.ci95;
    let y = Estimate { ci95, ..findings.estimate(setting, UTILITY)? };
    Some(Datum { x: findings.estimate(setting, HANDOFF_RATE)?, y, label: String::new() })
}

/// The lowest of the lines, from where it reaches `least_utility` up to `most_handoffs`.
fn ceiling_curve(lines: &[CeilingLine], most_handoffs: f64, least_utility: f64) -> Vec<(f64, f64)> {
    let first = lines
        .iter()
        .map(|line| (least_utility - line.intercept) / line.slope)
        .fold(0.0, f64::max)
        .min(most_handoffs);
    let height = |x: f64| {
        lines.iter().map(|line| line.intercept + line.slope * x).fold(f64::INFINITY, f64::min)
    };
    let places = (0..=CEILING_POINTS)
        .map(|step| first + (most_handoffs - first) * f64::from(step) / f64::from(CEILING_POINTS));
    places.map(|x| (x, height(x))).collect()
}
