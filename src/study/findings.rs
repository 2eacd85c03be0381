//! What a sweep found: the contents of `sweep.json`.

use serde::{Deserialize, Serialize};

use super::budget::Budget;
use super::measures::{FAILURE_RATE, HANDOFF_RATE, RATE, SILENT_PART, UTILITY};
use crate::optimum::CeilingLine;
use crate::results::statistics::Estimate;
use crate::results::to_json;

/// Each setting's means, its paired differences from the baseline, and the trade-off.
///
/// It prints as the command line's tables.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Findings {
    pub(super) version: u32,
    /// The policy that the varied keys start from, in words.
    pub base_policy: String,
    /// The varied keys, as they were given.
    pub keys: Vec<String>,
    /// The lowest seed.
    pub first_seed: u64,
    /// How many seeds each setting was run on.
    pub seeds: u64,
    /// Of each run, if they all have one length.
    pub duration_s: Option<f64>,
    /// What the differences are taken from, in words.
    pub baseline: String,
    /// See [`Budget`].
    pub budget_handoffs_per_user_second: Option<f64>,
    /// See [`Budget`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub budget_failures_per_user_second: Option<f64>,
    /// See [`Budget`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub budget_failures_per_handoff: Option<f64>,
    /// The place in `keys` of a key across which settings are not ranked.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unranked_key: Option<usize>,
    /// What is left out, and why.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The names of each setting's estimates, which are the columns of `sweep.csv`.
    pub columns: Vec<String>,
    /// The first key changes slowest.
    pub settings: Vec<SettingFindings>,
}

/// What one combination of values gave.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SettingFindings {
    /// By key.
    pub values: Vec<String>,
    /// Such as `m=3, slicing=static`.
    pub label: String,
    /// By column. A measure that any seed lacks has none.
    pub estimates: Vec<Option<Estimate>>,
    /// No other setting is as good in both utility and handoffs, and better in one.
    pub is_unbeaten: bool,
    /// It has the highest utility of those within the [`Budget`].
    pub is_best_within_budget: bool,
    /// Each line's mean over the seeds.
    pub ceiling: Vec<CeilingLine>,
}

impl Findings {
    /// A setting's estimate, by the name of its column in `sweep.csv`.
    pub fn estimate(&self, setting: &SettingFindings, column: &str) -> Option<Estimate> {
        *setting.estimates.get(self.columns.iter().position(|name| name == column)?)?
    }

    /// As `--json` prints them.
    pub fn json(&self) -> String {
        to_json(self)
    }

    pub(crate) fn has(&self, column: &str) -> bool {
        self.settings.iter().any(|setting| self.estimate(setting, column).is_some())
    }

    /// Whether any setting has some of this, and not only 0.
    pub(crate) fn has_any(&self, column: &str) -> bool {
        let mut estimates =
            self.settings.iter().filter_map(|setting| self.estimate(setting, column));
        estimates.any(|estimate| estimate.mean > 0.0)
    }

    /// Whether any setting's handoffs took time or failed.
    pub(crate) fn has_silence(&self) -> bool {
        self.has_any(SILENT_PART) || self.has_any(FAILURE_RATE)
    }

    pub(super) fn budget(&self) -> Budget {
        Budget {
            handoffs_per_user_second: self.budget_handoffs_per_user_second,
            failures_per_user_second: self.budget_failures_per_user_second,
            failures_per_handoff: self.budget_failures_per_handoff,
        }
    }

    /// The widest half-width of a handoff rate or a geometric mean rate, as a part of its mean.
    pub(super) fn widest_interval(&self) -> f64 {
        let estimates = self
            .settings
            .iter()
            .flat_map(|setting| [HANDOFF_RATE, RATE].map(|column| self.estimate(setting, column)));
        let width = |estimate: Estimate| {
            estimate
                .ci95
                .map_or(f64::INFINITY, |ci95| if ci95 > 0.0 { ci95 / estimate.mean } else { 0.0 })
        };
        estimates.flatten().map(width).fold(0.0, f64::max)
    }

    /// The places of settings that may be held against each other.
    pub(super) fn rival_groups(&self) -> Vec<Vec<usize>> {
        let mut places: Vec<_> = (0..self.settings.len()).collect();
        let Some(key) = self.unranked_key else { return vec![places] };
        let value = |place: usize| self.settings[place].values.get(key);
        places.sort_by_key(|&place| value(place));
        let groups = places.chunk_by(|&one, &other| value(one) == value(other));
        let mut groups: Vec<_> = groups.filter(|group| group.len() > 1).map(Vec::from).collect();
        groups.sort();
        groups
    }

    /// `can_fail` is by setting. One whose handoffs cannot fail is within any limit on failures.
    pub(super) fn mark_trade_off(&mut self, can_fail: &[bool]) {
        let limits = self.budget().limits();
        for rivals in self.rival_groups() {
            let mean =
                |place: usize, column| Some(self.estimate(&self.settings[place], column)?.mean);
            let point =
                |&place: &usize| Some((place, (mean(place, UTILITY)?, mean(place, HANDOFF_RATE)?)));
            let points: Vec<_> = rivals.iter().filter_map(point).collect();
            let is_within = |place: usize| {
                limits.iter().all(|&(column, limit)| match mean(place, column) {
                    Some(mean) => mean <= limit,
                    None => !can_fail[place],
                })
            };
            let affordable =
                points.iter().filter(|(place, _)| !limits.is_empty() && is_within(*place));
            let best = affordable
                .min_by(|(_, a), (_, b)| b.0.total_cmp(&a.0).then(a.1.total_cmp(&b.1)))
                .map(|(place, _)| *place);
            let beats = |one: (f64, f64), other: (f64, f64)| {
                one.0 >= other.0 && one.1 <= other.1 && one != other
            };
            for &(place, point) in &points {
                let setting = &mut self.settings[place];
                setting.is_unbeaten = !points.iter().any(|&(_, other)| beats(other, point));
                setting.is_best_within_budget = best == Some(place);
            }
        }
    }
}
