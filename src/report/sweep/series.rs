//! A sweep's measures against one of its keys.

use crate::results::figure::{Figure, Scale, Style};
use crate::study::measures::{FAILURE_KINDS, FAILURE_RATE, HANDOFF_RATE, RECOVERY_RATE};
use crate::study::{Estimate, Findings, SettingFindings};

/// Past these, a plot cannot be read.
pub(super) const MOST_SERIES: usize = 10;
pub(super) const MOST_POINTS: usize = 100;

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

/// Which key runs along the x axis. The other keys' values tell the series apart.
pub(super) struct SeriesByKey<'a> {
    pub findings: &'a Findings,
    pub key: &'a str,
    x: Scale,
    pub series: Vec<(String, Vec<Place<'a>>)>,
    pub is_cut: bool,
}

/// A setting, where it stands on the x axis, and its value there.
type Place<'a> = (&'a SettingFindings, f64, &'a str);

impl<'a> SeriesByKey<'a> {
    pub fn of(findings: &'a Findings) -> Self {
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

    pub fn against_key(&self, column: &str, label: &str) -> Figure {
        let title = format!("{} against {}", label.split(" (").next().unwrap_or(label), self.key);
        let mut figure = Figure::new(column, title, self.x.clone(), Scale::linear(label));
        self.series
            .iter()
            .for_each(|(name, places)| figure.add(name, self.style(), self.points(places, column)));
        figure
    }

    pub fn overhead(&self) -> Figure {
        let mut causes = vec![
            ("all", HANDOFF_RATE),
            ("in chains", "chain_per_user_second"),
            ("direct", "direct_per_user_second"),
            ("forced", "forced_per_user_second"),
        ];
        causes.extend(self.findings.has_any(RECOVERY_RATE).then_some(("recovery", RECOVERY_RATE)));
        self.in_parts("overhead", "Handoff overhead", "Handoffs (per user and second)", &causes)
    }

    pub fn failures(&self) -> Figure {
        let kinds = [&[("all", FAILURE_RATE)], &FAILURE_KINDS[..]].concat();
        self.in_parts("failures", "Failures", "Failures (per user and second)", &kinds)
    }

    /// The first of `parts` is their sum. With one series there is room to show the others too.
    fn in_parts(&self, name: &str, title: &str, label: &str, parts: &[(&str, &str)]) -> Figure {
        let title = format!("{title} against {}", self.key);
        let mut figure = Figure::new(name, title, self.x.clone(), Scale::from_zero(label));
        if let [(_, places)] = self.series.as_slice() {
            for &(name, column) in parts {
                figure.add(name, self.style(), self.points(places, column));
            }
        } else {
            for (name, places) in &self.series {
                figure.add(name, self.style(), self.points(places, parts[0].1));
            }
        }
        figure
    }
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
