//! The page of a sweep.

use super::page::Page;
use crate::error::Result;
use crate::optimum::CeilingLine;
use crate::results::figure::{Datum, Figure, Scale, Style};
use crate::results::table::{counted, range};
use crate::study::measures::{G_W, HANDOFF_RATE, MEASURES, UTILITY};
use crate::study::{Estimate, Findings, SettingFindings, findings_tables};

/// Past these, a plot cannot be read and a page grows heavy. `sweep.csv` always has everything.
const MOST_SERIES: usize = 10;
const MOST_CEILINGS: usize = 3;
const MOST_LABELS: usize = 24;
const MOST_POINTS: usize = 100;
const MOST_TABLE_ROWS: usize = 500;
const CEILING_POINTS: u32 = 200;

/// The units that a key's name may end in.
const UNITS: [(&str, &str); 10] = [
    ("_m_per_s", "m/s"),
    ("_s", "s"),
    ("_m", "m"),
    ("_db", "dB"),
    ("_dbm", "dBm"),
    ("_dbi", "dBi"),
    ("_deg", "degrees"),
    ("_ghz", "GHz"),
    ("_mhz", "MHz"),
    ("_mbit", "Mbit"),
];

pub(super) fn page(findings: &Findings) -> Result<Page> {
    let title = if findings.keys.is_empty() {
        "One setting on many seeds".to_owned()
    } else {
        format!("A sweep over {}", findings.keys.join(" and "))
    };
    let lead = format!(
        "{}, each on the same {} of {} s. Each changes this starting point: {}.",
        counted(findings.settings.len() as u64, "setting"),
        counted(findings.seeds, "seed"),
        findings.duration_s,
        findings.base_policy,
    );
    let (mut page, layout) = (Page::new(&title, &lead), Layout::of(findings));
    page.heading("What the handoffs buy");
    page.figures(&[layout.overhead(), layout.trade_off()])?;
    page.note(&format!(
        "Bars are 95% intervals over seeds. In the trade-off, the upright ones are those of the difference from {}, as all settings share their seeds.",
        findings.baseline,
    ));
    if layout.is_cut {
        page.note(&format!("The plots hold the first {MOST_SERIES} series, with up to {MOST_POINTS} points each. sweep.csv has them all."));
    }
    for mut section in findings_tables(findings) {
        page.heading(&section.title);
        section.table.rows.truncate(MOST_TABLE_ROWS + 1);
        page.table(&section.table);
        if findings.settings.len() > MOST_TABLE_ROWS {
            page.note(&format!(
                "These are the first {MOST_TABLE_ROWS} settings. sweep.csv has them all."
            ));
        }
        section.notes.iter().for_each(|note| page.note(note));
    }

    page.heading("Each measure");
    let derived = [
        ("utility_diff", "Utility less the baseline's (nats)"),
        (G_W, "G_W (part of the gain of unlimited chains)"),
    ];
    let measures = MEASURES
        .iter()
        .map(|measure| (measure.column, measure.label))
        .filter(|(_, label)| !label.is_empty());
    let figures: Vec<_> = derived
        .into_iter()
        .chain(measures)
        .map(|(column, label)| layout.against_key(column, label))
        .collect();
    page.figures(&figures)?;
    Ok(page)
}

/// Which key runs along the x axis. The other keys' values tell the series apart.
struct Layout<'a> {
    findings: &'a Findings,
    key: &'a str,
    x: Scale,
    series: Vec<(String, Vec<Place<'a>>)>,
    is_cut: bool,
}

/// A setting, where it stands on the x axis, and its value there.
type Place<'a> = (&'a SettingFindings, f64, &'a str);

impl<'a> Layout<'a> {
    fn of(findings: &'a Findings) -> Self {
        let value = |setting: &'a SettingFindings, key: usize| {
            setting.values.get(key).map_or("all", String::as_str)
        };
        let values_of = |key: usize| {
            let mut values = Vec::new();
            findings.settings.iter().for_each(|setting| {
                values.extend(Some(value(setting, key)).filter(|new| !values.contains(new)));
            });
            values
        };
        let number = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite());
        let is_numeric = |key: usize| values_of(key).into_iter().all(|text| number(text).is_some());
        let best = (0..findings.keys.len())
            .rev()
            .max_by_key(|&key| (values_of(key).len() > 1, is_numeric(key), values_of(key).len()))
            .unwrap_or(0);
        let (key, values, is_numeric) = (
            findings.keys.get(best).map_or("setting", String::as_str),
            values_of(best),
            is_numeric(best),
        );

        let mut series: Vec<(String, Vec<Place<'a>>)> = Vec::new();
        for setting in &findings.settings {
            let others = findings
                .keys
                .iter()
                .zip(&setting.values)
                .enumerate()
                .filter(|(key, _)| *key != best);
            let name = others
                .map(|(_, (key, value))| format!("{key}={value}"))
                .collect::<Vec<_>>()
                .join(", ");
            let text = value(setting, best);
            let x = number(text).filter(|_| is_numeric).unwrap_or_else(|| {
                values.iter().take_while(|known| **known != text).count() as f64
            });
            match series.iter_mut().find(|(known, _)| *known == name) {
                Some((_, places)) => places.push((setting, x, text)),
                None => series.push((name, vec![(setting, x, text)])),
            }
        }
        let is_cut = series.len() > MOST_SERIES || values.len() > MOST_POINTS;
        series.truncate(MOST_SERIES);
        for (_, places) in &mut series {
            places.sort_by(|a, b| a.1.total_cmp(&b.1));
            *places = places.iter().copied().step_by(places.len().div_ceil(MOST_POINTS)).collect();
        }
        let x = if is_numeric {
            Scale::linear(key_label(key))
        } else {
            Scale::of_categories(key, values)
        };
        Self { findings, key, x, series, is_cut }
    }

    /// A line between categories would suggest values that do not exist.
    fn style(&self) -> Style {
        if self.x.categories.is_empty() { Style::Measured } else { Style::Scatter }
    }

    fn points(&self, places: &[Place<'_>], column: &str) -> Vec<(f64, Estimate)> {
        places
            .iter()
            .filter_map(|&(setting, x, _)| Some((x, self.findings.estimate(setting, column)?)))
            .collect()
    }

    fn against_key(&self, column: &str, label: &str) -> Figure {
        let title = format!("{} against {}", label.split(" (").next().unwrap_or(label), self.key);
        let mut figure = Figure::new(column, title, self.x.clone(), Scale::linear(label));
        self.series
            .iter()
            .for_each(|(name, places)| figure.add(name, self.style(), self.points(places, column)));
        figure
    }

    /// With one series there is room to show the causes apart.
    fn overhead(&self) -> Figure {
        let y = Scale::from_zero("Handoffs (per user and second)");
        let mut figure = Figure::new(
            "overhead",
            format!("Handoff overhead against {}", self.key),
            self.x.clone(),
            y,
        );
        if let [(_, places)] = self.series.as_slice() {
            let causes = [
                ("all", HANDOFF_RATE),
                ("in chains", "chain_per_user_second"),
                ("direct", "direct_per_user_second"),
                ("forced", "forced_per_user_second"),
            ];
            causes.into_iter().for_each(|(name, column)| {
                figure.add(name, self.style(), self.points(places, column));
            });
        } else {
            self.series.iter().for_each(|(name, places)| {
                figure.add(name, self.style(), self.points(places, HANDOFF_RATE));
            });
        }
        figure
    }

    fn trade_off(&self) -> Figure {
        let (x, y) = (
            Scale::linear("Handoffs (per user and second)"),
            Scale::linear("Utility W (ln Mbit/s)"),
        );
        let (findings, mut figure) = (
            self.findings,
            Figure::new("trade_off", "The trade-off: utility against handoffs", x, y),
        );
        let point = |setting: &SettingFindings| {
            let y = Estimate {
                ci95: findings.estimate(setting, "utility_diff")?.ci95,
                ..findings.estimate(setting, UTILITY)?
            };
            Some(Datum { x: findings.estimate(setting, HANDOFF_RATE)?, y, label: String::new() })
        };
        for (name, places) in &self.series {
            let label = |value: &str| {
                if findings.settings.len() <= MOST_LABELS {
                    value.to_owned()
                } else {
                    String::new()
                }
            };
            let points = places.iter().filter_map(|&(setting, _, value)| {
                Some(Datum { label: label(value), ..point(setting)? })
            });
            figure.add(
                if name.is_empty() {
                    format!("by {}", self.key)
                } else {
                    format!("{name}, by {}", self.key)
                },
                Style::Scatter,
                points,
            );
        }
        let shown = || self.series.iter().flat_map(|(_, places)| places).map(|place| place.0);
        let means: Vec<_> =
            shown().filter_map(point).map(|point| (point.x.mean, point.y.mean)).collect();
        let (most_handoffs, utilities) =
            (range(means.iter().map(|mean| mean.0)).1, range(means.iter().map(|mean| mean.1)));

        let mut ceilings: Vec<&SettingFindings> = Vec::new();
        for setting in shown().filter(|setting| !setting.ceiling.is_empty()) {
            ceilings.extend(
                ceilings.iter().all(|known| known.ceiling != setting.ceiling).then_some(setting),
            );
        }
        for setting in ceilings.iter().take(MOST_CEILINGS) {
            let name = if ceilings.len() > 1 {
                format!("ceiling, as for {}", setting.label)
            } else {
                "ceiling on any policy".to_owned()
            };
            figure.add(
                name,
                Style::Curve,
                ceiling_curve(&setting.ceiling, most_handoffs, utilities.0),
            );
        }
        let unbeaten = shown().filter(|setting| setting.is_unbeaten).filter_map(point);
        figure.with(
            "unbeaten",
            Style::Highlight,
            unbeaten.map(|point| (point.x.mean, point.y.mean)),
        )
    }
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

fn key_label(key: &str) -> String {
    let unit = match key {
        "m" => Some("most handoffs in a chain"),
        "hysteresis" => Some("factor of rate"),
        "duration" | "warmup" => Some("s"),
        _ => UNITS.iter().find(|(ending, _)| key.ends_with(ending)).map(|(_, unit)| *unit),
    };
    unit.map_or(key.to_owned(), |unit| format!("{key} ({unit})"))
}
